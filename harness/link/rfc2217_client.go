package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"time"
)

const (
	// handshakeTime is how long a serial device server may take to set up its port.
	handshakeTime = 10 * time.Second
	// maxEarly bounds the bytes that are kept from before it has.
	maxEarly = 1 << 20
)

// comClient is a serial port at a serial device server.
type comClient struct {
	*telnet
	levelLog
	accepted, refused bool
	confirmed         LineSettings
	early             []byte
}

func newComClient(socket net.Conn) *comClient {
	c := &comClient{telnet: newTelnet(socket)}
	c.agreed, c.command = c.onAgreed, c.onCommand
	return c
}

func dialComPort(ctx context.Context, u URL) (*comClient, error) {
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", u.Address)
	if err != nil {
		return nil, err
	}
	c := newComClient(socket)
	stop := context.AfterFunc(ctx, func() { _ = socket.Close() })
	err = c.handshake(u.Line.Or(defaultLine))
	if !stop() {
		err = cmp.Or(err, ctx.Err())
	}
	if err != nil {
		_ = socket.Close()
		return nil, err
	}
	return c, nil
}

func (c *comClient) handshake(want LineSettings) error {
	_ = c.SetReadDeadline(time.Now().Add(handshakeTime)) // a closed socket fails the read itself
	c.offer(will, comPortOption)
	if err := c.until(func() bool { return c.accepted || c.refused }); err != nil || c.refused {
		return fmt.Errorf("the server does not take up RFC 2217 (%s); for a raw port, use tcp://", cmp.Or(err, errors.New("it refuses")).Error())
	}
	c.reply(setControl, noFlow)
	c.reply(setModemMask, 0xFF)
	c.reply(notifyModem) // not in the RFC, but many servers then tell the levels
	for code := byte(setBaud); code <= setStopSize; code++ {
		c.reply(code, want.encode(code)...)
	}
	if err := c.until(func() bool { return c.confirmed.Or(defaultLine) == c.confirmed }); err != nil {
		return fmt.Errorf("the server does not confirm the port's settings (%s)", err.Error())
	}
	got := c.confirmed
	if off := got.Baud - want.Baud; max(off, -off) <= want.Baud/50 { // the nearest rate of its divider, which a receiver bears
		got.Baud = want.Baud
	}
	if got != want {
		return fmt.Errorf("the server set its port to %s, not to %s", c.confirmed.query()[1:], want.query()[1:])
	}
	return c.SetReadDeadline(time.Time{})
}

func (c *comClient) until(done func() bool) error {
	err := c.flush()
	for buf := make([]byte, streamBuffer); err == nil && !done(); {
		var n int
		n, err = c.telnet.Read(buf)
		if c.early = append(c.early, buf[:n]...); len(c.early) > maxEarly {
			return errors.New("it sends data instead")
		}
	}
	if errors.Is(err, ErrTimeout) || errors.Is(err, net.ErrClosed) {
		return errors.New("no answer came")
	}
	return err
}

func (c *comClient) onAgreed(verb byte) {
	c.accepted, c.refused = c.accepted || verb == do, c.refused || verb == dont
}

func (c *comClient) onCommand(code byte, value []byte) bool {
	if code == fromServer+notifyModem && len(value) > 0 {
		return c.note(Levels{At: time.Now(), Modem: Modem(value[0]) & deviceLines})
	}
	c.confirmed = decodeLine(code-fromServer, value).Or(c.confirmed)
	return false
}

func (c *comClient) Read(p []byte) (int, error) {
	if len(c.early) == 0 {
		return c.telnet.Read(p)
	}
	n := copy(p, c.early)
	c.early = c.early[n:]
	return n, nil
}

func (c *comClient) drive(mask, m Modem) error {
	if mask&deviceLines != 0 {
		return ErrNoModem
	}
	var commands []byte
	for _, l := range []struct {
		line    Modem
		on, off byte
	}{{DTR, dtrOn, dtrOff}, {RTS, rtsOn, rtsOff}} {
		if mask&m&l.line != 0 {
			commands = append(commands, subnegotiation(setControl, l.on)...)
		} else if mask&l.line != 0 {
			commands = append(commands, subnegotiation(setControl, l.off)...)
		}
	}
	return c.send(commands)
}
