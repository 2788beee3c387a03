package startbox

import (
	"cmp"
	"math/bits"
	"slices"
	"time"
)

const (
	// workingLevel is the supply below which a box is off: a little under what its sensor wants.
	workingLevel Volts = 4.4
	// maxBacklog is how many bytes the PC's port holds for the line. It loses the rest.
	maxBacklog = 64
)

// A Post is all that the PC's serial port meets: the coupling box, the start box, and the
// one pair of wires on which both ends talk. Either end pulls that pair low, so the PC
// reads its own pulses back, and reads a mixture if both talk at once.
type Post struct {
	Box      Box
	Coupling Coupling
	// Baud is the speed of the line, or zero for [Baud].
	Baud int
	// Hear, if not nil, gets the pulses in place of the box, and answers with [Post.Transmit].
	Hear func(now time.Time, p Pulse)

	fromPC, fromBox []frame
	heard           int       // frames of fromPC that have reached the box
	listenFrom      time.Time // when the PC's receiver looks for a start bit again
}

// A frame is a byte on the line: a low start bit, eight bits with the lowest first, and a high stop bit.
type frame struct {
	at   time.Time
	data byte
}

// NewPost returns a box in standby, and fresh batteries at start and finish.
func NewPost() *Post {
	return &Post{Box: Box{Code: UsualCode}, Coupling: Coupling{supply: [2]Volts{6, 6}}}
}

// On reports whether the start box has enough power to work.
func (p *Post) On() bool { return p.Coupling.Supply(StartPost) >= workingLevel }

// SetSupply sets the voltage of a box, which is 0 if it is unplugged. A start box that goes off forgets its request.
func (p *Post) SetSupply(now time.Time, s Station, v Volts) {
	if p.Coupling.SetSupply(now, s, v); !p.On() {
		p.Box.Hear(Reset)
	}
}

// Request is the starter asking for a number. It reports whether the box took it.
func (p *Post) Request(now time.Time, n Number) bool {
	if !p.On() {
		return false
	}
	first, sends := p.Box.Request(now, n)
	if sends {
		p.Transmit(now, first)
	}
	return sends
}

// Transmit puts a byte of the box on the line, at that time or after the one before it.
func (p *Post) Transmit(at time.Time, data byte) { p.fromBox = p.queue(p.fromBox, at, data) }

func (p *Post) bit() time.Duration { return bitTime(cmp.Or(p.Baud, Baud)) }

func (p *Post) end(f frame) time.Time { return f.at.Add(10 * p.bit()) }

func (p *Post) queue(frames []frame, at time.Time, data byte) []frame {
	if n := len(frames); n >= maxBacklog {
		return frames
	} else if n > 0 && p.end(frames[n-1]).After(at) {
		at = p.end(frames[n-1])
	}
	return append(frames, frame{at, data})
}

// Step takes the bytes that the PC has just written. It returns those that the PC has
// read by now, and when there will be more to do.
func (p *Post) Step(now time.Time, in []byte) (out []byte, next time.Time) {
	for _, data := range in[:min(len(in), maxBacklog)] {
		p.fromPC = p.queue(p.fromPC, now, data)
	}
	for {
		var read, hear time.Time
		edge, coming := p.startBit()
		if coming {
			read = p.end(frame{at: edge})
		}
		if p.heard < len(p.fromPC) {
			hear = p.end(p.fromPC[p.heard])
		}
		switch next = earliest(read, hear); {
		case next.IsZero() || next.After(now):
			p.forget()
			return out, next
		case next.Equal(read):
			out = append(out, p.sample(edge))
		default:
			p.heard++
			p.deliver(p.fromPC[p.heard-1])
		}
	}
}

// low reports whether either end pulls the line low at t.
func (p *Post) low(t time.Time) bool {
	pulls := func(f frame) bool {
		position := t.Sub(f.at) / p.bit()
		return !t.Before(f.at) && position < 9 && uint(f.data)<<1>>position&1 == 0
	}
	return slices.ContainsFunc(p.fromPC, pulls) || slices.ContainsFunc(p.fromBox, pulls)
}

// startBit returns the first low bit that the PC's receiver has not dealt with.
func (p *Post) startBit() (edge time.Time, found bool) {
	for _, f := range slices.Concat(p.fromPC, p.fromBox) {
		for position := range time.Duration(9) {
			if t := f.at.Add(position * p.bit()); !t.Before(p.listenFrom) && uint(f.data)<<1>>position&1 == 0 {
				edge = earliest(edge, t)
				break
			}
		}
	}
	return edge, !edge.IsZero()
}

// sample reads a byte as a receiver does, in the middle of each bit.
func (p *Post) sample(edge time.Time) (data byte) {
	middle := edge.Add(p.bit() / 2)
	for position := range time.Duration(8) {
		if !p.low(middle.Add((position + 1) * p.bit())) {
			data |= 1 << position
		}
	}
	p.listenFrom = middle.Add(9 * p.bit())
	return data
}

// deliver lets the box tell a pulse by its length. While it talks itself, only a reset gets through.
func (p *Post) deliver(f frame) {
	talking := slices.ContainsFunc(p.fromBox, func(own frame) bool { return p.end(own).After(f.at) })
	pulse, now := Reset, p.end(f)
	switch length := 1 + bits.TrailingZeros8(f.data); {
	case !p.On(), length < 4, length < 8 && talking:
		return
	case length < 8:
		pulse = OK
	default:
		p.fromBox = slices.DeleteFunc(p.fromBox, func(own frame) bool { return !own.at.Before(now) })
	}
	if p.Hear != nil {
		p.Hear(now, pulse)
	} else if data, sends := p.Box.Hear(pulse); sends {
		p.Transmit(now, data)
	}
}

// forget drops the frames that neither end will look at again.
func (p *Post) forget() {
	past := func(f frame) bool { return p.end(f).Add(10 * p.bit()).Before(p.listenFrom) }
	for p.heard > 0 && past(p.fromPC[0]) {
		p.fromPC, p.heard = p.fromPC[1:], p.heard-1
	}
	p.fromBox = slices.DeleteFunc(p.fromBox, past)
}

// earliest returns the first of two times, where zero means never.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
