package harness

import (
	"errors"
	"time"

	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
)

// Send transmits one frame, if the safety guard permits what the frame would do.
func (s *Scenario) Send(frame []byte) error { return s.SendSplit(frame, len(frame), 0) }

// SendSplit is [Scenario.Send] in pieces of size bytes, gap apart. The guard judges the whole.
func (s *Scenario) SendSplit(frame []byte, size int, gap time.Duration) error {
	if err := s.Permit(s.classify(frame)); err != nil {
		return err
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	l, err := s.link()
	if err == nil {
		err = s.checkUnasked(l, 0)
	}
	for size = max(size, 1); err == nil && len(frame) > 0; {
		piece := frame[:min(size, len(frame))]
		s.Record(link.Sent, link.Chunk{At: s.Now(), Data: piece})
		if err = l.Send(piece); err == nil && len(frame) > size {
			err = s.Wait(gap)
		}
		frame = frame[len(piece):]
	}
	return s.session.watch(err)
}

func (s *Scenario) classify(frame []byte) (Impact, string) {
	if classify := s.session.job.Suite.Classify; classify != nil {
		return classify(s, frame)
	}
	return Disruptive, "sending " + decode.Hex(frame)
}

// Receive returns the next datagram or bytes that arrived by the deadline, or
// [link.ErrTimeout]. Whether silence is a failure is for the step to say.
func (s *Scenario) Receive(deadline time.Time) (link.Chunk, error) {
	l, err := s.link()
	if err != nil {
		return link.Chunk{}, err
	}
	chunk, err := l.Receive(s.ctx, deadline)
	if s.timedOut = errors.Is(err, link.ErrTimeout); err == nil {
		s.Record(link.Received, chunk)
	}
	return chunk, s.session.watch(err)
}

// link returns the link to the target. One that broke between scenarios is made anew.
func (s *Scenario) link() (link.Link, error) {
	if !s.used && s.session.link != nil {
		_ = s.session.watch(s.checkUnasked(s.session.link, 0))
	}
	s.used = true
	return s.session.connect(s.ctx)
}

// checkUnasked listens for a while, and charges the device with whatever no step read.
func (s *Scenario) checkUnasked(l link.Link, listen time.Duration) error {
	id := s.session.job.Suite.Unasked
	if id == "" {
		return nil
	}
	for deadline := s.Now().Add(listen); ; {
		chunk, err := l.Receive(s.ctx, deadline)
		if errors.Is(err, link.ErrTimeout) {
			return nil
		} else if err != nil {
			return err
		}
		s.Record(link.Received, chunk)
		if !s.session.overdue {
			s.Note(Failf("the device sent bytes that were not asked for").Want("silence", s.show(chunk.Data)).Under(id))
		}
	}
}

// Conn returns the link in the shape of a net.Conn, for a reference client. Its deadlines
// are on the scenario's clock, and each Write is one [Scenario.Send].
func (s *Scenario) Conn() *Conn { return &Conn{s: s} }

// A Conn reads and writes through a scenario.
type Conn struct {
	s        *Scenario
	deadline time.Time
	rest     []byte
}

// SetReadDeadline sets the time at which reads give up. Without one they wait for [Timeout].
func (c *Conn) SetReadDeadline(t time.Time) error {
	c.deadline = t
	return nil
}

func (c *Conn) Read(p []byte) (int, error) {
	if len(c.rest) == 0 {
		deadline := c.deadline
		if deadline.IsZero() {
			deadline = c.s.Now().Add(Timeout.Get(c.s.Settings()))
		}
		chunk, err := c.s.Receive(deadline)
		if err != nil {
			return 0, err
		}
		c.rest = chunk.Data
	}
	n := copy(p, c.rest)
	c.rest = c.rest[n:]
	return n, nil
}

func (c *Conn) Write(p []byte) (int, error) {
	if err := c.s.Send(p); err != nil {
		return 0, err
	}
	return len(p), nil
}
