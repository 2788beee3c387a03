package tlcmodbus

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/reference/modbus"
	"github.com/roadworthy/roadworthy/reference/planparam"
)

// A Client reads and writes the map. For most controllers Layout is [Recommended].
type Client struct {
	Modbus modbus.RegisterClient
	Layout Layout
}

func (c Client) read(t Table) ([]uint16, error) {
	read := c.Modbus.ReadInputRegisters
	if c.Layout.Function(t) == modbus.ReadHolding {
		read = c.Modbus.ReadHoldingRegisters
	}
	data, err := read(c.Layout.Base[t], uint16(t.Size()))
	if err == nil && len(data) != 2*t.Size() {
		err = fmt.Errorf("%d bytes came for %d registers", len(data), t.Size())
	}
	if err != nil {
		return nil, fmt.Errorf("reading the %s: %w", t, err)
	}
	return modbus.Words(data), nil
}

func (c Client) write(t Table, offset uint16, values ...uint16) error {
	if _, err := c.Modbus.WriteMultipleRegisters(c.Layout.Base[t]+offset, uint16(len(values)), modbus.Bytes(values...)); err != nil {
		return fmt.Errorf("writing the %s: %w", t, err)
	}
	return nil
}

// Status reads the status table.
func (c Client) Status() (Status, error) {
	r, err := c.read(StatusTable)
	if err != nil {
		return Status{}, err
	}
	return parseStatus(r), nil
}

// Detectors reads the detector table.
func (c Client) Detectors() (detectors []Detector, err error) {
	r, err := c.read(DetectorTable)
	for d := range slices.Chunk(r, detectorSize) {
		detectors = append(detectors, Detector{d[0], d[1], d[2]})
	}
	return detectors, err
}

// Journal reads the records of the journal that are not empty.
func (c Client) Journal() (entries []Entry, err error) {
	r, err := c.read(JournalTable)
	for record := range slices.Chunk(r, entrySize) {
		if slices.Max(record) == 0 {
			continue
		}
		t, err := ParseStamp(record).Time()
		if err != nil {
			return nil, fmt.Errorf("in the journal: %w", err)
		}
		entries = append(entries, Entry{t, low(record[3]), [2]uint8{high(record[4]), low(record[4])}})
	}
	return entries, err
}

// Plan selects a plan and reads its first 200 parameters.
func (c Client) Plan(plan uint16) (values planparam.Values, err error) {
	if err := c.write(PlanWriteTable, 0, plan); err != nil {
		return values, err
	}
	r, err := c.read(PlanTable)
	for i, register := range r {
		binary.LittleEndian.PutUint16(values[2*i:], register)
	}
	return values, err
}

// SetPlan writes the first 200 parameters of a plan.
func (c Client) SetPlan(plan uint16, values *planparam.Values) error {
	r := []uint16{plan}
	for pair := range slices.Chunk(values[:PlanParameters], 2) {
		r = append(r, binary.LittleEndian.Uint16(pair))
	}
	return c.write(PlanWriteTable, 0, r...)
}

// SetClock sets the controller's clock to the wall clock of t.
func (c Client) SetClock(t time.Time) error {
	r := stampRegisters(dvi35.StampOf(t))
	for i := range r {
		r[i] = bits.ReverseBytes16(r[i])
	}
	return c.write(CommandTable, 0, r...)
}

// Instruct writes the working instructions and the plan to run.
func (c Client) Instruct(command Command, plan uint16) error {
	return c.write(CommandTable, commandWord, uint16(command), plan)
}

// Force forces these detectors to presence, and releases the others.
func (c Client) Force(detectors dvi35.Detectors) error {
	return c.write(CommandTable, commandForce, uint16(detectors), uint16(detectors>>16))
}
