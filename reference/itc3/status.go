package itc3

import (
	"fmt"
	"time"
)

// Status is the read registers from the alarm status to the stages.
type Status struct {
	Alarm                    Alarm
	LampError, DetectorError bool
	BackplaneID, Address     uint16
	// How many of each are configured.
	Plans, Situations, Groups, Detectors uint8
	// Time is the controller's wall clock. It knows no zone, and is given here as UTC.
	Time            time.Time
	Plan            Plan
	PlanSource      PlanSource
	Situation       uint8
	SituationSource SituationSource
	Operation       Operation
	Control         ControlStatus
	Coordination    CoordinationFlags
	Timing          TimingMode
	// The counters and the length of the cycle are in seconds.
	BaseCounter, PlanCounter, Cycle uint8
	Stage, NextStage                uint8
}

const statusSize = readGroups - readStatus

func join[H, L ~uint8](high H, low L) uint16 { return uint16(high)<<8 | uint16(low) }

func split[H, L ~uint8](register uint16, high *H, low *L) { *high, *low = H(register>>8), L(register) }

func bit(on bool) uint16 {
	if on {
		return 1
	}
	return 0
}

func (s *Status) registers() [statusSize]uint16 {
	date := dateRegisters(s.Time)
	return [statusSize]uint16{
		uint16(s.Alarm&3) | bit(s.LampError)<<2 | bit(s.DetectorError)<<3,
		s.BackplaneID, s.Address, join(s.Situations, s.Plans), join(s.Detectors, s.Groups),
		date[0], date[1], date[2], 0, 0,
		join(s.PlanSource, s.Plan), join(s.SituationSource, s.Situation), join(s.Control, s.Operation), join(s.Timing, s.Coordination),
		join(s.PlanCounter, s.BaseCounter), uint16(s.Cycle) << 8, join(s.NextStage, s.Stage),
	}
}

func parseStatus(r []uint16) (s Status, err error) {
	s.Alarm, s.LampError, s.DetectorError = Alarm(r[0]&3), r[0]&4 != 0, r[0]&8 != 0
	s.BackplaneID, s.Address, s.Cycle = r[1], r[2], uint8(r[15]>>8)
	split(r[3], &s.Situations, &s.Plans)
	split(r[4], &s.Detectors, &s.Groups)
	split(r[10], &s.PlanSource, &s.Plan)
	split(r[11], &s.SituationSource, &s.Situation)
	split(r[12], &s.Control, &s.Operation)
	split(r[13], &s.Timing, &s.Coordination)
	split(r[14], &s.PlanCounter, &s.BaseCounter)
	split(r[16], &s.NextStage, &s.Stage)
	s.Time, err = ParseDate([3]uint16(r[readDate-readStatus:]))
	return s, err
}

const firstYear = 2000

// dateRegisters packs the wall clock of t.
//
//	year - 2000 | month    day | hour    minute | second
func dateRegisters(t time.Time) [3]uint16 {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	return [3]uint16{join(uint8(year-firstYear), uint8(month)), join(uint8(day), uint8(hour)), join(uint8(minute), uint8(second))}
}

// ParseDate reads the three registers of the clock or of a log entry.
func ParseDate(r [3]uint16) (time.Time, error) { return parseDate(r, firstYear) }

// parseWrittenDate reads a date as it is written, where a year above 200 counts from 1750.
func parseWrittenDate(r [3]uint16) (time.Time, error) {
	if r[0]>>8 > 200 {
		return parseDate(r, 1750)
	}
	return parseDate(r, firstYear)
}

func parseDate(r [3]uint16, base int) (time.Time, error) {
	year, month, day := base+int(r[0]>>8), int(r[0]&0xFF), int(r[1]>>8)
	hour, minute, second := int(r[1]&0xFF), int(r[2]>>8), int(r[2]&0xFF)
	t := time.Date(year, time.Month(month), day, hour, minute, second, 0, time.UTC)
	if stated := fmt.Sprintf("%04d-%02d-%02d %02d:%02d:%02d", year, month, day, hour, minute, second); stated != t.Format(time.DateTime) {
		return time.Time{}, fmt.Errorf("%s is no date and time", stated)
	}
	return t, nil
}

func (e LogEntry) register(offset int) uint16 {
	switch {
	case offset < 3:
		return dateRegisters(e.Time)[offset]
	case offset == 3:
		return e.Code
	}
	return e.Info[offset-4]
}

// parseLog reads the registers of a whole log, or as many as hold its entries.
func parseLog(r []uint16) ([]LogEntry, error) {
	if len(r) == 0 || r[0] > MaxLogEntries || len(r) < 1+logEntrySize*int(r[0]) {
		return nil, fmt.Errorf("the count of a log is %v, with %d registers to hold at most %d entries", r[:min(len(r), 1)], len(r), MaxLogEntries)
	}
	entries := make([]LogEntry, r[0])
	for i := range entries {
		entry := r[1+i*logEntrySize:]
		stamp, err := ParseDate([3]uint16(entry))
		if err != nil {
			return nil, fmt.Errorf("entry %d: %w", i+1, err)
		}
		entries[i] = LogEntry{stamp, entry[3], [4]uint16(entry[4:])}
	}
	return entries, nil
}
