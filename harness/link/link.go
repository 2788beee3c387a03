// Package link carries bytes between a tester and a device, and knows no protocol.
//
// A [Link] is the tester's end: [Open] gives one over TCP, UDP, a serial port, RFC 2217
// or a pseudo-terminal, and a [Simulation] gives one to a [Device] in memory, on a virtual
// clock. A [Host] is the other end: it puts a Device on those same carriers.
package link

import (
	"context"
	"errors"
	"os"
	"time"
)

var (
	// ErrTimeout reports that nothing arrived by the deadline. The link still works.
	ErrTimeout = os.ErrDeadlineExceeded
	// ErrBroken is wrapped by every error after which a link is of no more use.
	ErrBroken = errors.New("the link broke")
)

// A Chunk is one datagram, or the bytes of a stream that arrived together.
type Chunk struct {
	At   time.Time // when it arrived, which may be well before it was asked for
	Data []byte
}

// A Link is one conversation with a device. It is for one goroutine at a time.
type Link interface {
	// Send transmits p, as one datagram where the medium has them.
	Send(p []byte) error
	// Receive returns the next chunk that arrived by the deadline, waiting if need be.
	// What arrived later is kept for a later call, so a loop with one deadline ends
	// however much the peer sends.
	Receive(ctx context.Context, deadline time.Time) (Chunk, error)
	Close() error
}

// A Clock tells and passes the time of a link.
type Clock interface {
	Now() time.Time
	Sleep(ctx context.Context, d time.Duration) error
}

// WallClock is the clock of every link but the simulated one.
type WallClock struct{}

// Now returns the current time.
func (WallClock) Now() time.Time { return time.Now() }

// Sleep waits for d, or until ctx ends.
func (WallClock) Sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Medium is the kind of carrier, which protocols use to pick their framing.
type Medium string

// The media.
const (
	Stream   Medium = "stream"   // TCP
	Datagram Medium = "datagram" // UDP
	Line     Medium = "line"     // a serial line, however it is reached
)

// Direction says which way bytes went.
type Direction string

// The directions, seen from the tester.
const (
	Sent     Direction = "sent"
	Received Direction = "received"
)
