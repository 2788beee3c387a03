package safety

import (
	"math"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// assumedShortest is how short a colour may be when no junction says so. It only decides
// what can have happened between two samples.
const assumedShortest = junction.Second

func inCycle(a junction.Aspect) bool { return a >= junction.Red && a <= junction.Yellow }
func isGreen(a junction.Aspect) bool { return a == junction.Green || a == junction.FlashingGreen }

// shortest returns the least time for which a group shows an aspect in each cycle.
func (m *Monitor) shortest(index int, a junction.Aspect) junction.Tenths {
	t := m.times(index)
	switch {
	case a == junction.RedYellow:
		return t.RedYellow
	case a == junction.FlashingGreen:
		return t.FlashingGreen
	case m.junction == nil:
		return assumedShortest
	case a == junction.Yellow:
		return t.MinYellow
	case a == junction.Green:
		return max(1, t.MinGreen-t.FlashingGreen)
	}
	return max(1, t.MinRed)
}

// between returns the least time that the cycle takes from the end of one aspect to the start of another.
func (m *Monitor) between(index int, from, to junction.Aspect) (sum junction.Tenths) {
	for a := from%junction.Yellow + 1; a != to; a = a%junction.Yellow + 1 {
		sum += m.shortest(index, a)
	}
	return sum
}

// turn judges one group's change by itself.
func (m *Monitor) turn(index int) {
	g := &m.groups[index]
	from, to := g.shown, g.next
	if !inCycle(from) || !inCycle(to) {
		*g = group{shown: to, next: to, before: from, pending: true, startingUp: to == junction.Yellow && from != junction.Unknown}
		return
	}
	now := moment{earliest: m.now - m.Uncertainty, at: m.now, known: true}
	inOrder := m.between(index, from, to) <= m.Uncertainty
	if !inOrder {
		rule := Order
		if isGreen(from) && to == junction.Red && m.shortest(index, junction.Yellow) > m.Uncertainty {
			rule = SkippedYellow
		}
		m.report(Violation{Rule: rule, Group: index, Other: -1, Since: m.now, At: m.now, From: from, To: to})
	}
	m.checkLength(index, inOrder)
	switch {
	case isGreen(from) && !isGreen(to):
		g.greenEnded, g.yellowEnded = now, now
	case from == junction.Yellow && !g.startingUp:
		g.yellowEnded = now
	case isGreen(to) && !isGreen(from):
		g.greenBegan = now
	}
	g.shown, g.began, g.startingUp, g.overdueKnown = to, now, false, false
	if to == junction.Yellow {
		g.began.known = inOrder // a stray yellow is reported once, as that
		m.deadline = min(m.deadline, m.now+m.times(index).MaxYellow)
	}
}

// checkLength judges how long the aspect that ends now has lasted.
func (m *Monitor) checkLength(index int, inOrder bool) {
	g, t := &m.groups[index], m.times(index)
	atLeast := func(rule Rule, began moment, limit junction.Tenths, aspect junction.Aspect) {
		if began.known && m.now-began.earliest < limit {
			m.report(Violation{Rule: rule, Group: index, Other: -1, Since: began.at, At: m.now, Limit: limit, From: aspect, To: g.next})
		}
	}
	if isGreen(g.shown) && !isGreen(g.next) {
		atLeast(MinGreen, g.greenBegan, t.MinGreen, junction.Green)
	}
	switch {
	case g.shown == junction.Yellow:
		atLeast(MinYellow, g.began, t.MinYellow, g.shown)
		m.checkYellow(index, m.now-m.Uncertainty)
	case !inOrder:
	case g.shown == junction.Red:
		atLeast(MinRed, g.began, t.MinRed, g.shown)
	case g.shown == junction.RedYellow:
		atLeast(MinRedYellow, g.began, t.RedYellow, g.shown)
	case g.shown == junction.FlashingGreen:
		atLeast(MinFlashingGreen, g.began, t.FlashingGreen, g.shown)
	}
}

// checkYellow judges a yellow that is known to last until the given time.
func (m *Monitor) checkYellow(index int, until junction.Tenths) {
	g, limit := &m.groups[index], m.times(index).MaxYellow
	if m.Uncertainty >= m.between(index, junction.Yellow, junction.Yellow) {
		g.overdueKnown = true // a whole cycle fits between two samples, so this may be a later yellow
	}
	if limit > 0 && g.began.known && !g.overdueKnown && until-g.began.at > limit {
		g.overdueKnown = true
		m.report(Violation{Rule: MaxYellow, Group: index, Other: -1, Since: g.began.at, At: until, Limit: limit, From: g.shown, To: g.next})
	}
}

// checkYellows finds the yellows that do not end at all.
func (m *Monitor) checkYellows() {
	m.deadline = math.MaxInt64
	for index := range m.groups {
		g, limit := &m.groups[index], m.times(index).MaxYellow
		if g.shown != junction.Yellow || !g.began.known || limit == 0 {
			continue
		}
		if m.checkYellow(index, m.now-m.Uncertainty); !g.overdueKnown {
			m.deadline = min(m.deadline, g.began.at+limit)
		}
	}
}

// checkConflicts judges a group that has just turned green, or yellow out of nowhere.
func (m *Monitor) checkConflicts(index int) {
	g := &m.groups[index]
	if g.before == g.shown || isGreen(g.before) || !isGreen(g.shown) && g.shown != junction.Yellow {
		return
	}
	for _, i := range m.inbound[index] {
		c := &m.junction.Conflicts[i]
		other := &m.groups[c.From]
		otherStarts := other.pending && !isGreen(other.before) && isGreen(other.shown)
		v := Violation{Rule: Conflict, Group: index, Other: c.From, Since: m.now, At: m.now, From: other.shown, To: g.shown}
		rule, ended := Clearance, other.yellowEnded
		if c.Intergreen {
			rule, ended = Intergreen, other.greenEnded
		}
		switch {
		case g.shown == junction.Yellow:
			if isGreen(other.shown) && !otherStarts && !c.Intergreen {
				m.report(v)
			}
		case isGreen(other.shown):
			if !otherStarts || c.From < index { // a pair that starts together is one violation
				m.report(v)
			}
		case other.shown == junction.Yellow && !c.Intergreen:
			m.report(v)
		case inCycle(g.before) && ended.known && m.now-ended.earliest < c.Time:
			v.Rule, v.Since, v.Limit, v.From = rule, ended.at, c.Time, g.before
			m.report(v)
		}
	}
}
