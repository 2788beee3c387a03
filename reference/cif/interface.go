// Package cif is the CVN C-interface 4.0: the memory that a traffic application shares with
// the process control of a controller, that process control, and an example application.
//
// Names follow the specification's, without CIF_: GUS is the wanted and WUS the actual
// output, IS the inputs, GPS the wanted and WPS the actual program state, DSI selective
// detection, UBER and IBER outgoing and incoming messages, and WIJZ "changed".
package cif

// An Application is applicatieprogramma(): it is called once with [Init], and then every tick.
type Application interface {
	Run(cif *Interface, call Call) Result
}

// ApplicationFunc makes an [Application] of a function.
type ApplicationFunc func(cif *Interface, call Call) Result

// Run calls f.
func (f ApplicationFunc) Run(cif *Interface, call Call) Result { return f(cif, call) }

// Call is the argument of an application (§5.1.4).
type Call int16

// The calls.
const (
	Normal Call = 0
	Init   Call = 1
)

// Result is what an application returns. After any but OK it is not called again.
type Result int16

// The results.
const (
	OK         Result = 0
	InitFailed Result = -1
)

// Signal is the code of a signal group in GUS and WUS (§5.2.1). Other outputs hold any value.
type Signal int16

// The codes.
const (
	Red Signal = iota
	Green
	Yellow
	FlashingWhite // handled as green
	Unlit         // as a request, handled as red
)

// IsGreen reports whether the code is handled as green.
func (s Signal) IsGreen() bool { return s == Green || s == FlashingWhite }

// Flag says whether a buffer was written since it was last read (§5.10).
type Flag int16

// The values of a flag.
const (
	Read    Flag = 0
	Written Flag = 1
)

// State is a program state: element 0 of GPS and WPS (§5.3).
type State int16

// The states, in the order of starting up.
const (
	Undefined State = iota
	Dark
	Flashing
	StartYellow
	AllRed
	Control
)

func (s State) String() string {
	if s < Undefined || s > Control {
		s = Undefined
	}
	return [...]string{"undefined", "dark", "flashing", "yellow", "all red", "control"}[s]
}

// Errors holds the bits of element 1 of WPS (§5.3.2).
type Errors int16

// The error bits.
const (
	NotRealised   Errors = 1 << iota // WUS has differed from GUS for too long
	NotRead                          // the application has left a flag set for too long
	UndefinedCode                    // the application wrote a code that has no meaning
	TooSlow                          // the application takes too long
)

// Elements of GPS and WPS.
const (
	StateElement = 0
	ErrorElement = 1
)

// Elements of Klok (§5.7).
const (
	Year = iota
	Month
	Day
	Weekday
	Hour
	Minute
	Second
	SecondCounter
	TenthCounter
)

// Interface is the shared memory. Neither side changes the length of a buffer.
type Interface struct {
	// GUS and WUS hold Groups signal groups and then the other outputs.
	GUS, WUS []Signal
	Groups   int
	// IS holds Detectors detectors and then the other inputs.
	IS        []Input
	Detectors int

	GPS, WPS, Klok []int16
	DSI            Selective
	Parm1          Parameters[int16]
	Parm2          Parameters[int32]

	UBER, IBER, MonUBER, MonIBER, FileUBER Ring
	// FileStatus is 1 while the application wants FileUBER stored.
	FileStatus int16
	// FileSwitch is the index in FileUBER at which a new file begins, or [NoSwitch].
	FileSwitch int
	// FileSwitchWanted is 1 while the process control asks for a switch point.
	FileSwitchWanted int16
	FileExtension    string

	ISWijz, WUSWijz, WPSWijz, GUSWijz, GPSWijz, DSIWijz Flag
	// OT is set if the clearance times in Parm1 count (§5.11).
	OT bool
}

// NoSwitch is the null pointer of FileSwitch.
const NoSwitch = -1

// State returns the actual program state.
func (cif *Interface) State() State { return State(cif.WPS[StateElement]) }

// Request asks for an output, and raises the flag if that is a change.
func (cif *Interface) Request(output int, code Signal) {
	if cif.GUS[output] != code {
		cif.GUS[output], cif.GUSWijz = code, Written
	}
}

// RequestState asks for a program state, and raises the flag if that is a change.
func (cif *Interface) RequestState(s State) {
	if cif.GPS[StateElement] != int16(s) {
		cif.GPS[StateElement], cif.GPSWijz = int16(s), Written
	}
}

// Acknowledge resets the flags of all that the process control wrote.
func (cif *Interface) Acknowledge() {
	cif.ISWijz, cif.WUSWijz, cif.WPSWijz, cif.DSIWijz = Read, Read, Read, Read
	cif.Parm1.ByControl, cif.Parm2.ByControl = NoChange, NoChange
}

// Sizes are the lengths of the buffers that the junction does not give. Those of the
// status, the clock and the rings have a usual value, which zero stands for.
type Sizes struct {
	OtherOutputs, OtherInputs, Parm1, Parm2 int
	GPS, WPS, Klok                          int
	UBER, IBER, MonUBER, MonIBER, FileUBER  int
}

func newInterface(groups, detectors int, s Sizes) Interface {
	ring := func(size, usual int) Ring {
		if size == 0 {
			size = usual
		}
		return Ring{Data: make([]byte, size)}
	}
	return Interface{
		GUS: make([]Signal, groups+s.OtherOutputs), WUS: make([]Signal, groups+s.OtherOutputs), Groups: groups,
		IS: make([]Input, detectors+s.OtherInputs), Detectors: detectors,
		GPS: make([]int16, max(s.GPS, 5)), WPS: make([]int16, max(s.WPS, 5)), Klok: make([]int16, max(s.Klok, TenthCounter+1)),
		DSI:   NoVehicle(),
		Parm1: Parameters[int16]{Values: make([]int16, s.Parm1), ByControl: NoChange, ByApplication: NoChange},
		Parm2: Parameters[int32]{Values: make([]int32, s.Parm2), ByControl: NoChange, ByApplication: NoChange},
		UBER:  ring(s.UBER, 2048), IBER: ring(s.IBER, 256), MonUBER: ring(s.MonUBER, 2048), MonIBER: ring(s.MonIBER, 256),
		FileUBER: ring(s.FileUBER, 16384), FileSwitch: NoSwitch,
	}
}
