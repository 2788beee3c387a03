package dvi35

import (
	"fmt"
	"slices"
	"time"
)

// Type is one of the two kinds of DVI35, which share ids but not all of their layouts.
type Type string

// The types.
const (
	A Type = "A"
	B Type = "B"
)

// ID identifies a message.
type ID uint8

// The messages. The first four go to the controller.
const (
	IDCommand     ID = 1
	IDDownload    ID = 4
	IDSet         ID = 5
	IDInterval    ID = 6 // type A
	IDStatus      ID = 10
	IDJournal     ID = 11
	IDUpload      ID = 14
	IDGaps        ID = 15 // type A
	IDCounts      ID = 16
	IDNodes       ID = 110 // type B: the status of two nodes
	IDOccupancies ID = 120 // type B: that, with occupancy
)

// What the messages have room for.
const (
	MaxDetectors = 22
	MaxGroups    = 38
	BlockSize    = 50
	Blocks       = 5
	GapPlans     = 16
)

// A Message is what a long frame carries. It is a pointer to one of this package's types.
type Message interface {
	ID() ID
	// appendBody appends the bytes from 11 on.
	appendBody(dst []byte, t Type) []byte
}

// BodyStart is the number that the documents give the first byte after the id.
const BodyStart = 11

// Marshal returns the data of a frame: three address bytes that are always 0, the id, and the body.
func (t Type) Marshal(m Message) []byte { return m.appendBody([]byte{0, 0, 0, byte(m.ID())}, t) }

// A MessageError says why the data of a sound frame is no message.
type MessageError struct {
	ID    ID
	Cause string
}

func (e *MessageError) Error() string { return fmt.Sprintf("ID%d %s", e.ID, e.Cause) }

// Parse reads the data of a frame. It checks lengths, and leaves values to whoever uses them.
func (t Type) Parse(data []byte) (Message, error) {
	if len(data) < 4 {
		return nil, &MessageError{0, "ends before its id"}
	}
	id, body := ID(data[3]), data[4:]
	var m Message
	switch {
	case id == IDCommand:
		m = parseCommand(t, body)
	case id == IDDownload, id == IDUpload:
		m = parseBlock(id, body)
	case id == IDSet, id == IDGaps && t == A:
		m = parseSet(t, id, body)
	case id == IDInterval && t == A:
		if len(body) == 2 {
			m = &Interval{body[0]}
		}
	case id == IDStatus, t == B && (id == IDNodes || id == IDOccupancies):
		m = parseStatus(t, id, body)
	case id == IDJournal:
		m = parseEntry(body)
	case id == IDCounts:
		m = parseCounts(t, body)
	default:
		return nil, &MessageError{id, "is no message of type " + string(t)}
	}
	if m == nil {
		return nil, &MessageError{id, fmt.Sprintf("of type %s does not fit a length of %d with these contents", t, len(data)+2)}
	}
	return m, nil
}

// Raw is any message, byte by byte.
type Raw struct {
	Is   ID
	Body []byte
}

// ID implements [Message].
func (r *Raw) ID() ID                               { return r.Is }
func (r *Raw) appendBody(dst []byte, _ Type) []byte { return append(dst, r.Body...) }

// A Stamp is a reading of a controller's clock. The year counts from 2000.
type Stamp struct{ Year, Month, Day, Hour, Minute, Second uint8 }

// StampOf returns the wall clock of t.
func StampOf(t time.Time) Stamp {
	return Stamp{uint8(t.Year() - 2000), uint8(t.Month()), uint8(t.Day()), uint8(t.Hour()), uint8(t.Minute()), uint8(t.Second())}
}

// Time returns the stamp as a time in UTC, if it is a real date and time.
func (s Stamp) Time() (time.Time, error) {
	t := time.Date(2000+int(s.Year), time.Month(s.Month), int(s.Day), int(s.Hour), int(s.Minute), int(s.Second), 0, time.UTC)
	if StampOf(t) != s {
		return time.Time{}, fmt.Errorf("%s is no date and time", s)
	}
	return t, nil
}

