package dvi35

import (
	"bytes"
	"time"
)

// An Application is a controller behind the link layer.
type Application interface {
	// Handle carries out a message from the central. An error refuses it.
	Handle(now time.Time, m Message) error
	// Next returns the next message of an upload, or else the status.
	Next(now time.Time) Message
	// Reset drops the uploads that are under way.
	Reset()
}

// A Session is the controller's end of one line or connection.
type Session struct {
	Config
	Application Application

	scanner Scanner
	out     []byte
	// counted is the reply to the last request with FCV, and fcb that request's FCB.
	counted []byte
	fcb     Control
	status  []byte // the last that was sent
}

// Step takes the bytes that arrived, if any, and returns the bytes to send, valid until
// the next call, and the time by which it must be called again, or zero.
func (s *Session) Step(now time.Time, in []byte) (out []byte, next time.Time) {
	s.out = s.out[:0]
	s.scanner.Feed(now, in)
	for f, ok := s.scanner.Next(); ok; f, ok = s.scanner.Next() {
		s.out = s.Answer(s.out, now, f)
	}
	return s.out, s.scanner.Deadline()
}

// Answer carries out a request and appends the reply, if there is to be one.
func (s *Session) Answer(dst []byte, now time.Time, f Frame) []byte {
	// Type B's document starts the link without PRM.
	fromCentral := f.Control&PRM != 0 || f.Control == RequestLink || f.Control == ResetLink
	if f.Single || f.Address != s.Address || !fromCentral {
		return dst
	}
	if f.Control&FCV == 0 || s.IgnoreFCV {
		return s.act(dst, now, f)
	}
	if len(s.counted) == 0 || f.Control&FCB != s.fcb {
		s.counted, s.fcb = s.act(s.counted[:0], now, f), f.Control&FCB
	}
	return append(dst, s.counted...)
}

func (s *Session) act(dst []byte, now time.Time, f Frame) []byte {
	reply := Frame{Address: s.Address}
	switch function := f.Control.Function(); function {
	case RequestLink:
		reply.Control = LinkStatus
	case ResetLink:
		s.counted, s.status, reply.Single = s.counted[:0], nil, true
		if s.Application.Reset(); f.Control&PRM == 0 {
			dst = Frame{Control: LinkStatus, Address: s.Address}.Append(dst)
		}
	case SendConfirmed, SendNoReply:
		m, err := s.Type.Parse(f.Data)
		if err == nil {
			err = s.Application.Handle(now, m)
		}
		if function == SendNoReply {
			return dst
		}
		reply.Single, reply.Control = err == nil, NACK
	case RequestUrgent, RequestData:
		m := s.Application.Next(now)
		reply.Control, reply.Data = UserData, s.Type.Marshal(m)
		if _, isStatus := m.(*Status); isStatus {
			reply.Single, s.status = s.Type == B && bytes.Equal(reply.Data, s.status), reply.Data
		}
	default:
		reply.Control = NotImplemented
	}
	return reply.Append(dst)
}
