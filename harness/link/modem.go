package link

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"time"
)

// Modem is the set of modem lines that are high, named as at the computer's connector.
type Modem uint8

// The modem lines. A computer drives the first two, and a device the others.
const (
	RTS Modem = 1 << iota
	DTR
	_
	_
	CTS // from here on, the bits are those of RFC 2217
	DSR
	RI
	CD

	computerLines = RTS | DTR
	deviceLines   = CTS | DSR | RI | CD
)

// With returns m with some lines high or low.
func (m Modem) With(lines Modem, high bool) Modem {
	if high {
		return m | lines
	}
	return m &^ lines
}

// String names the lines that are high.
func (m Modem) String() string {
	var high []string
	for bit, name := range []string{"RTS", "DTR", "", "", "CTS", "DSR", "RI", "CD"} {
		if name != "" && m&(1<<bit) != 0 {
			high = append(high, name)
		}
	}
	if high == nil {
		return "none"
	}
	return strings.Join(high, "+")
}

// ErrNoModem reports that a link lacks the modem lines asked for. It still carries bytes.
var ErrNoModem = errors.New("the link does not carry these modem lines")

// Levels is what the other end of a serial line shows, from some time on.
type Levels struct {
	At time.Time
	// Modem holds the lines that it drives.
	Modem Modem
	// Line is how a computer has set its port, as far as the carrier tells.
	Line LineSettings
}

// A ModemLink is a [Link] that may have modem lines. All links of this package are.
// Without the lines, both methods return [ErrNoModem].
type ModemLink interface {
	Link
	// SetModem makes some of our lines high or low.
	SetModem(lines Modem, high bool) error
	// Modem returns the latest changes at the other end, oldest first. The last still holds.
	Modem() ([]Levels, error)
}

// Pins are the modem lines of a [Session]. Whoever drives it fills in Live and In before
// each step, and applies Out after it. A change of In is a reason for a step.
type Pins struct {
	// Computer is set if the session drives RTS and DTR, as a program does, not the other lines.
	Computer bool
	Out      Modem
	// Line is how a computer sets its port. Only the simulated link reads it; others follow their URL.
	Line LineSettings

	// Live is set if the carrier has modem lines.
	Live bool
	In   Modem
}

func (p *Pins) driven() Modem {
	if p.Computer {
		return computerLines
	}
	return deviceLines
}

// A Wired is a [Session] that may have modem lines. A wrapper passes them on with [PinsOf].
type Wired interface {
	// Pins returns the same pins at every call, or nil.
	Pins() *Pins
}

// PinsOf returns the modem lines of s, or nil.
func PinsOf(s Session) *Pins {
	if w, ok := s.(Wired); ok {
		return w.Pins()
	}
	return nil
}

// wires is a carrier with modem lines. Its Read returns, if need be with no bytes, when they change.
type wires interface {
	// drive gives the lines in mask the levels in m.
	drive(mask, m Modem) error
	// sense returns the latest changes at the other end, or none if it has told nothing.
	sense() []Levels
}

// keptLevels is how many changes of the modem lines a link remembers.
const keptLevels = 64

// A levelLog is the latest changes at the other end.
type levelLog struct {
	mu   sync.Mutex
	past []Levels
}

// note reports whether l is a change.
func (g *levelLog) note(l Levels) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if n := len(g.past); n > 0 && g.past[n-1].Modem == l.Modem && g.past[n-1].Line == l.Line {
		return false
	}
	g.past = append(g.past[max(0, len(g.past)+1-keptLevels):], l)
	return true
}

func (g *levelLog) sense() []Levels {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Clone(g.past)
}

// A plug joins the pins of a session to a carrier. The nil plug joins nothing.
type plug struct {
	pins    *Pins
	wires   wires
	out     Modem
	applied bool
}

func newPlug(s Session, c conn) *plug {
	pins := PinsOf(s)
	if pins == nil {
		return nil
	}
	w, _ := c.(wires)
	if port, direct := c.(*serialConn); direct && !pins.Computer {
		w = nullModem{port}
	}
	if w == nil {
		return nil
	}
	return &plug{pins: pins, wires: w}
}

// before and after go around a step. after reports whether there is something to apply.
func (p *plug) before() {
	if p == nil {
		return
	}
	if past := p.wires.sense(); len(past) > 0 {
		p.pins.Live, p.pins.In = true, past[len(past)-1].Modem
	}
}

func (p *plug) after() bool {
	if p == nil || p.applied && p.out == p.pins.Out {
		return false
	}
	p.out, p.applied = p.pins.Out, true
	return true
}

func (p *plug) apply() error {
	if err := p.wires.drive(p.pins.driven(), p.out); !errors.Is(err, ErrNoModem) {
		return err
	}
	return nil
}

// nullModem lets a port play a device over a crossed cable, in which its RTS is the
// computer's CTS and its DTR the computer's DSR, and the other way round. No output is left for CD.
type nullModem struct{ port wires }

func (n nullModem) drive(_, m Modem) error {
	return n.port.drive(computerLines, Modem(0).With(RTS, m&CTS != 0).With(DTR, m&DSR != 0))
}

func (n nullModem) sense() []Levels {
	past := n.port.sense()
	for i, l := range past {
		past[i].Modem = Modem(0).With(RTS, l.Modem&CTS != 0).With(DTR, l.Modem&DSR != 0)
	}
	return past
}