func (s Stamp) String() string {
	return fmt.Sprintf("%04d-%02d-%02d %02d:%02d:%02d", 2000+int(s.Year), s.Month, s.Day, s.Hour, s.Minute, s.Second)
}

// Weekday returns the day of the week of t, from 1 for Monday.
func Weekday(t time.Time) uint8 { return uint8(t.Weekday()+6)%7 + 1 }

// Detectors is a set of detectors, with detector 1 in bit 0.
type Detectors uint32

// Has reports whether the detector with a number from 1 is in the set.
func (d Detectors) Has(number int) bool { return number >= 1 && d>>(number-1)&1 != 0 }

func (d Detectors) String() string {
	var numbers []int
	for n := 1; n <= 24; n++ {
		if d.Has(n) {
			numbers = append(numbers, n)
		}
	}
	return fmt.Sprint(numbers)
}

func (d Detectors) append(dst []byte) []byte { return append(dst, byte(d), byte(d>>8), byte(d>>16)) }

func parseDetectors(b []byte) Detectors {
	return Detectors(b[0]) | Detectors(b[1])<<8 | Detectors(b[2])<<16
}

func bits(flags ...bool) (b byte) {
	for i, on := range flags {
		if on {
			b |= 1 << i
		}
	}
	return b
}

func bit(b byte, n int) bool { return b>>n&1 != 0 }

// A Block is fifty parameters of a plan: ID4 to the controller, or ID14 from it.
//
//	11    12      13  14…63       64, 65
//	plan  number  50  parameters  reserved
type Block struct {
	Upload       bool
	Plan, Number uint8
	Values       [BlockSize]byte
}

// ID implements [Message].
func (b *Block) ID() ID {
	if b.Upload {
		return IDUpload
	}
	return IDDownload
}

func (b *Block) appendBody(dst []byte, _ Type) []byte {
	return append(append(append(dst, b.Plan, b.Number, BlockSize), b.Values[:]...), 0, 0)
}

func parseBlock(id ID, b []byte) Message {
	if len(b) != 3+BlockSize+2 || b[2] != BlockSize {
		return nil
	}
	return &Block{id == IDUpload, b[0], b[1], [BlockSize]byte(b[3:])}
}

// Gaps is a detector's gap time for plans 1 to 16, and so for 17 to 32, in tenths of a
// second: ID5 to a type A controller, or ID15 from it.
type Gaps struct {
	Upload   bool
	Detector uint8
	Tenths   [GapPlans]byte
}

// ID implements [Message].
func (g *Gaps) ID() ID {
	if g.Upload {
		return IDGaps
	}
	return IDSet
}

func (g *Gaps) appendBody(dst []byte, _ Type) []byte {
	return append(append(dst, g.Detector, GapPlans), g.Tenths[:]...)
}

// SetClock is ID5 for "detector" 255.
type SetClock struct {
	Stamp
	Summer  bool // type A
	Weekday uint8
}

const setClock = 255

// ID implements [Message].
func (*SetClock) ID() ID { return IDSet }

func (c *SetClock) appendBody(dst []byte, t Type) []byte {
	return append(dst, setClock, 7, c.Hour|bits(c.Summer && t == A)<<7, c.Minute, c.Second, c.Day, c.Month, c.Year, c.Weekday)
}

// Store is what a [Clear] empties.
type Store uint8

// The stores.
const (
	JournalStore Store = 254
	CountStore   Store = 252
)

// Clear is ID5 for "detectors" 254 and 252. It is sent as long as the table of its type, and taken at any length.
type Clear struct{ Store Store }

// ID implements [Message].
func (*Clear) ID() ID { return IDSet }

