package itc3

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/controller"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// Identity is what an ITC-3 is configured with beyond its junction and plans.
type Identity struct {
	Situations           uint8
	BackplaneID, Address uint16
}

// An Adapter makes the main node of a shared controller a [Controller]. It keeps what only an
// ITC-3 has: situations, five logs, inputs, outputs and stored parameters. Of those, a plan's
// cycle, plan parameters and maximum greens and the group times go to the shared controller; the rest have no effect.
type Adapter struct {
	shared     *controller.Controller
	node       *controller.Node
	identity   Identity
	parameters Parameters
	revision   int // of the shared plans in parameters
	logs       [PlanLog + 1][]LogEntry

	situation       uint8
	situationSource SituationSource
	fixedTime       bool
	inputs, outputs [MaxInputs]bool
}

// NewAdapter returns the ITC-3 side of a controller.
func NewAdapter(shared *controller.Controller, identity Identity) (*Adapter, error) {
	a := &Adapter{shared: shared, node: shared.Nodes()[0], identity: identity, situation: 1}
	j := a.node.Junction()
	if len(j.Groups) > MaxGroups || shared.Plans() > MaxPlans || identity.Situations < 1 || identity.Situations > MaxSituations {
		return nil, fmt.Errorf("an ITC-3 has up to %d groups, plans numbered up to %d, and 1 to %d situations", MaxGroups, MaxPlans, MaxSituations)
	}
	for i, g := range j.Groups {
		times := map[Name]junction.Tenths{RedYellow: g.RedYellow, MinGreen: g.MinGreen, GreenFlash: g.FlashingGreen, MinYellow: g.MinYellow, MinRed: g.MinRed}
		for name, t := range times {
			a.store(name, int(min(t, 255)), i+1)
		}
		a.store(SignalType, 0x0101, i+1)
	}
	for plan := 1; plan <= shared.Plans(); plan++ {
		a.store(StartStage, 1, plan)
	}
	for _, e := range shared.Journal() {
		a.log(e)
	}
	a.log(controller.Event{Time: shared.Clock(), Kind: controller.PlanChanged, Number: shared.Plan()})
	shared.Follow(a.log)
	return a, nil
}

// store sets a parameter that is known to exist and to hold the value.
func (a *Adapter) store(name Name, value int, index ...int) {
	_ = a.parameters.Set(name, value, index...)
}

func (a *Adapter) log(e controller.Event) {
	log := EventLog
	switch e.Kind {
	case controller.Started:
		log = GeneralLog
	case controller.LampFault, controller.LampMended:
		log = LampLog
	case controller.DetectorFault, controller.DetectorMended:
		log = DetectorLog
	case controller.PlanChanged:
		log = PlanLog
	default:
	}
	a.Record(log, LogEntry{Time: e.Time, Code: uint16(e.Kind), Info: [4]uint16{uint16(e.Number)}})
}

// Record adds an entry to a log, which keeps the last 200.
func (a *Adapter) Record(log Log, entry LogEntry) {
	if len(a.logs[log]) == MaxLogEntries {
		a.logs[log] = slices.Delete(a.logs[log], 0, 1)
	}
	a.logs[log] = append(a.logs[log], entry)
}

// Advance implements [Controller].
func (a *Adapter) Advance(now time.Time) { a.shared.Advance(now) }

// Status implements [Controller].
func (a *Adapter) Status() Status {
	c, j := a.shared, a.node.Junction()
	s := Status{
		LampError: a.node.LampFault(), DetectorError: c.DetectorFault(), BackplaneID: a.identity.BackplaneID, Address: a.identity.Address,
		Plans: uint8(c.Plans()), Situations: a.identity.Situations, Groups: uint8(len(j.Groups)), Detectors: uint8(min(len(j.Detectors), 255)),
		Time: c.Clock(), Plan: Plan(c.Plan()), Situation: a.situation, SituationSource: a.situationSource, Cycle: controller.Seconds(a.node.Cycle()),
	}
	if s.LampError || s.DetectorError {
		s.Alarm = MinorAlarm
	}
	if c.Mode() != controller.Local {
		s.PlanSource, s.Operation = PlanByWorkstation, Central
	}
	const coordinated, manual = 2, 4
	if c.Hand() {
		s.Control = manual
	} else if c.Mode() == controller.Synchronised {
		s.Control = coordinated
	}
	if a.fixedTime {
		s.Timing = FixedTiming
	}
	s.BaseCounter = uint8(uint64(s.Time.Unix()) % uint64(max(s.Cycle, 1)))
	switch a.node.Operation() {
	case controller.On:
		stage, _, of := a.node.Stage()
		s.PlanCounter, s.Stage, s.NextStage = controller.Seconds(a.node.Position()), uint8(stage), uint8(stage%of+1)
	case controller.Dark:
		s.Plan = PlanDark
	case controller.Flashing:
		s.Plan = PlanFlash
	}
	return s
}

