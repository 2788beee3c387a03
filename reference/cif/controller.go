package cif

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// Config is what a [Controller] is built from.
type Config struct {
	// Junction is not copied, so many controllers can share one.
	Junction *junction.Junction
	// Application defaults to [NewActuated].
	Application Application
	Sizes       Sizes
	// Now is the local time at the start.
	Now time.Time
	// Uptime is where the clock's two counters start.
	Uptime junction.Tenths
	// Running skips the first start-up: the controller begins in control, with all groups red.
	Running bool
	// The lengths of the states of starting up; AllRed also precedes shutting down. They
	// default to 15, 5 and 6 s.
	StartFlashing, StartYellow, AllRed junction.Tenths
	// Patience is what "too long" is for [NotRealised] and [NotRead]. It defaults to 2 minutes.
	Patience junction.Tenths
	// ClearanceAt is the index in Parm1 from which, if the application sets OT, the times
	// of the junction's conflicts stand in their order, in tenths.
	ClearanceAt int
	// Files stores FileUBER. If it is nil, that data is dropped.
	Files FileStore
}

// A Controller is the process control. It has no clock: its owner calls [Controller.Tick]
// every 0.1 s. It is for one goroutine at a time.
type Controller struct {
	// Serial is the RS-232 port, and Monitoring the channel for traffic monitoring.
	Serial, Monitoring Port
	Parm1              Store[int16]
	Parm2              Store[int32]

	config  Config
	cif     Interface
	signals signals
	result  Result

	ticks, clockSet junction.Tenths
	nextSecond      junction.Tenths // the tick at which the calendar changes

	state, commanded, wished State
	stateBegan, lastRead     junction.Tenths
	lastRealised             []junction.Tenths
	errors                   Errors
	oddRequest               bool
	wanted, allRed           []Signal

	inputs, pulses            []Input
	vehicles                  []Selective
	inputsDirty, vehicleShown bool
	fileOpen                  bool
	scratch                   []byte
}

// New builds a controller and initialises its application. An application that fails to
// is no error: [Controller.Result] tells, and the signals flash.
func New(config Config) (*Controller, error) {
	j, s := config.Junction, config.Sizes
	if j == nil {
		return nil, errors.New("a controller needs a junction")
	}
	if err := j.Validate(); err != nil {
		return nil, err
	}
	if min(config.ClearanceAt, s.OtherOutputs, s.OtherInputs, s.Parm1, s.Parm2, s.UBER, s.IBER, s.MonUBER, s.MonIBER, s.FileUBER) < 0 || config.Uptime < 0 {
		return nil, errors.New("a size, an index or the uptime is negative")
	}
	if config.Application == nil {
		config.Application = NewActuated(j)
	}
	config.StartFlashing, config.StartYellow = cmp.Or(config.StartFlashing, 150), cmp.Or(config.StartYellow, 50)
	config.AllRed, config.Patience = cmp.Or(config.AllRed, 60), cmp.Or(config.Patience, 1200)
	inputs := len(j.Detectors) + s.OtherInputs
	c := &Controller{
		config: config, signals: newSignals(j), inputs: make([]Input, inputs), pulses: make([]Input, inputs),
		wanted: make([]Signal, len(j.Groups)+s.OtherOutputs), allRed: make([]Signal, len(j.Groups)),
		lastRealised: make([]junction.Tenths, len(j.Groups)),
	}
	c.Serial, c.Monitoring = Port{in: &c.cif.IBER, out: &c.cif.UBER}, Port{in: &c.cif.MonIBER, out: &c.cif.MonUBER}
	c.Parm1.buffer, c.Parm2.buffer = &c.cif.Parm1, &c.cif.Parm2
	first := Flashing
	if config.Running {
		first = Control
	}
	c.start(first)
	if need := config.ClearanceAt + len(j.Conflicts); c.cif.OT && need > s.Parm1 {
		return nil, fmt.Errorf("the application sets CIF_OT, so CIF_PARM1 needs %d elements for the clearance times; it has %d", need, s.Parm1)
	}
	return c, nil
}

// Restart starts the program anew, as after a power cut. Parameters are kept.
func (c *Controller) Restart() { c.start(Flashing) }

