package telpunt

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"
)

// A Conn carries datagrams to one telpunt. A connected net.UDPConn is one.
type Conn interface {
	io.ReadWriter
	SetReadDeadline(time.Time) error
}

// A Client asks a telpunt one thing at a time.
type Client struct {
	Conn Conn
	ID   ID
	// Timeout is how long a reply may take; [ReplyLimit] if zero.
	Timeout time.Duration

	sequence Sequence
}

// Poll returns the counts and the status. The poll carries the current time.
func (c *Client) Poll() (Reply, error) { return c.ask(Request{Command: Poll, Time: time.Now()}) }

// Reset clears the counts.
func (c *Client) Reset() error {
	_, err := c.ask(Request{Command: Reset})
	return err
}

// SetPeriods sets the periods in which the barriers stay closed.
func (c *Client) SetPeriods(periods Periods) error {
	_, err := c.ask(Request{Command: Close, Periods: periods})
	return err
}

// ask passes over datagrams that are not the answer, such as a late one to an earlier request.
func (c *Client) ask(request Request) (Reply, error) {
	c.sequence = c.sequence.Next()
	request.Header = Header{c.ID, c.sequence}
	if err := c.Conn.SetReadDeadline(time.Now().Add(cmp.Or(c.Timeout, ReplyLimit))); err != nil {
		return Reply{}, err
	}
	if _, err := c.Conn.Write(request.Marshal()); err != nil {
		return Reply{}, err
	}
	var damage error
	for buf := make([]byte, MaxSize+1); ; {
		n, err := c.Conn.Read(buf)
		if err != nil {
			return Reply{}, fmt.Errorf("%s to telpunt %s: %w", request.Command, c.ID, errors.Join(err, damage))
		}
		reply, err := ParseReply(buf[:n])
		if err == nil && reply.Answers(request) {
			return reply, nil
		}
		damage = cmp.Or(err, damage)
	}
}
