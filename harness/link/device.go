package link

import "time"

// A Device is a state machine without I/O. Whoever drives it makes one call at a
// time, over all its sessions, with times that never go back.
type Device interface {
	// Open starts a conversation: a TCP connection, a UDP peer or a serial line.
	Open(now time.Time) Session
}

// DeviceFunc makes a [Device] of a function.
type DeviceFunc func(now time.Time) Session

// Open calls f.
func (f DeviceFunc) Open(now time.Time) Session { return f(now) }

// A Session is a device's side of one conversation.
type Session interface {
	// Step takes the bytes that arrived, or none if only time has passed. It returns
	// the bytes to send, as one datagram where the medium has them, and the time by
	// which it wants the next call: zero for never, now to send more at once.
	//
	// Step is called when the session opens, when bytes arrive, at its deadline and
	// after a physical event, and may be called at any other time. Neither side keeps
	// the other's slice beyond the next call.
	Step(now time.Time, in []byte) (out []byte, next time.Time)
}

// SessionFunc makes a [Session] of a function.
type SessionFunc func(now time.Time, in []byte) (out []byte, next time.Time)

// Step calls f.
func (f SessionFunc) Step(now time.Time, in []byte) ([]byte, time.Time) { return f(now, in) }

// A Quitter is a [Session] that can hang up.
type Quitter interface {
	// Done reports that the conversation is over, once the last output has been sent.
	Done() bool
}

// Done reports whether s has hung up.
func Done(s Session) bool {
	q, ok := s.(Quitter)
	return ok && q.Done()
}

// Earliest returns the first of two deadlines, where zero means never.
func Earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

func due(deadline, now time.Time) bool { return !deadline.IsZero() && !deadline.After(now) }
