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
	ctx    context.Context
	cancel context.CancelFunc
	wg     sync.WaitGroup

	mu     sync.Mutex
	alarms map[*alarm]struct{}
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
	now := time.Now()
	f(now)
	for a := range h.alarms {
		a.set(now, now)
	}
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
	case TCP, ListenTCP:
		listener, err := listenTCP(u.Address)
		if err != nil {
			return URL{}, err
		}
		h.run(listener, func() { h.acceptAll(listener, d) })
		return URL{Scheme: TCP, Address: listener.Addr().String()}, nil
	case UDP, ListenUDP:
		socket, err := listenUDP(u.Address)
		if err != nil {
			return URL{}, err
		}
		h.run(socket, func() { h.serveDatagrams(socket, d) })
		return URL{Scheme: UDP, Address: socket.LocalAddr().String()}, nil
	case Serial:
		port, err := openSerial(u)
		if err != nil {
			return URL{}, err
		}
		h.run(port, func() { h.serveLine(port, d) })
		return u, nil
	case PTY:
		master, name, err := openPTY()
		if err != nil {
			return URL{}, err
		}
		h.run(master, func() { h.serveLine(master, d) })
		return URL{Scheme: Serial, Address: name, Line: u.Line}, nil
	default:
		return URL{}, fmt.Errorf("%s: a device listens on pty:, tcp://, udp:// or serial://", u)
	}
}

// Call lets d call out to u, and call again whenever the conversation ends.
func (h *Host) Call(u URL, d Device) error {
	if u.Scheme == Serial {
		_, err := h.Listen(u, d)
		return err
	}
	if u.Scheme != TCP && u.Scheme != UDP {
		return fmt.Errorf("%s: a device calls out on tcp://, udp:// or serial://", u)
	}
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

func (h *Host) acceptAll(listener net.Listener, d Device) {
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
				_ = h.converse(c, d, Stream) // how a client left is no concern of the device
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

// An alarm is the read deadline of one serving loop. The host's lock guards it.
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
