package rms

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"
)

// A Client reports to an RMS. It follows no redirect, and may be used by several goroutines.
type Client struct {
	// Origin is the scheme, host and port, such as https://rms.example.
	Origin string
	Options
	// Timeout bounds each request. It is 30 s if zero.
	Timeout time.Duration
	// Transport is http.DefaultTransport if nil. Another must honour httptrace, or no POST is ever repeated.
	Transport http.RoundTripper
}

// Create files a fault, and returns the code that the RMS gave it. The code is empty if the
// RMS, asked again, said only that it has the fault.
func (c *Client) Create(ctx context.Context, f Fault) (code string, err error) {
	op := c.run(ctx, c.Options.Create(f.Record()))
	return op.Code(), op.Err
}

// Get returns a record.
func (c *Client) Get(ctx context.Context, code string) (Record, error) {
	return c.Update(ctx, code, nil)
}

// Update gets a record, and puts it back with these changes and all else that the RMS had in it.
func (c *Client) Update(ctx context.Context, code string, changes Record) (Record, error) {
	op := c.run(ctx, c.Options.Update(code, changes))
	return op.Record, op.Err
}

func (c *Client) run(ctx context.Context, op *Operation) *Operation {
	for !op.Done {
		select {
		case <-ctx.Done():
			op.finish(nil, ctx.Err())
			return op
		case <-time.After(op.Pause):
		}
		var dialled, connected atomic.Bool
		trace := &httptrace.ClientTrace{GetConn: func(string) { dialled.Store(true) }, GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
		if reply, err := c.send(httptrace.WithClientTrace(ctx, trace), op.Request); err != nil {
			op.Lost(err, connected.Load() || !dialled.Load())
		} else {
			op.Answered(reply)
		}
	}
	return op
}

func (c *Client) send(ctx context.Context, r Request) (Reply, error) {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(c.Timeout, 30*time.Second))
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, r.Method, strings.TrimSuffix(c.Origin, "/")+r.Path, bytes.NewReader(r.Body))
	if err != nil {
		return Reply{}, err
	}
	// On a kept connection that has died, nobody could tell whether a POST arrived.
	request.Header, request.Close = r.Header, true
	response, err := cmp.Or(c.Transport, http.DefaultTransport).RoundTrip(request)
	if err != nil {
		return Reply{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxMessage+1))
	if len(body) > MaxMessage {
		err = errTooLarge
	}
	return Reply{Status: response.StatusCode, Header: response.Header, Body: body}, err
}
