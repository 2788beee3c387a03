package telpunt

import (
	"slices"
	"time"
)

// A Counter is a telpunt. It stays silent on any request that is damaged or not its own,
// and sets its clock by each poll.
type Counter struct {
	ID      ID
	Counts  []Pair // one for each gate
	Status  Status
	Periods Periods
	// Skew is how far its clock is ahead of the time that it is given.
	Skew time.Duration
}

// Step takes a datagram, if there is one, and returns the reply. A counter has no deadline.
func (c *Counter) Step(now time.Time, in []byte) (out []byte, next time.Time) {
	if request, err := ParseRequest(in); err == nil {
		if reply, ok := c.Answer(now, request); ok {
			out = reply.Marshal()
		}
	}
	return out, time.Time{}
}

// Answer carries out a request, and returns the reply if it is for this counter.
func (c *Counter) Answer(now time.Time, request Request) (reply Reply, ok bool) {
	if !request.ID.Is(c.ID) {
		return Reply{}, false
	}
	switch request.Command {
	case Poll:
		c.Skew = request.Time.Sub(now.Truncate(time.Second))
		return Reply{Header: request.Header, Counts: slices.Clone(c.Counts), Status: c.Status}, true
	case Reset:
		for i, p := range c.Counts {
			c.Counts[i] = Pair{min(p.In, 0), min(p.Out, 0)} // an unused count stays so
		}
	case Close:
		c.Periods = request.Periods
	}
	return Reply{Header: request.Header, Ack: true}, true
}

// Enter counts a car that drives in through a gate. The first is gate 0.
func (c *Counter) Enter(gate int) { c.Counts[gate].In = max(c.Counts[gate].In, 0) + 1 }

// Leave counts a car that drives out through a gate.
func (c *Counter) Leave(gate int) { c.Counts[gate].Out = max(c.Counts[gate].Out, 0) + 1 }

// Closed reports whether the barriers are held closed.
func (c *Counter) Closed(now time.Time) bool { return c.Periods.Contains(now.Add(c.Skew)) }
