package dvi35

import (
	"cmp"
	"time"
)

// Link is the central's end of the link layer.
type Link struct {
	Type    Type
	Address uint8
	// Standard uses the control bytes of IEC 60870-5-2, with the frame count bit. Otherwise
	// they are those of type B's document: 09, 00, 43 and 4B.
	Standard bool

	fcb Control
}

// Request returns the next frame of a function, with a message or with nil.
func (l *Link) Request(function Control, m Message) Frame {
	f := Frame{Control: PRM | function, Address: l.Address}
	if m != nil {
		f.Data = l.Type.Marshal(m)
	}
	switch starting := function == RequestLink || function == ResetLink; {
	case starting && !l.Standard:
		f.Control = function
	case starting:
		l.fcb = 0
	case l.Standard && function != SendNoReply:
		l.fcb ^= FCB
		f.Control |= FCV | l.fcb
	}
	return f
}

// Answers reports whether a frame from the controller is a reply to a request with this function.
func Answers(function Control, f Frame) bool {
	switch got := f.Control.Function(); {
	case f.Single:
		return function != RequestLink
	case f.Control&PRM != 0 || (got == UserData) != (len(f.Data) > 0):
		return false
	case function == RequestLink:
		return got == LinkStatus
	case function == RequestData || function == RequestUrgent:
		return got == UserData || got == NoData
	default: // type B may answer ID1 with its status
		return got == ACK || got == NACK || got == UserData && function == SendConfirmed
	}
}

// A Central is a central system as a state machine. It starts the link, and then sends its
// command and polls, round after round. When a request and two repeats get no reply it starts anew.
type Central struct {
	Link
	// Command is sent in every round.
	Command Command
	// Interval parts the rounds, and Timeout is how long a reply may take. Both default to 1 s.
	Interval, Timeout time.Duration
	// Status is the last one, or nil while the controller does not answer.
	Status *Status
	// Uploaded, if not nil, gets the other messages.
	Uploaded func(Message)

	scanner  Scanner
	started  bool
	function Control // of the request that is out, or is next
	sent     []byte  // nil if none is out
	tries    int
	due      time.Time
}

const centralTries = 3

// Step takes the bytes that arrived, if any, and returns the bytes to send and the time by which it must be called again.
func (c *Central) Step(now time.Time, in []byte) (out []byte, next time.Time) {
	if !c.started {
		c.started, c.function = true, RequestLink
	}
	c.scanner.Feed(now, in)
	for f, ok := c.scanner.Next(); ok; f, ok = c.scanner.Next() {
		if c.sent != nil && (f.Single || f.Address == c.Address) && Answers(c.function, f) {
			c.proceed(now, f)
		}
	}
	if now.Before(c.due) {
		return nil, c.due
	}
	if c.sent != nil && c.tries == centralTries {
		c.function, c.sent, c.Status = RequestLink, nil, nil
	}
	if c.sent == nil {
		var m Message
		if c.function == SendConfirmed {
			m = &c.Command
		}
		c.sent, c.tries = c.Request(c.function, m).Append(nil), 0
	}
	c.tries, c.due = c.tries+1, now.Add(cmp.Or(c.Timeout, time.Second))
	return c.sent, c.due
}

// Restart has the central start the link anew, as on a new connection.
func (c *Central) Restart() { c.started, c.sent, c.Status, c.due = false, nil, nil, time.Time{} }

func (c *Central) proceed(now time.Time, f Frame) {
	c.sent, c.due = nil, now
	m, _ := c.Type.Parse(f.Data) // what is no message is no news
	status, isStatus := m.(*Status)
	if isStatus {
		c.Status = status
	} else if m != nil && c.Uploaded != nil {
		c.Uploaded(m)
	}
	switch {
	case c.function == RequestLink:
		c.function = ResetLink
	case c.function == ResetLink:
		c.function = SendConfirmed
	case c.function == SendConfirmed:
		c.function = RequestData
	case m == nil || isStatus:
		c.function, c.due = SendConfirmed, now.Add(cmp.Or(c.Interval, time.Second))
	}
}
