package itc3

import (
	"fmt"
	"time"
)

// Plan is a traffic plan from 1 to 32, or one of the two states without a plan.
type Plan uint8

// What the controller reports in place of a plan.
const (
	PlanFlash Plan = 254
	PlanDark  Plan = 255
)

// PlanSource is who chose the plan.
type PlanSource uint8

// SituationSource is who chose the situation.
type SituationSource uint8

// The sources that an [Adapter] uses. [Meaning] names them all.
const (
	PlanByDefault          PlanSource      = 0
	PlanByWorkstation      PlanSource      = 6
	SituationByDefault     SituationSource = 0
	SituationByWorkstation SituationSource = 3
)

// Alarm is the gravest alarm that stands.
type Alarm uint8

// The alarms.
const (
	NoAlarm Alarm = iota
	MinorAlarm
	MajorAlarm
	MajorAlarmDark
)

// Operation is where the controller takes its orders from.
type Operation uint8

// The operations.
const (
	Local Operation = iota
	Central
	LocalFromPanel
)

// ControlStatus is how the controller is tied to others. [Meaning] names the values.
type ControlStatus uint8

// CoordinationFlags is the state of coordination and its sync signal, a bit each.
type CoordinationFlags uint8

// TimingMode says whether the controller runs on fixed time or is dimmed.
type TimingMode uint8

// The timing modes.
const (
	NormalTiming TimingMode = iota
	FixedTiming
	Dimming
)

// Mode is the command to run, flash or go dark.
type Mode uint8

// The modes.
const (
	Normal Mode = 1 + iota
	Flash
	Dark
)

// Force overrides a detector logic.
type Force uint8

// The ways to force.
const (
	NotForced Force = iota
	ForcedActive
	ForcedInactive
)

// GroupState is the state of a signal group.
type GroupState uint8

// The states. 13 is not defined.
const (
	StateRedYellow GroupState = iota
	StateMinGreen
	StateGreenRest
	StateGreenExtension
	StatePastEndGreen
	StateFlashingGreen
	StateYellow
	StateRedClearance
	StateRedRest
	StateRedRequest
	StateRedPriority
	StateRedPrivilege
	StateRedStopping
	_
	StateOff // start-up, dark or flash
	StateUnused
)

func (s GroupState) String() string { return Meaning(GroupStatus, int(s)) }

// Colour is what a road user sees.
type Colour string

// The colours.
const (
	Red          Colour = "red"
	RedAndYellow Colour = "red-yellow"
	Green        Colour = "green"
	Yellow       Colour = "yellow"
	Off          Colour = "off" // dark, or flashing yellow
)

// Colour returns what the group shows.
func (s GroupState) Colour() Colour {
	switch {
	case s == StateRedYellow:
		return RedAndYellow
	case s <= StateFlashingGreen:
		return Green
	case s == StateYellow:
		return Yellow
	case s <= StateRedStopping:
		return Red
	}
	return Off
}

// A Detector is the state of a detector logic.
type Detector struct {
	Active, Faulty bool
	Count          uint8
	Occupancy      uint8 // per cent
}

// Log is one of the five logs.
type Log uint8

// The logs, in the order of the map.
const (
	DetectorLog Log = iota
	LampLog
	GeneralLog
	EventLog
	PlanLog
)

// A LogEntry is one line of a log. The specification does not define its codes.
type LogEntry struct {
	Time time.Time
	Code uint16
	Info [4]uint16
}

var meanings = map[Name]map[int]string{
	AlarmState:   counted("none", "minor", "major", "major, signals dark"),
	CurrentPlan:  {int(PlanFlash): "flash", int(PlanDark): "dark"},
	LocalCentral: counted("local", "central", "local, from the panel"),
	Control:      counted("isolated", "reserved", "coordinated", "special coordination or centralised", "manual", "all red", "locally linked"),
	Timing:       counted("normal", "fixed time", "dimming"),
	ControlMode:  {int(Normal): "normal", int(Flash): "flash", int(Dark): "dark"},
	Forcing:      counted("not forced", "active", "inactive"),
	PlanFrom: counted("default", "forced", "failure mode", "manual", "local", "emergency", "workstation", "control block",
		"calendar", "external master, parallel", "external master, serial", "traffic actuation", "situation", "start-up",
		"UTC", "start-up, high priority", "Smart Plan", "mode priority"),
	SituationBy: counted("default", "forced", "emergency", "workstation", "control block", "external master, parallel",
		"external master, serial", "traffic actuation", "calendar", "start-up"),
	GroupStatus: counted("red/yellow", "minimum green", "green rest", "green extension", "past-end green", "flashing green",
		"yellow", "red clearance", "red rest", "red with request", "red priority", "red privilege", "red, stopping conflicts",
		"undefined", "start-up, dark or flash", "not used"),
}

func counted(words ...string) map[int]string {
	m := make(map[int]string, len(words))
	for i, w := range words {
		m[i] = w
	}
	return m
}

// Meaning writes a value, with its meaning if it is a code: "6 (yellow)".
func Meaning(name Name, value int) string {
	if meaning, known := meanings[name][value]; known {
		return fmt.Sprintf("%d (%s)", value, meaning)
	}
	return fmt.Sprint(value)
}
