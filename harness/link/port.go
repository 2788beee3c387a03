package link

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"go.bug.st/serial"
)

// A RemotePort is a port of a serial device server, with the main methods of a
// [serial.Port], for code that was written for one. Modem lines are brought up to date by reading.
type RemotePort struct {
	client  *comClient
	timeout atomic.Int64
}

// DialPort opens the port at an rfc2217:// URL.
func DialPort(ctx context.Context, u URL) (*RemotePort, error) {
	if u.Scheme != RFC2217 {
		return nil, fmt.Errorf("%s: want rfc2217://host:port", u)
	}
	client, err := dialComPort(ctx, u)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", u, err)
	}
	if len(client.sense()) == 0 {
		_ = client.SetReadDeadline(time.Now().Add(firstLevelsTime))
		_ = client.until(func() bool { return len(client.sense()) > 0 }) // then it has none
	}
	p := &RemotePort{client: client}
	p.timeout.Store(int64(serial.NoTimeout))
	return p, nil
}

// Read returns no bytes and no error if it times out, or if a modem line has changed.
func (p *RemotePort) Read(buf []byte) (int, error) {
	var deadline time.Time
	if timeout := time.Duration(p.timeout.Load()); timeout >= 0 {
		deadline = time.Now().Add(max(timeout, time.Millisecond))
	}
	_ = p.client.SetReadDeadline(deadline) // a closed socket fails the read itself
	n, err := p.client.Read(buf)
	if errors.Is(err, ErrTimeout) {
		err = nil
	}
	return n, err
}

func (p *RemotePort) Write(data []byte) (int, error) { return p.client.Write(data) }

// Close hangs up.
func (p *RemotePort) Close() error { return p.client.Close() }

// SetReadTimeout sets how long a read waits. A negative time is for ever.
func (p *RemotePort) SetReadTimeout(t time.Duration) error {
	p.timeout.Store(int64(t))
	return nil
}

// SetMode asks the server for these settings. Unlike those of the URL, its answer is not waited for.
func (p *RemotePort) SetMode(mode *serial.Mode) error {
	stop := map[serial.StopBits]int{serial.OneStopBit: 1, serial.TwoStopBits: 2, serial.OnePointFiveStopBits: 3}[mode.StopBits]
	if stop == 0 || mode.Parity < 0 || int(mode.Parity) >= len(parityCodes) {
		return errors.New("there is no such parity or number of stop bits")
	}
	line := LineSettings{Baud: mode.BaudRate, DataBits: mode.DataBits, Parity: parityCodes[mode.Parity], StopBits: stop}.Or(defaultLine)
	var commands []byte
	for code := byte(setBaud); code <= setStopSize; code++ {
		commands = append(commands, subnegotiation(code, line.encode(code)...)...)
	}
	return p.client.send(commands)
}

// SetRTS sets that line.
func (p *RemotePort) SetRTS(high bool) error { return p.client.drive(RTS, Modem(0).With(RTS, high)) }

// SetDTR sets that line.
func (p *RemotePort) SetDTR(high bool) error { return p.client.drive(DTR, Modem(0).With(DTR, high)) }

// GetModemStatusBits returns the levels that the server told last, or [ErrNoModem].
func (p *RemotePort) GetModemStatusBits() (*serial.ModemStatusBits, error) {
	past := p.client.sense()
	if len(past) == 0 {
		return nil, ErrNoModem
	}
	m := past[len(past)-1].Modem
	return &serial.ModemStatusBits{CTS: m&CTS != 0, DSR: m&DSR != 0, RI: m&RI != 0, DCD: m&CD != 0}, nil
}
