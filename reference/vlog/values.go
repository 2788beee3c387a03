package vlog

import (
	"fmt"
	"strconv"
	"strings"
)

// Signal is what a signal group shows.
type Signal uint16

// The signals.
const (
	Red Signal = iota
	Green
	Yellow
	FlashingWhite
	Dark
	FlashingYellow
)

func (s Signal) String() string {
	return word([]string{"red", "green", "yellow", "flashing white", "dark", "flashing yellow"}, uint16(s))
}

// Detection is the state of a detector.
type Detection uint16

// Occupied and Faulty are bits. The others say what the fault is.
const (
	Occupied   Detection = 1
	Faulty     Detection = 2
	StuckOn    Detection = 4  // bovengedrag
	StuckOff   Detection = 8  // ondergedrag
	Fluttering Detection = 12 // fluttergedrag
)

// Fault returns the fault that the controller sees in words, or "" if it sees none.
func (d Detection) Fault() string {
	if d&(Faulty|Fluttering) == 0 {
		return ""
	}
	return [...]string{"hardware fault", "occupied too long", "free too long", "fluttering"}[d>>2&3]
}

func (d Detection) String() string {
	state := [...]string{"free", "occupied"}[d&Occupied]
	if fault := d.Fault(); fault != "" {
		return state + ", " + fault
	}
	return state
}

// Program is the state of the controller as a whole.
type Program uint16

// The program states.
const (
	ProgramUndefined Program = iota
	ProgramDark
	ProgramFlashing
	ProgramYellow
	ProgramAllRed
	ProgramControl
)

func (p Program) String() string {
	return word([]string{"undefined", "dark", "flashing yellow", "steady yellow", "all red", "control"}, uint16(p))
}

// Phase is the application's own state of a signal group: a step of its cycle in the low
// five bits, and above them the request and the ways of realisation.
type Phase uint16

// The steps of a CCOL application, and the request.
const (
	RedBeforeGreen   Phase = iota // RA
	LeadingGreen                  // VS
	FixedGreen                    // FG
	WaitingGreen                  // WG
	ExtendedGreen                 // VG
	ParallelGreen                 // MG
	PhaseYellow                   // GL
	RedBeforeRequest              // RV
	Requested        Phase = 1 << 5
)

var phaseSteps = []string{
	"RA", "VS", "FG", "WG", "VG", "MG", "GL", "RV",
	0x10: "ROG", "RVG", "VG", "VAG1", "WG", "VAG2", "MVG", "GL", "WR", // of an RWS-C application
}

func (p Phase) String() string {
	step := word(phaseSteps, uint16(p&0x1F))
	if p>>5 == 0 {
		return step
	}
	return step + ", " + flags(uint16(p>>5), "A", "PR", "AR", "BR", "MR", "SR")
}

// Speed is one measurement of a speed detector.
type Speed uint16

// KMH returns the speed in km/h.
func (s Speed) KMH() int { return int(s & 0xFF) }

// Reverse reports whether the vehicle went against the normal direction.
func (s Speed) Reverse() bool { return s>>15 != 0 }

// Reliable reports whether the detector trusts the measurement.
func (s Speed) Reliable() bool { return s>>12&1 == 0 }

func (s Speed) String() string {
	vehicles := []string{"no vehicle", "car", "lorry", "bus", "car with trailer", "lorry with trailer", "", "invalid vehicle"}
	return fmt.Sprintf("%d km/h, %s%s", s.KMH(), word(vehicles, uint16(s>>8&7)), remarks(s.Reverse(), s.Reliable()))
}

// Length is one measurement of a length detector.
type Length uint16

// Centimetres returns the vehicle's length.
func (l Length) Centimetres() int { return int(l & 0x1FFF) }

// Reverse reports whether the vehicle went against the normal direction.
func (l Length) Reverse() bool { return l>>15 != 0 }

// Reliable reports whether the detector trusts the measurement.
func (l Length) Reliable() bool { return l>>14&1 == 0 }

func (l Length) String() string {
	return fmt.Sprintf("%d cm%s", l.Centimetres(), remarks(l.Reverse(), l.Reliable()))
}

func remarks(reverse, reliable bool) (text string) {
	if reverse {
		text += ", wrong way"
	}
	if !reliable {
		text += ", unreliable"
	}
	return text
}

var flagNames = map[Kind][]string{
	Thermometers: {"maximum green too often (MVG)", "waiting too long (RNA)"},
	Instructions: {"FM", "Z", "MK", "YV", "TVG"},
	Environment:  {"rain", "fog", "risk of ice"},
	Priorities: {
		"transit pre-check-in", "transit check-in", "transit check-out", "transit check-out overdue", "transit false check-out",
		"transit delayed check-out", "emergency pre-check-in", "emergency check-in", "emergency check-out", "emergency check-out overdue",
	},
	WaitReasons: {
		"public transport", "emergency service", "train", "bridge", "height warning", "weather", "queue", "tunnel closed",
		"metering", "freight", "platoon of cyclists", "platoon of vehicles", 15: "unknown",
	},
}

// Explain puts the value of an element of this kind in words.
func (k Kind) Explain(item Item) string {
	switch v := item.Value; k {
	case Detectors:
		return Detection(v).String()
	case Inputs, WantedOutputs, Outputs:
		return word([]string{"off", "on"}, v)
	case Phases:
		return Phase(v).String()
	case Signals:
		return Signal(v).String()
	case Speeds:
		return Speed(v).String()
	case Lengths:
		return Length(v).String()
	case WantedProgram, ActualProgram:
		return k.explainProgram(item)
	case Thermometers, Instructions, Environment, Priorities, WaitReasons:
		return flags(v, flagNames[k]...)
	default:
		return strconv.Itoa(int(int16(v)))
	}
}

func (k Kind) explainProgram(item Item) string {
	switch {
	case item.Index == 0:
		return Program(item.Value).String()
	case item.Index == 1 && k == WantedProgram:
		return flags(item.Value, "phase watchdog", "process control reads too late", "undefined code")
	case item.Index == 1:
		return flags(item.Value, "differs from the wanted state too long", "application reads too late", "undefined code", "application too slow")
	case item.Index == 2 && k == ActualProgram:
		return word([]string{"undefined", "panel", "central system", "application", "clock", "process control", "watchdog"}, item.Value)
	}
	return strconv.Itoa(int(item.Value))
}

func word(words []string, code uint16) string {
	if int(code) < len(words) && words[code] != "" {
		return words[code]
	}
	return "code " + strconv.Itoa(int(code))
}

func flags(bits uint16, names ...string) string {
	var set []string
	for i := range 16 {
		switch {
		case bits>>i&1 == 0:
		case i < len(names) && names[i] != "":
			set = append(set, names[i])
		default:
			set = append(set, "bit "+strconv.Itoa(i))
		}
	}
	if set == nil {
		return "none"
	}
	return strings.Join(set, ", ")
}
