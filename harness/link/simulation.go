package link

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"time"
)

const (
	// maxSpins is how often a session may ask to be called again without time passing.
	maxSpins = 1 << 20
	// maxUnread bounds what a simulated link holds unread.
	maxUnread = 64 << 20
)

// A Simulation drives a device in the caller's goroutine. Its clock jumps from one
// deadline to the next, so waiting costs nothing and every run is the same.
type Simulation struct {
	now   time.Time
	links []*simulated
}

// NewSimulation returns a simulation whose clock stands at start.
func NewSimulation(start time.Time) *Simulation { return &Simulation{now: start} }

// Now returns the virtual time.
func (s *Simulation) Now() time.Time { return s.now }

// Sleep lets d pass. What devices send meanwhile waits on their links.
func (s *Simulation) Sleep(ctx context.Context, d time.Duration) error {
	return s.advance(ctx, s.now.Add(d), nil)
}

// Do calls f, which may change a device, and then lets every session react.
func (s *Simulation) Do(f func(now time.Time)) {
	f(s.now)
	for _, l := range s.links {
		l.step(nil)
	}
}

// Connect opens a session of d.
func (s *Simulation) Connect(d Device) Link {
	l := &simulated{sim: s, session: d.Open(s.now)}
	if l.pins = PinsOf(l.session); l.pins != nil {
		l.pins.Live = true
	}
	s.links = append(s.links, l)
	l.step(nil)
	return l
}

// advance runs deadlines up to until, or until waiting has something to report.
func (s *Simulation) advance(ctx context.Context, until time.Time, waiting *simulated) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		if waiting != nil && waiting.ready() {
			return nil
		}
		var first *simulated
		for _, l := range s.links {
			if due(l.next, until) && (first == nil || l.next.Before(first.next)) {
				first = l
			}
		}
		if first == nil {
			s.moveTo(until)
			return nil
		}
		s.moveTo(first.next)
		first.step(nil)
	}
}

func (s *Simulation) moveTo(t time.Time) {
	if t.After(s.now) {
		s.now = t
	}
}

type simulated struct {
	sim     *Simulation
	session Session
	pins    *Pins
	levels  levelLog
	next    time.Time
	queue   []Chunk
	unread  int
	err     error
}

func (l *simulated) ready() bool { return len(l.queue) > 0 || l.err != nil }

func (l *simulated) step(in []byte) {
	now := l.sim.now
	for spins := 0; l.err == nil; spins++ {
		var out []byte
		out, l.next = l.session.Step(now, in)
		in = nil
		if l.pins != nil {
			l.levels.note(Levels{At: now, Modem: l.pins.Out, Line: l.pins.Line})
		}
		if len(out) > 0 {
			l.queue = append(l.queue, Chunk{At: now, Data: slices.Clone(out)})
			l.unread += len(out)
		}
		switch {
		case Done(l.session):
			l.err = broken(io.EOF)
		case l.unread > maxUnread:
			l.err = broken(errors.New("the device sent over 64 MiB that nobody read"))
		case spins > maxSpins:
			l.err = broken(errors.New("the device never lets time pass"))
		case !due(l.next, now):
			return
		}
	}
	l.next = time.Time{}
}

func (l *simulated) Send(p []byte) error {
	if l.err != nil {
		return l.err
	}
	l.step(p)
	return nil
}

func (l *simulated) Receive(ctx context.Context, deadline time.Time) (Chunk, error) {
	if err := l.sim.advance(ctx, deadline, l); err != nil {
		return Chunk{}, err
	}
	switch {
	case len(l.queue) == 0 && l.err != nil:
		return Chunk{}, l.err
	case len(l.queue) == 0 || l.queue[0].At.After(deadline):
		return Chunk{}, ErrTimeout
	}
	chunk := l.queue[0]
	l.queue[0] = Chunk{}
	l.queue = l.queue[1:]
	l.unread -= len(chunk.Data)
	return chunk, nil
}

func (l *simulated) SetModem(lines Modem, high bool) error {
	switch {
	case l.err != nil:
		return l.err
	case l.pins == nil || lines&l.pins.driven() != 0:
		return ErrNoModem
	}
	l.pins.In = l.pins.In.With(lines, high)
	l.step(nil)
	return nil
}

func (l *simulated) Modem() ([]Levels, error) {
	switch {
	case l.err != nil:
		return nil, l.err
	case l.pins == nil:
		return nil, ErrNoModem
	}
	return l.levels.sense(), nil
}

func (l *simulated) Close() error {
	l.err, l.queue = broken(net.ErrClosed), nil
	l.sim.links = slices.DeleteFunc(l.sim.links, func(other *simulated) bool { return other == l })
	return nil
}
