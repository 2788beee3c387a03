package harness

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
)

// A Job is one device to judge.
type Job struct {
	// Name tells devices apart in the report. It defaults to the suite's name.
	Name  string
	Suite *Suite
	// Target is the real device. If it is zero, the suite's fake is judged.
	Target   link.URL
	Settings setting.Values
	// Rig does the physical acts. A fake has its own.
	Rig      rig.Rig
	Identity report.Identity
	// Shares names something, such as a cabinet or a rig, that it shares with other jobs.
	// Jobs that share that, or their line, take turns; all others run side by side.
	Shares string
	// Subject, if not nil, is the target already opened, for [Subject] to hand out.
	Subject any
	// Wrap, if not nil, gets between the fake and its simulated link, as [link.Noisy] can.
	Wrap func(link.Device) link.Device
	// Quirks names the faults and variants to turn on in the fake.
	Quirks []string
}

// job is a Job with all that follows from it worked out.
type job struct {
	Job
	specs       setting.Specs
	settings    setting.Values
	features    []string
	medium      link.Medium
	definitions definitions
	secrets     *secrets
	allow       Impact
	seed        uint64
	quick       bool
	strict      bool
	handless    bool // a rehearsal for a bench without a rig

	library  *library
	selected []*Case
	skips    map[*Case]*skip
	waived   map[string]string // the reason, by requirement
}

// offline reports whether the target is a file, to which the settings of a link mean nothing.
func (j *Job) offline() bool { return j.Target.Scheme == link.File || j.Target.Scheme == link.CSource }

func (j *Job) simulated() bool { return j.Target.IsZero() }

// CheckTarget reports why the suite cannot judge a target of that kind.
func (s *Suite) CheckTarget(target link.URL) error {
	if slices.Contains(s.Schemes, target.Scheme) {
		return nil
	}
	schemes := make([]string, len(s.Schemes))
	for i, scheme := range s.Schemes {
		schemes[i] = string(scheme)
	}
	return fmt.Errorf("suite %s cannot judge %s; it takes %s, as in %s", s.Name, target, strings.Join(schemes, ", "), s.Example)
}

func prepare(given Job, options Options) (*job, error) {
	s := given.Suite
	j := &job{
		Job: given, specs: s.AllSettings(given.simulated()), definitions: s.definitions(), secrets: &secrets{},
		allow: options.Allow, seed: options.Seed, quick: options.Quick, strict: options.Strict, skips: map[*Case]*skip{},
	}
	j.Name = cmp.Or(j.Name, s.Name)
	values, err := j.aim()
	if err == nil {
		err = j.specs.Check(values)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.Name, err)
	}
	j.settings = withDefaults(j.specs, values)
	if s.Check != nil {
		if err := s.Check(j.settings); err != nil {
			return nil, fmt.Errorf("%s: %w", j.Name, err)
		}
	}
	j.features = s.featuresSetting(j.simulated()).Get(j.settings)
	for _, spec := range j.specs {
		if info := spec.Info(); info.Secret {
			j.secrets.add(j.settings[info.Name])
		}
	}
	return j, nil
}

// aim settles what depends on the kind of target, and returns the settings that were asked for.
func (j *job) aim() (setting.Values, error) {
	model := j.Suite.Fake
	switch {
	case j.simulated() && model == nil:
		return nil, errors.New("the suite has no fake, so it needs a target")
	case j.simulated():
		j.medium, j.allow = model.Medium, Disruptive
		values, err := model.SettingsFor(j.Quirks, j.Settings)
		return j.Suite.OfFake.With(values), err
	case len(j.Quirks) > 0:
		return nil, errors.New("a fault can only be put into a fake, not into a real target")
	}
	if j.medium = j.Target.Medium(); j.medium == link.Line && model != nil {
		j.Target.Line = j.Target.Line.Or(model.Line)
	}
	return j.Settings, j.Suite.CheckTarget(j.Target)
}

// skipUnfit marks the scenarios that must not or need not run on this device.
func (j *job) skipUnfit() {
	for _, c := range j.selected {
		if i := slices.IndexFunc(c.Needs, func(f string) bool { return !slices.Contains(j.features, f) }); i >= 0 {
			j.skips[c] = &skip{report.SkipNotApplicable, fmt.Sprintf("the device is not declared to have the optional feature %q", c.Needs[i])}
		} else if c.Impact > j.allow {
			j.skips[c] = &skip{report.SkipNotAllowed, fmt.Sprintf("it is @%s, and needs --allow %[1]s", c.Impact)}
		}
	}
}

// describe returns what the report says about the device before anything has run.
func (j *job) describe() report.Device {
	d := report.Device{
		Name: j.Name, Suite: j.Suite.Name, Title: j.Suite.Title, Target: j.Target.String(),
		Simulated: j.simulated(), Loopback: j.Target.Loopback(), Faults: j.Quirks, Identity: j.Identity, Rig: "none",
	}
	switch {
	case j.Rig != nil:
		d.Rig = j.Rig.String()
	case j.offline():
		d.Rig = ""
	case j.simulated():
		d.Rig = "the fake's own"
	}
	for _, spec := range j.specs {
		info := spec.Info()
		value, known := j.settings[info.Name]
		if !known || j.offline() && value == info.Default && j.Suite.Settings.Find(info.Name) == nil {
			continue
		}
		shown := report.Setting{Name: info.Name, Value: value, Default: value == info.Default}
		if info.Secret {
			shown.Value = report.Hidden
		}
		d.Settings = append(d.Settings, shown)
	}
	return d
}
