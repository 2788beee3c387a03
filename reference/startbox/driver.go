package startbox

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"go.bug.st/serial"
)

// A Port is the part of a [serial.Port] that a driver needs. A read that times out returns no bytes and no error.
type Port interface {
	io.ReadWriteCloser
	SetMode(*serial.Mode) error
	SetReadTimeout(time.Duration) error
	SetRTS(bool) error
	SetDTR(bool) error
	GetModemStatusBits() (*serial.ModemStatusBits, error)
}

// poll is how often the modem lines are read. At 6 V, it is worth 0.02 V.
const poll = 2 * time.Millisecond

var (
	// ErrClosed reports that the driver has no port open.
	ErrClosed = errors.New("the port is not open")
	// ErrNoModem reports that the port, such as a pseudo-terminal, tells no modem lines.
	ErrNoModem = errors.New("the port has no modem lines")
)

// A Driver is the StartpostDriver of chapter 3, with the test interface of chapter 4. Its
// methods may be called from any goroutine, the handler's included.
type Driver struct {
	config Config
	events mailbox

	mu      sync.Mutex
	port    Port
	stopped chan struct{}
	mode    serial.Mode
	core    Core
	wired   bool    // the port's lines can be set
	wanted  Control // by the core, when it was last asked
	rts     bool
}

// NewDriver returns a driver with no port open. It calls handle with each event, in order
// and one at a time, from a goroutine that is not the one that serves the port.
func NewDriver(config Config, handle func(Event)) *Driver {
	return &Driver{config: config, events: mailbox{handle: handle}}
}

// Open opens a serial port by its name, such as COM1 or /dev/ttyUSB0 (§3.1). An error is also a [SystemError].
func (d *Driver) Open(name string) error {
	port, err := serial.Open(name, new(d.initialMode()))
	if err != nil {
		return d.report(fmt.Errorf("open %s: %w", name, err))
	}
	return d.OpenPort(port)
}

func (d *Driver) initialMode() serial.Mode {
	return serial.Mode{BaudRate: cmp.Or(d.config.Baud, Baud), DataBits: 8, Parity: serial.NoParity, StopBits: serial.OneStopBit}
}

// OpenPort is [Driver.Open] for a port that is reached in another way. The driver closes it, also on an error.
func (d *Driver) OpenPort(port Port) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	mode, err := d.initialMode(), errors.New("a port is already open")
	if d.port == nil {
		err = cmp.Or(port.SetMode(&mode), port.SetReadTimeout(poll))
	}
	if err != nil {
		_ = port.Close()
		return d.report(fmt.Errorf("set up the port: %w", err))
	}
	d.port, d.mode, d.stopped, d.core = port, mode, make(chan struct{}), Core{Config: d.config}
	d.wired, d.wanted, d.rts = cmp.Or(port.SetRTS(false), port.SetDTR(false)) == nil, Control{}, false
	d.core.discharge(time.Now()) // opening a port raises RTS for a moment
	d.sense(time.Now())
	d.events.post(PortOpened{})
	go d.serve(port, d.stopped)
	return nil
}

// Close frees the port (§3.2). Events that were already raised may still be handled after it.
func (d *Driver) Close() error {
	d.mu.Lock()
	stopped, err := d.stopped, d.release()
	d.mu.Unlock()
	if stopped != nil {
		<-stopped
	}
	return err
}

func (d *Driver) release() error {
	port := d.port
	if port == nil {
		return nil
	}
	if d.port = nil; d.rts {
		_ = port.SetRTS(false) // the port may be what failed
	}
	defer d.events.post(PortClosed{})
	return port.Close()
}

func (d *Driver) report(err error) error {
	d.events.post(SystemError{err})
	return err
}

// serve reads the port until it is closed or fails.
func (d *Driver) serve(port Port, stopped chan struct{}) {
	defer close(stopped)
	for buf, open := make([]byte, 64), true; open; {
		n, err := port.Read(buf)
		d.mu.Lock()
		if open = d.port != nil && d.stopped == stopped; open {
			now := time.Now()
			if n > 0 {
				d.events.post(InputReceived{slices.Clone(buf[:n])})
				d.core.Receive(now, buf[:n])
			}
			d.sense(now)
			open = d.check(cmp.Or(err, d.work(now))) == nil
		}
		d.mu.Unlock()
	}
}

// check gives the port up if it has failed.
func (d *Driver) check(err error) error {
	if err != nil {
		err = d.report(fmt.Errorf("the port failed: %w", err))
		_ = d.release() // the first error says it all
	}
	return err
}

func (d *Driver) sense(now time.Time) {
	if bits, err := d.port.GetModemStatusBits(); err == nil {
		d.core.Sense(now, Status{DSR: bits.DSR, CTS: bits.CTS, CD: bits.DCD})
	}
}

// work does what the core wants.
func (d *Driver) work(now time.Time) (err error) {
	work := d.core.Take(now)
	if work.Control.DTR != d.wanted.DTR {
		err = d.port.SetDTR(work.Control.DTR)
	}
	if work.Control.RTS != d.wanted.RTS && err == nil {
		d.rts, err = work.Control.RTS, d.port.SetRTS(work.Control.RTS)
	}
	if d.wanted = work.Control; len(work.Write) > 0 && err == nil {
		_, err = d.port.Write(work.Write)
	}
	if err == nil {
		d.events.post(work.Events...)
	}
	return err
}

// do calls f with the port open, and then does what the core wants.
func (d *Driver) do(f func(now time.Time) error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.port == nil {
		return ErrClosed
	}
	now := time.Now()
	if err := f(now); err != nil {
		return err
	}
	return d.check(d.work(now))
}

// StartNumberOK sends the OK pulse if n is the number that is being asked for, and otherwise returns [ErrNotRequested] (§3.5).
func (d *Driver) StartNumberOK(n Number) error {
	return d.do(func(time.Time) error { return d.core.StartNumberOK(n) })
}

// ResetStartPost sends the reset pulse (§3.6).
func (d *Driver) ResetStartPost() error {
	return d.do(func(now time.Time) error {
		d.core.ResetStartPost(now)
		return nil
	})
}

// StateStartPost reports whether the start box is connected (§3.7).
func (d *Driver) StateStartPost() (bool, error) { return d.StateDSR() }

// StateFinishPost reports whether the finish box is connected (§3.8).
func (d *Driver) StateFinishPost() (bool, error) { return d.StateCTS() }

// StartBatteryTest begins a measurement, which ends in a [BatteryTestReady] (§3.11).
func (d *Driver) StartBatteryTest(s Station) error {
	return d.do(func(now time.Time) error {
		if _, known := d.core.Status(); !known || !d.wired {
			return ErrNoModem
		}
		if d.rts && !d.core.meter.running { // left high through the test interface
			d.core.discharge(now)
			d.wanted.RTS = true
		}
		return d.core.StartBatteryTest(now, s)
	})
}

// A mailbox hands events on in order, so that a slow handler does not hold up the port.
type mailbox struct {
	handle  func(Event)
	mu      sync.Mutex
	waiting []Event
}

func (m *mailbox) post(events ...Event) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(events) == 0 || m.handle == nil {
		return
	}
	if m.waiting = append(m.waiting, events...); len(m.waiting) == len(events) {
		go m.deliver(events[0])
	}
}

// deliver leaves an event in the queue while it is handled, so that no second goroutine starts.
func (m *mailbox) deliver(e Event) {
	for e != nil {
		m.handle(e)
		m.mu.Lock()
		if m.waiting, e = m.waiting[1:], nil; len(m.waiting) > 0 {
			e = m.waiting[0]
		}
		m.mu.Unlock()
	}
}
