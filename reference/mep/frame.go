// Package mep implements the Modular-Extensible Protocol of variable message signs
// (MEP200802, version 0.15): its frames and fields, a sign, and a client.
package mep

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/reference/internal/ccitt"
)

// Framing is one of the two ways to put a frame on a link. Numbers are big-endian.
//
//	PPTP               DLEN(2) TRANS(2) CMD(1) DATA
//	UoPTB  STX ADDR(2) DLEN(2) TRANS(2) CMD(1) DATA CRC(2) ETX
//
// The CRC covers ADDR through DATA. All between STX and ETX is then escaped.
type Framing string

// The framings.
const (
	PPTP  Framing = "pptp"  // for a protected point-to-point link, such as TCP
	UoPTB Framing = "uoptb" // for an unprotected or shared link, such as RS-485
)

// Address is the logical address of a sign. PPTP has none.
type Address uint16

// The addresses with a meaning of their own.
const (
	AnySign   Address = 0xFFFE // not in the specification; masters use it for the only sign on a link
	Broadcast Address = 0xFFFF // every sign acts, and none answers
)

// MaxData is the most data that a frame may carry.
const MaxData = 8183

// The bytes that UoPTB reserves.
const (
	STX = 0x02
	ETX = 0x03
	DLE = 0x10
)

const (
	escapeShift = 0x80
	headerSize  = 5 // DLEN, TRANS, CMD
	addressSize = 2
	crcSize     = 2
	maxEncoded  = 16384 // between STX and ETX
)

// What [Framing.Cut] finds wrong.
var (
	ErrShort   = errors.New("the frame is not complete")
	ErrNoise   = errors.New("bytes outside STX and ETX")
	ErrEscape  = errors.New("DLE is not followed by 82, 83 or 90")
	ErrCRC     = errors.New("wrong CRC")
	ErrLength  = errors.New("DLEN is not the length of the data")
	ErrTooLong = errors.New("over 8183 bytes of data")
)

// A Frame is one request or reply.
type Frame struct {
	Address     Address
	Transaction uint16
	Command     Command
	Data        []byte
}

// CRC returns the CCITT checksum of data: polynomial 0x1021, starting from 0xFFFF.
func CRC(data []byte) uint16 { return ccitt.Add(0xFFFF, data...) }

// Append adds frame to dst. It does not hold the data to [MaxData], so that a test can exceed it.
func (f Framing) Append(dst []byte, frame Frame) []byte {
	var head [addressSize + headerSize]byte
	binary.BigEndian.PutUint16(head[0:], uint16(frame.Address))
	binary.BigEndian.PutUint16(head[2:], uint16(len(frame.Data)))
	binary.BigEndian.PutUint16(head[4:], frame.Transaction)
	head[6] = byte(frame.Command)
	if f != UoPTB {
		return append(append(dst, head[addressSize:]...), frame.Data...)
	}
	crc := ccitt.Add(CRC(head[:]), frame.Data...)
	dst = append(slices.Grow(dst, len(frame.Data)+len(frame.Data)/32+2*len(head)+6), STX)
	dst = Escape(Escape(Escape(dst, head[:]), frame.Data), []byte{byte(crc >> 8), byte(crc)})
	return append(dst, ETX)
}

var reserved = [256]bool{STX: true, ETX: true, DLE: true}

// Escape adds data to dst, with STX, ETX and DLE each replaced by two bytes.
func Escape(dst, data []byte) []byte {
	start := 0
	for i, b := range data {
		if reserved[b] {
			dst = append(append(dst, data[start:i]...), DLE, b+escapeShift)
			start = i + 1
		}
	}
	return append(dst, data[start:]...)
}

// Unescape undoes [Escape]. With [ErrEscape] it still returns what a careless receiver would make of data.
func Unescape(data []byte) (plain []byte, err error) {
	plain = make([]byte, len(data))
	n := 0
	for i := 0; i < len(data); i, n = i+1, n+1 {
		b := data[i]
		if b == DLE {
			if i++; i == len(data) {
				return plain[:n], ErrEscape
			}
			if b = data[i] - escapeShift; !reserved[b] {
				err = ErrEscape
			}
		}
		plain[n] = b
	}
	return plain[:n], err
}

// Cut returns the first frame in data, and how many bytes it took. With [ErrShort] it
// took none. With any other error those bytes are to be dropped, and the frame holds
// what could be read of them. The frame's data may point into data.
func (f Framing) Cut(data []byte) (frame Frame, size int, err error) {
	if f == UoPTB {
		return cutUoPTB(data)
	}
	if len(data) < headerSize {
		return Frame{}, 0, ErrShort
	}
	size = headerSize + int(binary.BigEndian.Uint16(data))
	switch {
	case size > headerSize+MaxData: // nothing marks where the next frame starts
		return readFrame(data), len(data), ErrTooLong
	case len(data) < size:
		return Frame{}, 0, ErrShort
	}
	return readFrame(data[:size]), size, nil
}

func readFrame(body []byte) Frame {
	return Frame{Transaction: binary.BigEndian.Uint16(body[2:]), Command: Command(body[4]), Data: slices.Clip(body[headerSize:])}
}

func cutUoPTB(data []byte) (Frame, int, error) {
	switch start := bytes.IndexByte(data, STX); {
	case len(data) == 0:
		return Frame{}, 0, ErrShort
	case start < 0:
		return Frame{}, len(data), ErrNoise
	case start > 0:
		return Frame{}, start, ErrNoise
	}
	inner, _, restarted := bytes.Cut(data[1:], []byte{STX})
	inner, _, ended := bytes.Cut(inner, []byte{ETX})
	switch {
	case ended:
		frame, err := readUoPTB(inner)
		return frame, len(inner) + 2, err
	case restarted:
		return Frame{}, len(inner) + 1, ErrNoise
	case len(inner) > maxEncoded:
		return Frame{}, len(data), ErrTooLong
	}
	return Frame{}, 0, ErrShort
}

func readUoPTB(inner []byte) (Frame, error) {
	plain, err := Unescape(inner)
	if len(plain) < addressSize+headerSize+crcSize {
		return Frame{}, fmt.Errorf("%w: only %d bytes lie between STX and ETX", ErrLength, len(plain))
	}
	body, stated := plain[:len(plain)-crcSize], binary.BigEndian.Uint16(plain[len(plain)-crcSize:])
	frame := readFrame(body[addressSize:])
	frame.Address = Address(binary.BigEndian.Uint16(body))
	switch crc, length := CRC(body), int(binary.BigEndian.Uint16(body[addressSize:])); {
	case err != nil:
	case crc != stated:
		err = fmt.Errorf("%w: it is %04X, and the content gives %04X", ErrCRC, stated, crc)
	case length != len(frame.Data):
		err = fmt.Errorf("%w: it is %d, and there are %d bytes", ErrLength, length, len(frame.Data))
	case length > MaxData:
		err = ErrTooLong
	}
	return frame, err
}
