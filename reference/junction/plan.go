package junction

import "slices"

// A Plan is a fixed-time signal plan.
type Plan struct {
	// Number is what a central system asks for, from 1.
	Number int
	Name   string
	Cycle  Tenths
	// Greens holds, by the index of each group, its greens in the cycle. A group with
	// none, or beyond the end of the slice, stays red.
	Greens [][]Window
}

// A Window is one green of a group, flashing green included and red-yellow not. It runs
// from Start up to End, both counted from the start of the cycle. If End is before Start
// it runs on into the next cycle; from 0 to the cycle time it never ends.
type Window struct{ Start, End Tenths }

// Contains reports whether a moment of the cycle lies in the window.
func (w Window) Contains(t Tenths) bool {
	if w.End < w.Start {
		return t >= w.Start || t < w.End
	}
	return t >= w.Start && t < w.End
}

// Green reports whether the plan gives a group green at a moment of the cycle.
func (p Plan) Green(group int, t Tenths) bool {
	return group < len(p.Greens) && slices.ContainsFunc(p.Greens[group], func(w Window) bool { return w.Contains(t) })
}

// Clone returns a copy that shares nothing with p.
func (p Plan) Clone() Plan {
	p.Greens = slices.Clone(p.Greens)
	for i, windows := range p.Greens {
		p.Greens[i] = slices.Clone(windows)
	}
	return p
}
