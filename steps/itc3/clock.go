package itc3

import (
	"errors"
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	reference "github.com/roadworthy/roadworthy/reference/itc3"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

// clockSlack is how far two readings of a clock that shows whole seconds, in registers that are
// refreshed once a second, can be off.
const clockSlack = 2100 * time.Millisecond

type clock struct {
	controller
	first   reading
	written interval // when the clock was last set
}

// An interval is the time within which an exchange took place.
type interval struct{ from, to time.Time }

type reading struct {
	interval
	shown time.Time
}

var clockSteps = harness.Vocabulary(func(s *harness.Scenario) *clock { return &clock{controller: open(s)} },
	harness.Do2("registers {first} to {last} are a real date and time", func(c *clock, first, last uint16) error {
		if last-first != 2 {
			return errors.New("a date and time is three registers")
		}
		_, err := c.readClock(first)
		return err
	}),
	harness.Do("the clock has been read", func(c *clock) (err error) {
		c.first, err = c.readClock(clockRegister)
		return err
	}),
	harness.Do("the clock has kept time", (*clock).keptTime),
	harness.Do2("{hex} is written to the clock at register {address}", (*clock).set),
	harness.Do1("the clock shows {time}", (*clock).shows),
	harness.Do1("set the clock {count} seconds ahead of the bench's UTC", (*clock).putBack).Restorer(),
)

func (c controller) readClock(address uint16) (reading, error) {
	r := reading{interval: interval{from: c.Now()}}
	words, err := c.Read(address, 3)
	if err != nil {
		return r, err
	}
	r.to = c.Now()
	if r.shown, err = reference.ParseDate([3]uint16(words)); err != nil {
		return r, harness.Failf("the clock at register %d is no date and time", address).
			Want("year-2000, month, day, hour, minute and second, a byte each", fmt.Sprintf("% X: %v", modbus.Bytes(words...), err)).Under("ITC3-1.2.5.7-1")
	}
	return r, nil
}

// ranSince checks that the clock has run from start, which it showed at some moment in then.
func (c *clock) ranSince(start time.Time, then interval, problem string) error {
	now, err := c.readClock(clockRegister)
	if err != nil {
		return err
	}
	if ran := now.shown.Sub(start); ran < now.from.Sub(then.to)-clockSlack || ran > now.to.Sub(then.from)+clockSlack {
		return harness.Failf("%s", problem).Want(start.Add(now.to.Sub(then.to)).Format(time.DateTime), now.shown.Format(time.DateTime))
	}
	return nil
}

var errClockUnread = errors.New(`this step needs "the clock has been read" before it`)

func (c *clock) keptTime() error {
	if c.first.shown.IsZero() {
		return errClockUnread
	}
	return c.ranSince(c.first.shown, c.first.interval, "the clock does not keep time")
}

func (c *clock) set(data []byte, address uint16) error {
	if c.first.shown.IsZero() {
		return errClockUnread
	}
	// What was shown is cut to whole seconds, so on average the clock was half a second on.
	ahead := c.first.shown.Add(time.Second / 2).Sub(c.first.to).Round(time.Second)
	if err := c.Restore(harness.Disruptive, "set the clock %d seconds ahead of the bench's UTC", int64(ahead/time.Second)); err != nil {
		return err
	}
	c.written.from = c.Now()
	err := c.Write(address, modbus.Words(data)...)
	c.written.to = c.Now()
	return err
}

func (c *clock) shows(text string) error {
	want, err := time.Parse(time.DateTime, text)
	if err != nil {
		return err
	}
	return c.Soon(func() error {
		// The controller may have taken the time at any moment since it was written.
		return c.ranSince(want, interval{c.written.from, c.Now()}, "the clock does not show the time that was written")
	})
}

func (c *clock) putBack(ahead int64) error {
	t := c.Now().UTC().Add(time.Duration(ahead) * time.Second).Round(time.Second)
	c.written.from = c.Now()
	date := []byte{byte(t.Year() - 2000), byte(t.Month()), byte(t.Day()), byte(t.Hour()), byte(t.Minute()), byte(t.Second())}
	if err := c.Write(0, modbus.Words(date)...); err != nil {
		return err
	}
	return c.shows(t.Format(time.DateTime))
}
