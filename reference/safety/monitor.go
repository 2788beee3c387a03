// Package safety judges a stream of signal states against a junction.
//
// It shares no logic with any controller, and reports only what is certain: a colour whose
// start was not seen is not timed, and neither is one that flashing or darkness cuts short.
package safety

import (
	"math"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// maxGroups bounds what a monitor without a junction keeps.
const maxGroups = 1024

// A Monitor follows the signals of one junction. It does work only when they change, and
// allocates nothing once it has seen every group.
type Monitor struct {
	// Uncertainty is how long before its stated time a change may have happened: for polled
	// samples, the time since the sample before was asked for. It may be set anew for each
	// sample. All groups of one sample must have been read at one instant.
	Uncertainty junction.Tenths

	junction *junction.Junction
	inbound  [][]int
	report   func(Violation)
	groups   []group
	changed  []int // the groups with a change at now that is still to be judged
	now      junction.Tenths
	deadline junction.Tenths // no yellow is too long up to here
}

// A moment is when something happened: from earliest to at.
type moment struct {
	earliest, at junction.Tenths
	known        bool
}

type group struct {
	shown, next, before      junction.Aspect
	pending                  bool
	began, greenBegan        moment
	greenEnded, yellowEnded  moment
	startingUp, overdueKnown bool
}

// New returns a monitor that calls report for each violation. j must be valid, or nil to
// judge the order of colours alone. Every group starts as unknown.
func New(j *junction.Junction, report func(Violation)) *Monitor {
	m := &Monitor{junction: j, report: report}
	if j != nil {
		m.inbound, m.groups, m.changed = j.Inbound(), make([]group, len(j.Groups)), make([]int, 0, len(j.Groups))
	}
	m.Reset()
	return m
}

// Reset judges the changes so far and then forgets all. Call it at a gap in the data, a
// restart or a change of the clock. A time that goes back does so by itself.
func (m *Monitor) Reset() {
	m.judge()
	clear(m.groups)
	m.now, m.deadline = math.MinInt64, math.MaxInt64
}

// Observe judges the aspects of all groups at one time.
func (m *Monitor) Observe(at junction.Tenths, aspects []junction.Aspect) {
	m.moveTo(at)
	for g, aspect := range aspects {
		if g >= len(m.groups) || m.groups[g].next != aspect {
			m.Change(at, g, aspect)
		}
	}
	m.Advance(at)
}

// Change notes the aspect of one group; repeating it is harmless. Changes with the same
// time count as simultaneous, so they are judged only when a later time comes, or by
// [Monitor.Advance]. Groups that the junction lacks are ignored.
func (m *Monitor) Change(at junction.Tenths, index int, aspect junction.Aspect) {
	m.moveTo(at)
	for m.junction == nil && index >= len(m.groups) && index < maxGroups {
		m.groups = append(m.groups, group{})
	}
	if index < 0 || index >= len(m.groups) {
		return
	}
	g := &m.groups[index]
	if g.next = m.meaning(index, aspect); g.next != g.shown && !g.pending {
		g.pending, m.changed = true, append(m.changed, index)
	}
}

// Advance judges the changes so far, and takes it that there was no other up to and including at.
func (m *Monitor) Advance(at junction.Tenths) {
	m.moveTo(at)
	m.judge()
	if at >= m.deadline {
		m.checkYellows()
	}
}

func (m *Monitor) moveTo(at junction.Tenths) {
	if at < m.now {
		m.Reset()
	} else if at > m.now {
		m.judge()
	}
	m.now = at
}

// times returns the group's times, which are all zero without a junction.
func (m *Monitor) times(index int) *junction.Group {
	if m.junction == nil {
		return &untimed
	}
	return &m.junction.Groups[index]
}

var untimed junction.Group

// meaning folds the aspects that a group does not have into those that they count as.
func (m *Monitor) meaning(index int, aspect junction.Aspect) junction.Aspect {
	switch t := m.times(index); {
	case aspect == junction.RedYellow && t.RedYellow == 0:
		return junction.Red
	case aspect == junction.FlashingGreen && t.FlashingGreen == 0:
		return junction.Yellow
	case aspect > junction.Dark:
		return junction.Unknown
	}
	return aspect
}

// judge takes each group's own change first, so that conflicts are judged on the new state.
func (m *Monitor) judge() {
	if len(m.changed) == 0 {
		return
	}
	for _, index := range m.changed {
		g := &m.groups[index]
		if g.before = g.shown; g.next != g.shown {
			m.turn(index)
		}
	}
	for _, index := range m.changed {
		if m.junction != nil {
			m.checkConflicts(index)
		}
	}
	for _, index := range m.changed {
		m.groups[index].pending = false
	}
	m.changed = m.changed[:0]
}
