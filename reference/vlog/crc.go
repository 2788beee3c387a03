package vlog

import (
	"fmt"

	"github.com/roadworthy/roadworthy/reference/internal/ccitt"
)

// CRC is the running CRC-CCITT over all messages since the application started.
type CRC uint16

// InitialCRC is its value at that start.
const InitialCRC CRC = 0xFFFF

// Add returns the CRC after one more message, given without framing. The SYN that ends a
// binary message counts, also in an ASCII log. Checksum messages do not.
func (c CRC) Add(raw []byte) CRC {
	if len(raw) == 0 || Type(raw[0]) == Checksum || Type(raw[0]) == RealtimeChecksum {
		return c
	}
	return CRC(ccitt.Add(ccitt.Add(uint16(c), raw...), syn))
}

func (c CRC) String() string { return fmt.Sprintf("%04X", uint16(c)) }

// Seal appends m without framing, and moves c on. A checksum message gets c as its value.
func (c *CRC) Seal(dst []byte, m *Message) ([]byte, error) {
	if m.Type == Checksum || m.Type == RealtimeChecksum {
		m.CRC = *c
	}
	out, err := m.AppendBinary(dst)
	*c = c.Add(out[len(dst):])
	return out, err
}
