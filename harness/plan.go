package harness

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/roadworthy/roadworthy/harness/report"
)

// Options hold for all jobs of a run.
type Options struct {
	// Allow is the most that may be done to a real target.
	Allow Impact
	// Only selects scenarios by requirement id, by the start of one up to a dash or a dot,
	// or by @tag. A scenario runs if any entry selects it.
	Only []string
	// Quick skips scenarios that take over [QuickLimit] on a real device.
	Quick bool
	// Strict makes a broken should fail.
	Strict bool
	// Features is a folder of feature files to run in place of the suites' own.
	Features string
	// Known lists suites that are not in this run. A feature file tagged for one is left out.
	Known []*Suite
	// Again, if not nil, selects the scenarios that failed or ended in error in that report.
	Again *report.Report
	// Waivers excuse failures. One that has expired, matches nothing or is not needed fails the run.
	Waivers []report.Waiver
	Seed    uint64
}

// A Plan is a run that has been checked and is ready to start.
type Plan struct {
	options   Options
	jobs      []*job
	forecasts []Forecast
	waivers   []report.Waiver
}

// NewPlan reads and checks all that the jobs need. It sends nothing to any target.
func NewPlan(ctx context.Context, jobs []Job, options Options) (*Plan, error) {
	p := &Plan{options: options}
	for _, given := range jobs {
		j, err := prepare(given, options)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(p.jobs, func(other *job) bool { return other.Name == j.Name }) {
			return nil, fmt.Errorf("two devices are named %q", j.Name)
		}
		p.jobs = append(p.jobs, j)
	}
	if err := p.load(); err != nil {
		return nil, err
	}
	p.waive(time.Now())
	if err := p.choose(); err != nil {
		return nil, err
	}
	for _, j := range p.jobs {
		j.skipUnfit()
		if err := p.rehearse(ctx, j); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Plan) rehearse(ctx context.Context, j *job) error {
	if j.simulated() && !j.quick {
		return nil
	}
	if err := j.skipRehearsed(ctx); err != nil || j.simulated() {
		return err
	}
	forecast, err := j.forecast(ctx)
	p.forecasts = append(p.forecasts, forecast)
	return err
}

func (p *Plan) load() (err error) {
	var suites []*Suite
	for _, j := range p.jobs {
		if j.library, err = j.Suite.builtIn(); err != nil {
			return err
		}
		if !slices.Contains(suites, j.Suite) {
			suites = append(suites, j.Suite)
		}
	}
	if p.options.Features == "" || suites == nil {
		return nil
	}
	own, err := loadOwn(p.options.Features, suites, p.options.Known)
	for _, j := range p.jobs {
		j.library = own[j.Suite]
	}
	return err
}

// choose applies Only, and drops the jobs that have nothing left to do.
func (p *Plan) choose() error {
	var only []string
	for _, entry := range p.options.Only {
		for part := range strings.SplitSeq(entry, ",") {
			only = append(only, strings.TrimSpace(part))
		}
	}
	used := make([]bool, len(only))
	for _, j := range p.jobs {
		for _, c := range j.library.cases {
			selected := len(only) == 0
			for i, entry := range only {
				if c.selectedBy(entry) {
					selected, used[i] = true, true
				}
			}
			if selected && j.failedIn(p.options.Again, c) {
				j.selected = append(j.selected, c)
			}
		}
	}
	if i := slices.Index(used, false); i >= 0 {
		return fmt.Errorf("nothing selected: no scenario has the requirement or tag %q; give one id or one @tag, or several with commas between", only[i])
	}
	if p.jobs = slices.DeleteFunc(p.jobs, func(j *job) bool { return len(j.selected) == 0 }); len(p.jobs) == 0 {
		if p.options.Again != nil {
			return errors.New("nothing selected: no scenario of these devices failed in that report")
		}
		return errors.New("nothing selected: there is no scenario to run")
	}
	return nil
}

// failedIn reports whether c failed on this device in the earlier report, or there is none.
func (j *job) failedIn(earlier *report.Report, c *Case) bool {
	return earlier == nil || slices.ContainsFunc(earlier.Results, func(r report.Result) bool {
		return r.Device == j.Name && r.Scenario == j.secrets.clean(c.Name) && (r.Outcome == report.Failed || r.Outcome == report.Errored)
	})
}

func (c *Case) selectedBy(entry string) bool {
	if tag, isTag := strings.CutPrefix(entry, "@"); isTag {
		return slices.Contains(c.Tags, tag)
	}
	return slices.ContainsFunc(c.Requirements, func(id string) bool {
		rest, starts := strings.CutPrefix(id, entry)
		return starts && (rest == "" || rest[0] == '-' || rest[0] == '.')
	})
}

// Forecasts returns one forecast for each real device.
func (p *Plan) Forecasts() []Forecast { return p.forecasts }

// Cases returns the selected scenarios of all devices, those that will be skipped included.
func (p *Plan) Cases() []*Case {
	var cases []*Case
	for _, j := range p.jobs {
		cases = append(cases, j.selected...)
	}
	return cases
}

// Narrow returns a plan for one of the scenarios alone.
func (p *Plan) Narrow(c *Case) *Plan {
	narrow := &Plan{options: p.options}
	for _, j := range p.jobs {
		if slices.Contains(j.selected, c) {
			one := *j
			one.selected = []*Case{c}
			narrow.jobs = append(narrow.jobs, &one)
		}
	}
	return narrow
}
