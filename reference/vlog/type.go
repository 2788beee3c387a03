// Package vlog reads and writes V-Log, the event log of Dutch traffic controllers, as
// "V-Log protocol en definities" 3.0.1 describes it. Older versions are read too, and what
// newer ones add is kept as it is.
//
// A [Reader] turns a stream or file in any framing into [Message] values, a [Writer] does the
// reverse, and a [State] replays them. A [Logger] is the controller's side.
package vlog

import "fmt"

// Type is the first byte of a message. Most odd types give the status of all elements of
// one [Kind], and the even type after it gives changes.
type Type uint8

// The types of version 3.0.1.
const (
	TimeCorrection      Type = 0
	TimeReference       Type = 1
	Information         Type = 4
	DetectorStatus      Type = 5
	DetectorChange      Type = 6
	InputStatus         Type = 7
	InputChange         Type = 8
	PhaseStatus         Type = 9
	PhaseChange         Type = 10
	WantedOutputStatus  Type = 11
	WantedOutputChange  Type = 12
	SignalStatus        Type = 13
	SignalChange        Type = 14
	OutputStatus        Type = 15
	OutputChange        Type = 16
	WantedProgramStatus Type = 17
	WantedProgramChange Type = 18
	ProgramStatus       Type = 19
	ProgramChange       Type = 20
	ThermometerStatus   Type = 23
	ThermometerChange   Type = 24
	SpeedDetection      Type = 26
	KARDetection        Type = 28
	SelectiveDetection  Type = 30
	InstructionChange   Type = 32
	PriorityChange      Type = 34
	TimingChange        Type = 36
	WaitReasonStatus    Type = 37
	WaitReasonChange    Type = 38
	EnvironmentStatus   Type = 39
	EnvironmentChange   Type = 40
	WideInputStatus     Type = 41
	WideInputChange     Type = 42
	WideWantedStatus    Type = 43
	WideWantedChange    Type = 44
	WideOutputStatus    Type = 45
	WideOutputChange    Type = 46
	MultiInputStatus    Type = 53
	MultiInputChange    Type = 54
	MultiWantedStatus   Type = 55
	MultiWantedChange   Type = 56
	MultiOutputStatus   Type = 57
	MultiOutputChange   Type = 58
	ModuleStatus        Type = 59
	ModuleChange        Type = 60
	LengthDetection     Type = 62
	ConfigurationLine   Type = 125
	Checksum            Type = 127
	RealtimeChecksum    Type = 128
	firstUser, lastUser Type = 129, 254
)

// Kind is what the elements of a message are.
type Kind uint8

// The kinds. GUS is what the application wants and WUS what the controller does.
const (
	NoKind        Kind = iota
	Detectors          // values are a [Detection]
	Inputs             // 0 or 1
	Phases             // a [Phase], the GUS of a signal group
	WantedOutputs      // 0 or 1
	Signals            // a [Signal], the WUS of a signal group
	Outputs            // 0 or 1
	WantedProgram      // GPS: a [Program] at index 0, error bits at 1
	ActualProgram      // WPS: a [Program] at index 0, error bits at 1, the source at 2
	Thermometers       // bits, by signal group
	WaitReasons        // bits, by signal group
	Environment        // bits
	MultiInputs        // an int16
	MultiWanted        // an int16
	MultiOutputs       // an int16
	Modules            // the current module of each series
	Speeds             // a [Speed]
	Lengths            // a [Length]
	Instructions       // bits, by signal group
	Priorities         // bits, by signal group
	Timings            // the number of [Event] values of a signal group
	kinds
)

type shape uint8

const (
	opaque shape = iota
	stamped
	informing
	packed  // a status: values one after the other, as a stream of bits
	listed  // a status whose elements have an index
	changed // elements with an index, each in whole bytes
	records // of selective detection
	timing
	configuring
	summing
	summingLive
)

// A layout says how one type is coded. An element with an index has size bytes, of which
// the value takes the lowest bits.
type layout struct {
	name       string
	shape      shape
	kind       Kind
	size, bits uint8
	since      uint8 // the major version that brought it
}