func (c *Controller) start(first State) {
	j := c.config.Junction
	c.cif = newInterface(len(j.Groups), len(j.Detectors), c.config.Sizes)
	c.errors, c.wished, c.fileOpen, c.lastRead, c.nextSecond = 0, Undefined, false, c.ticks, c.ticks
	clear(c.wanted)
	c.oddRequest = false
	c.writeClock()
	c.result = c.config.Application.Run(&c.cif, Init)
	if c.result == OK {
		c.Parm1.start()
		c.Parm2.start()
		c.readApplication()
	}
	// The application has initialised the whole interface, so all of ours is written anew.
	c.inputsDirty, c.vehicleShown, c.signals.changed, c.nextSecond = true, true, true, c.ticks
	c.enter(first)
	c.publish()
}

// Tick lets 0.1 s pass: it offers inputs and clock, calls the application, and sets the signals.
func (c *Controller) Tick() {
	c.ticks++
	c.writeClock()
	c.offerInputs()
	c.Serial.offer()
	c.Monitoring.offer()
	if c.result == OK {
		if c.result = c.config.Application.Run(&c.cif, Normal); c.result == OK {
			c.readApplication()
		}
	}
	c.watch()
	c.stepState()
	c.publish()
}

func (c *Controller) readApplication() {
	cif := &c.cif
	sound1, sound2 := c.Parm1.read(), c.Parm2.read()
	if cif.GUSWijz != Read {
		cif.GUSWijz, c.signals.changed = Read, true
		copy(c.wanted, cif.GUS)
		c.oddRequest = slices.ContainsFunc(c.wanted[:cif.Groups], func(code Signal) bool { return code < Red || code > Unlit })
	}
	if cif.GPSWijz != Read {
		cif.GPSWijz, c.wished = Read, State(cif.GPS[StateElement])
	}
	if c.errors &^= UndefinedCode; !sound1 || !sound2 || c.oddRequest || c.wished < Undefined || c.wished > Control {
		c.errors |= UndefinedCode
	}
	c.signals.adjusted = nil
	if at := c.config.ClearanceAt; cif.OT && at+len(c.config.Junction.Conflicts) <= len(c.Parm1.kept) {
		c.signals.adjusted = c.Parm1.kept[at:]
	}
	c.storeFiles()
}

// Junction returns the junction.
func (c *Controller) Junction() *junction.Junction { return c.config.Junction }

// Interface returns the shared memory, to look at between ticks.
func (c *Controller) Interface() *Interface { return &c.cif }

// Aspects returns what each group shows. The caller must not change it; each tick does.
func (c *Controller) Aspects() []junction.Aspect { return c.signals.aspects }

// Result returns what the application returned last.
func (c *Controller) Result() Result { return c.result }

// Ticks returns the time since the controller was built.
func (c *Controller) Ticks() junction.Tenths { return c.ticks }

// Now returns the time on the controller's clock.
func (c *Controller) Now() time.Time { return c.config.Now.Add((c.ticks - c.clockSet).Duration()) }

// SetClock sets the calendar. The counters, and so all timing, run on undisturbed.
func (c *Controller) SetClock(now time.Time) {
	c.config.Now, c.clockSet, c.nextSecond = now, c.ticks, c.ticks
}

func (c *Controller) writeClock() {
	const wrap = 32768
	klok, up := c.cif.Klok, c.config.Uptime+c.ticks
	klok[SecondCounter], klok[TenthCounter] = int16(up/junction.Second%wrap), int16(up%wrap)
	if c.ticks < c.nextSecond {
		return
	}
	now := c.Now()
	year, month, day := now.Date()
	hour, minute, second := now.Clock()
	copy(klok, []int16{int16(year), int16(month), int16(day), int16(now.Weekday()), int16(hour), int16(minute), int16(second)})
	c.nextSecond = c.ticks + junction.TenthsOf(time.Second-time.Duration(now.Nanosecond()))
}

// Age returns how long a group has shown its aspect.
func (c *Controller) Age(group int) junction.Tenths { return c.ticks - c.signals.timers[group].began }
