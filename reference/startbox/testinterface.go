package startbox

import (
	"errors"
	"fmt"
	"time"

	"go.bug.st/serial"
)

// StartNumberTest acts as if the box had asked for a number (§4.1).
func (d *Driver) StartNumberTest(n Number) error {
	return d.do(func(time.Time) error {
		if n > MaxNumber {
			return fmt.Errorf("start number %s is over %s", n, MaxNumber)
		}
		d.core.StartNumberTest(n)
		return nil
	})
}

// ReadyToSend returns the level of RTS (§4.2).
func (d *Driver) ReadyToSend() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.port != nil && d.rts
}

// SetReadyToSend sets it, unless a battery test is using it.
func (d *Driver) SetReadyToSend(high bool) error {
	return d.do(func(now time.Time) error {
		if d.core.meter.running {
			return ErrMeterBusy
		}
		if err := d.port.SetRTS(high); err != nil {
			return err
		}
		d.core.discharge(now)
		d.rts = high
		return nil
	})
}

func (d *Driver) currentMode() serial.Mode {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.port == nil {
		return d.initialMode()
	}
	return d.mode
}

// changeMode changes the open port, until it is opened again.
func (d *Driver) changeMode(change func(*serial.Mode)) error {
	return d.do(func(time.Time) error {
		mode := d.mode
		if change(&mode); mode.BaudRate < 1 || mode.DataBits < 5 || mode.DataBits > 8 {
			return fmt.Errorf("a port cannot have %d baud and %d data bits", mode.BaudRate, mode.DataBits)
		}
		if err := d.port.SetMode(&mode); err != nil {
			return err
		}
		d.mode, d.core.Baud = mode, mode.BaudRate
		return nil
	})
}

// Parity returns the port's parity (§4.3).
func (d *Driver) Parity() serial.Parity { return d.currentMode().Parity }

// SetParity sets it.
func (d *Driver) SetParity(p serial.Parity) error {
	return d.changeMode(func(m *serial.Mode) { m.Parity = p })
}

// BaudRate returns the port's speed (§4.4).
func (d *Driver) BaudRate() int { return d.currentMode().BaudRate }

// SetBaudRate sets it.
func (d *Driver) SetBaudRate(baud int) error {
	return d.changeMode(func(m *serial.Mode) { m.BaudRate = baud })
}

// DataBits returns the port's number of data bits (§4.5).
func (d *Driver) DataBits() int { return d.currentMode().DataBits }

// SetDataBits sets it.
func (d *Driver) SetDataBits(n int) error {
	return d.changeMode(func(m *serial.Mode) { m.DataBits = n })
}

// StopBits returns the port's stop bits (§4.6).
func (d *Driver) StopBits() serial.StopBits { return d.currentMode().StopBits }

// SetStopBits sets them.
func (d *Driver) SetStopBits(s serial.StopBits) error {
	return d.changeMode(func(m *serial.Mode) { m.StopBits = s })
}

// ParityCheck reports whether parity is checked (§4.7). A [Port] has no switch for that
// apart from its parity, so it is whenever there is one.
func (d *Driver) ParityCheck() bool { return d.Parity() != serial.NoParity }

// SetParityCheck turns the parity off, or makes sure that there is one.
func (d *Driver) SetParityCheck(on bool) error {
	if !on {
		return d.SetParity(serial.NoParity)
	}
	if !d.ParityCheck() {
		return errors.New("there is no parity to check; set one first")
	}
	return nil
}

// WriteToPort writes bytes as they are (§4.8).
func (d *Driver) WriteToPort(data []byte) error {
	return d.do(func(time.Time) error {
		_, err := d.port.Write(data)
		return d.check(err)
	})
}

// StateDSR returns the level of DSR (§4.13).
func (d *Driver) StateDSR() (bool, error) { return d.sensor(StartPost) }

// StateCTS returns the level of CTS (§4.14).
func (d *Driver) StateCTS() (bool, error) { return d.sensor(FinishPost) }

func (d *Driver) sensor(s Station) (high bool, err error) {
	err = d.do(func(now time.Time) error {
		d.sense(now)
		status, known := d.core.Status()
		if high = status.Connected(s); !known {
			return ErrNoModem
		}
		return nil
	})
	return high, err
}
