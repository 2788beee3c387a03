package cif

import "github.com/roadworthy/roadworthy/reference/junction"

// Actuated is a vehicle-actuated application for any junction. Groups are served in the
// order in which they were called, together where they do not conflict. Green is extended
// while traffic keeps coming, and rests if nobody else waits. A group without a detector,
// or with a faulty one, is always called, and a selective message calls the group that
// it names by number, counted from 1.
//
// It keeps the junction's times itself, so the process control need not hold it back.
type Actuated struct {
	// Gap is the headway that ends an extension, and MaxGreen the longest that green keeps
	// a waiting group out. They may be changed between ticks.
	Gap, MaxGreen junction.Tenths

	junction *junction.Junction
	inbound  [][]int
	groups   []actuatedGroup
	now      junction.Tenths
}

type actuatedGroup struct {
	shown                  Signal
	called, recall         bool
	began, calledAt, busy  junction.Tenths
	greenEnded, contestant junction.Tenths // contestant is since when another group has waited for this green
}

// NewActuated returns the application for a valid junction.
func NewActuated(j *junction.Junction) *Actuated {
	return &Actuated{Gap: 25, MaxGreen: 250, junction: j, inbound: j.Inbound(), groups: make([]actuatedGroup, len(j.Groups))}
}

// Called reports whether a group is waiting for green.
func (a *Actuated) Called(group int) bool { return a.groups[group].called }

// Run is one round.
func (a *Actuated) Run(cif *Interface, call Call) Result {
	if call == Init {
		return a.start(cif)
	}
	a.now++
	a.detect(cif)
	for g := range a.groups {
		if s := &a.groups[g]; s.shown != cif.WUS[g] {
			if s.shown == Green {
				s.greenEnded = a.now - 1
			}
			s.shown, s.began, s.contestant = cif.WUS[g], a.now-1, a.now // it changed in the round before
		}
	}
	for g := range a.groups {
		switch s := &a.groups[g]; {
		case cif.State() != Control:
			cif.Request(g, Red)
		case s.shown == Green:
			if s.called = false; a.mayEnd(g) {
				cif.Request(g, Red)
			}
		case s.shown == Red && s.called && cif.GUS[g] != Green && a.mayStart(cif, g):
			cif.Request(g, Green)
		}
	}
	cif.Acknowledge()
	return OK
}

func (a *Actuated) start(cif *Interface) Result {
	if cif.Groups != len(a.groups) || cif.Detectors != len(a.junction.Detectors) {
		return InitFailed
	}
	for g := range a.groups {
		a.groups[g] = actuatedGroup{recall: true, began: a.now, greenEnded: a.now}
	}
	for _, d := range a.junction.Detectors {
		if d.Group != junction.NoGroup {
			a.groups[d.Group].recall = false
		}
	}
	cif.Parm1.ByApplication, cif.Parm2.ByApplication = InitialValues, InitialValues
	cif.RequestState(Control)
	return OK
}

func (a *Actuated) detect(cif *Interface) {
	for i, in := range cif.IS[:cif.Detectors] {
		if d := &a.junction.Detectors[i]; in != 0 && d.Group != junction.NoGroup {
			if a.call(d.Group); in == Occupied && !d.Button {
				a.groups[d.Group].busy = a.now
			}
		}
	}
	if g := int(cif.DSI[DSIDirection]) - 1; cif.DSIWijz == Written && g >= 0 && g < len(a.groups) {
		a.call(g)
	}
	for g := range a.groups {
		if a.groups[g].recall {
			a.call(g)
		}
	}
}

func (a *Actuated) call(g int) {
	if s := &a.groups[g]; !s.called && s.shown != Green {
		s.called, s.calledAt = true, a.now
	}
}

func (a *Actuated) mayEnd(g int) bool {
	s := &a.groups[g]
	if a.now-s.began < a.junction.Groups[g].MinGreen {
		return false
	}
	for _, i := range a.inbound[g] {
		if a.groups[a.junction.Conflicts[i].From].called {
			return a.now-s.busy >= a.Gap || a.now-s.contestant >= a.MaxGreen
		}
	}
	s.contestant = a.now
	return false
}

func (a *Actuated) mayStart(cif *Interface, g int) bool {
	s := &a.groups[g]
	if a.now-s.began < a.junction.Groups[g].MinRed {
		return false
	}
	for _, i := range a.inbound[g] {
		c := &a.junction.Conflicts[i]
		rival := &a.groups[c.From]
		since := rival.began
		if c.Intergreen {
			since = rival.greenEnded
		}
		if rival.shown != Red || rival.called && rival.calledAt < s.calledAt || cif.GUS[c.From] == Green || a.now-since < c.Time {
			return false
		}
	}
	return true
}
