package startbox

import "time"

// State is what a box is doing.
type State string

// The states.
const (
	Standby State = "standby" // it takes a number
	Sending State = "sending" // it waits for the OK pulse that calls for its next byte
	Waiting State = "waiting" // it has sent the request, and waits for permission
	Armed   State = "armed"   // the photocell is active
	Started State = "started" // it gives the start pulse, after which it is in standby
)

// startPulse is how long a box stays [Started]. The specification gives no length.
const startPulse = 100 * time.Millisecond

// A Box is the logic of a start box. With a code set, the zero value is in standby.
type Box struct {
	Code BoxCode
	// Number is the last that was keyed in, and Starts counts the start pulses.
	Number Number
	Starts int

	sent      int // bytes of the request; one more once it is permitted
	startedTo time.Time
}

// State returns what the box is doing.
func (b *Box) State(now time.Time) State {
	switch {
	case now.Before(b.startedTo):
		return Started
	case b.sent == 0:
		return Standby
	case b.sent < RequestSize:
		return Sending
	case b.sent == RequestSize:
		return Waiting
	}
	return Armed
}

// Sent returns how many bytes of a request the box has sent.
func (b *Box) Sent() int { return min(b.sent, RequestSize) }

// Request is the starter asking for a number. It returns the first byte, unless the box
// is not in standby or the number is none.
func (b *Box) Request(now time.Time, n Number) (first byte, sends bool) {
	if b.State(now) != Standby || n > MaxNumber {
		return 0, false
	}
	b.Number, b.sent = n, 1
	return Encode(n, b.Code)[0], true
}

// Hear takes a pulse, and returns the byte that it calls for, if any.
func (b *Box) Hear(p Pulse) (next byte, sends bool) {
	switch {
	case p == Reset:
		b.sent, b.startedTo = 0, time.Time{}
	case p == OK && b.sent > 0 && b.sent <= RequestSize:
		if b.sent++; b.sent <= RequestSize {
			return Encode(b.Number, b.Code)[(b.sent-1)%2], true
		}
	}
	return 0, false
}

// BreakBeam is a boat crossing the start line. It reports whether that gave a start pulse.
func (b *Box) BreakBeam(now time.Time) bool {
	if b.State(now) != Armed {
		return false
	}
	b.sent, b.startedTo = 0, now.Add(startPulse)
	b.Starts++
	return true
}
