package harness_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
)

// A toy holds one word. "get" asks for it, "set WORD" changes it, "hang" makes it hang
// up, and "slow" is answered only along with whatever comes next.
type toy struct {
	word   string
	heard  []string
	quirks *fake.Switches
}

func (d *toy) Open(time.Time) link.Session { return &toySession{toy: d} }

func (d *toy) Hands() fake.Hands {
	return fake.Hands{press.Name: func(time.Time, rig.Act) (string, error) { d.word = "pressed"; return "", nil }}
}

type toySession struct {
	*toy
	done bool
	owed string
}

func (s *toySession) Done() bool { return s.done }

func (s *toySession) Step(_ time.Time, in []byte) (out []byte, next time.Time) {
	if len(in) == 0 {
		return nil, next
	}
	s.heard = append(s.heard, string(in))
	out, s.owed = []byte(s.owed), ""
	switch command, word, _ := strings.Cut(string(in), " "); {
	case command == "hang":
		s.done = true
		return nil, next
	case command == "slow":
		s.owed = "late"
		return nil, next
	case command == "die", s.word == "dead":
		s.word = "dead"
		return nil, next
	case command == "set" && !slices.Contains(s.quirks.On(), "deaf") && s.word != "stuck":
		s.word = word
	}
	return append(out, s.word...), next
}

var (
	press    = rig.Action{Name: "press", Prompt: "Press the button"}
	password = setting.Secret("password", "")
)

const toyCatalogue = `
document: Toy
requirements:
  - {id: TOY-1, clause: "1", level: must, text: One.}
  - {id: TOY-2, clause: "2", level: should, text: Two.}
  - {id: TOY-3, clause: "3", level: should, text: Silence.}
`

func ask(s *harness.Scenario, request string) (string, error) {
	if err := s.Send([]byte(request)); err != nil {
		return "", err
	}
	chunk, err := s.Receive(s.Now().Add(harness.Timeout.Get(s.Settings())))
	if errors.Is(err, link.ErrTimeout) {
		return "", harness.Failf("no reply")
	}
	return string(chunk.Data), err
}

func says(s *harness.Scenario, request, want string) error {
	got, err := ask(s, request)
	if err != nil {
		return err
	}
	return harness.Equal("the word", want, got)
}

// newToy returns a suite with this one feature file. extra adds steps to it.
func newToy(feature string, extra ...harness.Step[*harness.Scenario]) *harness.Suite {
	return &harness.Suite{
		Name: "toy", Dirs: []string{"toy"},
		Files:    fstest.MapFS{"toy/requirements.yaml": {Data: []byte(toyCatalogue)}, "toy/a.feature": {Data: []byte(feature)}},
		Settings: setting.Specs{password},
		Features: []harness.Feature{{Name: "bell"}},
		Schemes:  []link.Scheme{link.TCP, link.UDP},
		Unasked:  "TOY-3",
		Decoder: &decode.Format{Text: true, New: func(setting.Values, link.Medium) decode.Func {
			return func(_ link.Direction, data []byte) ([]decode.Message, error) {
				return []decode.Message{{Summary: string(data)}}, nil
			}
		}},
		Probe: func(s *harness.Scenario) error { _, err := ask(s, "get"); return err },
		Classify: func(_ *harness.Scenario, frame []byte) (harness.Impact, string) {
			if strings.HasPrefix(string(frame), "set") {
				return harness.Writes, "setting the word"
			}
			return harness.ReadOnly, "asking"
		},
		Fake: &fake.Model{
			Name: "toy", Medium: link.Stream,
			Quirks: []fake.Quirk{{Name: "deaf", Breaks: "TOY-1"}, {Name: "harmless", Breaks: "TOY-1"}},
			New:    func(c fake.Config) (fake.Instance, error) { return &toy{word: "old", quirks: c.Quirks}, nil },
		},
		Steps: harness.Vocabulary(func(s *harness.Scenario) *harness.Scenario { return s }, append(extra,
			harness.Do("all is well", func(*harness.Scenario) error { return nil }),
			harness.Do("it breaks", func(*harness.Scenario) error { return harness.Failf("broken") }),
			harness.Do1("it breaks {id}", func(_ *harness.Scenario, id string) error { return harness.Failf("broken").Under(id) }),
			harness.Do("it cannot be done", func(*harness.Scenario) error { return harness.Skipf("no ladder") }),
			harness.Do("the step has a bug", func(*harness.Scenario) error { panic("oops") }),
			harness.Do("the button is pressed", func(s *harness.Scenario) error { _, err := s.Act(harness.ReadOnly, press.With()); return err }),
			harness.Do2("{request} gives {word}", says),
			harness.Do1("the word is changed to {word}", func(s *harness.Scenario, word string) error {
				old, err := ask(s, "get")
				if err == nil {
					err = s.Restore(harness.Writes, "set the word back to %q", old)
				}
				if err != nil {
					return err
				}
				return says(s, "set "+word, word)
			}),
			harness.Do1("set the word back to {word}", func(s *harness.Scenario, word string) error { return says(s, "set "+word, word) }).Restorer(),
		)...),
	}
}

// A served toy is a real target.
type served struct {
	*toy
	host *link.Host
	url  link.URL
}

func serve(t *testing.T, scheme link.Scheme) served {
	s := served{toy: &toy{word: "old"}, host: link.NewHost()}
	t.Cleanup(func() { _ = s.host.Close() })
	var err error
	if s.url, err = s.host.Listen(link.URL{Scheme: scheme, Address: "127.0.0.1:0"}, s.toy); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s served) state() (word string, heard []string) {
	s.host.Do(func(time.Time) { word, heard = s.word, slices.Clone(s.heard) })
	return word, heard
}

func runIn(ctx context.Context, t *testing.T, job harness.Job, options harness.Options) *report.Report {
	t.Helper()
	plan, err := harness.NewPlan(t.Context(), []harness.Job{job}, options)
	if err != nil {
		t.Fatal(err)
	}
	return plan.Run(ctx, harness.Hooks{})
}

func run(t *testing.T, job harness.Job, options harness.Options) *report.Report {
	t.Helper()
	return runIn(t.Context(), t, job, options)
}

// brief writes a report as "verdict: scenario outcomes / requirement outcomes".
func brief(rep *report.Report) string {
	text := string(rep.Verdict) + ":"
	for _, r := range rep.Results {
		text += " " + string(r.Outcome)
	}
	text += " /"
	for _, r := range rep.Requirements {
		text += " " + string(r.Outcome)
	}
	return text
}

// ownFolder returns a folder with one feature file.
func ownFolder(t *testing.T, content string) string {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "own.feature"), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

// feature makes a file of scenarios, each written as "tags|step|step".
func feature(scenarios ...string) string {
	text := "Feature: f\n"
	for i, scenario := range scenarios {
		parts := strings.Split(scenario, "|")
		text += parts[0] + "\nScenario: s" + string(rune('1'+i)) + "\n"
		for _, step := range parts[1:] {
			text += "* " + step + "\n"
		}
	}
	return text
}
