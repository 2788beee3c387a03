package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"
)

const (
	// maxPeers bounds the connections, or UDP peers, that a host serves.
	maxPeers = 4096
	// idleLimit ends a TCP connection on which neither side has sent for this long.
	idleLimit = time.Hour
	// redialPause is the wait before a device that calls out tries again.
	redialPause = 200 * time.Millisecond
)

// A Host puts devices on real carriers. All devices of one host are called one at a
// time, so they may share state, as the protocols of one controller do.
type Host struct {
	// Wrap, if it is set before anything is served, gets between each device and its carrier.
	Wrap func(d Device, at URL) Device

	ctx    context.Context
	cancel context.CancelFunc
	wg     sync.WaitGroup

	mu     sync.Mutex
	alarms map[*alarm]struct{}
	clock  deviceClock
}

// NewHost returns a host that serves nothing yet.
func NewHost() *Host {
	h := &Host{alarms: map[*alarm]struct{}{}}
	h.ctx, h.cancel = context.WithCancel(context.Background())
	return h
}

// Do calls f, which may read or change a device, and then lets every session react.
func (h *Host) Do(f func(now time.Time)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	wall := time.Now()
	f(h.clock.at(wall))
	for a := range h.alarms {
		a.set(wall, wall)
	}
}

// Look is [Host.Do] for an f that changes nothing.
func (h *Host) Look(f func(now time.Time)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	f(h.clock.at(time.Now()))
}

// Advance moves the devices' clock forward by d, in one jump.
func (h *Host) Advance(d time.Duration) {
	h.Do(func(now time.Time) { h.clock.set(time.Now(), now.Add(max(d, 0)), h.clock.rate()) })
}

// SetSpeed makes the devices' clock run that many times as fast as the wall's. At 0 it stands still.
func (h *Host) SetSpeed(speed float64) {
	h.Do(func(now time.Time) { h.clock.set(time.Now(), now, max(speed, 0)) })
}

// Speed returns how fast the devices' clock runs.
func (h *Host) Speed() (speed float64) {
	h.Look(func(time.Time) { speed = h.clock.rate() })
	return speed
}

func (h *Host) wrapped(d Device, at URL) Device {
	if h.Wrap == nil {
		return d
	}
	return h.Wrap(d, at)
}

// Close ends all conversations and waits until they have ended.
func (h *Host) Close() error {
	h.cancel()
	h.wg.Wait()
	return nil
}

// Listen serves d at u, and returns the URL at which a tester reaches it.
func (h *Host) Listen(u URL, d Device) (URL, error) {
	switch u.Scheme {
	case TCP, ListenTCP, RFC2217, ListenRFC2217:
		listener, err := listenTCP(u.Address)
		if err != nil {
			return URL{}, err
		}
		at := u.calledAt(listener)
		h.run(listener, func() { h.acceptAll(listener, u, h.wrapped(d, at)) })
		return at, nil
	case UDP, ListenUDP:
		socket, err := listenUDP(u.Address)
		if err != nil {
			return URL{}, err
		}
		u = URL{Scheme: UDP, Address: socket.LocalAddr().String()}
		h.run(socket, func() { h.serveDatagrams(socket, h.wrapped(d, u)) })
		return u, nil
	case Serial:
		port, err := openSerial(u)
		if err != nil {
			return URL{}, err
		}
		h.run(port, func() { h.serveLine(port, h.wrapped(d, u)) })
		return u, nil
	case PTY:
		master, name, err := openPTY()
		if err != nil {
			return URL{}, err
		}
		u = URL{Scheme: Serial, Address: name, Line: u.Line}
		h.run(master, func() { h.serveLine(master, h.wrapped(d, u)) })
		return u, nil
	default:
		return URL{}, fmt.Errorf("%s: a device listens on pty:, tcp://, udp://, rfc2217:// or serial://", u)
	}
}

// Call lets d call out to u, and call again whenever the conversation ends.
func (h *Host) Call(u URL, d Device) error {
	if u.Scheme == Serial {
		_, err := h.Listen(u, d)
		return err
	}
	if u.Scheme != TCP && u.Scheme != UDP && u.Scheme != RFC2217 {
		return fmt.Errorf("%s: a device calls out on tcp://, udp://, rfc2217:// or serial://", u)
	}
	d = h.wrapped(d, u)
	h.wg.Go(func() {
		for h.ctx.Err() == nil {
			if c, err := dial(h.ctx, u); err == nil {
				h.closing(c, func() { _ = h.converse(c, d, u.Medium()) })
			}
			_ = WallClock{}.Sleep(h.ctx, redialPause)
		}
	})
	return nil
}

// run calls serve in a goroutine that Close waits for.
func (h *Host) run(c io.Closer, serve func()) { h.wg.Go(func() { h.closing(c, serve) }) }

// closing calls serve, and closes c when serve or the host ends.
func (h *Host) closing(c io.Closer, serve func()) {
	closeOnce := sync.OnceFunc(func() { _ = c.Close() })
	defer context.AfterFunc(h.ctx, closeOnce)()
	defer closeOnce()
	serve()
}

func (h *Host) acceptAll(listener net.Listener, u URL, d Device) {
	places := make(chan struct{}, maxPeers)
	for h.ctx.Err() == nil {
		c, err := listener.Accept()
		if err != nil { // out of descriptors, most likely; that passes
			_ = WallClock{}.Sleep(h.ctx, redialPause)
			continue
		}
		select {
		case places <- struct{}{}:
			h.run(c, func() {
				if u.Medium() == Line {
					h.serveLine(newComServer(c, u.Line), d)
				} else {
					_ = h.converse(c, d, Stream) // how a client left is no concern of the device
				}
				<-places
			})
		default:
			_ = c.Close()
		}
	}
}

// serveLine starts a new session whenever one ends, as a line cannot be hung up.
func (h *Host) serveLine(c conn, d Device) {
	for h.ctx.Err() == nil {
		if err := h.converse(c, d, Line); err != nil && !errors.Is(err, ErrTimeout) {
			return
		}
	}
}

// An alarm is the read deadline of one serving loop, on the wall clock. The host's lock guards it.
type alarm struct {
	conn interface{ SetReadDeadline(time.Time) error }
	at   time.Time
}

// set makes the next read end by t. An earlier alarm stays: a needless step is
// cheaper than moving the deadline for every request.
func (a *alarm) set(now, t time.Time) {
	if !a.at.After(now) || t.Before(a.at) {
		a.at = t
		_ = a.conn.SetReadDeadline(t) // a closed carrier fails the read itself
	}
}

func (h *Host) watch(a *alarm) (stop func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.alarms[a] = struct{}{}
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		delete(h.alarms, a)
	}
}
