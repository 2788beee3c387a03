package itc3

import (
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/reference/modbus"
)

// A Client reads and commands a controller.
type Client struct{ Modbus modbus.RegisterClient }

func (c Client) read(address uint16, quantity int) ([]uint16, error) {
	return modbus.ReadRange(c.Modbus, address, quantity)
}

func (c Client) write(address uint16, values ...uint16) error {
	if _, err := c.Modbus.WriteMultipleRegisters(address, uint16(len(values)), modbus.Bytes(values...)); err != nil {
		return fmt.Errorf("write %s: %w", WriteMap.At(address).Title, err)
	}
	return nil
}

// Version returns the version of the register layout.
func (c Client) Version() (major, minor uint8, err error) {
	data, err := c.Modbus.ReadInputRegisters(VersionRegister, 1)
	if err != nil {
		return 0, 0, fmt.Errorf("read the layout version: %w", err)
	}
	if len(data) != 2 {
		return 0, 0, fmt.Errorf("the layout version has %d bytes, not 2", len(data))
	}
	return data[0], data[1], nil
}

// Status returns the controller's state. If only its clock is no date, the rest comes back with the error.
func (c Client) Status() (Status, error) {
	registers, err := c.read(readStatus, statusSize)
	if err != nil {
		return Status{}, err
	}
	return parseStatus(registers)
}

// values returns a row of packed values from the first on.
func (c Client) values(name Name, count int) ([]int, error) {
	first, err := ReadMap.Find(name, 1)
	if err != nil {
		return nil, err
	}
	registers, err := c.read(first.Register, (count*int(first.Bits)+15)/16)
	if err != nil {
		return nil, err
	}
	values := make([]int, count)
	for i := range values {
		at := i * int(first.Bits)
		values[i] = Cell{Shift: uint8(at % 16), Bits: first.Bits}.Get(registers[at/16])
	}
	return values, nil
}

func row[T any](c Client, name Name, count int, convert func(int) T) ([]T, error) {
	values, err := c.values(name, count)
	converted := make([]T, len(values))
	for i, v := range values {
		converted[i] = convert(v)
	}
	return converted, err
}

func isSet(v int) bool { return v != 0 }

// Groups returns the states of all 96 groups; group 1 is at index 0.
func (c Client) Groups() ([]GroupState, error) {
	return row(c, GroupStatus, MaxGroups, func(v int) GroupState { return GroupState(v) })
}

// Flags returns all software flags; flag 1 is at index 0.
func (c Client) Flags() ([]bool, error) { return row(c, Flag, MaxFlags, isSet) }

// Inputs returns all digital inputs; input 1 is at index 0.
func (c Client) Inputs() ([]bool, error) { return row(c, Input, MaxInputs, isSet) }

// Detectors returns all detector logics; logic 1 is at index 0.
func (c Client) Detectors() ([]Detector, error) {
	r, err := c.read(readDetectors, readFlags-readDetectors)
	if err != nil {
		return nil, err
	}
	detectors := make([]Detector, MaxDetectors)
	for i := range detectors {
		d := &detectors[i]
		d.Active, d.Faulty = r[i/16]>>(i%16)&1 == 1, r[readErrors-readDetectors+i/16]>>(i%16)&1 == 1
		split(r[readCounts-readDetectors+i], &d.Occupancy, &d.Count)
	}
	return detectors, nil
}

// Log returns the entries of a log, in the controller's order.
func (c Client) Log(log Log) ([]LogEntry, error) {
	if log > PlanLog {
		return nil, fmt.Errorf("there is no log %d", log)
	}
	start := ReadMap[log].Start
	count, err := c.read(start, 1)
	if err != nil {
		return nil, err
	}
	entries, err := c.read(start+1, logEntrySize*min(int(count[0]), MaxLogEntries))
	if err != nil {
		return nil, err
	}
	return parseLog(append(count, entries...))
}

// Get returns any one value of the read map, such as Get(MaxGreen, plan, group).
func (c Client) Get(name Name, index ...int) (int, error) {
	cell, err := readCell(name, index)
	if err != nil {
		return 0, err
	}
	register, err := c.read(cell.Register, 1)
	if err != nil {
		return 0, err
	}
	return cell.Get(register[0]), nil
}

func readCell(name Name, index []int) (Cell, error) { return ReadMap[PlanLog+1:].Find(name, index...) }

// Set changes one parameter. The value that shares its register is read first, and written back.
func (c Client) Set(name Name, value int, index ...int) error {
	stored, err := storedMap.Find(name, index...)
	if err != nil {
		return err
	}
	if name == Flag {
		if err := stored.check(value); err != nil {
			return err
		}
		mask := uint8(1) << ((index[0] - 1) % 8)
		return c.write(writeFlags+uint16(index[0]-1)/8, join(mask, mask*uint8(value)))
	}
	target, err := WriteMap.Find(name, index...)
	if err != nil {
		return fmt.Errorf("%s cannot be written", stored)
	}
	var register uint16
	for _, cell := range WriteMap.At(target.Register).Cells(target.Register) {
		v := value
		if cell.Shift != target.Shift {
			if v, err = c.Get(cell.Name, cell.Index...); err != nil {
				return err
			}
		}
		if err := cell.check(v); err != nil { // a memory register can hold more than can be written
			return err
		}
		register = cell.Put(register, v)
	}
	return c.write(target.Register, register)
}

// SetTime sets the controller's clock to the wall clock of t.
func (c Client) SetTime(t time.Time) error {
	if year := t.Year(); year < firstYear || year > firstYear+200 {
		return fmt.Errorf("the year %d is not from 2000 to 2200", year)
	}
	date := dateRegisters(t)
	return c.write(writeDate, date[:]...)
}

// SelectPlan chooses a plan and, unless it is 0, a situation.
func (c Client) SelectPlan(plan Plan, situation uint8) error {
	return c.write(writePlan, join(situation, plan))
}

// SetCycle sets the length of the cycle, and whether the controller runs on fixed time.
func (c Client) SetCycle(seconds uint8, fixedTime bool) error {
	return c.write(writeCycle, bit(fixedTime)<<8|uint16(seconds))
}

// SetMode makes the controller run, flash or go dark.
func (c Client) SetMode(mode Mode) error { return c.write(writeMode, uint16(mode)) }

// SetOutputs sets the sixteen outputs from first on, which is 1, 17, 33 and so on. The
// lowest bit is the first. The map has no way to set fewer, or to read them.
func (c Client) SetOutputs(first int, bits uint16) error {
	cell, err := WriteMap.Find(Output, first)
	if err != nil || cell.Shift != 0 {
		return fmt.Errorf("no register starts with output %d", first)
	}
	return c.write(cell.Register, bits)
}

// ForceDetectors forces the odd detector logic first and the one after it, which share a register.
func (c Client) ForceDetectors(first int, odd, even Force) error {
	cell, err := WriteMap.Find(Forcing, first)
	if err != nil || cell.Shift != 0 {
		return fmt.Errorf("no register starts with detector logic %d", first)
	}
	return c.write(cell.Register, join(even, odd))
}
