package harness

import (
	"context"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/report"
)

// A Forecast says what a run will do to one real device. It comes from a rehearsal on the fake.
type Forecast struct {
	Name, Target string
	// Scenarios is how many will run, and Duration about how long they wait in all.
	Scenarios int
	Duration  time.Duration
	// Changing lists those that change the device.
	Changing []*Case
	// Irreversible lists changes that cannot be undone.
	Irreversible []string
}

// rehearse runs the scenarios on a faultless fake with the job's settings. That shows
// which take long or need a rig, so that they are skipped before they change anything.
func (j *job) rehearse(ctx context.Context) (Forecast, error) {
	forecast := Forecast{Name: j.Name, Target: j.Target.String()}
	rehearsed, traffic := map[*Case]report.Result{}, map[*Case]int{}
	if j.Suite.Fake != nil {
		double := *j
		double.Job = Job{Name: j.Name, Suite: j.Suite}
		double.quick, double.handless = false, !j.simulated() && j.Rig == nil
		r := &runner{job: &double, ctx: ctx, restoring: ctx, finished: func(s *Scenario) {
			rehearsed[s.scenario], traffic[s.scenario] = s.result, s.traffic
		}}
		if err := r.runAll(); err != nil {
			return Forecast{}, err
		}
	}
	for _, c := range j.selected {
		result := rehearsed[c]
		switch took := result.Seconds.Duration(); {
		case j.skips[c] != nil:
		case result.Skip == report.SkipNoRig:
			j.skips[c] = &skip{result.Skip, result.Reason}
		case j.quick && took > QuickLimit:
			j.skips[c] = &skip{report.SkipQuick, "--quick leaves it out: on a real device it takes " + report.Roughly(took)}
		default:
			forecast.add(c, result)
			if baud := j.Target.Line.Baud; baud > 0 {
				const bitsPerByte = 11
				forecast.Duration += time.Duration(traffic[c]) * bitsPerByte * time.Second / time.Duration(baud)
			}
		}
	}
	return forecast, ctx.Err()
}

func (f *Forecast) add(c *Case, rehearsed report.Result) {
	f.Scenarios++
	f.Duration += rehearsed.Seconds.Duration()
	if rehearsed.Skip != report.SkipNotApplicable && (c.Impact > ReadOnly || len(rehearsed.Restored)+len(rehearsed.NotRestored) > 0) {
		f.Changing = append(f.Changing, c)
	}
	for _, change := range rehearsed.NotRestored {
		if !slices.Contains(f.Irreversible, change.What) {
			f.Irreversible = append(f.Irreversible, change.What)
		}
	}
}
