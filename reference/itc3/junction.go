package itc3

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"time"
)

// JunctionConfig says what a [Junction] has.
type JunctionConfig struct {
	Groups, Detectors, Plans, Situations uint8
	BackplaneID, Address                 uint16
}

// The codes that a Junction logs. They are its own: the specification defines none.
const (
	codeStarted uint16 = 1 + iota
	codeFault
	codeMended
	codeClockSet
	codePlan
	codeMode
)

// A Junction is a small fixed-time [Controller] that runs its groups in up to four
// stages, by the times in its parameters. The methods beyond that interface are its
// physical side; call Advance before them too.
type Junction struct {
	config     JunctionConfig
	now        time.Time
	skew       time.Duration
	parameters Parameters
	logs       [PlanLog + 1][]LogEntry

	plan            Plan
	planSource      PlanSource
	situation       uint8
	situationSource SituationSource
	cycle           uint8 // overrides the plan's, unless 0
	fixedTime       bool
	mode            Mode
	signals         signals

	detectors       []detector
	sampled         time.Time // when occupancy last was
	lampFaults      [MaxGroups]bool
	inputs, outputs [MaxInputs]bool
}

type detector struct {
	occupied, faulty bool
	force            Force
	count            uint8
	history          uint64 // a bit for each second, the latest lowest
}

func (d *detector) active() bool {
	return d.force == ForcedActive || d.force == NotForced && d.occupied
}

// NewJunction returns a junction that is running plan 1.
func NewJunction(now time.Time, config JunctionConfig) (*Junction, error) {
	if config.Groups < 1 || config.Groups > MaxGroups || config.Plans < 1 || config.Plans > MaxPlans ||
		config.Situations < 1 || config.Situations > MaxSituations {
		return nil, fmt.Errorf("a junction has 1 to %d groups, 1 to %d plans and 1 to %d situations", MaxGroups, MaxPlans, MaxSituations)
	}
	j := &Junction{config: config, now: now, sampled: now, plan: 1, situation: 1, mode: Normal, detectors: make([]detector, config.Detectors)}
	var err error
	set := func(name Name, value int, index ...int) { err = cmp.Or(err, j.parameters.Set(name, value, index...)) }
	for group := 1; group <= int(config.Groups); group++ {
		set(SignalType, 0x0101, group)
		set(RedYellow, 10, group)
		set(MinGreen, 40, group)
		set(MinYellow, 30, group)
		set(MinRed, 20, group)
	}
	for plan := 1; plan <= int(config.Plans); plan++ {
		set(StartStage, 1, plan)
		set(PlanCycle, 55+5*plan, plan)
	}
	j.enter(minGreen, now)
	j.signals.cycleStart = now
	j.log(GeneralLog, codeStarted, 0)
	j.log(PlanLog, codePlan, uint16(j.plan))
	return j, err
}

// Advance implements [Controller].
func (j *Junction) Advance(now time.Time) {
	j.runSignals(now)
	if seconds := now.Sub(j.sampled) / time.Second; seconds > 0 {
		j.sampled = j.sampled.Add(seconds * time.Second)
		for i := range j.detectors {
			d := &j.detectors[i]
			if d.history <<= seconds; d.active() {
				d.history |= 1<<seconds - 1
			}
		}
	}
	j.now = now
}

func (j *Junction) clock() time.Time { return j.now.Add(j.skew).UTC() }

func (j *Junction) log(log Log, code, info uint16) {
	j.Record(log, LogEntry{Time: j.clock(), Code: code, Info: [4]uint16{info}})
}

// Record adds an entry to a log, which keeps the last 200.
func (j *Junction) Record(log Log, entry LogEntry) {
	if len(j.logs[log]) == MaxLogEntries {
		j.logs[log] = slices.Delete(j.logs[log], 0, 1)
	}
	j.logs[log] = append(j.logs[log], entry)
}

// Status implements [Controller].
func (j *Junction) Status() Status {
	s := Status{
		LampError:     slices.Contains(j.lampFaults[:], true),
		DetectorError: slices.ContainsFunc(j.detectors, func(d detector) bool { return d.faulty }),
		BackplaneID:   j.config.BackplaneID, Address: j.config.Address,
		Plans: j.config.Plans, Situations: j.config.Situations, Groups: j.config.Groups, Detectors: j.config.Detectors,
		Time: j.clock(), Plan: j.plan, PlanSource: j.planSource, Situation: j.situation, SituationSource: j.situationSource,
		Cycle: j.cycleLength(),
	}
	if s.LampError || s.DetectorError {
		s.Alarm = MinorAlarm
	}
	if j.planSource == PlanByWorkstation {
		s.Operation = Central
	}
	if j.fixedTime {
		s.Timing = FixedTiming
	}
	s.BaseCounter = uint8(uint64(s.Time.Unix()) % uint64(max(s.Cycle, 1)))
	switch {
	case j.signals.phase != off:
		s.PlanCounter = uint8(min(j.now.Sub(j.signals.cycleStart)/time.Second, 255))
		s.Stage, s.NextStage = uint8(j.signals.stage+1), uint8((j.signals.stage+1)%j.stages()+1)
	case j.mode == Dark:
		s.Plan = PlanDark
	default:
		s.Plan = PlanFlash
	}
	return s
}

