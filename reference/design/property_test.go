package design_test

import (
	"regexp"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/roadworthy/roadworthy/reference/design"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/safety"
)

var times = regexp.MustCompile(`(?:second|duration|<element move-in[^>]* value)="(\d+)"`)

// The safety monitor shares no logic with the checks, so it is a second opinion on them.
func TestWhatPassesSatisfiesTheMonitor(t *testing.T) {
	original, sound := example(t), 0
	places := times.FindAllSubmatchIndex(original, -1)
	rapid.Check(t, func(t *rapid.T) {
		data, at := slices.Clone(original), rapid.SampledFrom(places).Draw(t, "place")
		n, _ := strconv.Atoi(string(data[at[2]:at[3]]))
		data = slices.Replace(data, at[2], at[3], []byte(strconv.Itoa(n+rapid.IntRange(-4, 4).Draw(t, "change")))...)
		d, findings, err := design.Read("d.xml", data)
		if err != nil {
			t.Fatal(err)
		}
		if more, err := d.Check(); err != nil || slices.ContainsFunc(append(findings, more...), design.Finding.Unsafe) {
			return
		}
		j, err := d.Junction()
		if err != nil || len(j.Plans) != 3 {
			t.Fatal(j, err)
		}
		sound++
		for _, plan := range j.Plans {
			monitor := safety.New(j, func(v safety.Violation) { t.Fatalf("plan %d: %+v", plan.Number, v) })
			for now := plan.Cycle; now < 4*plan.Cycle; now += junction.Second {
				monitor.Observe(now, aspects(j, plan, now))
			}
		}
	})
	if sound == 0 {
		t.Error("no changed design was sound")
	}
}

func aspects(j *junction.Junction, plan junction.Plan, now junction.Tenths) []junction.Aspect {
	shown := make([]junction.Aspect, len(j.Groups))
	for i, g := range j.Groups {
		switch green := func(ahead junction.Tenths) bool { return plan.Green(i, (now+ahead)%plan.Cycle) }; {
		case green(0) && green(g.FlashingGreen):
			shown[i] = junction.Green
		case green(0):
			shown[i] = junction.FlashingGreen
		case green(-g.MinYellow):
			shown[i] = junction.Yellow
		case green(g.RedYellow):
			shown[i] = junction.RedYellow
		default:
			shown[i] = junction.Red
		}
	}
	return shown
}
