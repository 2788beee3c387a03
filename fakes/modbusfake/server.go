// Package modbusfake serves a register map over Modbus, with the faults and variants of
// that layer. Every fake that speaks Modbus builds on it.
package modbusfake

import (
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

// The settings that both ends of a Modbus link share.
var (
	Address = setting.Int("address", 1, 0, 255, "the Modbus unit address")
	framing = setting.Choice("framing", "", "tcp or rtu; the default is rtu on a serial line and tcp elsewhere", modbus.TCP, modbus.RTU)

	Settings = setting.Specs{Address, framing}
)

// Line is the default of Modbus over a serial line.
var Line = link.LineSettings{Baud: 9600, Parity: link.EvenParity}

// Framing returns the framing that the settings, or else the medium, call for.
func Framing(values setting.Values, medium link.Medium) modbus.Framing {
	switch {
	case framing.Given(values):
		return framing.Get(values)
	case medium == link.Line:
		return modbus.RTU
	}
	return modbus.TCP
}

// A Server is a [link.Device] that speaks Modbus.
type Server struct {
	server modbus.Server
	quirks *fake.Switches
}

// NewServer serves registers.
func NewServer(config fake.Config, registers modbus.Registers) *Server {
	return &Server{quirks: config.Quirks, server: modbus.Server{
		Framing: Framing(config.Settings, config.Medium), Unit: modbus.Unit(Address.Get(config.Settings)), Registers: registers,
	}}
}

// Open implements [link.Device].
func (s *Server) Open(time.Time) link.Session {
	c := &session{Server: s}
	c.frames = modbus.Session{Framing: s.server.Framing, Answer: c.answer}
	return c
}

type session struct {
	*Server
	frames   modbus.Session
	outbox   fake.Outbox
	previous modbus.Frame // the request before this one, without its PDU
	requests int
}

// hooks are where a quirk gets between the wire and the server.
type hooks struct {
	// in changes the bytes that arrive.
	in func(c *session, data []byte) []byte
	// request changes a request before the server sees it.
	request func(c *session, request *modbus.Frame)
	// reply changes the reply to the request as it came. With no PDU, nothing is sent.
	reply func(c *session, request modbus.Frame, reply *modbus.Frame)
	// out queues the bytes to send.
	out func(c *session, now time.Time, data []byte)
}

func (c *session) Step(now time.Time, in []byte) ([]byte, time.Time) {
	for h := range quirks.Active(c.quirks) {
		if h.in != nil && len(in) > 0 {
			in = h.in(c, slices.Clone(in))
		}
	}
	out, next := c.frames.Step(now, in)
	for h := range quirks.Active(c.quirks) {
		if h.out != nil && len(out) > 0 {
			h.out(c, now, out)
			out = nil
		}
	}
	if c.outbox.Empty() {
		return out, next
	}
	c.outbox.Put(now, out)
	return c.outbox.Take(now, next)
}

func (c *session) Done() bool { return c.frames.Done() }

func (c *session) answer(now time.Time, request modbus.Frame) (modbus.Frame, bool) {
	c.requests++
	seen := request
	for h := range quirks.Active(c.quirks) {
		if h.request != nil {
			seen = changed(seen, func(frame *modbus.Frame) { h.request(c, frame) })
		}
	}
	reply, ok := c.server.Answer(now, seen)
	for h := range quirks.Active(c.quirks) {
		if h.reply != nil && ok {
			reply = changed(reply, func(frame *modbus.Frame) { h.reply(c, request, frame) })
			ok = len(reply.PDU) > 0
		}
	}
	c.previous.Transaction = request.Transaction
	return reply, ok
}

func changed(frame modbus.Frame, change func(*modbus.Frame)) modbus.Frame {
	frame.PDU = slices.Clone(frame.PDU)
	change(&frame)
	return frame
}
