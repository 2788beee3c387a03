// Package telpunt is the UDP protocol between a parking guidance system's collector and
// a telpunt, the counting point at the gates of a car park.
//
// A message is one datagram of text:
//
//	version,id,sequence,data…,0xLRC
package telpunt

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// Version is the protocol version.
	Version = 1
	// MaxSequence is the last sequence number before 0 comes again.
	MaxSequence Sequence = 999
	// ReplyLimit is how long a telpunt may take to answer.
	ReplyLimit = 10 * time.Second
	// PollInterval is the usual time between polls.
	PollInterval = 30 * time.Second
	// MaxSize is the longest message that is read. It leaves room for hundreds of gates.
	MaxSize = 8 << 10
)

// ID names a telpunt. The collector chooses it.
type ID string

// Is reports whether two ids name the same telpunt. Zeros before a number mean nothing.
func (id ID) Is(other ID) bool {
	a, errA := strconv.ParseUint(string(id), 10, 64)
	b, errB := strconv.ParseUint(string(other), 10, 64)
	return id == other || errA == nil && errB == nil && a == b
}

// Sequence ties a reply to its request.
type Sequence uint16

// Next returns the number after s.
func (s Sequence) Next() Sequence { return (s + 1) % (MaxSequence + 1) }

// A Header starts every message.
type Header struct {
	ID       ID
	Sequence Sequence
}

// Part is a part of a message that can be wrong.
type Part string

// The parts.
const (
	TextPart     Part = "text"
	FooterPart   Part = "checksum notation"
	ChecksumPart Part = "checksum"
	VersionPart  Part = "version"
	SequencePart Part = "sequence number"
	CommandPart  Part = "command"
	TimePart     Part = "time"
	PeriodPart   Part = "closing period"
	CountPart    Part = "counts"
	StatusPart   Part = "status"
)

// A FormatError says what is wrong with a message, and where.
type FormatError struct {
	Part             Part
	Offset           int
	Expected, Actual string
}

func (e *FormatError) Error() string {
	return fmt.Sprintf("byte %d: wrong %s: expected %s, got %s", e.Offset, e.Part, e.Expected, e.Actual)
}

// LRC returns the checksum of a message's body: all of it up to and including the last comma.
func LRC(body []byte) byte {
	var lrc byte
	for _, b := range body {
		lrc ^= b
	}
	return lrc
}

// Seal joins fields, the version first, into a message with its checksum.
func Seal(fields ...string) []byte {
	body := []byte(strings.Join(fields, ",") + ",")
	return fmt.Appendf(body, "0x%02X", LRC(body))
}

func (h Header) seal(data ...string) []byte {
	return Seal(append([]string{strconv.Itoa(Version), string(h.ID), strconv.Itoa(int(h.Sequence))}, data...)...)
}

// Trim removes the line end or NUL that some firmware leaves behind the checksum.
func Trim(message []byte) []byte { return bytes.TrimRight(message, "\r\n\x00") }

// fields are the parts of a message before its checksum.
type fields []string

const (
	versionField = iota
	idField
	sequenceField
	dataField
)

func (f fields) wrong(part Part, i int, expected string) *FormatError {
	offset, actual := 0, "nothing"
	for _, field := range f[:min(i, len(f))] {
		offset += len(field) + 1
	}
	if i < len(f) {
		actual = fmt.Sprintf("%.40q", f[i])
	}
	return &FormatError{part, offset, expected, actual}
}

// open checks a message's text, checksum and header.
func open(message []byte) (Header, fields, error) {
	message = Trim(message)
	if len(message) > MaxSize {
		return Header{}, nil, &FormatError{TextPart, MaxSize, fmt.Sprintf("at most %d bytes", MaxSize), strconv.Itoa(len(message))}
	}
	if i := slices.IndexFunc(message, func(b byte) bool { return b < ' ' || b == 0x7F }); i >= 0 {
		return Header{}, nil, &FormatError{TextPart, i, "plain text", fmt.Sprintf("the byte 0x%02X", message[i])}
	}
	f := fields(strings.Split(string(message), ","))
	last := len(f) - 1
	if last <= dataField {
		return Header{}, nil, &FormatError{TextPart, 0, "a header, data and a checksum with commas between", fmt.Sprintf("%.60q", message)}
	}
	digits, prefixed := strings.CutPrefix(strings.ToLower(f[last]), "0x")
	stated, err := strconv.ParseUint(digits, 16, 8)
	if !prefixed || err != nil {
		return Header{}, nil, f.wrong(FooterPart, last, "0x and hex digits")
	}
	if want := LRC(message[:len(message)-len(f[last])]); want != byte(stated) {
		return Header{}, nil, f.wrong(ChecksumPart, last, fmt.Sprintf("0x%02X", want))
	}
	if version, err := strconv.ParseUint(f[versionField], 10, 8); err != nil || version != Version {
		return Header{}, nil, f.wrong(VersionPart, versionField, strconv.Itoa(Version))
	}
	sequence, err := strconv.ParseUint(f[sequenceField], 10, 16)
	if err != nil || Sequence(sequence) > MaxSequence {
		return Header{}, nil, f.wrong(SequencePart, sequenceField, "0 to 999")
	}
	return Header{ID(f[idField]), Sequence(sequence)}, f[:last], nil
}
