package mep

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"
)

// ErrNoReply reports that no whole reply came, however often the request was sent.
var ErrNoReply = errors.New("the sign did not answer")

// A Conn is the link to a sign, such as a net.Conn.
type Conn interface {
	io.ReadWriter
	SetReadDeadline(time.Time) error
}

// A Transport gets the reply to a request.
type Transport interface {
	RoundTrip(Request) (Reply, error)
}

// A Master is the [Transport] over a link. It numbers its requests, and passes over damaged
// and stale frames and its own echo. It is for one goroutine at a time.
type Master struct {
	Conn    Conn
	Framing Framing
	Address Address
	// Timeout is how long a request and its reply may take together; 3 s if zero.
	Timeout time.Duration
	// Retries is how often a request is sent again. One that restarts the sign never is.
	Retries int
	// Now is the clock of the link's deadlines; time.Now if nil.
	Now func() time.Time

	transaction uint16
	buffer      []byte
}

// RoundTrip implements [Transport]. A broadcast has no reply, so it returns one that takes each part as done.
func (m *Master) RoundTrip(request Request) (Reply, error) {
	m.transaction = m.transaction%0xFFFF + 1
	frame := Frame{Address: m.Address, Transaction: m.transaction, Command: request.Command, Data: request.Marshal()}
	broadcast := m.Framing == UoPTB && m.Address == Broadcast
	switch {
	case len(frame.Data) > MaxData:
		return Reply{}, ErrTooLong
	case broadcast && request.Command.Reads():
		return Reply{}, errors.New("a broadcast cannot read")
	}
	tries := 1 + m.Retries
	if request.Command.Writes() && slices.ContainsFunc(request.Parts, restarts) {
		tries = 1
	}
	for try := range tries {
		if _, err := m.Conn.Write(m.Framing.Append(nil, frame)); err != nil {
			return Reply{}, err
		}
		if broadcast {
			return Reply{Command: DAT, Parts: request.Parts}, nil
		}
		if reply, err := m.await(); !errors.Is(err, os.ErrDeadlineExceeded) {
			reply.Resent = try > 0
			return reply, err
		}
	}
	return Reply{}, fmt.Errorf("%w: %s was sent %d times", ErrNoReply, request.Command, tries)
}

func restarts(p Part) bool {
	return p.Code >= ApplyFirmware && p.Code <= SwitchOff || p.Code == FirmwareBuffer && p.Offset > 0 && len(p.Data) == 0
}

func (m *Master) await() (Reply, error) {
	now := m.Now
	if now == nil {
		now = time.Now
	}
	if err := m.Conn.SetReadDeadline(now().Add(cmp.Or(m.Timeout, 3*time.Second))); err != nil {
		return Reply{}, err
	}
	chunk := make([]byte, 4096)
	for {
		frame, size, err := m.Framing.Cut(m.buffer)
		m.buffer = m.buffer[size:]
		mine := m.Framing != UoPTB || m.Address == AnySign || frame.Address == m.Address
		switch {
		case err == nil && mine && frame.Transaction == m.transaction && frame.Command.Answers():
			return ParseReply(frame)
		case errors.Is(err, ErrShort):
			n, err := m.Conn.Read(chunk)
			if m.buffer = append(m.buffer, chunk[:n]...); n == 0 && err != nil {
				return Reply{}, err
			}
		}
	}
}
