package itc3

import "time"

// A phase is a part of a stage. They follow each other in this order, off aside.
type phase uint8

const (
	redYellow phase = iota
	minGreen
	extension
	greenFlash
	yellow
	clearance
	off
)

var phases = [...]struct {
	state GroupState
	time  Name
	least time.Duration // whatever the parameter says
}{
	redYellow:  {StateRedYellow, RedYellow, 0},
	minGreen:   {StateMinGreen, MinGreen, time.Second},
	extension:  {StateGreenExtension, "", 0},
	greenFlash: {StateFlashingGreen, GreenFlash, 0},
	yellow:     {StateYellow, MinYellow, time.Second},
	clearance:  {StateRedClearance, MinRed, time.Second},
	off:        {StateOff, "", 0},
}

const maxStages = 4

// signals is where a junction is in its cycle. Group n belongs to stage (n-1) modulo
// the number of stages, and conflicts with the groups of all other stages.
type signals struct {
	stage      int // from 0
	phase      phase
	until      time.Time // zero while off
	cycleStart time.Time
	planCycle  uint8
}

func (j *Junction) stages() int { return min(maxStages, int(j.config.Groups)) }

// Group implements [Controller].
func (j *Junction) Group(n int) GroupState {
	switch s := j.signals; {
	case n < 1 || n > int(j.config.Groups):
		return StateUnused
	case s.phase == off || (n-1)%j.stages() == s.stage:
		return phases[s.phase].state
	case j.Detector(n).Active:
		return StateRedRequest
	}
	return StateRedRest
}

func (j *Junction) runSignals(now time.Time) {
	for s := &j.signals; !s.until.IsZero() && !s.until.After(now); {
		switch {
		case j.mode != Normal && s.phase >= yellow:
			s.phase, s.until = off, time.Time{}
		case s.phase == off: // all red first, then the first stage
			s.stage = j.stages() - 1
			s.cycleStart = s.until
			j.enter(clearance, s.until)
		case s.phase == clearance:
			if s.stage = (s.stage + 1) % j.stages(); s.stage == 0 {
				s.cycleStart = s.until
			}
			j.enter(redYellow, s.until)
		default:
			j.enter(s.phase+1, s.until)
		}
	}
}

func (j *Junction) enter(p phase, at time.Time) {
	j.signals.planCycle = uint8(j.parameters.Get(PlanCycle, int(j.plan)))
	length := j.length(p)
	if p == extension && j.mode == Normal { // it fills the stage's share of the cycle
		length = time.Duration(j.cycleLength()) * time.Second / time.Duration(j.stages())
		for other := range off {
			length -= j.length(other)
		}
	}
	j.signals.phase, j.signals.until = p, at.Add(max(length, 0))
}

// length returns the longest time that a group of the current stage has for a phase.
func (j *Junction) length(p phase) time.Duration {
	longest := phases[p].least
	for group := j.signals.stage + 1; group <= int(j.config.Groups) && phases[p].time != ""; group += j.stages() {
		longest = max(longest, time.Duration(j.parameters.Get(phases[p].time, group))*100*time.Millisecond)
	}
	return longest
}
