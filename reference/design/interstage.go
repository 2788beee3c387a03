package design

import "cmp"

// A piece is a part of a move's active period. Its ends are shifted by the partial groups that it names.
type piece struct {
	start, end           Seconds
	startGroup, endGroup string
}

// piece returns when the change has its move active in an inter-stage of that length. A time
// that is not stated is taken as leniently as can be.
func (change Change) piece(length, minimum Seconds) piece {
	switch group := change.PartialGroup; change.Type {
	case Out:
		return piece{end: *cmp.Or(change.Second, new(Seconds)), endGroup: group}
	case In:
		return piece{start: *cmp.Or(change.Second, &length), end: length, startGroup: group}
	case InOut:
		start := *cmp.Or(change.Second, new(Seconds))
		return piece{start, start + *cmp.Or(change.Duration, &minimum), group, group}
	default:
		return piece{end: length}
	}
}

// pieces returns when each move is active in an inter-stage, whose stages must exist.
func (c *checker) pieces(i *InterStage) map[string][]piece {
	before, after := c.stages[i.Out].Moves, c.stages[i.In].Moves
	c.afford(len(before) + len(after) + len(i.Changes))
	pieces := map[string][]piece{}
	for _, change := range i.Changes {
		if m := c.moves[change.Move]; m != nil {
			pieces[m.Name] = append(pieces[m.Name], change.piece(i.Duration, m.MinDuration))
		}
	}
	stays := set(after)
	for _, name := range before {
		if pieces[name] == nil && stays[name] {
			pieces[name] = []piece{{end: i.Duration}}
		}
	}
	return pieces
}

func (c *checker) checkInterStage(i *InterStage) {
	name := "the inter-stage " + pair{i.Out, i.In}.String()
	c.notNegative(i.Line, "the duration of "+name, i.Duration)
	if c.stages[i.Out] == nil || c.stages[i.In] == nil || !c.afford(len(c.Matrix)+len(c.Moves)) {
		return
	}
	c.checkChanges(i, name)
	pieces := c.pieces(i)
	for _, need := range c.Matrix {
		if need.In == need.Out || !c.afford(len(pieces[need.Out])*len(pieces[need.In])) {
			continue
		}
		for _, out := range pieces[need.Out] {
			for _, in := range pieces[need.In] {
				// Between two partial groups the time depends on offsets, which only a cycle has.
				switch gap := in.start - out.end; {
				case in.start < out.start || in.start == out.start && in.end < out.end || gap >= need.Value || out.endGroup != in.startGroup:
				case gap < 0:
					c.addf(RuleIntergreen, i.Line, "%s has the conflicting moves %s and %s active together at second %d", name, need.Out, need.In, in.start)
				default:
					c.addf(RuleIntergreen, i.Line, "%s ends move %s at second %d and starts move %s at second %d: %d s, where the matrix demands %d s",
						name, need.Out, out.end, need.In, in.start, gap, need.Value)
				}
			}
		}
	}
}

// checkChanges holds the moves that an inter-stage lists to its length and its two stages.
func (c *checker) checkChanges(i *InterStage, name string) {
	before, after := set(c.stages[i.Out].Moves), set(c.stages[i.In].Moves)
	atStart, atEnd, listed := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, change := range i.Changes {
		listed[change.Move] = true
		atStart[change.Move] = atStart[change.Move] || change.Type == Out || change.Type == Continuous
		atEnd[change.Move] = atEnd[change.Move] || change.Type == In || change.Type == Continuous
		if change.Type != Continuous && change.Second == nil || change.Type == InOut && change.Duration == nil {
			c.addf(RuleUnstated, change.Line, "%s does not say when move %s changes", name, change.Move)
		}
		if p := change.piece(i.Duration, 0); max(p.start, p.end) > i.Duration {
			c.addf(RuleSeconds, change.Line, "%s lasts %d s, but changes move %s at second %d", name, i.Duration, change.Move, max(p.start, p.end))
		}
	}
	state := map[bool]string{true: "active", false: "inactive"}
	for _, m := range c.Moves {
		switch was, will := before[m.Name], after[m.Name]; {
		case !listed[m.Name] && was != will && c.conflicting[m.Name]:
			c.addf(RuleChanges, i.Line, "%s does not list move %s, which is %s in %s and %s in %s", name, m.Name, state[was], i.Out, state[will], i.In)
		case !listed[m.Name]:
		case atStart[m.Name] != was:
			c.addf(RuleChanges, i.Line, "%s starts with move %s %s, but in stage %s it is %s", name, m.Name, state[!was], i.Out, state[was])
		case atEnd[m.Name] != will:
			c.addf(RuleChanges, i.Line, "%s ends with move %s %s, but in stage %s it is %s", name, m.Name, state[!will], i.In, state[will])
		}
	}
}
