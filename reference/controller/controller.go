// Package controller is one running traffic controller, of which the devices for DVI35,
// ITC-3, the tender's Modbus map and V-Log are views. It runs plans with a fixed cycle on the process
// control of package cif, so no command can make its signals break the junction's rules.
package controller

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/planparam"
)

// Config is what a [Controller] is built from.
type Config struct {
	// Junction is the main node, and Second, if not nil, the other. Neither is copied.
	Junction, Second *junction.Junction
	// Now is the time at the start. The clock starts at its reading in UTC.
	Now time.Time
	// Plans is how many plans it makes from the conflicts, if Junction has none. The default is 4.
	Plans int
	// Table says which parameter is a plan's cycle time. The default is Inbar's.
	Table *planparam.Table
	// Traffic has road users come by, always the same for one Seed.
	Traffic bool
	Seed    uint64
	// A detector is faulty once its loop has been busy or free for longer than these.
	// The defaults are 15 minutes and 24 hours.
	BusyLimit, FreeLimit time.Duration
}

// Mode says who leads the controller.
type Mode uint8

// The modes.
const (
	Local        Mode = iota // it runs its own plan
	Central                  // it runs the plan that it was told
	Synchronised             // and starts each cycle at a pulse
)

func (m Mode) String() string {
	return [...]string{"local", "central", "synchronised"}[min(m, Synchronised)]
}

// A Controller has no goroutine and no clock of its own: call [Controller.Advance] before
// anything else. Groups and detectors go by index, those of the second node after the
// first's. It is for one goroutine at a time.
type Controller struct {
	// Signs is whether a central system has switched the illuminated signs on.
	Signs bool

	nodes []*Node
	start time.Time
	now   time.Time
	skew  time.Duration
	ticks junction.Tenths

	plans
	limits
	mode Mode
	hand bool

	detectors            []detector
	random               *rand.Rand // nil without traffic
	nextTraffic          junction.Tenths
	busyLimit, freeLimit junction.Tenths
	cycles               int
	cycleBegan           junction.Tenths
	lastCycle            junction.Tenths

	lampFaults []bool
	journal    []Event
	events     int

	followers            []func(Event)
	eachTick, eachSecond []func()
}

// New returns a controller that is at the start of a cycle of its first plan.
func New(config Config) (*Controller, error) {
	if config.Junction == nil {
		return nil, errors.New("a controller needs a junction")
	}
	c := &Controller{
		start: config.Now, now: config.Now,
		busyLimit: junction.TenthsOf(cmp.Or(config.BusyLimit, 15*time.Minute)), freeLimit: junction.TenthsOf(cmp.Or(config.FreeLimit, 24*time.Hour)),
	}
	for _, j := range []*junction.Junction{config.Junction, config.Second} {
		if j == nil {
			continue
		}
		if err := c.addNode(j); err != nil {
			return nil, fmt.Errorf("junction %s: %w", j.Name, err)
		}
	}
	if err := c.makePlans(config); err != nil {
		return nil, err
	}
	for _, n := range c.nodes {
		n.begin()
	}
	if config.Traffic {
		c.random = rand.New(rand.NewPCG(config.Seed, 0))
		for i := range c.detectors {
			c.detectors[i].next = c.headway(i)
		}
	}
	c.record(Started, 0)
	return c, nil
}

// Advance brings the controller up to now. An earlier time does nothing.
func (c *Controller) Advance(now time.Time) {
	for end := junction.Tenths(now.Sub(c.start) / junction.Tick); c.ticks < end; {
		c.ticks++
		if c.random != nil && c.ticks >= c.nextTraffic {
			c.moveTraffic()
		}
		for _, n := range c.nodes {
			n.tick(end - c.ticks)
		}
		if c.ticks%junction.Second == 0 {
			c.superviseDetectors()
			call(c.eachSecond)
		}
		call(c.eachTick)
	}
	if now.After(c.now) {
		c.now = now
	}
}

func call(functions []func()) {
	for _, f := range functions {
		f()
	}
}

// EachTick has f called after every tenth of a second, from within Advance.
func (c *Controller) EachTick(f func()) { c.eachTick = append(c.eachTick, f) }

// EachSecond has f called after every second, from within Advance.
func (c *Controller) EachSecond(f func()) { c.eachSecond = append(c.eachSecond, f) }

// Uptime returns how long the controller has run.
func (c *Controller) Uptime() junction.Tenths { return c.ticks }

// reached returns the time that Advance has come to.
func (c *Controller) reached() time.Time {
	if ticked := c.start.Add(c.ticks.Duration()); ticked.After(c.now) {
		return ticked
	}
	return c.now
}

// Clock returns the controller's wall clock. It knows no zone, and is given as UTC.
func (c *Controller) Clock() time.Time { return c.reached().Add(c.skew).UTC() }

// SetClock sets the wall clock. All timing runs on undisturbed.
func (c *Controller) SetClock(t time.Time) {
	c.skew = t.Sub(c.reached())
	for _, n := range c.nodes {
		n.setClock()
	}
	c.record(ClockSet, 0)
}

// Nodes returns the main node, and the second if there is one.
func (c *Controller) Nodes() []*Node { return c.nodes }

// Groups returns the number of signal groups of all nodes.
func (c *Controller) Groups() int { return len(c.lampFaults) }

// Aspect returns what a group shows. One that the controller lacks is dark.
func (c *Controller) Aspect(group int) junction.Aspect {
	for _, n := range c.nodes {
		if aspects := n.Aspects(); group >= n.firstGroup && group < n.firstGroup+len(aspects) {
			return aspects[group-n.firstGroup]
		}
	}
	return junction.Dark
}

// Mode returns who leads.
func (c *Controller) Mode() Mode { return c.mode }

// SetMode changes who leads. Back in [Local], the controller returns to its own plan.
func (c *Controller) SetMode(m Mode) {
	if m != c.mode {
		c.mode = m
		c.record(ModeChanged, int(m))
	}
	if m == Local {
		c.run(c.localPlan)
	}
}

// Hand reports whether the stages are stepped by hand.
func (c *Controller) Hand() bool { return c.hand }

// SetHand makes each node rest in a stage until [Controller.Step], or run by itself again.
func (c *Controller) SetHand(on bool) {
	if on == c.hand {
		return
	}
	c.hand = on
	for _, n := range c.nodes {
		n.released = false
	}
	if on {
		c.record(HandChanged, 1)
	} else {
		c.record(HandChanged, 0)
	}
}

// Step lets each node that rests in hand mode go on to its next stage.
func (c *Controller) Step() {
	for _, n := range c.nodes {
		n.released = n.resting()
	}
}

// Restart starts anew, as after a power cut: local, and through the start-up sequence.
// Parameters, clock and journal are kept.
func (c *Controller) Restart() {
	c.SetHand(false)
	c.SetMode(Local)
	for i := range c.detectors {
		c.Force(i, Released)
	}
	for _, n := range c.nodes {
		n.Switch(On)
		n.process.Restart()
	}
	c.record(Started, 0)
}
