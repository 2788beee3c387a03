package harness

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
)

// A WireField is how a suite did with one field of the fake's replies altered.
type WireField struct {
	Name string
	// Tried is how many ways of altering it were, and Survived names those that went unnoticed.
	Tried    int
	Survived []string
	// Free is why such a value is still legal, if the suite says so.
	Free string
}

// Hole reports whether a change went unnoticed that should not have.
func (f WireField) Hole() bool { return len(f.Survived) > 0 && f.Free == "" }

// TryWire alters each field of the fake's replies in turn, and finds out whether any
// scenario then fails, warns or is left untested. A suite without an Anatomy has no fields.
func (s *Suite) TryWire(ctx context.Context, seed uint64) ([]WireField, error) {
	if s.Anatomy == nil {
		return nil, nil
	}
	plan, err := NewPlan(ctx, []Job{{Suite: s}}, Options{Seed: seed})
	if err != nil {
		return nil, err
	}
	seenIn, err := plan.survey(ctx)
	if err != nil {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(seenIn))
	fields, random := make([]WireField, len(names)), rand.New(rand.NewPCG(seed, 0))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range names {
		fields[i] = WireField{Name: name, Free: s.Anatomy.Free[name]}
		mutants := newMutants(name, random)
		group.Go(func() error {
			for _, m := range mutants {
				changed, noticed := plan.tryMutant(ctx, m, seenIn[name])
				if changed {
					fields[i].Tried++
				}
				if changed && !noticed {
					fields[i].Survived = append(fields[i].Survived, m.name)
				}
			}
			return ctx.Err()
		})
	}
	return fields, group.Wait()
}

// survey returns the scenarios in which each field occurs, those with the least traffic first.
func (p *Plan) survey(ctx context.Context) (map[string][]*Case, error) {
	seenIn, outputs := map[string][]*Case{}, map[*Case]int{}
	for _, c := range p.Cases() {
		result := p.tampered(ctx, c, func(_ []byte, fields []Span) bool {
			outputs[c]++
			for _, span := range fields {
				if cases := seenIn[span.Name]; len(cases) == 0 || cases[len(cases)-1] != c {
					seenIn[span.Name] = append(cases, c)
				}
			}
			return false
		})
		if noticeable(result) {
			return nil, fmt.Errorf("%q ends %s with nothing altered: %s", c.Name, result.Outcome, result.Reason)
		}
	}
	for _, cases := range seenIn {
		slices.SortStableFunc(cases, func(a, b *Case) int { return outputs[a] - outputs[b] })
	}
	return seenIn, nil
}

// noticeable allows for a scenario that has findings, and whose later steps then do not apply.
func noticeable(r report.Result) bool {
	return r.Outcome != report.Passed && (r.Outcome != report.Skipped || r.Skip != report.SkipNotApplicable)
}

func (p *Plan) tryMutant(ctx context.Context, m mutant, cases []*Case) (changed, noticed bool) {
	for _, c := range cases {
		result := p.tampered(ctx, c, func(body []byte, fields []Span) bool {
			differs := m.apply(body, fields)
			changed = changed || differs
			return differs
		})
		if noticeable(result) {
			return changed, true
		}
	}
	return changed, false
}

// tampered runs one scenario with each output of the fake shown to tamper, which reports whether it altered the body.
func (p *Plan) tampered(ctx context.Context, c *Case, tamper func(body []byte, fields []Span) bool) report.Result {
	narrow := p.Narrow(c)
	j := narrow.jobs[0]
	j.Wrap = func(d link.Device) link.Device {
		return link.DeviceFunc(func(now time.Time) link.Session {
			return &tamperer{Session: d.Open(now), dissect: j.Suite.Anatomy.New(j.settings, j.medium), tamper: tamper, running: j.Suite.Anatomy.Running}
		})
	}
	return narrow.Run(ctx, Hooks{}).Results[0]
}

type tamperer struct {
	link.Session
	dissect Dissect
	tamper  func(body []byte, fields []Span) bool
	running bool
	asked   []byte
}

func (t *tamperer) Pins() *link.Pins { return link.PinsOf(t.Session) }

func (t *tamperer) Done() bool { return link.Done(t.Session) }

func (t *tamperer) Step(now time.Time, in []byte) ([]byte, time.Time) {
	if len(in) > 0 {
		t.asked = append(t.asked[:0], in...)
	}
	out, next := t.Session.Step(now, in)
	if len(out) > 0 {
		if body, fields, seal := t.dissect(t.asked, out); t.tamper(body, fields) || t.running {
			out = seal(body)
		}
	}
	return out, next
}
