package tlcmodbus

import (
	"encoding/binary"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/planparam"
	"github.com/roadworthy/roadworthy/reference/tlcmodbus"
	"github.com/roadworthy/roadworthy/steps/internal/modbussteps"
)

var planSelect = setting.Bool("plan-select", false, "the vendor confirms that writing 40100 alone changes no plan, and selects the one that 30501 shows")

// Prepare implements [cabinetsteps.Preparer]. A plan is put back from what 30501 showed, so
// if that were another plan's, the old values would be lost.
func (c *controller) Prepare(running, plan int) error {
	if !planSelect.Get(c.Settings()) {
		return harness.Skipf("the tender does not say that 40100 selects the plan that 30501 shows; if the vendor confirms it, set plan-select=true")
	}
	selected, err := c.found(selectPlanRegister, 0)
	if err == nil && selected != 0 {
		err = c.Restore(harness.Disruptive, "write 0x%04X to the tender's register %d", selected, selectPlanRegister)
	}
	if err != nil || plan == running {
		return err
	}
	var shown [3]planparam.Values
	for i, number := range []int{plan, running, plan} {
		if shown[i], err = c.Upload(number); err != nil {
			return err
		}
	}
	if shown[0] == shown[1] || shown[0] != shown[2] {
		return harness.Skipf("30501 does not tell plan %d from plan %d, so a change could not be undone for certain; name a plan with other values in spare-plan", plan, running)
	}
	return nil
}

// RunningPlan implements [cabinetsteps.Carrier].
func (c *controller) RunningPlan() (int, error) {
	register, err := c.one(planRegister)
	if err == nil && register&0xFF == 0 {
		return 0, harness.Skipf("the controller reports plan 0")
	}
	return int(register & 0xFF), err
}

// Upload implements [cabinetsteps.Carrier].
func (c *controller) Upload(plan int) (values planparam.Values, err error) {
	if err := c.put(selectPlanRegister, uint16(plan)); err != nil {
		return values, err
	}
	// Nothing tells when the table has changed to that plan.
	if err := c.Wait(modbussteps.Apply.Get(c.Settings())); err != nil {
		return values, err
	}
	words, err := c.get(parameterRegister, tlcmodbus.PlanTable.Size())
	for i, word := range words {
		binary.LittleEndian.PutUint16(values[2*i:], word)
	}
	return values, err
}

// Download implements [cabinetsteps.Carrier].
func (c *controller) Download(plan int, values *planparam.Values, changed int) error {
	if changed > tlcmodbus.PlanParameters {
		return harness.NotApplicablef("the map has no parameter %d", changed)
	}
	return c.putBytes(selectPlanRegister, append([]byte{byte(plan), 0}, values[:tlcmodbus.PlanParameters]...))
}
