package dvi35

// Mode is who leads a controller. Type A has one bit, green wave, for [SYCC].
type Mode uint8

// The modes.
const (
	CLK  Mode = iota // its own clock
	PRCC             // the central chooses the plan
	SYCC             // and sends a pulse for each cycle
)

func (m Mode) String() string { return [...]string{"CLK", "PRCC", "SYCC", "not used"}[m&3] }

// Request is the uploads that a command asks for.
type Request uint8

// The uploads.
const (
	WantJournal    Request = 1 << 0
	WantParameters Request = 1 << 1
	WantGaps       Request = 1 << 4 // type A
	WantCounts     Request = 1 << 7
)

// Command is ID1. The zero value has the controller run by its own clock.
//
//	11    12       13      14       15…17   18…22   23    24, 25
//	plan  impulse  status  request  forced  future  hand  plan and block to upload
//
// Type A ends with two spare bytes after the request, and so may type B.
type Command struct {
	Plan    uint8
	Pulse   [2]bool // for each node
	Off     bool
	Mode    Mode
	Blink   [2]bool // for each node; type A has one bit for both, and sends the first
	Signs   bool
	Reset   bool // type A
	Request Request

	// Short sends a type B command at type A's length, without what follows.
	Short                   bool
	Forced                  Detectors
	Future                  [5]byte
	Hand, Advance           bool
	UploadPlan, UploadBlock uint8
}

const (
	shortCommand = 6
	longCommand  = 15
)

// ID implements [Message].
func (*Command) ID() ID { return IDCommand }

func (c *Command) appendBody(dst []byte, t Type) []byte {
	if t == A {
		status := bits(!c.Off, c.Mode == SYCC, c.Blink[0], c.Signs) | bits(c.Reset)<<7
		return append(dst, c.Plan, bits(c.Pulse[0], false, c.Pulse[1]), status, byte(c.Request), 0, 0)
	}
	status := bits(!c.Off, false, !c.Blink[0], !c.Blink[1]) | byte(c.Mode&3)<<4 | bits(c.Signs)<<6
	if dst = append(dst, c.Plan, bits(c.Pulse[:]...), status, byte(c.Request)); c.Short {
		return append(dst, 0, 0)
	}
	return append(append(c.Forced.append(dst), c.Future[:]...), bits(c.Hand, c.Advance), c.UploadPlan, c.UploadBlock)
}

func parseCommand(t Type, b []byte) Message {
	if len(b) != shortCommand && (t == A || len(b) != longCommand) {
		return nil
	}
	impulse, status := b[1], b[2]
	c := &Command{Plan: b[0], Off: !bit(status, 0), Request: Request(b[3])}
	if t == A {
		c.Pulse, c.Blink = [2]bool{bit(impulse, 0), bit(impulse, 2)}, [2]bool{bit(status, 2), bit(status, 2)}
		if c.Signs, c.Reset = bit(status, 3), bit(status, 7); bit(status, 1) {
			c.Mode = SYCC
		}
		return c
	}
	c.Pulse, c.Blink = [2]bool{bit(impulse, 0), bit(impulse, 1)}, [2]bool{!bit(status, 2), !bit(status, 3)}
	if c.Mode, c.Signs, c.Short = Mode(status>>4&3), bit(status, 6), len(b) == shortCommand; !c.Short {
		c.Forced, c.Future = parseDetectors(b[4:]), [5]byte(b[7:])
		c.Hand, c.Advance, c.UploadPlan, c.UploadBlock = bit(b[12], 0), bit(b[12], 1), b[13], b[14]
	}
	return c
}
