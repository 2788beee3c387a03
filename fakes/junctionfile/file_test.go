package junctionfile_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/roadworthy/roadworthy/fakes/junctionfile"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

const sample = `name: K057
groups:
  - {name: 02, min_green: 4.0, min_yellow: 3.5, max_yellow: 6, min_red: 2.00}
  - {name: "010", min_green: 4.0, min_yellow: 3.0, min_red: 2.0, red_yellow: 2, flashing_green: 3}
detectors:
  - {name: 021, group: 02}
clearance:
  - {from: 02, to: 010, seconds: 2.0, guaranteed: .5}
intergreen:
  - {from: 010, to: 02, seconds: 5}
`

func TestParse(t *testing.T) {
	want := &junction.Junction{
		Name: "K057",
		Groups: []junction.Group{
			{Name: "02", MinGreen: 40, MinYellow: 35, MaxYellow: 60, MinRed: 20},
			{Name: "010", MinGreen: 40, MinYellow: 30, MinRed: 20, RedYellow: 20, FlashingGreen: 30},
		},
		Detectors: []junction.Detector{{Name: "021"}},
		Conflicts: []junction.Conflict{{To: 1, Time: 20, Guaranteed: 5}, {From: 1, Time: 50, Guaranteed: 50, Intergreen: true}},
	}
	got, err := junctionfile.Parse("j", sample)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{"  - {from: 010, to: 02, seconds: 5}\n", "", "j:8: the conflict from 02 to 010 is one-sided"},
		{"to: 010", "to: 10", `j:8: unknown group "10"`},
		{"group: 02", "group: 03", `j:6: unknown group "03"`},
		{"seconds: 5", "seconds: -5", "j:10: seconds: -5 is negative"},
		{"3.5", "3.55", "j:3: min_yellow: 3.55 is finer than 0.1 s"},
		{"3.5", `"3,5"`, "j:3: min_yellow: \"3,5\" has a comma"},
		{"3.5", "1e1", "j:3: min_yellow: \"1e1\" is not a number"},
		{"3.5", "6.5", "j:3: group 02: the maximum yellow, 6.0 s, is below"},
		{"seconds: 5", "seconds: 4000", "j:10: from 010 to 02: a time is negative or over"},
		{".5}", "2.1}", "j:8: from 02 to 010: the time, 2.0 s, is below the guaranteed"},
		{"min_green: 4.0, ", "", "j:3: min_green is missing"},
		{"clearance:", "clearence:", `j:7: unknown key "clearence"; did you mean "clearance"`},
		{"from: 010, to: 02", "from: 02, to: 010", "j:10: the conflict from 02 to 010 is given twice"},
	} {
		if _, err := junctionfile.Parse("j", strings.Replace(sample, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}

func TestTheExampleFileIsTheExample(t *testing.T) {
	got, err := junctionfile.Load(testenv.Path("testdata", "junctions", "k057.yaml"))
	if diff := cmp.Diff(junction.Example(), got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func FuzzWhatIsReadCanBeWritten(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		j, err := junctionfile.Parse("j", text)
		if err != nil {
			return
		}
		again, err := junctionfile.Parse("j", junctionfile.Format(j))
		if diff := cmp.Diff(j, again); err != nil || diff != "" {
			t.Error(err, diff)
		}
	})
}
