package modbus

import (
	"errors"
	"slices"
	"time"
)

// Registers is the memory behind a server. An error that is no [Exception] is answered
// as [DeviceFailure].
type Registers interface {
	// Read fills data with the registers from address on, high byte first. f is
	// [ReadHolding] or [ReadInput].
	Read(now time.Time, f Function, address uint16, data []byte) error
	// Write sets the holding registers from address on.
	Write(now time.Time, address uint16, data []byte) error
}

// Respond carries out the request in pdu and appends the reply's PDU to dst.
func Respond(dst []byte, registers Registers, now time.Time, pdu []byte) []byte {
	start := len(dst)
	request, err := ParseRequest(pdu)
	switch {
	case err != nil:
	case request.Writes():
		err = registers.Write(now, request.Address, request.Data)
		dst = append(dst, pdu[:fixedPDUSize]...)
	default:
		size := 2 * int(request.Quantity)
		dst = slices.Grow(append(dst, byte(request.Function), byte(size)), size)[:start+2+size]
		clear(dst[start+2:])
		err = registers.Read(now, request.Function, request.Address, dst[start+2:])
	}
	if err == nil {
		return dst
	}
	exception, ok := errors.AsType[Exception](err)
	if !ok {
		exception = DeviceFailure
	}
	return exception.Append(dst[:start], request.Function)
}

// A Server answers the requests that are addressed to it.
type Server struct {
	Framing Framing
	// Unit is its address on a serial line. On TCP it answers to any, as the connection
	// already says who is meant.
	Unit      Unit
	Registers Registers

	pdu []byte
}

// Answer carries out a request, and returns the reply if there is to be one. The reply
// is valid until the next call.
func (s *Server) Answer(now time.Time, request Frame) (reply Frame, ok bool) {
	broadcast := s.Framing == RTU && request.Unit == Broadcast
	if request.Protocol != 0 || s.Framing == RTU && request.Unit != s.Unit && !broadcast {
		return Frame{}, false
	}
	s.pdu = Respond(s.pdu[:0], s.Registers, now, request.PDU)
	request.PDU = s.pdu
	return request, !broadcast
}

// Open starts a conversation with the server.
func (s *Server) Open() *Session { return &Session{Framing: s.Framing, Answer: s.Answer} }

// frameGap is the silence that ends an RTU frame whose length is unknown or wrong. The
// standard's 3.5 characters are too short for a USB adapter, which holds bytes for 16 ms.
const frameGap = 50 * time.Millisecond

// A Session finds the requests in the bytes of one connection or line, and frames the replies.
type Session struct {
	Framing Framing
	Answer  func(now time.Time, request Frame) (reply Frame, ok bool)

	in, out []byte
	last    time.Time // when the last byte arrived
	lost    bool
}

// Step takes the bytes that arrived, if any, and returns the bytes to send, valid until
// the next call, and the time by which it must be called again, or zero.
func (s *Session) Step(now time.Time, in []byte) (out []byte, next time.Time) {
	s.out = s.out[:0]
	if s.Framing == RTU && now.Sub(s.last) >= frameGap {
		s.serve(now, true)
	}
	if len(in) > 0 && !s.lost {
		s.in, s.last = append(s.in, in...), now
		s.serve(now, false)
	}
	if s.Framing == RTU && len(s.in) > 0 {
		next = s.last.Add(frameGap)
	}
	return s.out, next
}

// Done reports that a TCP header was impossible. Nothing marks where the next frame
// starts, so the connection must be closed.
func (s *Session) Done() bool { return s.lost }

// serve answers the complete requests in s.in. After a gap, no more bytes belong to them.
func (s *Session) serve(now time.Time, gap bool) {
	rest := s.in
	for len(rest) > 0 {
		request, size, err := s.Framing.Cut(rest[:min(len(rest), headerSize+maxPDUSize)], AsRequest)
		if err == nil {
			if reply, ok := s.Answer(now, request); ok {
				s.out = s.Framing.Append(s.out, reply)
			}
			rest = rest[size:]
			continue
		}
		if s.Framing != RTU {
			s.lost = !errors.Is(err, ErrShort)
			break
		}
		if !gap && len(rest) < maxRTUSize && mayGrow(rest, err) {
			break
		}
		rest = rest[1:] // noise, or another server's reply: look for a frame further on
	}
	s.in = append(s.in[:0], rest...)
}

// mayGrow reports whether more bytes could still make data, which gave err, a good RTU frame.
func mayGrow(data []byte, err error) bool {
	if errors.Is(err, ErrShort) {
		return true
	}
	_, known := pduSize(data[1:], AsRequest)
	return !known
}
