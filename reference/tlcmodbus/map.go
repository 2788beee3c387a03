// Package tlcmodbus is the Modbus map that a tender for traffic light controllers prescribes.
package tlcmodbus

import (
	"fmt"

	"github.com/roadworthy/roadworthy/reference/modbus"
)

// A Table is one of the map's ranges.
type Table uint8

// The tables. The last two are written.
const (
	StatusTable Table = iota
	DetectorTable
	JournalTable
	PlanTable
	CommandTable
	PlanWriteTable
	tables
)

// What the map has room for.
const (
	MaxGroups        = 48
	MaxDetectors     = 30 // in the status
	CountedDetectors = 22 // in the detector table, and to force
	JournalEntries   = 10
	PlanParameters   = 200
)

const (
	detectorSize = 3
	entrySize    = 5
)

// Size returns the number of registers in the table.
func (t Table) Size() int {
	return [tables]int{50, detectorSize * CountedDetectors, entrySize * JournalEntries, PlanParameters / 2, 10, 1 + PlanParameters/2}[t]
}

func (t Table) String() string {
	return [tables]string{"status", "detector data", "journal", "plan", "commands", "plan to write"}[t]
}

// A Layout says where a vendor has put the tables.
type Layout struct {
	// Base is the address of each table's first register, as it is on the wire.
	Base [tables]uint16
	// JournalHolding is set if the journal is in holding registers. Its numbers, from 20001,
	// belong to neither kind.
	JournalHolding bool
}

// Recommended is the tender's own layout: 30011, 30101, 20001, 30501, 40011 and 40100.
var Recommended = Layout{Base: [tables]uint16{10, 100, 20000, 500, 10, 99}}

// Function returns the function that reads a table.
func (l Layout) Function(t Table) modbus.Function {
	if t >= CommandTable || t == JournalTable && l.JournalHolding {
		return modbus.ReadHolding
	}
	return modbus.ReadInput
}

// Find returns the table and the offset in it of a holding or an input register.
func (l Layout) Find(f modbus.Function, address int) (t Table, offset int, ok bool) {
	for t := range tables {
		if offset := address - int(l.Base[t]); l.Function(t) == f && offset >= 0 && offset < t.Size() {
			return t, offset, true
		}
	}
	return 0, 0, false
}

// Validate returns an error if tables overlap, or run past the last address.
func (l Layout) Validate() error {
	for t := range tables {
		first, end := int(l.Base[t]), int(l.Base[t])+t.Size()
		if end > 1<<16 {
			return fmt.Errorf("the table %q runs past register 65535", t)
		}
		for other := range t {
			if l.Function(other) == l.Function(t) && first < int(l.Base[other])+other.Size() && int(l.Base[other]) < end {
				return fmt.Errorf("the tables %q and %q overlap", other, t)
			}
		}
	}
	return nil
}
