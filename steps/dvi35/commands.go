package dvi35

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/steps/internal/cabinetsteps"
)

// Bytes of ID1, by the documents' numbers.
const (
	planByte    = 11
	impulseByte = 12
	forceByte   = 15
	handByte    = 23
)

var commandSteps = []harness.Step[*wire]{
	harness.Do("the controller runs on its own", (*wire).requireOnItsOwn),
	harness.Do3("the central orders {what} with {value} in byte {number}", func(w *wire, _ string, value uint8, number int) error { return w.order(number, value) }),
	harness.Do("the central sends a pulse whenever the controller waits", func(w *wire) error {
		w.pulsing = true
		return nil
	}),
	harness.Do("the central sends one pulse, in bit 0 of byte 12", func(w *wire) error { return w.repeat(true) }),
	harness.Do("the central asks for another plan", (*wire).askAnother),
	harness.Do("the controller changes over to that plan", func(w *wire) error { return w.expect("changes over to", w.planIs(w.asked)) }),
	harness.Do1("the controller does not take that plan within {duration}", (*wire).keepsPlan),
	harness.Do1("the controller changes over to plan {number}", func(w *wire, plan int) error { return w.expect("changes over to", w.planIs(plan)) }),
	harness.Do("the central takes the lead", func(w *wire) error {
		return w.order(13, map[dvi35.Type]uint8{dvi35.A: 0x03, dvi35.B: 0x1D}[w.config.Type])
	}),
	harness.Do("the central forces the test detector", func(w *wire) error {
		n := cabinetsteps.TestDetector.Get(w.Settings()) - 1
		return w.order(forceByte+n/8, 1<<(n%8))
	}),
	harness.Do("the stage comes to rest, and moves on at bit 1 of byte 23", (*wire).stepsByHand),
	harness.Do1("have the controller run plan {plan}, and then leave it on its own", (*wire).handBack).Restorer(),
}

// requireOnItsOwn is the condition for any ID1: even one that only asks for an upload is a
// command, and the status does not tell all that another central system has ordered.
func (w *wire) requireOnItsOwn() error {
	return w.expect("is", func(s *dvi35.Status) error {
		if !w.onItsOwn(s) {
			return harness.Skipf("the controller is blinking, off, in hand mode or led by a central system (status 0x%02X); put it on its own clock", uint8(s.Nodes[0].Flags))
		}
		return nil
	})
}

// order changes one byte of the command that is repeated from now on.
func (w *wire) order(number int, value uint8) error {
	if w.command == nil {
		if err := w.requireOnItsOwn(); err != nil {
			return err
		}
		plan := w.last.Plan(w.config.Type)
		if err := w.Restore(harness.Disruptive, "have the controller run plan %d, and then leave it on its own", plan); err != nil {
			return err
		}
		w.command = w.config.Type.Marshal(&dvi35.Command{Plan: uint8(plan)})[4:]
	}
	if number < dvi35.BodyStart || number >= dvi35.BodyStart+len(w.command) {
		return fmt.Errorf("ID1 of type %s has no data byte %d", w.config.Type, number)
	}
	w.command[number-dvi35.BodyStart] = value
	return w.repeat(false)
}

func (w *wire) repeat(pulse bool) error {
	if w.command == nil {
		return errors.New("nothing has been ordered yet")
	}
	body := slices.Clone(w.command)
	if pulse {
		body[impulseByte-dvi35.BodyStart] |= 1
	}
	return w.send(&dvi35.Raw{Is: dvi35.IDCommand, Body: body})
}

func (w *wire) askAnother() error {
	running, err := w.RunningPlan()
	if err == nil {
		w.asked, err = cabinetsteps.SparePlan(w.Scenario, running)
	}
	if err != nil {
		return err
	}
	return w.order(planByte, uint8(w.asked))
}

func (w *wire) planIs(want int) func(*dvi35.Status) error {
	return func(s *dvi35.Status) error { return harness.Equal("the running plan", want, s.Plan(w.config.Type)) }
}

func (w *wire) keepsPlan(d time.Duration) error {
	return w.stays(d, func(s *dvi35.Status) error {
		if s.Plan(w.config.Type) == w.asked {
			return harness.Failf("the controller took plan %d", w.asked)
		}
		return nil
	})
}

func (w *wire) stepsByHand() error {
	return cabinetsteps.StepsByHand(w.Scenario, func() (uint8, error) {
		s, err := w.status()
		if err != nil {
			return 0, err
		}
		return s.Nodes[0].Stage, nil
	}, func() error {
		if err := w.order(handByte, 3); err != nil {
			return err
		}
		if err := w.Wait(time.Second); err != nil {
			return err
		}
		return w.order(handByte, 1)
	})
}

// handBack undoes blinking while the central still leads, as a controller on its own clock may not listen.
func (w *wire) handBack(plan uint8) error {
	for _, c := range []*dvi35.Command{{Plan: plan, Mode: dvi35.PRCC}, {}} {
		if err := w.send(c); err != nil {
			return err
		}
	}
	return w.expect("changes over to", func(s *dvi35.Status) error {
		if !w.onItsOwn(s) {
			return harness.Failf("its status is still 0x%02X", uint8(s.Nodes[0].Flags))
		}
		return nil
	})
}
