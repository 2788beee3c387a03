package tlcmodbus

import (
	"errors"
	"fmt"
	"slices"

	fakes "github.com/roadworthy/roadworthy/fakes/tlcmodbus"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/tlcmodbus"
)

// confirmed reports whether a guess about the map may carry a verdict: the user has stated
// these settings.
func (c *controller) confirmed(settings ...string) bool {
	return !slices.ContainsFunc(settings, func(name string) bool { return c.Settings()[name] == "" })
}

func (c *controller) knowsLamps() bool { return c.confirmed("lamp-codes", "lamp-order") }

func (c *controller) lamps(n int) ([]dvi35.Signal, error) {
	words, err := c.get(lampRegister, (n+3)/4)
	if err != nil {
		return nil, err
	}
	lamps, coded := make([]dvi35.Signal, n), fakes.LampsOf(c.Settings())
	for g := range lamps {
		lamps[g] = coded.Signal(words[g/4], g%4)
	}
	return lamps, nil
}

func steady(s dvi35.Signal) bool { return s != 0 && s&dvi35.Flashing == 0 }

// requireRunning goes by the lamps and police mode, as the working state has no defined values.
func (c *controller) requireRunning() error {
	police, err := c.one(30027)
	if err != nil {
		return err
	}
	running := false
	switch {
	case police&0xFF != 0:
	case c.knowsLamps():
		var lamps []dvi35.Signal
		lamps, err = c.lamps(tlcmodbus.MaxGroups)
		running = slices.ContainsFunc(lamps, steady)
	default:
		err = c.moves()
		if running = err == nil; errors.Is(err, errStill) {
			err = nil
		}
	}
	if err == nil && !running {
		return harness.Skipf("the junction is blinking, dark or under police control; let it run first")
	}
	return err
}

var errStill = harness.Failf("neither the counters nor the lamps show a running plan")

// moves waits for a sign of a running plan that needs no lamp codes: a counter that has
// changed, or three pictures of the lamps, where blinking gives two at most.
func (c *controller) moves() error {
	counters, pictures := map[[2]uint16]bool{}, map[string]bool{}
	return c.expect("changes over to", func() error {
		status, err := c.get(planRegister, int(lampRegister-planRegister)+tlcmodbus.MaxGroups/4)
		if err != nil {
			return err
		}
		counters[[2]uint16(status)], pictures[fmt.Sprint(status[lampRegister-planRegister:])] = true, true
		if len(counters) < 2 && len(pictures) < 3 {
			return errStill
		}
		return nil
	})
}

// runsAgain waits for the end of blinking.
func (c *controller) runsAgain() error {
	if c.knowsLamps() {
		return c.firstLampShows("a steady colour")
	}
	return c.moves()
}

func readSignals(s *harness.Scenario, n int) ([]junction.Aspect, error) {
	c := open(s)
	if !c.knowsLamps() {
		return nil, harness.Skipf("the tender does not define the lamp codes; ask the vendor, and give both of the settings lamp-codes and lamp-order")
	}
	if n > tlcmodbus.MaxGroups {
		return nil, harness.Skipf("the junction file has %d groups, and the map room for %d", n, tlcmodbus.MaxGroups)
	}
	lamps, err := c.lamps(n)
	aspects := make([]junction.Aspect, len(lamps))
	for g, lamp := range lamps {
		aspects[g] = lamp.Aspect()
	}
	return aspects, err
}

func (c *controller) lampsAreDefined() error {
	lamps, err := c.lamps(tlcmodbus.MaxGroups)
	if g := slices.IndexFunc(lamps, func(s dvi35.Signal) bool { return s&7 > 4 }); g >= 0 {
		return harness.Failf("lamp %d has a code that the setting lamp-codes does not know", g+1)
	}
	return err
}

func (c *controller) firstLampShows(what string) error {
	return c.expect("changes over to", func() error {
		lamps, err := c.lamps(1)
		if err != nil {
			return err
		}
		if shows := map[bool]bool{true: steady(lamps[0]), false: lamps[0]&7 == 0 || lamps[0] == 0b1010}; !shows[what == "a steady colour"] {
			return harness.Failf("the first lamp did not change over").Want(what, lamps[0].Aspect().String())
		}
		return nil
	})
}
