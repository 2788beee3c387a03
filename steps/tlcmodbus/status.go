package tlcmodbus

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	fakes "github.com/roadworthy/roadworthy/fakes/tlcmodbus"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/reference/modbus"
	"github.com/roadworthy/roadworthy/reference/tlcmodbus"
	"github.com/roadworthy/roadworthy/steps/internal/cabinetsteps"
	"github.com/roadworthy/roadworthy/steps/internal/modbussteps"
)

// A number is a register as the tender numbers it, such as 30011, wherever the settings have moved its table.
type number int

// The registers that steps consult by themselves.
const (
	clockRegister      number = 30011
	planRegister       number = 30021
	lampRegister       number = 30041
	parameterRegister  number = 30501
	setClockRegister   number = 40011
	wordRegister       number = 40014
	runRegister        number = 40015
	selectPlanRegister number = 40100
)

var firstNumbers = [...]number{clockRegister, 30101, 20001, parameterRegister, setClockRegister, selectPlanRegister}

func (n *number) UnmarshalText(text []byte) error {
	value, _ := strconv.Atoi(string(text)) // 0 is in no table
	*n = number(value)
	if _, _, ok := n.place(); !ok {
		return errors.New("want the tender's number of a register, such as 30011")
	}
	return nil
}

func (n number) place() (t tlcmodbus.Table, offset uint16, ok bool) {
	for i, first := range firstNumbers {
		if t := tlcmodbus.Table(i); n >= first && int(n-first) < t.Size() {
			return t, uint16(n - first), true
		}
	}
	return 0, 0, false
}

type (
	bits   = modbussteps.Bits
	values = modbussteps.Values
)

type controller struct {
	*modbussteps.Wire
	layout  tlcmodbus.Layout
	asked   int // the plan
	clock   time.Time
	clockAt time.Time
}

func open(s *harness.Scenario) *controller {
	return harness.World(s, func(s *harness.Scenario) *controller {
		return &controller{Wire: modbussteps.Open(s), layout: fakes.Layout(s.Settings())}
	})
}

var statusSteps = harness.Vocabulary(open,
	harness.Do2("the tender's registers {first} to {last} can be read", func(c *controller, first, last number) error {
		_, err := c.get(first, int(last-first)+1)
		return err
	}),
	harness.Do4("{bits} of the tender's register {number} {is|becomes|changes over to} {values}", (*controller).holds),
	harness.Do3("{bits} of the tender's register {number} changes within {duration}", (*controller).changes),
	harness.Do2("{bits} of the tender's register {number} starts out clear", (*controller).requireClear),
	harness.Do("the junction is running its plan", (*controller).requireRunning),
	harness.Do("the clock in registers 30011 to 30013 is a real date and time, and runs", (*controller).clockRuns),
	harness.Do3("the test detector's bit, counted from {number}, {becomes|changes over to} {bit}", (*controller).detectorBit),
	harness.Do2("the test detector's bit, counted from {number}, stays 1 for {duration}", func(c *controller, first number, d time.Duration) error {
		return cabinetsteps.Stays(c.Scenario, d, func() error { return c.detectorBit(first, "is", 1) })
	}),
	harness.Do1("vehicles on the test detector show in its three registers, counted from {number}", (*controller).countsVehicles),
	harness.Do1("each of the ten records from {number} on is empty or has a real date and time", (*controller).journalIsDated),
	harness.Do("every lamp has a known code", (*controller).lampsAreDefined),
	harness.Do1("the first lamp changes over to {flashing yellow or dark|a steady colour}", (*controller).firstLampShows),
)

func (c *controller) get(first number, quantity int) ([]uint16, error) {
	t, offset, _ := first.place()
	if quantity < 1 || int(offset)+quantity > t.Size() {
		return nil, fmt.Errorf("the table %q has no %d registers from %d on", t, quantity, first)
	}
	if c.layout.Function(t) == modbus.ReadHolding {
		return c.Read(c.layout.Base[t]+offset, quantity)
	}
	return c.ReadInputs(c.layout.Base[t]+offset, quantity)
}

func (c *controller) one(n number) (uint16, error) {
	words, err := c.get(n, 1)
	if err != nil {
		return 0, err
	}
	return words[0], nil
}

