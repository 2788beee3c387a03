package harness

import (
	"context"
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/report"
)

// A Trial is the suite run against its fake with one quirk on, or with none.
type Trial struct {
	Suite string
	Quirk fake.Quirk
	// OK is set if a fault was caught by a scenario of its own requirement, or if a
	// variant, or the plain fake, passed.
	OK bool
	// Detail is how the fault was caught, or what went wrong.
	Detail string
}

// Try runs one trial. The zero Quirk stands for the plain fake.
func (s *Suite) Try(ctx context.Context, q fake.Quirk, seed uint64) (Trial, error) {
	job, options := Job{Suite: s}, Options{Seed: seed}
	if q.Name != "" {
		job.Quirks = []string{q.Name}
	}
	if q.IsFault() {
		options.Only = []string{"@" + q.Breaks}
	}
	plan, err := NewPlan(ctx, []Job{job}, options)
	if err != nil {
		return Trial{}, err
	}
	rep := plan.Run(ctx, Hooks{})
	trial := Trial{Suite: s.Name, Quirk: q}
	if q.IsFault() {
		trial.OK, trial.Detail = caught(rep, q.Breaks)
	} else {
		trial.OK, trial.Detail = passed(rep, q.Warns)
	}
	return trial, ctx.Err()
}

func caught(rep *report.Report, id string) (bool, string) {
	detail := "every scenario of " + id + " passed"
	for _, result := range rep.Results {
		if i := slices.IndexFunc(result.Findings, func(f report.Finding) bool { return f.Requirement == id }); i >= 0 {
			return true, result.Findings[i].String()
		}
		if result.Outcome != report.Passed {
			detail = fmt.Sprintf("%s was not blamed; %q %s %v: %s", id, result.Scenario, result.Outcome, result.Requirements, result.Reason)
		}
	}
	return false, detail
}

func passed(rep *report.Report, mayWarn []string) (bool, string) {
	for _, result := range rep.Results {
		for _, f := range result.Findings {
			if f.Level == report.Must || !slices.Contains(mayWarn, f.Requirement) {
				return false, fmt.Sprintf("%q broke %s: %s", result.Scenario, f.Requirement, f)
			}
		}
		if result.Outcome == report.Errored || result.Outcome == report.Skipped && result.Skip != report.SkipNotApplicable {
			return false, fmt.Sprintf("%q ended %s: %s", result.Scenario, result.Outcome, result.Reason)
		}
	}
	if rep.Verdict != report.Pass {
		return false, "the verdict is " + string(rep.Verdict)
	}
	return true, ""
}

// Trials returns what a selftest tries: the plain fake first, then every fault and variant.
func (s *Suite) Trials() []fake.Quirk {
	if s.Fake == nil {
		return nil
	}
	return append([]fake.Quirk{{}}, s.Fake.Quirks...)
}
