package cif

import "github.com/roadworthy/roadworthy/reference/junction"

// longAgo is before any time that a junction can demand.
const longAgo = -2 * junction.MaxTime

// signals realises requests under the conditions of §4.3.
type signals struct {
	junction *junction.Junction
	inbound  [][]int
	// adjusted, if not nil, holds the time of each conflict in place of the junction's (§5.11).
	adjusted []int16
	aspects  []junction.Aspect
	timers   []timers
	changed  bool
}

// timers holds when a group's aspect began, and when its last green began and ended.
type timers struct{ began, greenBegan, greenEnded junction.Tenths }

func newSignals(j *junction.Junction) signals {
	s := signals{junction: j, inbound: j.Inbound(), aspects: make([]junction.Aspect, len(j.Groups)), timers: make([]timers, len(j.Groups))}
	for g := range s.aspects {
		s.aspects[g], s.timers[g] = junction.Red, timers{longAgo, longAgo, longAgo}
	}
	return s
}

func (s *signals) show(g int, aspect junction.Aspect, now junction.Tenths) {
	if s.aspects[g] != aspect {
		s.aspects[g], s.timers[g].began, s.changed = aspect, now, true
	}
}

// step ends colours before it starts greens, so that a clearance of zero costs no tick.
// Of conflicting groups that could start in the same tick, the first in the junction does.
func (s *signals) step(now junction.Tenths, wanted []Signal) {
	for g, aspect := range s.aspects {
		if aspect != junction.Red {
			s.proceed(g, now, wanted[g])
		}
	}
	for g, aspect := range s.aspects {
		if aspect != junction.Red || !wanted[g].IsGreen() || !s.mayStart(g, now) {
			continue
		}
		if s.junction.Groups[g].RedYellow > 0 {
			s.show(g, junction.RedYellow, now)
		} else {
			s.startGreen(g, now)
		}
	}
}

func (s *signals) startGreen(g int, now junction.Tenths) {
	s.show(g, junction.Green, now)
	s.timers[g].greenBegan = now
}

func (s *signals) proceed(g int, now junction.Tenths, wanted Signal) {
	times, age := &s.junction.Groups[g], now-s.timers[g].began
	switch s.aspects[g] {
	case junction.RedYellow:
		if age >= times.RedYellow {
			s.startGreen(g, now)
		}
	case junction.Green:
		switch {
		case wanted.IsGreen() || age < times.MinGreen-times.FlashingGreen:
		case times.FlashingGreen > 0:
			s.show(g, junction.FlashingGreen, now)
		default:
			s.endGreen(g, now)
		}
	case junction.FlashingGreen:
		if age >= times.FlashingGreen {
			s.endGreen(g, now)
		}
	default:
		if age >= times.MinYellow && (wanted != Yellow || times.MaxYellow > 0 && age >= times.MaxYellow || s.rivalStarting(g)) {
			s.show(g, junction.Red, now)
		}
	}
}

func (s *signals) endGreen(g int, now junction.Tenths) {
	s.timers[g].greenEnded = now
	if s.junction.Groups[g].MinYellow > 0 {
		s.show(g, junction.Yellow, now)
	} else {
		s.show(g, junction.Red, now)
	}
}

// rivalStarting reports whether a conflicting group shows red-yellow, so that g's yellow cannot be extended.
func (s *signals) rivalStarting(g int) bool {
	for _, i := range s.inbound[g] {
		if s.aspects[s.junction.Conflicts[i].From] == junction.RedYellow {
			return true
		}
	}
	return false
}

// mayStart reports whether red may end now. Red-yellow may overlap the clearance.
func (s *signals) mayStart(g int, now junction.Tenths) bool {
	times := &s.junction.Groups[g]
	if now-s.timers[g].began < max(times.MinRed, 1) {
		return false
	}
	green := now + times.RedYellow
	for _, i := range s.inbound[g] {
		c := &s.junction.Conflicts[i]
		rival, wait := &s.timers[c.From], c.Time
		if s.adjusted != nil {
			wait = junction.Tenths(s.adjusted[i])
		}
		since := rival.began
		if c.Intergreen {
			since = rival.greenEnded
		}
		yellowEndsInTime := s.aspects[c.From] == junction.Yellow && c.Intergreen && times.RedYellow > 0 &&
			rival.began+s.junction.Groups[c.From].MinYellow <= green
		if s.aspects[c.From] != junction.Red && !yellowEndsInTime || green-since < max(wait, c.Guaranteed) {
			return false
		}
	}
	return true
}
