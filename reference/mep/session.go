package mep

import (
	"errors"
	"slices"
	"time"
)

// frameGap is how long a frame may stay unfinished. PPTP has no other way to find the next one.
const frameGap = 5 * time.Second

// A Session is one connection or serial line, with the signs on it. PPTP and the address
// [AnySign] reach only the first.
type Session struct {
	Framing Framing
	Signs   []*Sign
	// Answer, if not nil, stands in for [Sign.Answer].
	Answer func(sign *Sign, now time.Time, request Frame) (Frame, bool)

	buffer []byte
	last   time.Time
}

// Step takes the bytes that arrived, and returns those to send. It never has a deadline.
// A damaged frame gets no answer.
func (s *Session) Step(now time.Time, in []byte) (out []byte, next time.Time) {
	if len(in) == 0 {
		return nil, time.Time{}
	}
	for _, sign := range s.Signs {
		if s.last.IsZero() {
			delete(sign.values, SessionRX)
			delete(sign.values, SessionTX)
		}
		sign.add(CommRX, len(in))
		sign.add(SessionRX, len(in))
	}
	if now.Sub(s.last) > frameGap {
		s.buffer = nil
	}
	s.buffer, s.last = append(s.buffer, in...), now
	for {
		frame, size, err := s.Framing.Cut(s.buffer)
		if errors.Is(err, ErrShort) {
			return out, time.Time{}
		}
		if s.buffer = s.buffer[size:]; err == nil {
			out = s.deliver(out, now, frame)
		}
	}
}

func (s *Session) deliver(out []byte, now time.Time, frame Frame) []byte {
	answer, signs := s.Answer, s.Signs
	if answer == nil {
		answer = (*Sign).Answer
	}
	if s.Framing != UoPTB || frame.Address == AnySign {
		frame.Address, signs = AnySign, signs[:min(1, len(signs))]
	}
	for _, sign := range signs {
		own := frame
		own.Data = slices.Clone(frame.Data)
		if reply, due := answer(sign, now, own); due {
			before := len(out)
			out = s.Framing.Append(out, reply)
			sign.add(CommTX, len(out)-before)
			sign.add(SessionTX, len(out)-before)
		}
	}
	return out
}
