package cif

import (
	"slices"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// Command is the order of a central system or a panel: [Dark], [Flashing] or [AllRed], or
// [Control] to leave it to the application. The lower of it and the application's wish prevails.
// Signals get there by the safety rules.
func (c *Controller) Command(s State) { c.commanded = s }

// Trip switches to flashing at once, as on a lamp fault, until the next [Controller.Command].
func (c *Controller) Trip() {
	c.commanded = Flashing
	c.enter(Flashing)
	c.publish()
}

// State returns the program state.
func (c *Controller) State() State { return c.state }

func (c *Controller) goal() State {
	goal := Control
	if c.result != OK {
		goal = Flashing
	}
	for _, s := range [...]State{c.commanded, c.wished} {
		if s == Dark || s == Flashing || s == AllRed {
			goal = min(goal, s)
		}
	}
	return goal
}

// stepState goes up through flashing, yellow and all red, and down through all red.
func (c *Controller) stepState() {
	goal, age := c.goal(), c.ticks-c.stateBegan
	switch c.state {
	case Control:
		if goal == Control {
			c.signals.step(c.ticks, c.wanted)
			return
		}
		c.signals.step(c.ticks, c.allRed)
		if !slices.ContainsFunc(c.signals.aspects, func(a junction.Aspect) bool { return a != junction.Red }) {
			c.enter(AllRed)
		}
	case AllRed:
		if goal != AllRed && age >= c.config.AllRed {
			c.enter(goal)
		}
	case StartYellow:
		if age >= c.config.StartYellow {
			c.enter(AllRed)
		}
	case Flashing:
		if goal == Dark {
			c.enter(Dark)
		} else if goal > Flashing && age >= c.config.StartFlashing {
			c.enter(StartYellow)
		}
	default:
		if goal > Dark {
			c.enter(Flashing)
		}
	}
}

func (c *Controller) enter(s State) {
	c.state, c.stateBegan = s, c.ticks
	for g := range c.signals.aspects {
		walks := c.config.Junction.Groups[g].Kind == junction.Pedestrian
		aspect := junction.Red
		switch {
		case s == Dark, s == Flashing && walks:
			aspect = junction.Dark
		case s == Flashing:
			aspect = junction.FlashingYellow
		case s == StartYellow && !walks:
			aspect = junction.Yellow
		}
		c.signals.show(g, aspect, c.ticks)
	}
}

// publish writes WUS and WPS. The interface has no code for flashing yellow, so a group is then unlit.
func (c *Controller) publish() {
	cif := &c.cif
	if c.signals.changed {
		c.signals.changed = false
		for g, aspect := range c.signals.aspects {
			code := codes[aspect]
			if code == Green && (c.wanted[g] == FlashingWhite || c.wanted[g] != Green && cif.WUS[g] == FlashingWhite) {
				code = FlashingWhite
			}
			c.setWUS(g, code)
		}
	}
	if c.state == Control {
		for i := cif.Groups; i < len(c.wanted); i++ {
			c.setWUS(i, c.wanted[i])
		}
	}
	if cif.State() != c.state || Errors(cif.WPS[ErrorElement]) != c.errors {
		cif.WPS[StateElement], cif.WPS[ErrorElement], cif.WPSWijz = int16(c.state), int16(c.errors), Written
	}
}

var codes = [...]Signal{
	junction.Red: Red, junction.RedYellow: Red, junction.Green: Green, junction.FlashingGreen: Green,
	junction.Yellow: Yellow, junction.FlashingYellow: Unlit, junction.Dark: Unlit,
}

func (c *Controller) setWUS(i int, code Signal) {
	if c.cif.WUS[i] != code {
		c.cif.WUS[i], c.cif.WUSWijz = code, Written
	}
}

// Errors returns the error bits. TooSlow stays until a restart; the others go with their cause.
func (c *Controller) Errors() Errors { return c.errors }

// Overrun sets [TooSlow]. It is for whoever times the application: the controller has no clock.
func (c *Controller) Overrun() { c.errors |= TooSlow }

// watch sets the error bits that stand for waiting too long. It looks at the outputs once a second.
func (c *Controller) watch() {
	cif := &c.cif
	if cif.ISWijz|cif.WUSWijz|cif.WPSWijz|cif.DSIWijz == Read {
		c.lastRead = c.ticks
	}
	if c.errors &^= NotRead; c.ticks-c.lastRead > c.config.Patience {
		c.errors |= NotRead
	}
	if c.ticks%junction.Second != 0 {
		return
	}
	c.errors &^= NotRealised
	for g := range c.lastRealised {
		if c.state != Control || cif.WUS[g] == c.wanted[g] {
			c.lastRealised[g] = c.ticks
		} else if c.ticks-c.lastRealised[g] > c.config.Patience {
			c.errors |= NotRealised
		}
	}
}
