package tlcmodbus

import (
	"time"

	"github.com/roadworthy/roadworthy/reference/dvi35"
)

// Offsets in the status table.
const (
	statusNodes     = 10
	statusPolice    = 16
	statusFaults    = 17
	statusFree      = 21
	statusPriority  = 22
	statusLamps     = 30
	statusDetectors = 42
	statusBroken    = 44
)

// Offsets in the command table.
const (
	commandWord  = 3
	commandPlan  = 4
	commandForce = 5
)

func join(high, low uint8) uint16 { return uint16(high)<<8 | uint16(low) }
func high(register uint16) uint8  { return uint8(register >> 8) }
func low(register uint16) uint8   { return uint8(register) }

func flag(on bool) uint8 {
	if on {
		return 1
	}
	return 0
}

// stampRegisters packs a time as it is read. It is written with the bytes the other way round.
//
//	year | month    day | hour    minute | second
func stampRegisters(s dvi35.Stamp) []uint16 {
	return []uint16{join(s.Year, s.Month), join(s.Day, s.Hour), join(s.Minute, s.Second)}
}

// ParseStamp reads the three registers of the clock or of a journal entry.
func ParseStamp(r []uint16) dvi35.Stamp {
	return dvi35.Stamp{Year: high(r[0]), Month: low(r[0]), Day: high(r[1]), Hour: low(r[1]), Minute: high(r[2]), Second: low(r[2])}
}

// Status is the status table. The tender defines neither the working state of a node nor the
// code of a lamp, so both are taken to be DVI35's.
type Status struct {
	Clock                                dvi35.Stamp
	Nodes                                [2]dvi35.Node
	Police, Fault, LampFault, CrossGreen bool
	Free                                 uint16
	Priority                             [12]uint8
	Signals                              [MaxGroups]dvi35.Signal
	// Present and Faulty have detector 1 in bit 0.
	Present, Faulty uint32
}

func (s *Status) registers() (r [50]uint16) {
	copy(r[:], stampRegisters(s.Clock))
	for i, n := range s.Nodes {
		copy(r[statusNodes+3*i:], []uint16{join(n.Second, n.Plan), join(n.StageSecond, n.Stage), uint16(n.Flags)})
	}
	r[statusPolice], r[statusFaults], r[statusFree] = join(flag(s.Fault), flag(s.Police)), join(flag(s.CrossGreen), flag(s.LampFault)), s.Free
	for i, state := range s.Priority {
		r[statusPriority+i/2] |= uint16(state) << (i % 2 * 8)
	}
	for g, signal := range s.Signals {
		r[statusLamps+g/4] |= uint16(signal&0xF) << (g % 4 * 4)
	}
	copy(r[statusDetectors:], []uint16{uint16(s.Present), uint16(s.Present >> 16), uint16(s.Faulty), uint16(s.Faulty >> 16)})
	return r
}

func parseStatus(r []uint16) (s Status) {
	s.Clock, s.Free = ParseStamp(r), r[statusFree]
	for i := range s.Nodes {
		n := r[statusNodes+3*i:]
		s.Nodes[i] = dvi35.Node{Plan: low(n[0]), Second: high(n[0]), Stage: low(n[1]), StageSecond: high(n[1]), Flags: dvi35.Flags(n[2])}
	}
	s.Police, s.Fault = low(r[statusPolice]) != 0, high(r[statusPolice]) != 0
	s.LampFault, s.CrossGreen = low(r[statusFaults]) != 0, high(r[statusFaults]) != 0
	for i := range s.Priority {
		s.Priority[i] = uint8(r[statusPriority+i/2] >> (i % 2 * 8))
	}
	for g := range s.Signals {
		s.Signals[g] = dvi35.Signal(r[statusLamps+g/4] >> (g % 4 * 4) & 0xF)
	}
	s.Present = uint32(r[statusDetectors]) | uint32(r[statusDetectors+1])<<16
	s.Faulty = uint32(r[statusBroken]) | uint32(r[statusBroken+1])<<16
	return s
}

// A Detector is a row of the detector table. A [Device] counts from its start, and gives
// per cent and vehicles an hour over the last cycle; the tender names no units.
type Detector struct{ Count, Occupancy, Volume uint16 }

// An Entry is a record of the journal.
type Entry struct {
	Time       time.Time
	Code       uint8
	Parameters [2]uint8
}

// Command is the word of working instructions, 40014.
type Command uint16

// Its bits. The tender counts them from 1.
const (
	On Command = 1 << iota
	PRCC
	SYCC
	BlinkMain
	BlinkSecond
	Signs
	_
	_
	Manual
	Forward
)
