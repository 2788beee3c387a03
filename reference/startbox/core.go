package startbox

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Config is what the specification leaves to a driver. The zero value has our defaults.
type Config struct {
	// Code is the box code to accept, or nil for [UsualCode].
	Code *BoxCode
	// ByteTimeout is the longest wait for the next byte of a request: 2 s.
	ByteTimeout time.Duration
	// MeterTimeout ends a battery test: 3 s, which is 2.63 V.
	MeterTimeout time.Duration
	// Discharge is how long RTS is low between two battery tests: 250 ms.
	Discharge time.Duration
	// Baud is the speed of the line: [Baud].
	Baud int
}

var (
	// ErrNotRequested is StartNumberOK's return value 1.
	ErrNotRequested = errors.New("that start number is not the one that was requested")
	// ErrMeterBusy reports that a battery test is still running.
	ErrMeterBusy = errors.New("a battery test is still running")
)

// A Core is the driver without I/O. After each call, [Core.Take] has what it wants done.
// The zero value is ready.
type Core struct {
	Config

	got       []byte
	byteBy    time.Time
	deafUntil time.Time
	requested *Number

	status *Status
	meter  meter

	out    []byte
	events []Event
}

// A meter is the state of the battery test.
type meter struct {
	running, charging bool
	station           Station
	since             time.Time // when the test began, or RTS went high
	emptyAt           time.Time
}

// Work is what a [Core] wants done.
type Work struct {
	// Write holds the pulses to send.
	Write []byte
	// Control is the levels of the PC's lines. DTR must be set before RTS.
	Control Control
	Events  []Event
	// Next is when Take must be called again, if at all.
	Next time.Time
}

// Take lets time pass until now, and returns the work that has come up.
func (c *Core) Take(now time.Time) Work {
	c.expire(now)
	next := c.runMeter(now)
	if len(c.got) > 0 {
		next = earliest(next, c.byteBy)
	}
	m := c.meter
	work := Work{Write: c.out, Events: c.events, Next: next, Control: Control{RTS: m.charging, DTR: m.running && m.station == FinishPost}}
	c.out, c.events = nil, nil
	return work
}

// Received returns how many bytes of an unfinished request have come.
func (c *Core) Received() int { return len(c.got) }

// Receive takes bytes from the port.
func (c *Core) Receive(now time.Time, in []byte) {
	c.expire(now)
	for _, b := range in {
		if !IsPulse(b) && !now.Before(c.deafUntil) {
			c.take(now, b)
		}
	}
}

func (c *Core) take(now time.Time, b byte) {
	// Whatever this is, it may not be the box that asked before, so that request must not be permitted.
	c.got, c.requested = append(c.got, b), nil
	switch n := len(c.got); {
	case n%2 == 1 && (Copy{b}).Code() != *cmp.Or(c.Code, new(UsualCode)):
		c.fail(IllegalID)
	case n < RequestSize:
		c.out, c.byteBy = append(c.out, byte(OK)), now.Add(cmp.Or(c.ByteTimeout, 2*time.Second))
	default:
		number, err := Copy(c.got).Number()
		if err != nil || Copy(c.got) != Copy(c.got[2:]) {
			c.fail(CopiesDiffer)
			return
		}
		c.StartNumberTest(number)
	}
}

func (c *Core) fail(code Fault) { c.got, c.events = nil, append(c.events, StartNumberFault{code}) }

func (c *Core) expire(now time.Time) {
	if len(c.got) > 0 && !now.Before(c.byteBy) {
		c.fail(ByteTimeout)
	}
}

// StartNumberTest acts as if the box had asked for a number (§4.1).
func (c *Core) StartNumberTest(n Number) {
	c.got, c.requested, c.events = nil, &n, append(c.events, StartNumberRequest{n})
}

// StartNumberOK permits the start, if n is the number that is being asked for (§3.5).
func (c *Core) StartNumberOK(n Number) error {
	if c.requested == nil || *c.requested != n {
		return ErrNotRequested
	}
	c.requested, c.out = nil, append(c.out, byte(OK))
	return nil
}

// ResetStartPost puts the box in standby (§3.6).
func (c *Core) ResetStartPost(now time.Time) {
	// The pulse may wait for another and then hit a byte of the box. What is read meanwhile means nothing.
	c.got, c.requested, c.deafUntil = nil, nil, now.Add(3*ByteTime(cmp.Or(c.Baud, Baud)))
	c.out, c.events = append(c.out, byte(Reset)), append(c.events, PostReset{})
}

// Sense takes the levels of the coupling box's lines. The first are no change.
func (c *Core) Sense(now time.Time, status Status) {
	for _, s := range []Station{StartPost, FinishPost} {
		if c.status != nil && c.status.Connected(s) != status.Connected(s) {
			c.events = append(c.events, StateChange{s, status.Connected(s)})
		}
	}
	if c.status = &status; c.meter.charging && status.CD {
		c.endTest(now, BatteryTestReady{Station: c.meter.station, Voltage: Voltage(max(now.Sub(c.meter.since), time.Millisecond))})
	}
}

// Status returns the levels that were sensed last, if any were.
func (c *Core) Status() (Status, bool) { return *cmp.Or(c.status, &Status{}), c.status != nil }

// StartBatteryTest begins to measure a box's supply (§3.11), whatever its sensor says (§7).
func (c *Core) StartBatteryTest(now time.Time, s Station) error {
	switch {
	case s != StartPost && s != FinishPost:
		return fmt.Errorf("there is no station %d", int(s))
	case c.meter.running:
		return ErrMeterBusy
	}
	c.meter = meter{running: true, station: s, since: now, emptyAt: c.meter.emptyAt}
	return nil
}

// discharge notes that RTS has just gone low.
func (c *Core) discharge(now time.Time) {
	c.meter = meter{emptyAt: now.Add(cmp.Or(c.Discharge, 250*time.Millisecond))}
}

func (c *Core) endTest(now time.Time, result Event) {
	c.discharge(now)
	c.events = append(c.events, result)
}

func (c *Core) runMeter(now time.Time) (next time.Time) {
	m, timeout := &c.meter, cmp.Or(c.MeterTimeout, 3*time.Second)
	status, _ := c.Status()
	switch {
	case !m.running:
		return time.Time{}
	case !m.charging && now.Before(m.emptyAt):
		return m.emptyAt
	case !m.charging && !status.CD:
		m.charging, m.since = true, now
	case now.Before(m.since.Add(timeout)):
	case m.charging:
		c.endTest(now, BatteryTestReady{Station: m.station, TimedOut: true})
		return time.Time{}
	default:
		c.endTest(now, SystemError{errors.New("the battery meter does not discharge: CD stays high while RTS is low")})
		return time.Time{}
	}
	return m.since.Add(timeout)
}
