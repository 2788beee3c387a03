package cif

import (
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/link"
)

const (
	// maxWaiting bounds the bytes on their way in or out. A port that is flooded loses some.
	maxWaiting = 4096
	// abandoned is the silence after which an older connection can have the port back.
	abandoned = 5 * time.Second
)

// A session is a connection to the RS-232 port. The newest that has sent anything has the port.
type session struct {
	c             *controller
	number        int
	heard         time.Time
	in, out, sent []byte
}

func (c *controller) Open(time.Time) link.Session {
	c.opened++
	return &session{c: c, number: c.opened}
}

func (s *session) Step(now time.Time, in []byte) ([]byte, time.Time) {
	c := s.c
	if c.advance(now); len(in) > 0 && (s.number >= c.current.number || now.Sub(c.current.heard) > abandoned) {
		c.current, s.heard = s, now
	}
	if c.current != s {
		return nil, time.Time{}
	}
	s.sent, s.out = s.out, s.sent[:0]
	out := s.sent
	for h := range quirks.Active(c.config.Quirks) {
		if h.line != nil {
			in, out = h.line(slices.Clone(in), out)
		}
	}
	s.in = append(s.in, in[:min(len(in), maxWaiting-len(s.in))]...)
	return out, c.next
}
