package harness

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
)

// Hooks let a caller follow a run. Any of them may be nil.
type Hooks struct {
	// Listening tells where a target must call in.
	Listening func(device string, at link.URL)
	Started   func(device string, c *Case)
	Finished  func(report.Result)
	// Tap returns the tap for a real device's traffic, in which secrets are masked.
	// dissector is what the suite's Dissector gave, or empty.
	Tap func(device, dissector string) link.Tap
	// Abandon, when closed, ends the restoring that goes on after an interrupt.
	Abandon <-chan struct{}
}

// Run judges the devices. When ctx ends, the running scenario stops, its changes are
// undone, and the report covers what was done so far.
func (p *Plan) Run(ctx context.Context, hooks Hooks) *report.Report {
	restoring, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	go func() {
		select {
		case <-hooks.Abandon:
			abandon()
		case <-restoring.Done():
		}
	}()

	rep := report.New(time.Now())
	rep.Options = report.Options{
		Allow: p.options.Allow.String(), Only: p.options.Only, Quick: p.options.Quick,
		Strict: p.options.Strict, Features: p.options.Features, Seed: p.options.Seed,
	}
	for _, j := range p.jobs {
		device, results := j.run(ctx, restoring, hooks)
		requirements := j.tally(results, p.options.Features != "")
		device.Verdict = report.Judge(results, requirements)
		if device.Error != "" && device.Verdict != report.Fail {
			device.Verdict = report.Incomplete
		}
		rep.Devices = append(rep.Devices, device)
		rep.Results = append(rep.Results, results...)
		rep.Requirements = append(rep.Requirements, requirements...)
	}
	rep.Conclude(time.Now(), ctx.Err() != nil)
	return rep
}

func (j *job) run(ctx, restoring context.Context, hooks Hooks) (report.Device, []report.Result) {
	device := j.describe()
	results := make([]report.Result, 0, len(j.selected))
	r := &runner{job: j, ctx: ctx, restoring: restoring}
	if hooks.Started != nil {
		r.started = func(c *Case) { hooks.Started(j.Name, c) }
	}
	r.finished = func(s *Scenario) {
		results = append(results, s.result)
		if hooks.Finished != nil {
			hooks.Finished(s.result)
		}
	}
	if !j.simulated() {
		r.real = &session{job: j, clock: link.WallClock{}}
		defer r.real.close()
		if slices.ContainsFunc(j.selected, func(c *Case) bool { return j.skips[c] == nil }) {
			r.gone = r.reach(hooks)
		}
	}
	if err := cmp.Or(r.runAll(), r.gone); err != nil && ctx.Err() == nil {
		device.Error = j.secrets.clean(err.Error())
	}
	return device, results
}

// tally gives each requirement its outcome. Of a user's own scenarios, only what they cite is listed.
func (j *job) tally(results []report.Result, own bool) []report.Requirement {
	total := map[string]int{}
	for _, c := range j.library.cases {
		for _, id := range c.Requirements {
			total[id]++
		}
	}
	byID := map[string][]*report.Result{}
	for i := range results {
		for _, id := range results[i].Requirements {
			byID[id] = append(byID[id], &results[i])
		}
	}
	var requirements []report.Requirement
	for _, r := range j.library.catalogue.list {
		if own && total[r.ID] == 0 && byID[r.ID] == nil {
			continue
		}
		entry := report.Requirement{Device: j.Name, Suite: j.Suite.Name, ID: r.ID, Level: r.Level, Document: r.Document, Clause: r.Clause, Text: r.Text}
		if entry.Settle(byID[r.ID], total[r.ID], j.strict); r.Untestable != "" && total[r.ID] == 0 && byID[r.ID] == nil {
			entry.Outcome, entry.Reason = report.Untestable, r.Untestable
		}
		requirements = append(requirements, entry)
	}
	return requirements
}
