package controller_test

import (
	"testing"

	"github.com/roadworthy/roadworthy/reference/controller"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// lasts returns how long the first group shows an aspect in its third cycle.
func lasts(c *controller.Controller, aspect junction.Aspect) (total junction.Tenths) {
	for cycles := 0; cycles < 3; cycles, _ = c.LastCycle() {
		if c.Advance(start.Add((c.Uptime() + 1).Duration())); cycles == 2 && c.Aspect(0) == aspect {
			total++
		}
	}
	return total
}

func TestTimesAct(t *testing.T) {
	type control = *controller.Controller
	times := func(g junction.Group) func(control) { return func(c control) { c.Nodes()[0].SetTimes(0, g) } }
	for name, test := range map[string]struct {
		change func(control)
		aspect junction.Aspect
		want   junction.Tenths
	}{
		"as planned":          {func(control) {}, junction.Green, 200},
		"no traffic":          {func(c control) { c.SetGap(1, 0, 30) }, junction.Green, 40},
		"gap of another plan": {func(c control) { c.SetGap(2, 0, 30) }, junction.Green, 200},
		"a queue":             {func(c control) { c.SetGap(1, 0, 30); c.Hold(0, controller.Active) }, junction.Green, 200},
		"a broken detector":   {func(c control) { c.SetGap(1, 0, 30); c.BreakDetector(0, true) }, junction.Green, 200},
		"fixed time":          {func(c control) { c.SetGap(1, 0, 30); c.SetFixedTime(true) }, junction.Green, 200},
		"the queue ends 7 s into green": {func(c control) {
			c.SetGap(1, 0, 25)
			c.EachTick(func() {
				c.Hold(0, map[bool]controller.Override{true: controller.Active}[c.Nodes()[0].Position() < 120])
			})
		}, junction.Green, 95},
		"max green":           {func(c control) { c.SetMaxGreen(1, 0, 90) }, junction.Green, 90},
		"max green too short": {func(c control) { c.SetMaxGreen(1, 0, 10) }, junction.Green, 40},
		"longer green":        {times(junction.Group{MinGreen: 220}), junction.Green, 220},
		"longer yellow":       {times(junction.Group{MinYellow: 45}), junction.Yellow, 45},
		"yellow too short":    {times(junction.Group{MinYellow: 5}), junction.Yellow, 30},
		"yellow too long":     {times(junction.Group{MinYellow: 200}), junction.Yellow, 60},
	} {
		j := &junction.Junction{
			Groups:    []junction.Group{{Name: "1", MinGreen: 40, MinYellow: 30, MaxYellow: 60, MinRed: 20}},
			Detectors: []junction.Detector{{Name: "11"}},
			Plans:     []junction.Plan{{Number: 1, Cycle: 500, Greens: [][]junction.Window{{{Start: 50, End: 250}}}}},
		}
		c := build(t, controller.Config{Junction: j})
		test.change(c)
		if got := lasts(c, test.aspect); got != test.want || j.Groups[0].MinYellow != 30 {
			t.Errorf("%s: %s lasts %s, not %s, or the design has changed", name, test.aspect, got, test.want)
		}
	}
}