// Group implements [Controller].
func (a *Adapter) Group(n int) GroupState {
	j, process := a.node.Junction(), a.node.Process()
	if n < 1 || n > len(j.Groups) {
		return StateUnused
	}
	if a.node.Operation() != controller.On {
		return StateOff
	}
	switch age, times := process.Age(n-1), &j.Groups[n-1]; process.Aspects()[n-1] {
	case junction.RedYellow:
		return StateRedYellow
	case junction.Green:
		if age < times.MinGreen {
			return StateMinGreen
		}
		return StateGreenExtension
	case junction.FlashingGreen:
		return StateFlashingGreen
	case junction.Yellow:
		return StateYellow
	default:
		if age < times.MinRed {
			return StateRedClearance
		}
	}
	for i, input := range process.Inputs() {
		if input&cif.Occupied != 0 && j.Detectors[i].Group == n-1 {
			return StateRedRequest
		}
	}
	return StateRedRest
}

// Detector implements [Controller]. The count wraps at 256; the occupancy is of the last minute.
func (a *Adapter) Detector(n int) Detector {
	if n > len(a.node.Junction().Detectors) {
		return Detector{}
	}
	d := a.shared.Detector(n - 1)
	return Detector{d.Active, d.Faulty, uint8(d.Total.Count), controller.Tally{Busy: d.LastMinute}.Occupancy(60 * junction.Second)}
}

// Input implements [Controller].
func (a *Adapter) Input(n int) bool { return a.inputs[n-1] }

// SetInput switches a digital input.
func (a *Adapter) SetInput(n int, on bool) { a.inputs[n-1] = on }

// Output reports whether a digital output is on.
func (a *Adapter) Output(n int) bool { return a.outputs[n-1] }

// SetOutput implements [Controller].
func (a *Adapter) SetOutput(n int, on bool) error {
	a.outputs[n-1] = on
	return nil
}

// Log implements [Controller].
func (a *Adapter) Log(log Log) []LogEntry { return a.logs[log] }

// Parameters implements [Controller].
func (a *Adapter) Parameters() *Parameters {
	if a.revision == a.shared.Revision() {
		return &a.parameters
	}
	a.revision = a.shared.Revision()
	const registers = 124
	for plan := 1; plan <= a.shared.Plans(); plan++ {
		if !a.shared.HasPlan(plan) {
			continue
		}
		a.store(PlanCycle, int(a.shared.PlanCycle(plan)), plan)
		first, _ := storedMap.Find(PlanParameter, plan, 1) // the plan is at most MaxPlans
		values := a.shared.Parameters(plan)
		for i := range uint16(registers) {
			a.parameters.setRegister(first.Register+i, join(values[2*i+1], values[2*i]))
		}
	}
	return &a.parameters
}

// SetParameter implements [Controller].
func (a *Adapter) SetParameter(name Name, value int, index ...int) error {
	switch err := a.parameters.Set(name, value, index...); {
	case err != nil:
		return err
	case name == PlanCycle:
		a.shared.SetPlanCycle(index[0], uint8(value))
	case name == PlanParameter && a.shared.HasPlan(index[0]):
		return a.shared.SetParameters(index[0], index[1], []byte{byte(value)})
	case name == MaxGreen && index[1] <= len(a.node.Junction().Groups):
		a.shared.SetMaxGreen(index[0], index[1]-1, junction.Tenths(value)*junction.Second)
	case slices.Contains([]Name{RedYellow, MinGreen, GreenFlash, MinYellow, MinRed}, name):
		stored := func(name Name) junction.Tenths { return junction.Tenths(a.parameters.Get(name, index[0])) }
		a.node.SetTimes(index[0]-1, junction.Group{
			RedYellow: stored(RedYellow), MinGreen: stored(MinGreen), FlashingGreen: stored(GreenFlash), MinYellow: stored(MinYellow), MinRed: stored(MinRed),
		})
	}
	return nil
}

// SetTime implements [Controller].
func (a *Adapter) SetTime(t time.Time) error {
	a.shared.SetClock(t)
	return nil
}

// SelectPlan implements [Controller]. It refuses a plan or situation that is not configured.
func (a *Adapter) SelectPlan(plan Plan, situation uint8) error {
	if situation > a.identity.Situations {
		return fmt.Errorf("there is no situation %d", situation)
	}
	err := a.shared.SelectPlan(int(plan))
	if err == nil && situation != 0 {
		a.situation, a.situationSource = situation, SituationByWorkstation
	}
	return err
}

// SetCycle implements [Controller]. The length holds until the plan changes.
func (a *Adapter) SetCycle(seconds uint8, fixedTime bool) error {
	a.shared.SetCycle(seconds)
	a.shared.SetFixedTime(fixedTime)
	a.fixedTime = fixedTime
	return nil
}

// SetMode implements [Controller].
func (a *Adapter) SetMode(mode Mode) error {
	a.node.Switch(map[Mode]controller.Operation{Normal: controller.On, Flash: controller.Flashing, Dark: controller.Dark}[mode])
	return nil
}

// ForceDetector implements [Controller]. A logic that is not configured is left alone.
func (a *Adapter) ForceDetector(n int, force Force) error {
	if n <= len(a.node.Junction().Detectors) {
		a.shared.Force(n-1, map[Force]controller.Override{ForcedActive: controller.Active, ForcedInactive: controller.Inactive}[force])
	}
	return nil
}
