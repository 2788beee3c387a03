package cif

import (
	"math/rand/v2"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// Traffic plays road users on a controller's detectors. One seed always gives the same traffic.
type Traffic struct {
	random *rand.Rand
	next   []junction.Tenths // when each detector changes
}

// NewTraffic returns seeded traffic, for one controller.
func NewTraffic(seed uint64) *Traffic { return &Traffic{random: rand.New(rand.NewPCG(seed, 0))} }

// Step sets the detectors for the next tick. Loops see a vehicle about every 12 s and
// buttons a press about every 90 s.
func (t *Traffic) Step(c *Controller) {
	detectors, now := c.Junction().Detectors, c.Ticks()
	for len(t.next) < len(detectors) {
		t.next = append(t.next, now+t.headway(detectors[len(t.next)]))
	}
	for i, at := range t.next {
		if at > now {
			continue
		}
		arrives := c.inputs[i]&Occupied == 0
		if c.SetDetector(i, arrives); arrives {
			t.next[i] = now + 3 + junction.Tenths(t.random.IntN(10))
		} else {
			t.next[i] = now + t.headway(detectors[i])
		}
	}
}

func (t *Traffic) headway(d junction.Detector) junction.Tenths {
	mean := 110.0
	if d.Button {
		mean = 900
	}
	return junction.Second + junction.Tenths(t.random.ExpFloat64()*mean)
}
