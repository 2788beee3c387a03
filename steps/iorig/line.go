package iorig

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

const (
	readInputs = 0x02
	writeCoil  = 0x05
	// maxInputs is the most that one request reads.
	maxInputs = 2000
	patience  = 3 * time.Second
)

// A line is an open link to the module, in the shape that the Modbus client takes.
type line struct {
	link.Link
	client   modbus.Client
	deadline time.Time
	rest     []byte
}

func (l *line) SetReadDeadline(t time.Time) error { l.deadline = t; return nil }
func (l *line) Write(p []byte) (int, error)       { return len(p), l.Send(p) }

func (l *line) Read(p []byte) (int, error) {
	if len(l.rest) == 0 {
		chunk, err := l.Receive(context.Background(), l.deadline)
		if err != nil {
			return 0, err
		}
		l.rest = chunk.Data
	}
	n := copy(p, l.rest)
	l.rest = l.rest[n:]
	return n, nil
}

// exchange tries twice, since a module may have closed a connection that was idle.
func (m *module) exchange(ctx context.Context, pdu []byte) (reply []byte, err error) {
	for range 2 {
		if err = m.connect(ctx); err == nil {
			if reply, err = m.line.client.Exchange(pdu); err == nil {
				return reply, nil
			}
			m.hangUp()
		}
	}
	// Not wrapped: a rig's trouble must not be taken for the device's.
	return nil, fmt.Errorf("%s: %s", m, err.Error())
}

func (m *module) connect(ctx context.Context) error {
	if m.line != nil {
		return ctx.Err()
	}
	endpoint, err := link.Open(m.target, nil)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	opened, err := endpoint.Connect(ctx)
	if err != nil {
		return err
	}
	m.line = &line{Link: opened}
	m.line.client = modbus.Client{Conn: m.line, Framing: m.framing, Unit: m.unit, Timeout: patience}
	return nil
}

func (m *module) hangUp() {
	if m.line != nil {
		_ = m.line.Close() // nothing more is wanted from it
		m.line = nil
	}
}

// Release implements [rig.Holder].
func (m *module) Release() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.hangUp()
}

func (m *module) setCoil(ctx context.Context, coil uint16, on bool) error {
	request := append([]byte{writeCoil}, modbus.Bytes(coil, map[bool]uint16{true: 0xFF00}[on])...)
	reply, err := m.exchange(ctx, request)
	if err == nil && !bytes.Equal(reply, request) {
		err = fmt.Errorf("%s answers % X to % X", m, reply, request)
	}
	return err
}

// inputs returns which of these inputs are on. Negative numbers stand for none.
func (m *module) inputs(ctx context.Context, numbers ...int) (map[int]bool, error) {
	numbers = slices.DeleteFunc(numbers, func(n int) bool { return n < 0 })
	first := slices.Min(numbers)
	count := slices.Max(numbers) - first + 1
	reply, err := m.exchange(ctx, append([]byte{readInputs}, modbus.Bytes(uint16(first), uint16(count))...))
	if err != nil {
		return nil, err
	}
	if bits := reply[2:]; len(bits) != (count+7)/8 {
		return nil, fmt.Errorf("%s gives %d bytes for %d inputs", m, len(bits), count)
	}
	on := map[int]bool{}
	for _, n := range numbers {
		on[n] = reply[2+(n-first)/8]>>((n-first)%8)&1 == 1
	}
	return on, nil
}