func (j *Junction) cycleLength() uint8 { return cmp.Or(j.cycle, j.signals.planCycle) }

// Detector implements [Controller]. The count wraps at 256; the occupancy is of the last minute.
func (j *Junction) Detector(n int) Detector {
	if n < 1 || n > len(j.detectors) {
		return Detector{}
	}
	d := &j.detectors[n-1]
	return Detector{d.active(), d.faulty, d.count, uint8(bits.OnesCount64(d.history&(1<<60-1)) * 100 / 60)}
}

// Input implements [Controller].
func (j *Junction) Input(n int) bool { return j.inputs[n-1] }

// Output reports whether a digital output is on.
func (j *Junction) Output(n int) bool { return j.outputs[n-1] }

// Log implements [Controller].
func (j *Junction) Log(log Log) []LogEntry { return j.logs[log] }

// Parameters implements [Controller].
func (j *Junction) Parameters() *Parameters { return &j.parameters }

// SetParameter implements [Controller].
func (j *Junction) SetParameter(name Name, value int, index ...int) error {
	return j.parameters.Set(name, value, index...)
}

// SetTime implements [Controller].
func (j *Junction) SetTime(t time.Time) error {
	j.skew = t.Sub(j.now)
	j.log(EventLog, codeClockSet, 0)
	return nil
}

// SelectPlan implements [Controller]. It refuses a plan or situation that is not configured.
func (j *Junction) SelectPlan(plan Plan, situation uint8) error {
	if plan < 1 || uint8(plan) > j.config.Plans || situation > j.config.Situations {
		return fmt.Errorf("plan %d with situation %d is not configured", plan, situation)
	}
	if situation != 0 {
		j.situation, j.situationSource = situation, SituationByWorkstation
	}
	if j.planSource = PlanByWorkstation; plan != j.plan {
		j.plan, j.cycle = plan, 0
		j.signals.planCycle = uint8(j.parameters.Get(PlanCycle, int(plan)))
		j.log(PlanLog, codePlan, uint16(plan))
	}
	return nil
}

// SetCycle implements [Controller]. The length holds until the plan changes.
func (j *Junction) SetCycle(seconds uint8, fixedTime bool) error {
	j.cycle, j.fixedTime = seconds, fixedTime
	return nil
}

// SetMode implements [Controller]. A green that has begun gets its minimum and its yellow first.
func (j *Junction) SetMode(mode Mode) error {
	if mode == j.mode {
		return nil
	}
	j.mode = mode
	j.log(EventLog, codeMode, uint16(mode))
	if j.signals.phase == extension || j.signals.phase == off {
		j.signals.until = j.now
		j.runSignals(j.now)
	}
	return nil
}

// SetOutput implements [Controller].
func (j *Junction) SetOutput(n int, on bool) error {
	j.outputs[n-1] = on
	return nil
}

// SetInput switches a digital input.
func (j *Junction) SetInput(n int, on bool) { j.inputs[n-1] = on }

// ForceDetector implements [Controller]. A logic that is not configured is left alone.
func (j *Junction) ForceDetector(n int, force Force) error {
	j.changeDetector(n, func(d *detector) { d.force = force })
	return nil
}

// Occupy puts a vehicle on a detector, or takes it off.
func (j *Junction) Occupy(n int, occupied bool) {
	j.changeDetector(n, func(d *detector) { d.occupied = occupied })
}

// BreakDetector breaks a detector, or mends it.
func (j *Junction) BreakDetector(n int, broken bool) {
	j.changeDetector(n, func(d *detector) { j.setFault(&d.faulty, broken, DetectorLog, n) })
}

// BreakLamp breaks a lamp of a group, or mends it.
func (j *Junction) BreakLamp(group int, broken bool) {
	j.setFault(&j.lampFaults[group-1], broken, LampLog, group)
}

func (j *Junction) setFault(fault *bool, broken bool, log Log, n int) {
	if *fault == broken {
		return
	}
	code := codeMended
	if *fault = broken; broken {
		code = codeFault
	}
	j.log(log, code, uint16(n))
}

func (j *Junction) changeDetector(n int, change func(*detector)) {
	if n < 1 || n > len(j.detectors) {
		return
	}
	d := &j.detectors[n-1]
	was := d.active()
	if change(d); d.active() && !was {
		d.count++
	}
}
