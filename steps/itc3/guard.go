package itc3

import "github.com/roadworthy/roadworthy/harness"

// lastSeen is the plan that ran when it was last read.
type lastSeen struct {
	plan  int
	known bool
}

func (c controller) notePlan() (int, error) {
	_, plan, err := c.bytes(planRegister)
	if err == nil {
		*harness.Lasting[lastSeen](c.Scenario) = lastSeen{plan, true}
	}
	return plan, err
}

func probe(s *harness.Scenario) error {
	err := registers.Probe(s)
	if err == nil {
		_, _ = open(s).notePlan() // if it stays unknown, every plan counts as running
	}
	return err
}

// impact is Writes for stored data. The clock, commands, outputs, forced detectors, signal
// timings, daylight saving and the running plan's parameters can change what road users see.
func impact(s *harness.Scenario, register uint16) harness.Impact {
	const firstPlan, lastPlan, perPlan = 688, 4655, 124
	if register >= firstPlan && register <= lastPlan {
		if running := harness.Lasting[lastSeen](s); running.known && running.plan != int(register-firstPlan)/perPlan+1 {
			return harness.Writes
		}
	}
	for _, data := range [][2]uint16{{14, 391}, {568, 687}, {23542, 28917}} {
		if register >= data[0] && register <= data[1] {
			return harness.Writes
		}
	}
	return harness.Disruptive
}