var layouts = [256]layout{
	TimeCorrection:      {"time correction", stamped, NoKind, 0, 0, 3},
	TimeReference:       {"time reference", stamped, NoKind, 0, 0, 1},
	Information:         {"information", informing, NoKind, 0, 0, 2},
	DetectorStatus:      {"detector status", packed, Detectors, 0, 4, 1},
	DetectorChange:      {"detector change", changed, Detectors, 2, 8, 1},
	InputStatus:         {"input status", packed, Inputs, 0, 1, 1},
	InputChange:         {"input change", changed, Inputs, 1, 1, 1},
	PhaseStatus:         {"phase status", packed, Phases, 0, 12, 1},
	PhaseChange:         {"phase change", changed, Phases, 3, 16, 1},
	WantedOutputStatus:  {"wanted output status", packed, WantedOutputs, 0, 1, 1},
	WantedOutputChange:  {"wanted output change", changed, WantedOutputs, 1, 1, 1},
	SignalStatus:        {"signal status", packed, Signals, 0, 4, 1},
	SignalChange:        {"signal change", changed, Signals, 2, 8, 1},
	OutputStatus:        {"output status", packed, Outputs, 0, 1, 1},
	OutputChange:        {"output change", changed, Outputs, 1, 1, 1},
	WantedProgramStatus: {"wanted program status", packed, WantedProgram, 0, 4, 1},
	WantedProgramChange: {"wanted program change", changed, WantedProgram, 1, 4, 1},
	ProgramStatus:       {"program status", packed, ActualProgram, 0, 4, 1},
	ProgramChange:       {"program change", changed, ActualProgram, 1, 4, 1},
	ThermometerStatus:   {"thermometer status", packed, Thermometers, 0, 4, 1},
	ThermometerChange:   {"thermometer change", changed, Thermometers, 2, 8, 1},
	SpeedDetection:      {"speed detection", changed, Speeds, 3, 16, 1},
	KARDetection:        {"KAR detection", records, NoKind, 46, 0, 1},
	SelectiveDetection:  {"selective detection", records, NoKind, 9, 0, 1},
	InstructionChange:   {"instruction variables", changed, Instructions, 2, 8, 1},
	PriorityChange:      {"priority vehicle", changed, Priorities, 3, 16, 2},
	TimingChange:        {"phase timing", timing, Timings, 0, 0, 3},
	WaitReasonStatus:    {"wait reason status", packed, WaitReasons, 0, 16, 3},
	WaitReasonChange:    {"wait reason change", changed, WaitReasons, 3, 16, 3},
	EnvironmentStatus:   {"environment status", packed, Environment, 0, 8, 3},
	EnvironmentChange:   {"environment change", changed, Environment, 1, 8, 3},
	WideInputStatus:     {"wide input status", packed, Inputs, 0, 1, 3},
	WideInputChange:     {"wide input change", changed, Inputs, 2, 1, 3},
	WideWantedStatus:    {"wide wanted output status", packed, WantedOutputs, 0, 1, 3},
	WideWantedChange:    {"wide wanted output change", changed, WantedOutputs, 2, 1, 3},
	WideOutputStatus:    {"wide output status", packed, Outputs, 0, 1, 3},
	WideOutputChange:    {"wide output change", changed, Outputs, 2, 1, 3},
	MultiInputStatus:    {"multivalent input status", listed, MultiInputs, 4, 16, 3},
	MultiInputChange:    {"multivalent input change", changed, MultiInputs, 4, 16, 3},
	MultiWantedStatus:   {"multivalent wanted output status", listed, MultiWanted, 4, 16, 3},
	MultiWantedChange:   {"multivalent wanted output change", changed, MultiWanted, 4, 16, 3},
	MultiOutputStatus:   {"multivalent output status", listed, MultiOutputs, 4, 16, 3},
	MultiOutputChange:   {"multivalent output change", changed, MultiOutputs, 4, 16, 3},
	ModuleStatus:        {"module status", listed, Modules, 1, 5, 3},
	ModuleChange:        {"module change", changed, Modules, 1, 5, 3},
	LengthDetection:     {"length detection", changed, Lengths, 3, 16, 3},
	ConfigurationLine:   {"configuration line", configuring, NoKind, 0, 0, 3},
	Checksum:            {"checksum", summing, NoKind, 0, 0, 3},
	RealtimeChecksum:    {"real-time checksum", summingLive, NoKind, 0, 0, 3},
}

// Kind returns what the elements of such a message are.
func (t Type) Kind() Kind { return layouts[t].kind }

// IsStatus reports whether such a message gives all elements of its kind.
func (t Type) IsStatus() bool { return layouts[t].shape == packed || layouts[t].shape == listed }

// HasDelta reports whether such a message is timed from the last time reference.
func (t Type) HasDelta() bool {
	s := layouts[t].shape
	return s >= packed && s <= timing || s == summingLive
}

// IsUserDefined reports whether the type is left to application programmers.
func (t Type) IsUserDefined() bool { return t >= firstUser && t <= lastUser }

// Since returns the version that brought the type. It is zero for one that 3.0.1 does not define.
func (t Type) Since() Version { return Version{Major: layouts[t].since} }

func (t Type) String() string {
	switch {
	case layouts[t].name != "":
		return layouts[t].name
	case t.IsUserDefined():
		return "user-defined"
	}
	return "unknown"
}

// A Version is that of the protocol. The zero Version is one that is not known.
type Version struct{ Major, Minor, Patch uint8 }

// Before reports whether v is older than other.
func (v Version) Before(other Version) bool { return v.rank() < other.rank() }

func (v Version) rank() int { return int(v.Major)<<16 | int(v.Minor)<<8 | int(v.Patch) }

func (v Version) String() string { return fmt.Sprintf("%d.%d.%d", v.Major, v.Minor, v.Patch) }

// ParseVersion reads 3.0.1, or 1.0 as the oldest controllers write it.
func ParseVersion(text string) (Version, error) {
	var v Version
	for _, full := range []string{text, text + ".0"} {
		if _, err := fmt.Sscanf(full, "%d.%d.%d", &v.Major, &v.Minor, &v.Patch); err == nil && v.Major > 0 && v.String() == full {
			return v, nil
		}
	}
	return Version{}, fmt.Errorf("%.20q is no version such as 3.0.1", text)
}
