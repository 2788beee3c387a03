package design

import (
	"cmp"
	"fmt"
	"slices"
)

// A Span is a part of a cycle. It starts within the cycle, and may run on into the next.
type Span struct{ Start, Length Seconds }

// A StageSpan is when a stage runs.
type StageSpan struct {
	Name string
	Span
}

// A Timeline is a skeleton or timing plan, laid out.
type Timeline struct {
	Cycle  Seconds
	Stages []StageSpan
	// Active holds the active periods of each move, in order.
	Active map[string][]Span
	// guessed holds the moves whose times rest on our reading of what the format leaves open.
	guessed map[string]bool
}

// A cycle is what skeletons and timing plans have in common.
type cycle struct {
	line        Line
	name        string
	length      Seconds
	mainEnd     *Seconds // nil if it starts with its first stage
	stages      []StageTime
	elements    []ElementTime
	offsets     []GroupOffset
	independent []IndependentMove
}

func (s Skeleton) cycle() cycle {
	return cycle{s.Line, fmt.Sprintf("skeleton %v", s.Number), s.Cycle, nil, s.Stages, s.Elements, s.Offsets, s.Independent}
}

func (p TimingPlan) cycle() cycle {
	return cycle{p.Line, "plan " + p.Name, p.Cycle, &p.MainStageEnd, p.Stages, p.Elements, p.Offsets, p.Independent}
}

// Timelines lays out the timing plans. One whose stages do not add up to its cycle gives nil.
func (d *Design) Timelines() []*Timeline {
	c := newChecker(d)
	timelines := make([]*Timeline, len(d.TimingPlans))
	for i, p := range d.TimingPlans {
		timelines[i] = c.layOut(p.cycle(), RulePlanCycle)
	}
	return timelines
}

func wrap(t, length Seconds) Seconds { return (t%length + length) % length }

// ring returns the stages of one cycle, each once, if they add up. A list that ends with
// its first stage either splits that stage in two or repeats it.
func (c *checker) ring(y cycle, sumRule Rule) []StageTime {
	stages := slices.Clone(y.stages)
	if len(stages) == 0 || slices.ContainsFunc(stages, func(s StageTime) bool { return c.stages[s.Name] == nil }) {
		return nil
	}
	var sum, rest Seconds
	if last := len(stages) - 1; last > 0 && stages[last].Name == stages[0].Name {
		stages, rest = stages[:last], stages[last].Duration
	}
	for n, s := range stages {
		next := stages[(n+1)%len(stages)]
		sum += s.Duration
		if n > 0 && n == len(y.stages)-1 && c.stages[s.Name].Main && c.stages[next.Name].Main && sum == y.length {
			c.addf(RuleUnstated, y.line, "%s ends in another main stage than it starts with, so its times cannot be judged as a cycle", y.name)
			return nil
		}
		if i := c.interStages[pair{s.Name, next.Name}]; i != nil {
			sum += i.Duration
		} else if s.Name != next.Name {
			c.addf(RuleJoined, s.Line, "%s: there is no inter-stage %s", y.name, pair{s.Name, next.Name})
			return nil
		}
	}
	switch {
	case y.length > 0 && sum+rest == y.length:
		stages[0].Duration += rest
	case y.length > 0 && sum == y.length && rest == stages[0].Duration:
	default:
		c.addf(sumRule, y.line, "%s: its stages and inter-stages take %d s, but its cycle is %d s", y.name, sum+rest, y.length)
		return nil
	}
	return stages
}

func (c *checker) layOut(y cycle, sumRule Rule) *Timeline {
	stages := c.ring(y, sumRule)
	t := &Timeline{Cycle: y.length, Active: map[string][]Span{}, guessed: map[string]bool{}}
	pieces := map[string][]piece{}
	var at, turn Seconds
	turned := y.mainEnd == nil
	for n, s := range stages {
		stage := c.stages[s.Name]
		if !c.afford(10 * len(stage.Moves)) {
			return nil
		}
		t.Stages = append(t.Stages, StageSpan{s.Name, Span{at, s.Duration}})
		for _, name := range stage.Moves {
			pieces[name] = append(pieces[name], piece{start: at, end: at + s.Duration})
		}
		if at += s.Duration; stage.Main && !turned {
			turn, turned = *y.mainEnd-at, true
		}
		if i := c.interStages[pair{s.Name, stages[(n+1)%len(stages)].Name}]; i != nil {
			for name, inner := range c.pieces(i) {
				for _, p := range inner {
					pieces[name] = append(pieces[name], piece{at + p.start, at + p.end, p.startGroup, p.endGroup})
				}
			}
			at += i.Duration
		}
	}
	if stages == nil {
		return nil
	}
	for i := range t.Stages {
		t.Stages[i].Start = wrap(t.Stages[i].Start+turn, t.Cycle)
	}
	t.place(pieces, y.offsets, turn)
	for _, m := range y.independent {
		if move := c.moves[m.Name]; move != nil {
			t.guessed[m.Name] = t.guessed[m.Name] || y.mainEnd == nil || m.Duration == nil
			t.Active[m.Name] = append(t.Active[m.Name], Span{wrap(m.Start, t.Cycle), min(t.Cycle, max(0, *cmp.Or(m.Duration, &move.MinDuration)))})
		}
	}
	for _, spans := range t.Active {
		slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.Start, b.Start) })
	}
	return t
}

// place joins the pieces into periods, shifts their ends, and turns the cycle.
func (t *Timeline) place(pieces map[string][]piece, offsets []GroupOffset, turn Seconds) {
	shift := map[string]Seconds{}
	for _, o := range offsets {
		shift[o.Group] = o.Offset
	}
	delete(shift, "")
	for name, all := range pieces {
		for _, p := range join(all, t.Cycle) {
			early, late := shift[p.startGroup], shift[p.endGroup]
			t.guessed[name] = t.guessed[name] || early != 0 || late != 0
			if length := min(t.Cycle, p.end+late-p.start-early); length > 0 {
				t.Active[name] = append(t.Active[name], Span{wrap(p.start+early+turn, t.Cycle), length})
			}
		}
	}
}

// join merges pieces that touch, also across the end of the cycle.
func join(pieces []piece, length Seconds) []piece {
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(a.start, b.start) })
	joined := pieces[:1]
	for _, p := range pieces[1:] {
		if last := &joined[len(joined)-1]; p.start > last.end {
			joined = append(joined, p)
		} else if p.end >= last.end {
			last.end, last.endGroup = p.end, p.endGroup
		}
	}
	if last := &joined[len(joined)-1]; len(joined) > 1 && last.end >= joined[0].start+length {
		last.end, last.endGroup = joined[0].end+length, joined[0].endGroup
		return joined[1:]
	}
	return joined
}
