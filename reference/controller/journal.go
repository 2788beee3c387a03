package controller

import (
	"slices"
	"time"
)

// journalSize is how many events the journal keeps.
const journalSize = 200

// Kind is what happened. Protocols report it as the code of a journal entry; none of their
// specifications has codes of its own.
type Kind uint8

// The kinds of event, with what an event's Number then is.
const (
	Started          Kind = 1 + iota
	LampFault             // the group, from 1
	LampMended            // the group
	DetectorFault         // the detector, from 1
	DetectorMended        // the detector
	ClockSet              // nothing
	PlanChanged           // the plan
	ModeChanged           // the Mode
	HandChanged           // 1 for on
	SwitchedOn            // the node, from 1
	SwitchedFlashing      // the node
	SwitchedDark          // the node
)

// An Event is an entry of the journal.
type Event struct {
	// Serial counts events from 1.
	Serial int
	// Time is by the controller's clock.
	Time   time.Time
	Kind   Kind
	Number int
	// Plan and Second are the main node's plan and second of the cycle.
	Plan, Second uint8
}

func (c *Controller) record(kind Kind, number int) {
	c.events++
	e := Event{c.events, c.Clock(), kind, number, uint8(c.plan), Seconds(c.nodes[0].position)}
	if len(c.journal) == journalSize {
		c.journal = slices.Delete(c.journal, 0, 1)
	}
	c.journal = append(c.journal, e)
	for _, f := range c.followers {
		f(e)
	}
}

func (c *Controller) recordFault(kind Kind, index int, stands bool) {
	if !stands {
		kind++
	}
	c.record(kind, index+1)
}

// Journal returns the last events, oldest first. The caller must not change or keep it.
func (c *Controller) Journal() []Event { return c.journal }

// ClearJournal empties the journal.
func (c *Controller) ClearJournal() { c.journal = c.journal[:0] }

// Follow has f called with every later event, such as a lamp or detector fault that comes
// or goes. A fault that comes by time alone is noticed in Advance, and bears the time at
// which it came. f may look at the controller, but must not change it.
func (c *Controller) Follow(f func(Event)) { c.followers = append(c.followers, f) }

// BreakLamp breaks a lamp of a group, or mends it. The signals run on.
func (c *Controller) BreakLamp(group int, broken bool) {
	if group >= 0 && group < len(c.lampFaults) && c.lampFaults[group] != broken {
		c.lampFaults[group] = broken
		c.recordFault(LampFault, group, broken)
	}
}

// DetectorFault reports whether any detector is faulty.
func (c *Controller) DetectorFault() bool {
	for i := range c.detectors {
		if c.detectors[i].faulty {
			return true
		}
	}
	return false
}