func (c *Clear) appendBody(dst []byte, t Type) []byte {
	n := map[Type]byte{A: GapPlans, B: 7}[t]
	return append(append(dst, byte(c.Store), n), make([]byte, n)...)
}

func parseSet(t Type, id ID, b []byte) Message {
	switch {
	case len(b) == 0:
	case id == IDSet && slices.Contains([]Store{JournalStore, CountStore}, Store(b[0])):
		return &Clear{Store(b[0])}
	case id == IDSet && b[0] == setClock:
		if summer := t == A && len(b) > 2 && bit(b[2], 7); len(b) >= 9 && b[1] == 7 {
			return &SetClock{Stamp{b[7], b[6], b[5], b[2] &^ (bits(summer) << 7), b[3], b[4]}, summer, b[8]}
		}
	case t == A && len(b) == 2+GapPlans && b[1] == GapPlans:
		return &Gaps{id == IDGaps, b[0], [GapPlans]byte(b[2:])}
	}
	return nil
}

// The limits of an [Interval].
const (
	MinInterval = 10
	MaxInterval = 250
)

// Interval is ID6, the time over which a type A controller counts.
type Interval struct{ Seconds uint8 }

// ID implements [Message].
func (*Interval) ID() ID                                 { return IDInterval }
func (i *Interval) appendBody(dst []byte, _ Type) []byte { return append(dst, i.Seconds, 0) }

// An Entry of the journal is ID11. Its stamp has no seconds.
type Entry struct {
	Number uint8
	Stamp
	Plan, CycleSecond, Kind uint8
	Parameters              [10]byte
}

// ID implements [Message].
func (*Entry) ID() ID { return IDJournal }

func (e *Entry) appendBody(dst []byte, _ Type) []byte {
	dst = append(dst, e.Number, e.Day, e.Month, e.Year, e.Hour, e.Minute, e.Plan, e.CycleSecond, e.Kind)
	return append(append(dst, e.Parameters[:]...), 0, 0)
}

func parseEntry(b []byte) Message {
	if len(b) != 21 {
		return nil
	}
	return &Entry{b[0], Stamp{b[3], b[2], b[1], b[4], b[5], 0}, b[6], b[7], b[8], [10]byte(b[9:])}
}

// What type A reports in place of a count or an occupancy.
const (
	CountFault       = 255
	OccupancyFault   = 101
	OccupancyOverrun = 102
)

// A Count is what one detector saw. Occupancy is in per cent.
type Count struct{ Detector, Vehicles, Occupancy uint8 }

// PartSize is the most detectors that one ID16 holds.
const PartSize = 10

// Counts is ID16. Only type A has a stamp, and uses the interval.
type Counts struct {
	Interval uint8
	Stamp
	Detectors []Count
	Status    uint8
}

// ID implements [Message].
func (*Counts) ID() ID { return IDCounts }

func (c *Counts) appendBody(dst []byte, t Type) []byte {
	if dst = append(dst, c.Interval); t == A {
		dst = append(dst, c.Day, c.Month, c.Year, c.Hour, c.Minute, c.Second, byte(len(c.Detectors)))
	} else {
		dst = append(dst, MaxDetectors)
	}
	for _, d := range c.Detectors {
		dst = append(dst, d.Detector, d.Vehicles, d.Occupancy)
	}
	return append(dst, c.Status)
}

func parseCounts(t Type, b []byte) Message {
	header := map[Type]int{A: 8, B: 2}[t]
	size := len(b) - header - 1
	if size < 3 || size%3 != 0 || t == A && int(b[7]) != size/3 {
		return nil
	}
	c := &Counts{Interval: b[0], Status: b[len(b)-1]}
	if t == A {
		c.Stamp = Stamp{b[3], b[2], b[1], b[4], b[5], b[6]}
	}
	for d := range slices.Chunk(b[header:header+size], 3) {
		c.Detectors = append(c.Detectors, Count{d[0], d[1], d[2]})
	}
	return c
}
