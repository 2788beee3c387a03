package harness

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
)

// A runner takes one job's scenarios from start to result.
type runner struct {
	job       *job
	ctx       context.Context
	restoring context.Context // outlives an interrupt
	started   func(*Case)
	finished  func(*Scenario)
	owing     func(c *Case, steps []string) error // is told what a real device is owed, whenever that changes
	reported  int

	real     *session // nil if each scenario gets a fresh fake
	silences int      // scenarios in a row that found the target gone
	gone     error    // why nothing more can be judged
}

var errInterrupted = errors.New("interrupted")

// begin starts c. It returns nil if c is not to run, having reported why.
func (r *runner) begin(c *Case) *Scenario {
	s := &Scenario{ctx: r.ctx, session: r.real, scenario: c, hurried: r.job.quick}
	switch {
	case r.job.skips[c] != nil:
		s.stopped = r.job.skips[c]
	case r.ctx.Err() != nil:
		s.stopped = &skip{report.SkipInterrupted, "the run was interrupted before it"}
	case r.gone != nil:
		s.stopped = r.gone
	}
	if s.stopped != nil {
		r.report(s, false)
		return nil
	}
	if r.started != nil {
		r.started(c)
	}
	if s.session == nil {
		s.session = newFakeSession(r.job)
	}
	s.started, s.owing = s.Now(), r.owing
	return s
}

// step runs the next step.
func (s *Scenario) step() {
	if s.stopped = s.ctx.Err(); s.stopped == nil {
		s.stopped = s.scenario.steps[s.done].run(s)
	}
	if s.stopped == nil {
		s.done++
	}
}

// conclude makes the checks at the end of a scenario whose steps passed.
func (s *Scenario) conclude() error {
	if s.done < len(s.scenario.steps) {
		return errors.New("not all steps were carried out")
	}
	for _, check := range s.finally {
		if err := contain(check); err != nil {
			return err
		}
	}
	if l := s.session.link; l != nil && s.used {
		// Hanging up after the last reply is the device's right.
		if err := s.session.watch(s.checkUnasked(l, quietTime.Get(s.Settings()))); !errors.Is(err, link.ErrBroken) {
			return err
		}
	}
	return nil
}

func (r *runner) finish(s *Scenario) {
	if s.stopped == nil {
		s.stopped = s.conclude()
	}
	interrupted := s.stopped != nil && r.ctx.Err() != nil
	if s.stopped != nil && s.used {
		s.session.clear(r.restoring, s.timedOut || interrupted)
	} else if s.used {
		s.session.overdue = false
	}
	var failure *Failure
	switch {
	case interrupted:
		s.stopped = errInterrupted
	case errors.As(s.stopped, &failure) && s.timedOut:
		s.stopped = r.excuse(s.stopped)
	case s.stopped == nil && s.used:
		r.silences = 0
	}
	restored := s.restore(r.restoring)
	if !restored && s.stopped == nil {
		s.stopped = errors.New("the steps passed, but what they changed could not be restored")
	}
	s.result.Seconds = report.InSeconds(s.Now().Sub(s.started))
	r.report(s, true)
	if r.real == nil {
		s.session.close()
	}
}

// report completes the result of s, which ran or was never started, and hands it on.
func (r *runner) report(s *Scenario, ran bool) {
	c, result := s.scenario, &s.result
	result.Device, result.Suite, result.Feature, result.Scenario = r.job.Name, r.job.Suite.Name, c.Feature, c.Name
	result.File, result.Line, result.Impact = c.File, c.Line, c.Impact.String()
	result.Requirements, result.Tests = append([]string{}, c.Requirements...), c.Requirements
	result.Outcome = report.Passed

	var failure *Failure
	var skipped *skip
	switch {
	case s.stopped == nil:
	case errors.As(s.stopped, &skipped):
		result.Outcome, result.Skip, result.Reason = report.Skipped, skipped.kind, skipped.reason
	case errors.As(s.stopped, &failure):
		s.Note(failure)
	default:
		result.Outcome, result.Reason = report.Errored, s.stopped.Error()
		if ran {
			result.Exchange = s.exchanges()
		}
	}
	result.Completed = s.stopped == nil
	r.weigh(result)
	if ran {
		result.Steps = make([]report.Step, len(c.steps))
		for i, step := range c.steps {
			result.Steps[i] = report.Step{Text: step.keyword + step.text, Done: i < s.done, Stopped: i == s.done}
		}
	}
	result.Clean(r.job.secrets.clean)
	r.reported++
	r.finished(s)
}

// weigh gives each finding its level, and the result the outcome of the gravest.
func (r *runner) weigh(result *report.Result) {
	for i := range result.Findings {
		f := &result.Findings[i]
		requirement, known := r.job.library.catalogue.find(f.Requirement)
		switch {
		case known:
			f.Level, f.Source = requirement.Level, report.Cite(requirement.Document, requirement.Clause)
			f.Waived = r.job.waived[f.Requirement]
			if !slices.Contains(result.Requirements, f.Requirement) {
				result.Requirements = append(result.Requirements, f.Requirement)
			}
		case f.Requirement == "": // a user's own scenario, which cites nothing
			f.Level = report.Must
		default:
			result.Outcome, result.Findings = report.Errored, nil
			result.Reason = fmt.Sprintf("a bug in the suite, not in the device: there is no requirement %s (%s)", f.Requirement, f)
			return
		}
	}
	for _, f := range result.Findings {
		switch outcome := f.Outcome(r.job.strict); {
		case outcome == report.Failed && result.Outcome != report.Failed:
			result.Outcome, result.Reason = outcome, f.String()
		case outcome == report.Waived && (result.Outcome == report.Passed || result.Outcome == report.Warned):
			result.Outcome, result.Reason = outcome, fmt.Sprintf("%s (waived: %s)", f, f.Waived)
		case outcome == report.Warned && result.Outcome == report.Passed:
			result.Outcome, result.Reason = outcome, f.String()
		}
	}
}
