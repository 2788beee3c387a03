package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	maxChunk = 64 << 10 // the largest datagram fits
	// queuedChunks bounds what a link holds unread. Beyond it the system's buffers fill.
	queuedChunks = 512
	// writeTimeout is ample for the longest frame of any protocol on its slowest line.
	writeTimeout = 30 * time.Second
	// firstLevelsTime is how long a serial device server may take to tell its modem lines.
	firstLevelsTime = 2 * time.Second
)

// pump is a link over a real carrier. A goroutine reads all the time, so that
// arrival times are true while a step is busy with something else.
type pump struct {
	conn   conn
	medium Medium
	tap    Tap
	owned  bool

	chunks  chan Chunk
	readErr error  // set before chunks is closed
	early   *Chunk // taken from chunks, but it arrived after the deadline asked for
	stop    chan struct{}
	close   func() error
	opened  time.Time
	ended   atomic.Bool // the reader has
}

func newPump(c conn, medium Medium, tap Tap, owned bool) *pump {
	p := &pump{conn: c, medium: medium, tap: tap, owned: owned, chunks: make(chan Chunk, queuedChunks), stop: make(chan struct{}), opened: time.Now()}
	p.close = sync.OnceValue(p.shutDown)
	_ = c.SetReadDeadline(time.Time{}) // a carrier that is unusable fails the first read
	go p.read()
	return p
}

func (p *pump) read() {
	defer close(p.chunks)
	defer p.ended.Store(true)
	buf := make([]byte, maxChunk)
	for p.readErr == nil {
		var n int
		n, p.readErr = p.conn.Read(buf)
		if n <= 0 && (p.readErr != nil || p.medium != Datagram) {
			continue
		}
		chunk := Chunk{At: time.Now(), Data: slices.Clone(buf[:n])}
		p.show(Received, chunk)
		select {
		case p.chunks <- chunk:
		case <-p.stop:
			p.readErr = net.ErrClosed
		}
	}
}

func (p *pump) show(direction Direction, chunk Chunk) {
	if p.tap == nil {
		return
	}
	packet := Packet{Chunk: chunk, Direction: direction, Medium: p.medium}
	if c, ok := p.conn.(net.Conn); ok {
		packet.Local, packet.Remote = addrPort(c.LocalAddr()), addrPort(c.RemoteAddr())
	}
	p.tap(packet)
}

func addrPort(a net.Addr) netip.AddrPort {
	ip, ok := a.(interface{ AddrPort() netip.AddrPort })
	if !ok {
		return netip.AddrPort{}
	}
	return netip.AddrPortFrom(ip.AddrPort().Addr().Unmap(), ip.AddrPort().Port())
}

func (p *pump) Send(data []byte) error {
	select {
	case <-p.stop:
		return broken(net.ErrClosed)
	default:
	}
	now := time.Now()
	if err := p.conn.SetWriteDeadline(now.Add(writeTimeout)); err != nil {
		return broken(err)
	}
	p.show(Sent, Chunk{At: now, Data: data}) // first, or a quick reply would be shown before it
	if _, err := p.conn.Write(data); err != nil {
		return broken(err)
	}
	return nil
}

func (p *pump) Receive(ctx context.Context, deadline time.Time) (Chunk, error) {
	if err := ctx.Err(); err != nil {
		return Chunk{}, err
	}
	if p.early == nil {
		chunk, err := p.next(ctx, deadline)
		if err != nil {
			return Chunk{}, err
		}
		p.early = &chunk
	}
	if p.early.At.After(deadline) {
		return Chunk{}, ErrTimeout
	}
	chunk := *p.early
	p.early = nil
	return chunk, nil
}

func (p *pump) next(ctx context.Context, deadline time.Time) (Chunk, error) {
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	var chunk Chunk
	var open bool
	select {
	case chunk, open = <-p.chunks:
	case <-ctx.Done():
		return Chunk{}, ctx.Err()
	case <-timer.C:
		select { // what is queued goes before the timer
		case chunk, open = <-p.chunks:
		default:
			return Chunk{}, ErrTimeout
		}
	}
	if !open {
		return Chunk{}, broken(p.readErr)
	}
	return chunk, nil
}

func (p *pump) SetModem(lines Modem, high bool) error {
	w, ok := p.conn.(wires)
	if !ok {
		return ErrNoModem
	}
	err := w.drive(lines, Modem(0).With(lines, high))
	if err != nil && !errors.Is(err, ErrNoModem) {
		return broken(err)
	}
	return err
}

func (p *pump) Modem() ([]Levels, error) {
	w, ok := p.conn.(wires)
	if !ok {
		return nil, ErrNoModem
	}
	_, remote := w.(*comClient)
	for ; !p.ended.Load(); time.Sleep(serialPoll) {
		if past := w.sense(); len(past) > 0 {
			return past, nil
		}
		if !remote || time.Since(p.opened) > firstLevelsTime {
			return nil, ErrNoModem
		}
	}
	return nil, broken(p.readErr)
}

func (p *pump) Close() error { return p.close() }

func (p *pump) shutDown() error {
	close(p.stop)
	err := p.conn.SetReadDeadline(time.Unix(1, 0))
	if p.owned {
		err = p.conn.Close()
	}
	for range p.chunks { // until the reader has gone
		p.early = nil
	}
	return err
}

// broken does not wrap the cause, so that a write that timed out is not taken for a silent device.
func broken(cause error) error {
	if errors.Is(cause, io.EOF) {
		return fmt.Errorf("%w: the other end closed the connection", ErrBroken)
	}
	return fmt.Errorf("%w: %s", ErrBroken, cause.Error())
}
