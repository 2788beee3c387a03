package cif_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/roadworthy/roadworthy/fakes"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/steps/cif"
	"github.com/roadworthy/roadworthy/steps/internal/suitetest"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

func junctionFile(name string) string { return testenv.Path("testdata", "junctions", name+".yaml") }

func allPass(t *testing.T, rep *report.Report, least int) {
	t.Helper()
	for _, r := range rep.Results {
		if r.Outcome != report.Passed {
			t.Errorf("%s: %s: %s", r.Scenario, r.Outcome, r.Reason)
		}
	}
	if len(rep.Results) < least {
		t.Errorf("%d scenarios ran: %s", len(rep.Results), rep.Error)
	}
}

func TestOtherJunctionsPass(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"tee", "brisk"} {
		for _, suite := range cif.Protocol.Suites {
			job := harness.Job{Suite: suite, Settings: setting.Values{"junction": junctionFile(name)}}
			allPass(t, suitetest.Run(t, job, harness.Options{Seed: 5}, harness.Hooks{}), 16)
		}
	}
}

// The whole suite takes minutes of real time, so each carrier gets a part of it.
func TestTheCProbeOnRealCarriers(t *testing.T) {
	testenv.Program(t, "cc")
	for place, only := range map[string][]string{
		"pty:":     {"@CIF-4.3.1-1", "@CIF-5.4.1-1", "@CIF-5.4.2-1", "@CIF-5.9-2", "@CIF-5.6.2-1"},
		"tcp://:0": {"@CIF-4.3.1-5", "@CIF-5.2.3-1", "@CIF-5.1.4-1", "@CIF-5.5-1"},
	} {
		t.Run(place, func(t *testing.T) {
			t.Parallel()
			settings := setting.Values{"junction": junctionFile("brisk")}
			mock := suitetest.Serve(t, cif.Suite.Fake, fakes.Options{Listen: suitetest.URL(t, place), Settings: settings.With(setting.Values{"probe": "c"})})
			job := harness.Job{Suite: cif.Suite, Target: mock.URL, Rig: mock, Settings: settings.With(setting.Values{"timeout": "20s"})}
			allPass(t, suitetest.Run(t, job, harness.Options{Allow: harness.Disruptive, Only: only}, harness.Hooks{}), len(only))
		})
	}
}

func TestAProbeForAnotherJunctionIsNotJudged(t *testing.T) {
	t.Parallel()
	mock := suitetest.Serve(t, cif.Suite.Fake, fakes.Options{Settings: setting.Values{"junction": junctionFile("tee"), "probe": "go"}})
	rep := suitetest.Run(t, harness.Job{Suite: cif.Suite, Target: mock.URL}, harness.Options{Only: []string{"@CIF-5.1.4-1"}}, harness.Hooks{})
	if rep.Verdict != report.Incomplete || !strings.Contains(rep.Results[0].Reason, "another junction") {
		t.Errorf("%s: %s", rep.Verdict, rep.Results[0].Reason)
	}
}

func TestOneTimingFlawIsChargedToOneRequirement(t *testing.T) {
	t.Parallel()
	for fault, want := range map[string]string{
		"short-green": "CIF-4.3.1-1", "short-yellow": "CIF-4.3.1-3", "long-yellow": "CIF-4.3.1-4", "short-red": "CIF-4.3.1-5",
		"short-guaranteed-clearance": "CIF-4.3.1-8", "green-held-back": "CIF-4.2-1", "loses-pulse": "CIF-5.10-2", "slow-rounds": "CIF-6.2-1",
	} {
		job := harness.Job{Suite: cif.Suite, Quirks: []string{fault}, Settings: setting.Values{"junction": junctionFile("tee")}}
		rep := suitetest.Run(t, job, harness.Options{}, harness.Hooks{})
		if diff := cmp.Diff([]string{want}, suitetest.Broken(rep)); diff != "" {
			t.Errorf("%s: %s", fault, diff)
		}
	}
}

func TestATimeThatWasNotPutToTheTestDoesNotPass(t *testing.T) {
	job := harness.Job{Suite: cif.Suite, Quirks: []string{"short-green"}, Settings: setting.Values{"junction": junctionFile("brisk"), "reaction": "1s"}}
	if r := suitetest.Run(t, job, harness.Options{Only: []string{"@CIF-4.3.1-1"}}, harness.Hooks{}).Results[0]; r.Outcome != report.Skipped {
		t.Errorf("%s: %s", r.Outcome, r.Reason)
	}
}

func TestAViolationIsMarkedInTheDiagram(t *testing.T) {
	rep := suitetest.Run(t, harness.Job{Suite: cif.Suite, Quirks: []string{"short-green"}}, harness.Options{Only: []string{"@CIF-4.3.1-1"}}, harness.Hooks{})
	const text = "group 02: green lasted 3.9 s, guaranteed 4.0 s"
	r := rep.Results[0]
	if !strings.Contains(r.Reason, text) || !slices.ContainsFunc(r.Figures, func(f report.Figure) bool { return strings.Contains(string(f.Data), text) }) {
		t.Errorf("%s, with %d figures", r.Reason, len(r.Figures))
	}
}
