package link

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"time"
)

// streamBuffer is small because a fleet has thousands of connections.
const streamBuffer = 2 << 10

// converse runs one session over c until the session or the carrier ends.
func (h *Host) converse(c conn, d Device, medium Medium) error {
	wake := &alarm{conn: c}
	defer h.watch(wake)()
	size := streamBuffer
	if medium == Datagram {
		size = maxChunk
	}
	var (
		session         Session
		lines           *plug
		in, out         []byte
		active, writeBy time.Time
	)
	for buf := make([]byte, size); h.ctx.Err() == nil; {
		h.mu.Lock()
		now := time.Now()
		if session == nil {
			session, active = d.Open(h.clock.at(now)), now
			lines = newPlug(session, c)
		}
		lines.before()
		reply, next := session.Step(h.clock.at(now), in)
		out = append(out[:0], reply...) // the device may reuse its slice once the lock is free
		done, switched := Done(session), lines.after()
		wake.set(now, h.clock.wall(now, next))
		h.mu.Unlock()

		if switched {
			if err := lines.apply(); err != nil {
				return err
			}
		}
		if len(in)+len(out) > 0 {
			active = now
		}
		if len(out) > 0 {
			writeBy = extendWrite(c, now, writeBy)
			if _, err := c.Write(out); err != nil && medium != Datagram {
				return err
			}
		}
		if done || medium == Stream && now.Sub(active) >= idleLimit {
			return nil
		}
		// A datagram that found nobody listening shows up as an error here. UDP goes on.
		n, err := c.Read(buf)
		if err != nil && !errors.Is(err, ErrTimeout) && medium != Datagram {
			return err
		}
		in = buf[:max(n, 0)]
	}
	return nil
}

// extendWrite moves the write deadline only when half of it has gone, which is cheaper.
func extendWrite(c conn, now, by time.Time) time.Time {
	if by.Sub(now) < writeTimeout/2 {
		by = now.Add(writeTimeout)
		_ = c.SetWriteDeadline(by) // a closed carrier fails the write itself
	}
	return by
}

// A peer is the session of one address that sent to a UDP socket.
type peer struct {
	session     Session
	next, heard time.Time
}

type datagramServer struct {
	device Device
	peers  map[netip.AddrPort]*peer
	outbox []addressed
	next   time.Time // no later than any peer's deadline
}

type addressed struct {
	to   netip.AddrPort
	data []byte
}

func (h *Host) serveDatagrams(socket *net.UDPConn, d Device) {
	wake := &alarm{conn: socket}
	defer h.watch(wake)()
	s := datagramServer{device: d, peers: map[netip.AddrPort]*peer{}}
	for buf := make([]byte, maxChunk); h.ctx.Err() == nil; {
		n, from, err := socket.ReadFromUDPAddrPort(buf)
		h.mu.Lock()
		now := time.Now()
		if err == nil {
			s.step(h.clock.at(now), from, buf[:n])
		}
		if err != nil || due(wake.at, now) {
			s.next = time.Time{}
			for address := range s.peers {
				s.step(h.clock.at(now), address, nil)
			}
		}
		wake.set(now, h.clock.wall(now, s.next))
		h.mu.Unlock()

		for _, datagram := range s.outbox {
			_, _ = socket.WriteToUDPAddrPort(datagram.data, datagram.to) // UDP promises no delivery
		}
		s.outbox = s.outbox[:0]
	}
}

func (s *datagramServer) step(now time.Time, address netip.AddrPort, in []byte) {
	p := s.peers[address]
	if p == nil {
		s.makeRoom()
		p = &peer{session: s.device.Open(now)}
		s.peers[address] = p
	}
	if in != nil {
		p.heard = now
	}
	var out []byte
	if out, p.next = p.session.Step(now, in); len(out) > 0 {
		s.outbox = append(s.outbox, addressed{address, slices.Clone(out)})
	}
	s.next = Earliest(s.next, p.next)
	if Done(p.session) {
		delete(s.peers, address)
	}
}

// makeRoom forgets the peer that has been silent longest, if the table is full.
func (s *datagramServer) makeRoom() {
	if len(s.peers) < maxPeers {
		return
	}
	var oldest netip.AddrPort
	for address, p := range s.peers {
		if !oldest.IsValid() || p.heard.Before(s.peers[oldest].heard) {
			oldest = address
		}
	}
	delete(s.peers, oldest)
}
