package tlcmodbus

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/reference/tlcmodbus"
	"github.com/roadworthy/roadworthy/steps/internal/cabinetsteps"
	"github.com/roadworthy/roadworthy/steps/internal/modbussteps"
)

var commandSteps = harness.Vocabulary(open,
	harness.Do2("{what} is ordered with {value} in register 40014", func(c *controller, _ string, word uint16) error { return c.order(word) }),
	harness.Do("another plan is written to register 40015", (*controller).askAnother),
	harness.Do1("the low byte of register {number} changes over to that plan", func(c *controller, n number) error { return c.runs(n, c.asked) }),
	harness.Do1("the test detector is forced, counted from {number}", (*controller).force),
	harness.Do1("the stage in the low byte of {number} comes to rest, and moves on at bit 10 of register 40014", (*controller).stepsByHand),
	harness.Do2("{hex} is written to registers 40011 to 40013, and the clock shows {text}", (*controller).setClock),

	harness.Do3("have the controller run plan {plan}, and put back {word} in 40014 and {run} in 40015", (*controller).putBackOrders).Restorer(),
	harness.Do2("write {value} to the tender's register {number}", func(c *controller, value uint16, n number) error { return c.put(n, value) }).Restorer(),
	harness.Do1("set the clock to the bench's, plus {seconds} seconds", func(c *controller, seconds int) error {
		s := dvi35.StampOf(c.Now().Add(time.Duration(seconds) * time.Second))
		return c.putBytes(setClockRegister, []byte{s.Year, s.Month, s.Day, s.Hour, s.Minute, s.Second})
	}).Restorer(),
)

func (c *controller) put(first number, values ...uint16) error {
	t, offset, _ := first.place()
	if t < tlcmodbus.CommandTable {
		return fmt.Errorf("register %d is not for writing", first)
	}
	return c.Write(c.layout.Base[t]+offset, values...)
}

// putBytes fills registers low byte first.
func (c *controller) putBytes(first number, data []byte) error {
	words := make([]uint16, len(data)/2)
	for i := range words {
		words[i] = binary.LittleEndian.Uint16(data[2*i:])
	}
	return c.put(first, words...)
}

// found returns what a holding register has, or if it cannot be read, the value that means nothing is ordered.
func (c *controller) found(n number, neutral uint16) (uint16, error) {
	value, err := c.one(n)
	if modbussteps.Refused(err) {
		return neutral, nil
	}
	return value, err
}

// order writes the instructions, the first time with the running plan beside them.
func (c *controller) order(word uint16) error {
	if c.asked != 0 {
		return c.put(wordRegister, word)
	}
	plan, err := c.RunningPlan()
	if err != nil {
		return err
	}
	was, err := c.found(wordRegister, uint16(tlcmodbus.On))
	if err != nil {
		return err
	}
	run, err := c.found(runRegister, uint16(plan))
	if err == nil {
		err = c.Restore(harness.Disruptive, "have the controller run plan %d, and put back 0x%04X in 40014 and %d in 40015", plan, was, run)
	}
	if err == nil {
		err = c.put(runRegister, uint16(plan))
	}
	if err != nil {
		return err
	}
	c.asked = plan
	return c.put(wordRegister, word)
}

// putBackOrders undoes blinking while still in the lead, as a controller on its own may not listen.
func (c *controller) putBackOrders(plan, word, run uint16) error {
	if err := c.put(wordRegister, uint16(tlcmodbus.On|tlcmodbus.PRCC), plan); err != nil {
		return err
	}
	running := c.runsAgain()
	return cmp.Or(c.put(wordRegister, word, run), running)
}

func (c *controller) askAnother() (err error) {
	if c.asked == 0 {
		return fmt.Errorf("nothing has been ordered in register %d yet", wordRegister)
	}
	if c.asked, err = cabinetsteps.SparePlan(c.Scenario, c.asked); err != nil {
		return err
	}
	return c.put(runRegister, uint16(c.asked))
}

func (c *controller) runs(n number, plan int) error {
	return c.expect("changes over to", func() error {
		register, err := c.one(n)
		if err != nil {
			return err
		}
		return harness.Equal(fmt.Sprint("the plan in register ", n), plan, int(register&0xFF))
	})
}

func (c *controller) force(first number) error {
	n := cabinetsteps.TestDetector.Get(c.Settings()) - 1
	at := first + number(n/16)
	was, err := c.found(at, 0)
	if err == nil {
		err = c.Restore(harness.Disruptive, "write 0x%04X to the tender's register %d", was, at)
	}
	if err != nil {
		return err
	}
	return c.put(at, was|1<<(n%16))
}

func (c *controller) stepsByHand(stage number) error {
	const manual, forward = 0x0103, 0x0303
	return cabinetsteps.StepsByHand(c.Scenario, func() (uint8, error) {
		register, err := c.one(stage)
		return uint8(register), err
	}, func() error {
		if err := c.order(forward); err != nil {
			return err
		}
		if err := c.Wait(time.Second); err != nil {
			return err
		}
		return c.order(manual)
	})
}

// setClock takes the registers' bytes as they are on the wire.
func (c *controller) setClock(data []byte, text string) error {
	want, err := time.Parse(time.DateTime, text)
	if err != nil || len(data) != 6 {
		return fmt.Errorf("want six bytes and a time such as 2031-11-28 17:45:09, not % X and %q", data, text)
	}
	was, err := c.readClock()
	if err != nil {
		return err
	}
	bench, _ := dvi35.StampOf(c.Now()).Time() // it is made from a real time
	if err := c.Restore(harness.Disruptive, "set the clock to the bench's, plus %d seconds", was.Sub(bench)/time.Second); err != nil {
		return err
	}
	c.clock, c.clockAt = want, c.Now()
	if err := c.putBytes(setClockRegister, []byte{data[1], data[0], data[3], data[2], data[5], data[4]}); err != nil {
		return err
	}
	return c.Soon(c.clockKeptTime)
}
