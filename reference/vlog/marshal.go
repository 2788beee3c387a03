package vlog

import (
	"encoding/binary"
	"fmt"
)

const (
	maxDelta       = 1<<12 - 1
	maxChanges     = 15
	maxConfigLines = 1<<14 - 1
)

// AppendBinary appends the message without framing. It refuses values that do not fit.
func (m *Message) AppendBinary(dst []byte) ([]byte, error) {
	out, err := m.appendBody(append(dst, byte(m.Type)), &layouts[m.Type])
	if err != nil {
		return dst, fmt.Errorf("type %d (%s): %w", m.Type, m.Type, err)
	}
	return out, nil
}

func (m *Message) appendBody(dst []byte, l *layout) ([]byte, error) {
	be := binary.BigEndian
	switch {
	case m.malformed || l.shape == opaque:
		return append(dst, m.Data...), nil
	case m.Delta < 0 || m.Delta > maxDelta:
		return nil, fmt.Errorf("a delta time of %s does not fit", m.Delta)
	}
	switch l.shape {
	case stamped:
		return be.AppendUint64(dst, uint64(m.Stamp)), nil
	case informing:
		dst = append(append(dst, m.Version.Major, m.Version.Minor, m.Version.Patch), m.Data...)
		for range IDLength - len(m.Data) {
			dst = append(dst, ' ')
		}
		return dst, nil
	case configuring:
		if m.Line > maxConfigLines || m.Part > Footer {
			return nil, fmt.Errorf("line %d of part %d does not fit", m.Line, m.Part)
		}
		return append(be.AppendUint16(dst, uint16(m.Part)<<14|m.Line), m.Data...), nil
	case summing:
		return be.AppendUint16(dst, uint16(m.CRC)), nil
	case summingLive:
		return be.AppendUint16(be.AppendUint16(dst, uint16(m.Delta)<<4|uint16(m.spare)), uint16(m.CRC)), nil
	case packed, listed:
		return m.appendStatus(dst, l)
	default:
		return m.appendChange(dst, l)
	}
}

func (m *Message) appendChange(dst []byte, l *layout) ([]byte, error) {
	count := len(m.Items)
	if l.shape == records {
		if count = len(m.Data) / int(l.size); len(m.Data)%int(l.size) != 0 {
			return nil, fmt.Errorf("%d bytes are not whole records", len(m.Data))
		}
	}
	if count > maxChanges {
		return nil, fmt.Errorf("%d elements are more than %d", count, maxChanges)
	}
	dst = binary.BigEndian.AppendUint16(dst, uint16(m.Delta)<<4|uint16(max(count+m.Miscount(), 0)))
	switch l.shape {
	case records:
		return append(dst, m.Data...), nil
	case timing:
		return m.appendTimings(dst)
	default:
		return m.appendItems(dst, l)
	}
}

func misfit(item Item) error {
	return fmt.Errorf("the value %d at index %d does not fit", item.Value, item.Index)
}

func (m *Message) appendItems(dst []byte, l *layout) ([]byte, error) {
	for _, item := range m.Items {
		word := uint64(item.Index)<<l.bits | uint64(item.Value)
		if item.Value>>l.bits != 0 || word>>(8*l.size) != 0 {
			return nil, misfit(item)
		}
		for i := int(l.size) - 1; i >= 0; i-- {
			dst = append(dst, byte(word>>(8*i)))
		}
	}
	return dst, nil
}

func (m *Message) appendStatus(dst []byte, l *layout) ([]byte, error) {
	if len(m.Items) > MaxIndex {
		return nil, fmt.Errorf("%d elements are more than %d", len(m.Items), MaxIndex)
	}
	count := max(len(m.Items)+m.Miscount(), 0)
	dst = append(dst, byte(m.Delta>>4), byte(m.Delta<<4)|m.spare|byte(count>>8), byte(count))
	if l.shape == listed {
		return m.appendItems(dst, l)
	}
	var word uint32
	held := 0
	for i, item := range m.Items {
		if int(item.Index) != i || item.Value>>l.bits != 0 {
			return nil, misfit(item)
		}
		word = word<<l.bits | uint32(item.Value)
		for held += int(l.bits); held >= 8; held -= 8 {
			dst = append(dst, byte(word>>(held-8)))
		}
	}
	if held > 0 {
		dst = append(dst, byte(word<<(8-held))|m.padding&(0xFF>>held))
	}
	return dst, nil
}
