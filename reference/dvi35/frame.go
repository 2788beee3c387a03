// Package dvi35 is the DVI35 protocol between a central system and a traffic controller, in
// its types A and B, on the FT1.2 frames of IEC 60870-5-2.
package dvi35

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// The bytes that delimit frames.
const (
	startFixed    = 0x10
	startVariable = 0x68
	stop          = 0x16
	singleByte    = 0xE5
)

// Control is the control byte of a frame, which the documents call Command.
type Control uint8

// The flags of a control byte.
const (
	PRM Control = 0x40 // the frame is from the central
	FCB Control = 0x20 // alternates from one request to the next
	FCV Control = 0x10 // FCB counts
)

// The functions of the central.
const (
	ResetLink     Control = 0
	SendConfirmed Control = 3
	SendNoReply   Control = 4
	RequestLink   Control = 9
	RequestUrgent Control = 10
	RequestData   Control = 11
)

// The functions of the controller.
const (
	ACK            Control = 0
	NACK           Control = 1
	UserData       Control = 8
	NoData         Control = 9
	LinkStatus     Control = 11
	NotImplemented Control = 15
)

// Function returns the control byte without its flags.
func (c Control) Function() Control { return c & 0x0F }

// A Frame is one of:
//
//	E5                               Single
//	10 C A CS 16                     no Data
//	68 L L 68 C A Data… CS 16        L counts from C to the last of Data, and CS is their sum
type Frame struct {
	Single  bool
	Control Control
	Address uint8
	Data    []byte
}

// MaxData is the most data that a frame holds.
const MaxData = 253

// Append appends the frame's bytes to dst. Data must not be longer than [MaxData].
func (f Frame) Append(dst []byte) []byte {
	if f.Single {
		return append(dst, singleByte)
	}
	if length := byte(2 + len(f.Data)); len(f.Data) == 0 {
		dst = append(dst, startFixed)
	} else {
		dst = append(dst, startVariable, length, length, startVariable)
	}
	body := len(dst)
	dst = append(append(dst, byte(f.Control), f.Address), f.Data...)
	return append(dst, sum(dst[body:]), stop)
}

func sum(data []byte) (s byte) {
	for _, b := range data {
		s += b
	}
	return s
}

// ErrShort says that more bytes are needed to make a frame.
var ErrShort = errors.New("the frame is cut short")

// A FrameError says why bytes are no frame.
type FrameError struct {
	// What is the field, and At its place, counted from 1 as the documents do.
	What      string
	At        int
	Want, Got byte
}

func (e *FrameError) Error() string {
	if e.At == 1 {
		return fmt.Sprintf("0x%02X starts no frame", e.Got)
	}
	return fmt.Sprintf("byte %d, %s, is 0x%02X and not 0x%02X", e.At, e.What, e.Got, e.Want)
}

// Cut reads the frame that data starts with, whose Data is then part of data, and returns its
// size. A frame that is whole but for its checksum comes with both its size and the error.
func Cut(data []byte) (f Frame, size int, err error) {
	header, length := 1, 2
	switch {
	case len(data) == 0:
		return f, 0, ErrShort
	case data[0] == singleByte:
		return Frame{Single: true}, 1, nil
	case data[0] == startFixed:
	case data[0] != startVariable:
		return f, 0, &FrameError{"the start", 1, startVariable, data[0]}
	case len(data) < 4:
		return f, 0, ErrShort
	case data[2] != data[1]:
		return f, 0, &FrameError{"the repeated length", 3, data[1], data[2]}
	case data[3] != startVariable:
		return f, 0, &FrameError{"the second start", 4, startVariable, data[3]}
	case data[1] < 2:
		return f, 0, &FrameError{"the length, at its least", 2, 2, data[1]}
	default:
		header, length = 4, int(data[1])
	}
	if size = header + length + 2; len(data) < size {
		return f, 0, ErrShort
	}
	if data[size-1] != stop {
		return f, 0, &FrameError{fmt.Sprintf("where a frame of length %d ends", length), size, stop, data[size-1]}
	}
	body := data[header : header+length]
	f = Frame{Control: Control(body[0]), Address: body[1], Data: body[2:]}
	if want := sum(body); data[size-2] != want {
		return f, size, &FrameError{"the checksum", size - 1, want, data[size-2]}
	}
	return f, size, nil
}

// FrameGap is the silence after which a frame that has begun is given up. FT1.2 allows no
// pause at all, but networks and USB adapters make them.
const FrameGap = 250 * time.Millisecond

// A Scanner finds frames in bytes as they come, and gets back in step after noise.
// The zero value is ready.
type Scanner struct {
	// Stray, if not nil, is told why bytes were dropped.
	Stray func(err error)
	// Gap, unless zero, stands in for [FrameGap].
	Gap time.Duration

	buffer []byte
	at     int // the first byte that is not dealt with
	stale  int // the bytes up to here came before a gap
	last   time.Time
}

// Feed adds the bytes that arrived, or none if only time has passed. Call Next until it has no more.
func (s *Scanner) Feed(now time.Time, data []byte) {
	s.buffer, s.at, s.stale = append(s.buffer[:0], s.buffer[s.at:]...), 0, 0
	if now.Sub(s.last) >= cmp.Or(s.Gap, FrameGap) {
		s.stale = len(s.buffer)
	}
	if len(data) > 0 {
		s.buffer, s.last = append(s.buffer, data...), now
	}
}

// Next returns the next whole frame, which is valid until the next Feed.
func (s *Scanner) Next() (Frame, bool) {
	for s.at < len(s.buffer) {
		rest, mayGrow := s.buffer[s.at:], s.at >= s.stale
		if !mayGrow {
			rest = s.buffer[s.at:s.stale]
		}
		f, size, err := Cut(rest)
		if mayGrow && errors.Is(err, ErrShort) {
			break
		}
		if err != nil && len(f.Data) == 0 {
			size = 1 // noise can look like a fixed frame; only a long one is passed over whole
		}
		if s.at += size; err == nil {
			return f, true
		}
		if s.Stray != nil {
			s.Stray(err)
		}
	}
	return Frame{}, false
}

// Deadline returns when Feed must be called to give up a frame that has begun, or zero.
func (s *Scanner) Deadline() time.Time {
	if s.at == len(s.buffer) {
		return time.Time{}
	}
	return s.last.Add(cmp.Or(s.Gap, FrameGap))
}
