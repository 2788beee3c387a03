package harness

import (
	"io/fs"
	"slices"
	"sync"

	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/harness/textfile"
	"github.com/roadworthy/roadworthy/harness/yamlfile"
)

// A Suite is everything needed to judge one end of one protocol. It must not be changed
// or copied after first use.
type Suite struct {
	Name  string
	Title string // what it judges, in a few words

	// Files holds, in each of Dirs, feature files and a requirements.yaml.
	Files fs.FS
	Dirs  []string
	// Steps is the vocabulary. The steps that every suite has are added to it.
	Steps []Definition

	// Settings may repeat one that every suite has, such as timeout, to change its default.
	Settings setting.Specs
	Features []Feature
	// Check, if not nil, reports settings that are valid each, but that the suite cannot work with.
	Check func(setting.Values) error

	// Schemes lists the kinds of target, and Example is one of them for a new bench file.
	Schemes []link.Scheme
	Example string
	// Fake stands in when there is no target. Runs on a real target are rehearsed on it,
	// and its actions are those that a rig is asked for.
	Fake *fake.Model
	// OfFake holds the settings that state of the fake what a user must state of a real
	// device. A run on the fake starts from them.
	OfFake setting.Values

	// Classify says what the device would do on getting frame, and names the request.
	// Whatever it does not recognise as whole and harmless is [Disruptive]; if it is nil,
	// everything is.
	Classify func(s *Scenario, frame []byte) (impact Impact, request string)
	// Probe makes a real target send something, without changing it. A target from which
	// no byte comes has not been reached, and is not judged.
	Probe func(s *Scenario) error
	// Unasked is the id of the requirement broken by bytes that no step was waiting for.
	// It is empty for a device that talks by itself, whose steps must read all it says.
	Unasked string

	// Decoder explains the traffic in reports.
	Decoder *decode.Format
	// Dissector gives the options that make Wireshark dissect the traffic, if it can,
	// with {port} for the device's port.
	Dissector func(settings setting.Values, medium link.Medium) string
	// Redact, if not nil, gives the function that masks, in what is captured, the passwords that
	// only the device knows. It sees all packets in order, and must not change their data.
	Redact func(settings setting.Values, medium link.Medium) func(link.Packet) []byte
	// Anatomy names the fields of what the fake sends, for [Suite.TryWire].
	Anatomy *Anatomy

	once   sync.Once
	loaded *library
	err    error
}

// A Feature is something that a device may lack. Scenarios about it are tagged @needs:NAME.
// A fake has every feature unless the setting "features" says otherwise.
type Feature struct {
	Name    string
	Help    string
	Default bool // assumed of a real device that declares nothing
}

// builtIn returns the suite's own scenarios and catalogue.
func (s *Suite) builtIn() (*library, error) {
	s.once.Do(func() { s.loaded, s.err = loadBuiltIn(s) })
	return s.loaded, s.err
}

// Requirements returns the catalogue.
func (s *Suite) Requirements() ([]Requirement, error) {
	lib, err := s.builtIn()
	if err != nil {
		return nil, err
	}
	return slices.Clone(lib.catalogue.list), nil
}

// Cases returns the scenarios, one for each row of an outline.
func (s *Suite) Cases() ([]*Case, error) {
	lib, err := s.builtIn()
	if err != nil {
		return nil, err
	}
	return slices.Clone(lib.cases), nil
}

// Vocabulary returns the steps that a feature file can use.
func (s *Suite) Vocabulary() []Definition {
	return slices.DeleteFunc(s.definitions(), func(d Definition) bool { return d.restorer })
}

func (s *Suite) definitions() []Definition {
	if s.Classify == nil {
		return slices.Concat(s.Steps, plainSteps)
	}
	return slices.Concat(s.Steps, plainSteps, wireSteps)
}

// AllSettings returns the settings of a run on a real target, or on the fake.
func (s *Suite) AllSettings(onFake bool) setting.Specs {
	specs := s.Settings.Plus(Timeout, connectTime, quietTime, settleTime, rigTime)
	if len(s.Features) > 0 {
		specs = specs.Plus(s.featuresSetting(onFake))
	}
	if onFake && s.Fake != nil {
		specs = specs.Plus(s.Fake.Settings...)
	}
	return specs
}

// OnlyAnswers is the Classify of a suite in which we are the device and send nothing but
// replies: those are what a system that is pointed at us asks for.
func OnlyAnswers(*Scenario, []byte) (Impact, string) { return ReadOnly, "answering" }

// A Protocol is what one specification adds to the product.
type Protocol struct {
	Suites  []*Suite
	Mocks   []*fake.Model
	Formats []*decode.Format
	Rigs    []*RigKind
}

// A RigKind is a rig that needs a protocol, and so is not the harness's own.
type RigKind struct {
	// Name is its key under "rig" in a bench file.
	Name string
	// Read makes the rig of what stands under that key, and records any errors in the node.
	Read func(yamlfile.Node) rig.Rig
}

// A Registry is a set of protocols.
type Registry []Protocol

// Suites returns the suites of all protocols.
func (r Registry) Suites() []*Suite { return gather(r, func(p Protocol) []*Suite { return p.Suites }) }

// Mocks returns the mocks of all protocols.
func (r Registry) Mocks() []*fake.Model {
	return gather(r, func(p Protocol) []*fake.Model { return p.Mocks })
}

// Formats returns the formats of all protocols.
func (r Registry) Formats() []*decode.Format {
	return gather(r, func(p Protocol) []*decode.Format { return p.Formats })
}

// Rigs returns the kinds of rig of all protocols.
func (r Registry) Rigs() []*RigKind { return gather(r, func(p Protocol) []*RigKind { return p.Rigs }) }

// Suite returns the suite of that name.
func (r Registry) Suite(name string) (*Suite, error) {
	return named("suite", name, r.Suites(), func(s *Suite) string { return s.Name })
}

// Mock returns the mock of that name.
func (r Registry) Mock(name string) (*fake.Model, error) {
	return named("device", name, r.Mocks(), func(m *fake.Model) string { return m.Name })
}

// Format returns the format of that name.
func (r Registry) Format(name string) (*decode.Format, error) {
	return named("protocol", name, r.Formats(), func(f *decode.Format) string { return f.Name })
}

func gather[T any](r Registry, part func(Protocol) []T) []T {
	var all []T
	for _, p := range r {
		all = append(all, part(p)...)
	}
	return all
}

func named[T any](kind, name string, all []*T, nameOf func(*T) string) (*T, error) {
	names := make([]string, len(all))
	for i, item := range all {
		if names[i] = nameOf(item); names[i] == name {
			return item, nil
		}
	}
	return nil, textfile.Unknown(kind, name, names)
}
