package controller

import (
	"slices"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// inPlan is a detector or a group in one plan.
type inPlan struct{ plan, index int }

// limits are what ends a green before its plan does.
type limits struct {
	gaps, maxGreens map[inPlan]junction.Tenths
	fixedTime       bool
}

func set(times *map[inPlan]junction.Tenths, key inPlan, t junction.Tenths) {
	if t <= 0 {
		delete(*times, key)
		return
	}
	if *times == nil {
		*times = map[inPlan]junction.Tenths{}
	}
	(*times)[key] = t
}

// Gap returns the gap time of a detector in a plan, or 0 if it has none.
func (c *Controller) Gap(plan, detector int) junction.Tenths { return c.gaps[inPlan{plan, detector}] }

// SetGap sets the gap time of a detector in a plan, or with 0 takes it away. A group whose
// detectors have gap times keeps its green, up to the plan's end of it, only while one of them
// is faulty or has been active within its gap.
func (c *Controller) SetGap(plan, detector int, gap junction.Tenths) {
	set(&c.gaps, inPlan{plan, detector}, gap)
}

// SetMaxGreen sets the longest green of a group in a plan, or with 0 leaves it to the plan.
// The guaranteed green prevails.
func (c *Controller) SetMaxGreen(plan, group int, longest junction.Tenths) {
	set(&c.maxGreens, inPlan{plan, group}, longest)
}

// SetFixedTime has the controller take no notice of gap times, or heed them again.
func (c *Controller) SetFixedTime(on bool) { c.fixedTime = on }

// cutGreens withdraws the request of each green that has had its time. The cycle runs on unchanged.
func (n *Node) cutGreens() {
	c := n.c
	if len(c.gaps)+len(c.maxGreens) == 0 || c.hand {
		return
	}
	for g, aspect := range n.Aspects() {
		if aspect != junction.Green || n.cut[g] || !n.schedule.ending[g] {
			continue
		}
		times := &n.Junction().Groups[g]
		length, longest := n.process.Age(g)+1+times.FlashingGreen, c.maxGreens[inPlan{c.plan, n.firstGroup + g}]
		if length >= times.MinGreen && (longest > 0 && length >= longest || !c.fixedTime && n.gappedOut(g)) {
			n.cut[g], n.stale = true, true
		}
	}
}

func (n *Node) gappedOut(group int) (out bool) {
	for i := range n.c.detectors {
		d := &n.c.detectors[i]
		if d.node != n || n.Junction().Detectors[d.index].Group != group {
			continue
		}
		if gap := n.c.Gap(n.c.plan, i); gap > 0 {
			if d.active || d.faulty || n.c.ticks-d.activeUntil < gap {
				return false
			}
			out = true
		}
	}
	return out
}

// SetTimes sets the red-yellow, flashing green, and least green, yellow and red of one of the
// node's groups, from the next moment at which no group is changing colour. No time becomes
// shorter than the junction's or yellow longer than its maximum, and an aspect that the group
// lacks is not added.
func (n *Node) SetTimes(group int, times junction.Group) {
	if group < 0 || group >= len(n.design.Groups) {
		return
	}
	g := n.design.Groups[group]
	lengthen := func(t *junction.Tenths, to junction.Tenths) { *t = max(*t, min(to, junction.MaxTime)) }
	lengthen(&g.MinGreen, times.MinGreen)
	lengthen(&g.MinRed, times.MinRed)
	if g.RedYellow > 0 {
		lengthen(&g.RedYellow, times.RedYellow)
	}
	if g.FlashingGreen > 0 {
		lengthen(&g.FlashingGreen, times.FlashingGreen)
	}
	if g.MinYellow > 0 {
		lengthen(&g.MinYellow, times.MinYellow)
	}
	if g.MaxYellow > 0 {
		g.MinYellow = min(g.MinYellow, g.MaxYellow)
	}
	if n.pending == nil {
		n.pending = slices.Clone(n.Junction().Groups)
	}
	n.pending[group] = g
}

// takeTimes waits for a quiet moment, as a red-yellow that has begun counts on its own length and on its rivals' yellow.
func (n *Node) takeTimes() {
	if n.pending == nil || slices.ContainsFunc(n.Aspects(), func(a junction.Aspect) bool {
		return a == junction.RedYellow || a == junction.FlashingGreen || a == junction.Yellow
	}) {
		return
	}
	n.Junction().Groups, n.pending = n.pending, nil
	n.stages = stagesOf(n.Junction())
	n.c.reschedule()
}
