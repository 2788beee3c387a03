package bench

import (
	"cmp"
	"path/filepath"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/harness/textfile"
	"github.com/roadworthy/roadworthy/harness/yamlfile"
)

// MaxMocks is the most mocks that one line of a file, or one command, starts.
const MaxMocks = 65535

// Mocks are like mocks that stand in for one device of a bench file.
type Mocks struct {
	Name  string
	Model *fake.Model
	Count int
	// Target is where a tester reaches the first, or waits for it to call. It is zero for any free port.
	Target   link.URL
	Settings setting.Values
	Quirks   []string
	Noise    link.Noise
}

// ReadMocks returns what stands in for each device of the file, or every error in it.
func ReadMocks(path string, registry harness.Registry) ([]Mocks, error) {
	r := reader{dir: filepath.Dir(path), registry: registry, lines: map[string]int{}}
	return readList(path, "devices", r.mocks)
}

func (r *reader) mocks(node yamlfile.Node) (m Mocks) {
	f := node.Fields(deviceKeys...)
	own := f["mock"].Fields("device", "count", "settings", "faults", "line")
	kind := own["device"]
	if !kind.Present() {
		kind = f["suite"].Required()
	}
	m = Mocks{Name: r.claim(node, cmp.Or(f["name"].Text(), kind.Text())), Count: 1, Quirks: own["faults"].Texts()}
	own["line"].Check(m.Noise.UnmarshalText([]byte(own["line"].Text())))
	var err error
	if own["count"].Present() {
		if m.Count, err = setting.ParseInt(own["count"].Text()); err != nil || m.Count < 1 || m.Count > MaxMocks {
			own["count"].Errorf("count is %q; want a whole number from 1 to %d", own["count"].Text(), MaxMocks)
		}
	}
	if f["target"].Present() {
		m.Target, err = link.ParseURL(f["target"].Text())
		f["target"].Check(err)
	}
	if kind.Text() == "" {
		return m
	}
	if m.Model, err = r.registry.Mock(kind.Text()); err != nil {
		kind.Check(err)
		return m
	}
	_, err = m.Model.SettingsFor(m.Quirks, nil)
	own["faults"].Check(err)
	// Of the device's settings, the mock takes those that it has; the rest are the tester's.
	specs := m.Model.Settings
	if suite, err := r.registry.Suite(f["suite"].Text()); err == nil {
		specs = specs.Plus(suite.AllSettings(false)...)
	}
	m.Settings = setting.Values{}
	for name, value := range r.values(specs, f["settings"]).With(r.values(m.Model.Settings, own["settings"])) {
		if m.Model.Settings.Find(name) != nil {
			m.Settings[name] = value
		}
	}
	return m
}

// claim returns the name of a device, which no other may have.
func (r *reader) claim(node yamlfile.Node, name string) string {
	name = textfile.Printable(name)
	if line, taken := r.lines[name]; taken {
		node.Errorf("the device on line %d is also called %q; give each its own name", line, name)
	}
	r.lines[name] = node.Line()
	return name
}
