package startbox

// An Event is something that the driver tells the timing program: one of the types below.
type Event interface{ event() }

// StartNumberRequest is a request that came over well (§3.3).
type StartNumberRequest struct{ Number Number }

// StartNumberFault is a request that did not (§3.4). The box then needs a reset.
type StartNumberFault struct{ Code Fault }

// StateChange is StateChangeStartPost or StateChangeFinishPost (§3.9, §3.10).
type StateChange struct {
	Station   Station
	Connected bool
}

// BatteryTestReady ends a battery test (§3.12).
type BatteryTestReady struct {
	Station Station
	Voltage Volts
	// TimedOut is set, and Voltage zero, if the meter did not charge in time: no box is there, or its battery is flat.
	TimedOut bool
}

// SystemError is any other trouble (§3.13).
type SystemError struct{ Err error }

// The events of the test interface (§4.9 to §4.12).
type (
	// PortOpened is SP_PortOpened.
	PortOpened struct{}
	// PortClosed is SP_PortClosed.
	PortClosed struct{}
	// PostReset is SP_Reset: a reset pulse has been written.
	PostReset struct{}
	// InputReceived is all that was read from the port, echoes included.
	InputReceived struct{ Data []byte }
)

func (StartNumberRequest) event() {}
func (StartNumberFault) event()   {}
func (StateChange) event()        {}
func (BatteryTestReady) event()   {}
func (SystemError) event()        {}
func (PortOpened) event()         {}
func (PortClosed) event()         {}
func (PostReset) event()          {}
func (InputReceived) event()      {}

// A Fault is the error code of a request.
type Fault int

// The faults.
const (
	IllegalID    Fault = 1
	CopiesDiffer Fault = 2
	ByteTimeout  Fault = 3
)

// String returns the error message that goes with the code.
func (f Fault) String() string {
	switch f {
	case IllegalID:
		return "Illegal startpost id"
	case CopiesDiffer:
		return "1st byte <> 2nd byte"
	case ByteTimeout:
		return "Inter character timeout"
	}
	return "no fault"
}
