package vlog

import (
	"encoding/binary"
	"errors"
)

// An Event is the present or a coming state of a signal group, with its times in tenths
// of a second from the message. A time of -1 is unknown, as is a Start of -32768.
//
//	mask:8 state:8 [start:16] [minimum:16] [maximum:16] [likely:16] [confidence:8] [next:16]
type Event struct {
	Mask                            EventMask
	State                           EventState
	Start, Minimum, Maximum, Likely int16
	Confidence                      int8 // of Likely, in percent
	Next                            int16
}

// EventMask says which fields an [Event] has.
type EventMask uint8

// The bits of the mask. The first is always set.
const (
	EventPresent EventMask = 1 << iota
	HasStart
	HasMinimum
	HasMaximum
	HasLikely
	HasConfidence
	HasNext
)

// EventState is a signal's state as SPAT messages number it.
type EventState uint8

var eventStates = []string{
	"unknown", "dark", "flashing red", "red", "red and yellow", "permissive green", "protected green",
	"permissive yellow", "protected yellow", "flashing yellow", "permissive flashing green", "flashing green",
}

// Defined reports whether 3.0.1 gives s a meaning.
func (s EventState) Defined() bool { return int(s) < len(eventStates) }

func (s EventState) String() string { return word(eventStates, uint16(s)) }

// fields lists the optional fields in the order of their bits. Confidence, a single byte, is nil.
func (e *Event) fields() [6]*int16 {
	return [...]*int16{&e.Start, &e.Minimum, &e.Maximum, &e.Likely, nil, &e.Next}
}

var errEvents = errors.New("its size does not agree with the number of events and their masks")

// readTimings reads, for each group,
//
//	index:8 events:8 event…
func (m *Message) readTimings(count int, data []byte) error {
	for range count {
		if len(data) < 2 {
			return errEvents
		}
		item := Item{Index: uint16(data[0]), Value: uint16(data[1])}
		m.Items, data = append(m.Items, item), data[2:]
		for range item.Value {
			var e Event
			var whole bool
			if data, whole = e.read(data); !whole {
				return errEvents
			}
			m.Events = append(m.Events, e)
		}
	}
	if len(data) > 0 {
		return errEvents
	}
	return nil
}

func (e *Event) read(data []byte) (rest []byte, whole bool) {
	if len(data) < 2 {
		return nil, false
	}
	e.Mask, e.State, data = EventMask(data[0]), EventState(data[1]), data[2:]
	for i, field := range e.fields() {
		switch {
		case e.Mask&(HasStart<<i) == 0:
		case field == nil && len(data) >= 1:
			e.Confidence, data = int8(data[0]), data[1:]
		case field != nil && len(data) >= 2:
			*field, data = int16(binary.BigEndian.Uint16(data)), data[2:]
		default:
			return nil, false
		}
	}
	return data, true
}

func (m *Message) appendTimings(dst []byte) ([]byte, error) {
	events := m.Events
	for _, item := range m.Items {
		if item.Index > 0xFF || int(item.Value) > min(len(events), 0xFF) {
			return nil, misfit(item)
		}
		dst = append(dst, byte(item.Index), byte(item.Value))
		for _, e := range events[:item.Value] {
			dst = e.append(dst)
		}
		events = events[item.Value:]
	}
	if len(events) > 0 {
		return nil, errors.New("it has more events than its items announce")
	}
	return dst, nil
}

func (e *Event) append(dst []byte) []byte {
	dst = append(dst, byte(e.Mask), byte(e.State))
	for i, field := range e.fields() {
		switch {
		case e.Mask&(HasStart<<i) == 0:
		case field == nil:
			dst = append(dst, byte(e.Confidence))
		default:
			dst = binary.BigEndian.AppendUint16(dst, uint16(*field))
		}
	}
	return dst
}
