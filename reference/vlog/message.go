package vlog

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// MaxIndex is the highest index of an element.
const MaxIndex = 1023

// IDLength is the size of a controller's id, which is padded with spaces.
const IDLength = 20

// An Item is one element of a message. Its [Kind] says what the value means. Reserved bits
// above an index or a value stay with it.
type Item struct{ Index, Value uint16 }

// Part is the place of a configuration line in its file.
type Part uint8

// The parts.
const (
	Header Part = 1 + iota
	Body
	Footer
)

// A Message is one entry of the log. Its type says which fields count.
type Message struct {
	Type Type
	// Delta is the time since the last time reference.
	Delta Tenths
	Items []Item
	// Events are those of a [TimingChange], for one item after the other.
	Events []Event
	// Data is the padded id of [Information], the text of a [ConfigurationLine], the records
	// of selective detection, or all after the type of a message that is opaque.
	Data []byte
	// Stamp is the new time of a [TimeReference], or the old one of a [TimeCorrection].
	Stamp   Stamp
	Version Version
	Part    Part
	Line    uint16 // of the configuration, from 1
	CRC     CRC

	// What it takes to write a message that was read again as it was.
	miscount       int16
	spare, padding uint8
	malformed      bool
}

// Clone returns a copy that shares no memory with m.
func (m *Message) Clone() *Message {
	c := *m
	c.Items, c.Events, c.Data = slices.Clone(m.Items), slices.Clone(m.Events), slices.Clone(m.Data)
	return &c
}

// ID returns the controller's id from an [Information] message.
func (m *Message) ID() string {
	return string(bytes.TrimRight(m.Data[:min(len(m.Data), IDLength)], " \x00"))
}

// Miscount returns by how much the count that the message states exceeds what it holds. It
// is not zero for two habits of real controllers: selective detection with a count of 0,
// and a status whose count has wrapped at 256.
func (m *Message) Miscount() int { return int(m.miscount) }

// Unmarshal reads a message without its framing. It reuses m's slices, and Data points into
// raw. A message that gives an error is kept as an opaque one.
func (m *Message) Unmarshal(raw []byte) error {
	if len(raw) == 0 {
		return errors.New("the message is empty")
	}
	m.Type, m.Items, m.Events, m.Data = Type(raw[0]), m.Items[:0], m.Events[:0], nil
	m.Delta, m.Stamp, m.Version, m.Part, m.Line, m.CRC = 0, 0, Version{}, 0, 0, 0
	m.miscount, m.spare, m.padding, m.malformed = 0, 0, 0, false
	var err error
	switch l, body := &layouts[m.Type], raw[1:]; l.shape {
	case changed, records, timing:
		err = m.readChange(l, body)
	case packed, listed:
		err = m.readStatus(l, body)
	default:
		err = m.readFixed(l, body)
	}
	if err != nil {
		*m = Message{Type: m.Type, Items: m.Items[:0], Events: m.Events[:0], Data: raw[1:], malformed: true}
		return fmt.Errorf("type %d (%s): %w", m.Type, m.Type, err)
	}
	return nil
}

var errNoHeader = errors.New("it ends before its delta time and count")

func wrongSize(count, want, got int) error {
	return fmt.Errorf("its count of %d takes %d bytes of data, but it has %d", count, want, got)
}

// readChange reads
//
//	delta:12 count:4 element…
func (m *Message) readChange(l *layout, body []byte) error {
	if len(body) < 2 {
		return errNoHeader
	}
	m.Delta = Tenths(body[0])<<4 | Tenths(body[1]>>4)
	count, data := int(body[1]&0xF), body[2:]
	switch {
	case l.shape == timing:
		return m.readTimings(count, data)
	case l.shape == records && count == 0 && len(data) == int(l.size):
		m.miscount, m.Data = -1, data
	case len(data) != count*int(l.size):
		return wrongSize(count, count*int(l.size), len(data))
	case l.shape == records:
		m.Data = data
	default:
		m.readItems(l, data)
	}
	return nil
}

func (m *Message) readItems(l *layout, data []byte) {
	size, bits := int(l.size), l.bits&31
	for ; len(data) >= size; data = data[size:] {
		var word uint32
		for _, b := range data[:size] {
			word = word<<8 | uint32(b)
		}
		m.Items = append(m.Items, Item{Index: uint16(word >> bits), Value: uint16(word & (1<<bits - 1))})
	}
}

// readStatus reads
//
//	delta:12 reserved:2 count:10 element…
func (m *Message) readStatus(l *layout, body []byte) error {
	if len(body) < 3 {
		return errNoHeader
	}
	m.Delta, m.spare = Tenths(body[0])<<4|Tenths(body[1]>>4), body[1]&0xC
	stated, data, bits := int(body[1]&3)<<8|int(body[2]), body[3:], int(l.bits)
	if l.shape == listed {
		if len(data) != stated*int(l.size) {
			return wrongSize(stated, stated*int(l.size), len(data))
		}
		m.readItems(l, data)
		return nil
	}
	count := stated
	for m.Type <= OutputStatus && bits == 1 && stated < 256 && count+256 <= min(8*len(data), MaxIndex) {
		count += 256
	}
	if (count*bits+7)/8 != len(data) {
		return wrongSize(stated, (stated*bits+7)/8, len(data))
	}
	m.miscount = int16(stated - count)
	var word uint32
	held := 0
	for i := range count {
		for ; held < bits; held += 8 {
			word, data = word<<8|uint32(data[0]), data[1:]
		}
		held -= bits
		m.Items = append(m.Items, Item{Index: uint16(i), Value: uint16(word >> held)})
		word &= 1<<held - 1
	}
	m.padding = uint8(word)
	return nil
}

func (m *Message) readFixed(l *layout, body []byte) error {
	want := 0
	switch l.shape {
	case stamped:
		if want = 8; len(body) == want {
			m.Stamp = Stamp(binary.BigEndian.Uint64(body))
			return nil
		}
	case informing: // later versions may add fields
		if want = 3 + IDLength; len(body) >= want {
			m.Version, m.Data = Version{body[0], body[1], body[2]}, body[3:]
			return nil
		}
	case configuring: // part:2 line:14 text
		if want = 2; len(body) >= want {
			m.Part, m.Line, m.Data = Part(body[0]>>6), binary.BigEndian.Uint16(body)&maxConfigLines, body[2:]
			return nil
		}
	case summing:
		if want = 2; len(body) == want {
			m.CRC = CRC(binary.BigEndian.Uint16(body))
			return nil
		}
	case summingLive: // delta:12 reserved:4 crc:16
		if want = 4; len(body) == want {
			m.Delta, m.spare, m.CRC = Tenths(binary.BigEndian.Uint16(body)>>4), body[1]&0xF, CRC(binary.BigEndian.Uint16(body[2:]))
			return nil
		}
	default:
		m.Data = body
		return nil
	}
	return fmt.Errorf("it takes %d bytes after the type, but has %d", want, len(body))
}
