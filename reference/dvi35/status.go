package dvi35

import "github.com/roadworthy/roadworthy/reference/junction"

// Flags is the status byte of a node.
type Flags uint8

// The flags. Type B has its [Mode] in place of the last two.
const (
	Failure Flags = 1 << iota // for type B's second node: the police door is open
	LampFailure
	Hand
	Waiting // for a synchronisation pulse
	Working // and so not blinking or dark
	GreenWave
	Laboratory
	HighPlan // the plan is 16 more than its number says
)

// Mode returns the mode that a type B controller reports.
func (f Flags) Mode() Mode { return Mode(f >> 6) }

// Signal is the lamps of a group.
type Signal uint8

// The lamps.
const (
	Red Signal = 1 << iota
	Yellow
	Green
	Flashing
)

var signals = [junction.Dark + 1]Signal{
	junction.Red: Red, junction.RedYellow: Red | Yellow, junction.Green: Green, junction.FlashingGreen: Green | Flashing,
	junction.Yellow: Yellow, junction.FlashingYellow: Yellow | Flashing,
}

// SignalOf returns the lamps of an aspect.
func SignalOf(a junction.Aspect) Signal { return signals[min(a, junction.Dark)] }

// Aspect returns what the lamps show, which is unknown if no aspect has them.
func (s Signal) Aspect() junction.Aspect {
	if s&^Flashing == 0 {
		return junction.Dark
	}
	for a, lamps := range signals {
		if lamps == s {
			return junction.Aspect(a)
		}
	}
	return junction.Unknown
}

// A Node is the state of one junction of a controller.
type Node struct {
	Plan               uint8
	Flags              Flags
	Second             uint8 // of the cycle
	Stage, StageSecond uint8
}

// OccupancyFaulty is the bit that marks a faulty detector in type A's occupancy.
const OccupancyFaulty = 0x80

// Status is ID10, ID110 or ID120. The first has one node and no clock; type A's has
// occupancy and a stage, and type B's neither.
type Status struct {
	// Form is which of the three it is. The last two are sent with id 10, as their tables
	// print it, unless OwnID is set.
	Form  ID
	OwnID bool

	Nodes           [2]Node
	Clock           Stamp
	Weekday         uint8
	Preemption      [10]byte
	Future          [5]byte
	Signals         [MaxGroups]Signal
	Present, Faulty Detectors
	// Occupancy is in tenths of the last second.
	Occupancy [MaxDetectors]byte
	Special   uint8
}

const reserve = 32

var forms = map[int]ID{49: IDStatus, 57: IDNodes, 57 + MaxDetectors + reserve: IDOccupancies}

// ID implements [Message].
func (s *Status) ID() ID {
	if s.OwnID {
		return s.Form
	}
	return IDStatus
}

// Plan returns the number of the plan that the main node runs.
func (s *Status) Plan(t Type) int {
	n := s.Nodes[0]
	if t == A && n.Flags&HighPlan != 0 && n.Plan <= GapPlans {
		return int(n.Plan) + GapPlans
	}
	return int(n.Plan)
}

func (s *Status) appendSignals(dst []byte) []byte {
	for g := 0; g < MaxGroups; g += 2 {
		dst = append(dst, byte(s.Signals[g]&0xF|s.Signals[g+1]<<4))
	}
	return s.Present.append(dst)
}

func (s *Status) parseSignals(b []byte) {
	for g := range s.Signals {
		s.Signals[g] = Signal(b[g/2] >> (g % 2 * 4) & 0xF)
	}
	s.Present = parseDetectors(b[MaxGroups/2:])
}

func (s *Status) appendBody(dst []byte, _ Type) []byte {
	one, two, c := s.Nodes[0], s.Nodes[1], s.Clock
	if s.Form == IDStatus {
		dst = append(append(dst, one.Plan, byte(one.Flags), one.Second), s.Occupancy[:]...)
		return append(s.appendSignals(dst), s.Special, one.Stage)
	}
	dst = append(dst, one.Plan, two.Plan, byte(one.Flags), byte(two.Flags), one.Second, two.Second)
	dst = append(dst, c.Hour, c.Minute, c.Second, c.Day, c.Month, c.Year, s.Weekday)
	dst = s.appendSignals(append(append(dst, s.Preemption[:]...), s.Future[:]...))
	if dst = s.Faulty.append(append(dst, one.Stage, two.Stage, one.StageSecond, two.StageSecond)); s.Form == IDOccupancies {
		dst = append(append(dst, s.Occupancy[:]...), make([]byte, reserve)...)
	}
	return dst
}

func parseStatus(t Type, id ID, body []byte) Message {
	s := &Status{Form: forms[len(body)], OwnID: id != IDStatus}
	if s.Form == 0 || s.OwnID && id != s.Form || t == A && s.Form != IDStatus {
		return nil
	}
	from := func(number int) []byte { return body[number-BodyStart:] }
	if s.Form == IDStatus {
		s.Nodes[0] = Node{Plan: body[0], Flags: Flags(body[1]), Second: body[2], Stage: from(59)[0]}
		s.Occupancy, s.Special = [MaxDetectors]byte(from(14)), from(58)[0]
		s.parseSignals(from(36))
		return s
	}
	for i := range s.Nodes {
		s.Nodes[i] = Node{from(11)[i], Flags(from(13)[i]), from(15)[i], from(61)[i], from(63)[i]}
	}
	c := from(17)
	s.Clock, s.Weekday = Stamp{c[5], c[4], c[3], c[0], c[1], c[2]}, c[6]
	s.Preemption, s.Future, s.Faulty = [10]byte(from(24)), [5]byte(from(34)), parseDetectors(from(65))
	if s.parseSignals(from(39)); s.Form == IDOccupancies {
		s.Occupancy = [MaxDetectors]byte(from(68))
	}
	return s
}