// expect runs a check in the way that a step's verb says.
func (c *controller) expect(verb string, check func() error) error {
	switch verb {
	case "becomes":
		return c.Soon(check)
	case "changes over to":
		return c.Eventually(cabinetsteps.ChangeOver.Get(c.Settings()), modbussteps.Pause, check)
	}
	return check()
}

func (c *controller) holds(part bits, n number, verb string, want values) error {
	return c.expect(verb, func() error {
		register, err := c.one(n)
		if err == nil && !want.Has(part.Of(register)) {
			return harness.Failf("%s of register %d is wrong", part, n).Want(want.String(), fmt.Sprintf("%d (the register is 0x%04X)", part.Of(register), register))
		}
		return err
	})
}

func (c *controller) changes(part bits, n number, limit time.Duration) error {
	before, err := c.one(n)
	if err != nil {
		return err
	}
	return c.Eventually(limit, modbussteps.Pause, func() error {
		now, err := c.one(n)
		if err == nil && part.Of(now) == part.Of(before) {
			return harness.Failf("%s of register %d stayed at %d for %s", part, n, part.Of(now), limit)
		}
		return err
	})
}

func (c *controller) requireClear(part bits, n number) error {
	register, err := c.one(n)
	if err == nil && part.Of(register) != 0 {
		return harness.Skipf("%s of register %d is already set; see to that first", part, n)
	}
	return err
}

func (c *controller) readClock() (time.Time, error) {
	words, err := c.get(clockRegister, 3)
	if err != nil {
		return time.Time{}, err
	}
	t, err := tlcmodbus.ParseStamp(words).Time()
	if err != nil {
		return t, harness.Failf("the clock is impossible").Want("a date and time", tlcmodbus.ParseStamp(words).String()).Under("TLC-10-2")
	}
	return t, nil
}

// clockSlack covers a clock that is read to the second, and refreshed once a second.
const clockSlack = 2 * time.Second

func (c *controller) clockRuns() (err error) {
	if c.clock, err = c.readClock(); err != nil {
		return err
	}
	c.clockAt = c.Now()
	if err := c.Wait(2 * clockSlack); err != nil {
		return err
	}
	return c.clockKeptTime()
}

func (c *controller) clockKeptTime() error {
	asked := c.Now()
	got, err := c.readClock()
	if want := c.clock.Add(asked.Sub(c.clockAt)); err == nil && got.Sub(want).Abs() > clockSlack+2*c.Now().Sub(asked) {
		return harness.Failf("the clock is off").Want(want.Format(time.DateTime), got.Format(time.DateTime))
	}
	return err
}

func (c *controller) detectorBit(first number, verb string, want uint16) error {
	n := cabinetsteps.TestDetector.Get(c.Settings())
	at, bit := first+number(n-1)/16, (n-1)%16
	return c.expect(verb, func() error {
		register, err := c.one(at)
		if err == nil && register>>bit&1 != want {
			return harness.Failf("detector %d does not show in bit %d of register %d", n, bit, at).Want(fmt.Sprint(want), fmt.Sprintf("%d (the register is 0x%04X)", register>>bit&1, register))
		}
		return err
	})
}

func (c *controller) countsVehicles(first number) error {
	at := first + 3*number(cabinetsteps.TestDetector.Get(c.Settings())-1)
	before, err := c.get(at, 3)
	if err == nil {
		err = cabinetsteps.Cross(c.Scenario, 3)
	}
	if err != nil {
		return err
	}
	return c.expect("changes over to", func() error {
		after, err := c.get(at, 3)
		if err == nil && slices.Equal(before, after) {
			return harness.Failf("registers %d to %d stayed at %d after three vehicles", at, at+2, after)
		}
		return err
	})
}

func (c *controller) journalIsDated(first number) error {
	words, err := c.get(first, 50)
	if err != nil && !modbussteps.Refused(err) {
		return err
	}
	dated := false
	for i := 0; i < len(words); i += 5 {
		stamp := tlcmodbus.ParseStamp(words[i:])
		if _, wrong := stamp.Time(); wrong == nil {
			dated = true
		} else if stamp != (dvi35.Stamp{}) {
			failure := harness.Failf("record %d of the journal has an impossible time", i/5+1).Want("a date and time", stamp.String())
			if c.confirmed("journal-base") {
				return failure
			}
			return harness.Skipf("%v; if the journal really is there, give the setting journal-base", failure)
		}
	}
	if !dated {
		return harness.Skipf("the journal is empty, or not where the settings journal-base and journal-registers say")
	}
	return nil
}
