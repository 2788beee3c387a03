package itc3

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/roadworthy/roadworthy/fakes/itc3"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/setting"
	reference "github.com/roadworthy/roadworthy/reference/itc3"
	"github.com/roadworthy/roadworthy/steps/internal/modbussteps"
)

// The registers that steps consult to learn the controller's state.
const (
	alarmRegister     = 8005
	plansRegister     = 8008
	groupsRegister    = 8009
	clockRegister     = 8010
	planRegister      = 8015
	situationRegister = 8016
	modeRegister      = 8017
	timingRegister    = 8018
	cycleRegister     = 8020
	groupRegister     = 8022
)

type (
	bits   = modbussteps.Bits
	values = modbussteps.Values
)

// controller is the base of every world in this suite.
type controller struct{ *modbussteps.Wire }

func open(s *harness.Scenario) controller { return controller{modbussteps.Open(s)} }

// bytes returns the two bytes of a register.
func (c controller) bytes(address uint16) (high, low int, err error) {
	register, err := c.ReadOne(address)
	return int(register >> 8), int(register & 0xFF), err
}

// inTime waits for check to pass, for as long as a change of plan or mode may take.
func (c controller) inTime(check func() error) error {
	return c.Eventually(changeOver.Get(c.Settings()), modbussteps.Pause, check)
}

var statusSteps = harness.Vocabulary(open,
	harness.Do3("{bits} of register {address} is what the panel gives for {item}", controller.matchesPanel),
	harness.Do3("{bits} of register {address} changes over to {values}", controller.changesOver),
	harness.Do2("holding register {address} changes within {duration}", controller.changes),
	harness.Do("the controller runs a plan with a cycle", controller.requireCycle),
	harness.Do1("{bits} of the alarm status is clear", controller.requireClear),
	harness.Do4("for {duration} the state of each group from {first} to {last} is {values}", controller.statesStay),
	harness.Do1("every group in use changes over to state {values}", controller.statesChangeOver),
	harness.Do1("the states of the first {count} groups agree with their lamps", controller.matchesLamps),
)

func (c controller) matchesPanel(part bits, address uint16, item string) error {
	answer, err := c.Act(harness.ReadOnly, itc3.Panel.With(item))
	if err != nil {
		return err
	}
	want, err := setting.ParseInt(answer)
	if err != nil {
		return fmt.Errorf("the rig's answer: %w", err)
	}
	register, err := c.ReadOne(address)
	if err == nil && part.Of(register) != want {
		return harness.Failf("%s of register %d is not the controller's %s", part, address, item).Want(strconv.Itoa(want), strconv.Itoa(part.Of(register)))
	}
	return err
}

func (c controller) changesOver(part bits, address uint16, want values) error {
	return c.inTime(func() error {
		register, err := c.ReadOne(address)
		if err == nil && !want.Has(part.Of(register)) {
			return harness.Failf("%s of register %d did not change over within %s", part, address, changeOver.Get(c.Settings())).
				Want(want.String(), strconv.Itoa(part.Of(register)))
		}
		return err
	})
}

func (c controller) changes(address uint16, limit time.Duration) error {
	before, err := c.ReadOne(address)
	if err != nil {
		return err
	}
	return c.Eventually(limit, modbussteps.Pause, func() error {
		now, err := c.ReadOne(address)
		if err == nil && now == before {
			return harness.Failf("register %d stayed at 0x%04X for %s", address, before, limit)
		}
		return err
	})
}

func (c controller) requireCycle() error {
	_, plan, err := c.bytes(planRegister)
	if err != nil {
		return err
	}
	cycle, _, err := c.bytes(cycleRegister)
	if err == nil && (cycle == 0 || plan > reference.MaxPlans) {
		return harness.NotApplicablef("the controller is not running a plan with a cycle")
	}
	return err
}

func (c controller) requireClear(part bits) error {
	register, err := c.ReadOne(alarmRegister)
	if err == nil && part.Of(register) != 0 {
		return harness.Skipf("%s of the alarm status is already set; mend that fault first", part)
	}
	return err
}

// states returns the states of the first n groups.
func (c controller) states(n int) ([]reference.GroupState, error) {
	words, err := c.Read(groupRegister, (n+3)/4)
	if err != nil {
		return nil, err
	}
	states := make([]reference.GroupState, n)
	for i := range states {
		states[i] = reference.GroupState(words[i/4] >> (4 * (i % 4)) & 0xF)
	}
	return states, nil
}

func wrongState(group int, state reference.GroupState, want values) *harness.Failure {
	return harness.Failf("group %d has the wrong state", group).Want(want.String(), state.String())
}

func (c controller) statesStay(d time.Duration, first, last int, want values) error {
	if first < 1 || last < first || last > reference.MaxGroups {
		return fmt.Errorf("groups are numbered from 1 to %d", reference.MaxGroups)
	}
	for end := c.Now().Add(d); ; {
		states, err := c.states(last)
		if err != nil {
			return err
		}
		for i, state := range states[first-1:] {
			if !want.Has(int(state)) {
				return wrongState(first+i, state, want)
			}
		}
		if !c.Now().Before(end) {
			return nil
		}
		if err := c.Wait(modbussteps.Pause); err != nil {
			return err
		}
	}
}

// groups returns the number of configured groups.
func (c controller) groups() (int, error) {
	_, n, err := c.bytes(groupsRegister)
	if err == nil && (n < 1 || n > reference.MaxGroups) {
		err = harness.Failf("the number of groups is impossible").Want("1 to 96", strconv.Itoa(n)).Under("ITC3-1.2.5.6-1")
	}
	return n, err
}

func (c controller) statesChangeOver(want values) error {
	n, err := c.groups()
	if err != nil {
		return err
	}
	return c.inTime(func() error {
		states, err := c.states(n)
		used := func(s reference.GroupState) bool { return s != reference.StateUnused }
		if err == nil && !slices.ContainsFunc(states, used) {
			return harness.Failf("no group is in use")
		}
		if i := slices.IndexFunc(states, func(s reference.GroupState) bool { return used(s) && !want.Has(int(s)) }); i >= 0 {
			return wrongState(i+1, states[i], want)
		}
		return err
	})
}

// lampTries is how often a group's lamps are looked at if it changes while they are.
const lampTries = 5

func (c controller) matchesLamps(count int) error {
	n, err := c.groups()
	for group := 1; group <= min(n, count) && err == nil; group++ {
		err = c.matchesLamp(group)
	}
	return err
}

// matchesLamp reads the state before and after the look, which counts only if both agree.
func (c controller) matchesLamp(group int) error {
	for range lampTries {
		before, err := c.states(group)
		if err != nil || before[group-1] == reference.StateUnused {
			return err
		}
		seen, err := c.Act(harness.ReadOnly, itc3.Lamps.With(strconv.Itoa(group)))
		if err != nil {
			return err
		}
		after, err := c.states(group)
		if err != nil {
			return err
		}
		if state := after[group-1]; state.Colour() == reference.Colour(seen) {
			return nil
		} else if state.Colour() == before[group-1].Colour() {
			return harness.Failf("the state of group %d is not what its lamps show", group).Want("a state for "+seen, state.String())
		}
	}
	return harness.Skipf("group %d changed each time that its lamps were looked at", group)
}
