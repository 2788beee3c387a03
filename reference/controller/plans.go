package controller

import (
	"cmp"
	"fmt"

	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/planparam"
)

// MaxPlans is the highest number that a plan can have.
const MaxPlans = 255

type plans struct {
	stored          []*storedPlan // by number less one; nil for a number that has no plan
	cycleParameter  int           // its number, or 0 if the table has none
	plan, localPlan int
	cycle           uint8 // overrides the plan's, unless 0
	revision        int
}

type storedPlan struct {
	cycle  uint8
	values planparam.Values
}

var inbar = planparam.Inbar()

func (c *Controller) makePlans(config Config) error {
	table := cmp.Or(config.Table, inbar)
	cycleTime, _ := table.Named(planparam.CycleTime)
	c.cycleParameter = cycleTime.Number
	designed := config.Junction.Plans
	if len(designed) == 0 {
		for i := range cmp.Or(config.Plans, 4) {
			designed = append(designed, junction.Plan{Number: i + 1, Cycle: junction.Tenths(60+5*(i%16)) * junction.Second})
		}
	}
	var sensible planparam.Values
	for _, p := range table.Parameters {
		if sensible[p.Number-1] = p.Least; p.Mandatory {
			sensible[p.Number-1] = 1
		}
	}
	for _, p := range designed {
		if p.Number < 1 || p.Number > MaxPlans || p.Cycle < 1 || p.Cycle > junction.MaxTime {
			return fmt.Errorf("plan %d with a cycle of %s: want a number from 1 to %d and a cycle of up to %s", p.Number, p.Cycle, MaxPlans, junction.MaxTime)
		}
		c.stored = append(c.stored, make([]*storedPlan, max(0, p.Number-len(c.stored)))...)
		c.stored[p.Number-1] = &storedPlan{values: sensible}
		c.SetPlanCycle(p.Number, Seconds(p.Cycle))
	}
	if len(designed) == 0 {
		return fmt.Errorf("a controller cannot have %d plans", config.Plans)
	}
	c.plan, c.localPlan = designed[0].Number, designed[0].Number
	c.reschedule()
	return nil
}

func (c *Controller) reschedule() {
	cycle := junction.Tenths(cmp.Or(c.cycle, c.stored[c.plan-1].cycle)) * junction.Second
	for _, n := range c.nodes {
		n.follow(n.plan(c.plan, cycle))
		cycle = n.Cycle() // the second node keeps in step with the first
	}
}

// Plans returns the highest number of a plan.
func (c *Controller) Plans() int { return len(c.stored) }

// HasPlan reports whether there is a plan of that number.
func (c *Controller) HasPlan(number int) bool {
	return number >= 1 && number <= len(c.stored) && c.stored[number-1] != nil
}

// Plan returns the number of the plan that runs.
func (c *Controller) Plan() int { return c.plan }

func (c *Controller) run(number int) {
	if number != c.plan {
		c.plan, c.cycle = number, 0
		c.reschedule()
		c.record(PlanChanged, number)
	}
}

// SelectPlan runs a plan at a central system's order, which ends [Local] mode.
func (c *Controller) SelectPlan(number int) error {
	if !c.HasPlan(number) {
		return fmt.Errorf("there is no plan %d", number)
	}
	c.SetMode(max(c.mode, Central))
	c.run(number)
	return nil
}

// SetLocalPlan makes a plan the controller's own choice, as at its panel, and runs it in [Local] mode.
func (c *Controller) SetLocalPlan(number int) error {
	if !c.HasPlan(number) {
		return fmt.Errorf("there is no plan %d", number)
	}
	c.localPlan = number
	c.SetMode(Local)
	return nil
}

// SetCycle sets the length of the cycle until the plan changes. 0 leaves it to the plan.
func (c *Controller) SetCycle(seconds uint8) {
	c.cycle = seconds
	c.reschedule()
}

// PlanCycle returns the cycle time that is stored for a plan, in seconds.
func (c *Controller) PlanCycle(number int) uint8 {
	if !c.HasPlan(number) {
		return 0
	}
	return c.stored[number-1].cycle
}

// SetPlanCycle stores the cycle time of a plan, if there is one of that number.
func (c *Controller) SetPlanCycle(number int, seconds uint8) {
	if !c.HasPlan(number) {
		return
	}
	p := c.stored[number-1]
	if c.revision++; c.cycleParameter > 0 {
		p.values[c.cycleParameter-1] = seconds
	}
	changed := p.cycle != seconds
	if p.cycle = seconds; changed && number == c.plan {
		c.reschedule()
	}
}

// Parameters returns the parameters of a plan. They are zero if there is none of that number.
func (c *Controller) Parameters(number int) planparam.Values {
	if !c.HasPlan(number) {
		return planparam.Values{}
	}
	return c.stored[number-1].values
}

// SetParameters stores parameters of a plan, from the one numbered first. They come in
// pieces, so they are not checked for sense. Only the cycle time has an effect.
func (c *Controller) SetParameters(number, first int, values []byte) error {
	if !c.HasPlan(number) || first < 1 || first-1+len(values) > planparam.Size {
		return fmt.Errorf("there are no %d parameters from number %d in plan %d", len(values), first, number)
	}
	p := c.stored[number-1]
	copy(p.values[first-1:], values)
	if c.revision++; c.cycleParameter > 0 {
		c.SetPlanCycle(number, p.values[c.cycleParameter-1])
	}
	return nil
}

// Revision changes whenever a plan's parameters or cycle time are stored.
func (c *Controller) Revision() int { return c.revision }
