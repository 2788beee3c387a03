package link

import (
	"bytes"
	"fmt"
	"net"
	"sync"
	"time"
)

// Telnet's commands (RFC 854), and the options that a serial line needs.
const (
	subEnd, subBegin      = 240, 250
	will, wont, do, dont  = 251, 252, 253, 254
	iac                   = 255
	binaryOption          = 0
	suppressGoAheadOption = 3
	comPortOption         = 44
	longestSubnegotiation = 256
)

// telnet carries bytes and subnegotiations over TCP. One goroutine reads; any may write.
//
//	FF FF                   the byte FF
//	FF FB..FE option        will, won't, do, don't
//	FF FA option … FF F0    a subnegotiation, in which FF is doubled too
type telnet struct {
	socket net.Conn
	// agreed is told the answer about the com port option. command gets each of its
	// subnegotiations, and reports whether the reader must hear of it before more is read.
	agreed  func(verb byte)
	command func(code byte, value []byte) bool

	buf, raw []byte
	verb     byte // iac or a negotiation, if the next byte belongs to it
	inSub    bool
	sub      []byte
	on       map[[2]byte]bool // by our verb, will or do, and option: whether we have said it
	replies  []byte

	writing sync.Mutex
}

func newTelnet(socket net.Conn) *telnet {
	t := &telnet{socket: socket, buf: make([]byte, streamBuffer), on: map[[2]byte]bool{}}
	for _, option := range []byte{binaryOption, suppressGoAheadOption} {
		t.offer(will, option)
		t.offer(do, option)
	}
	return t
}

// offer and reply queue what flush sends. They are for the reading goroutine.
func (t *telnet) offer(verb, option byte) {
	if key := [2]byte{verb, option}; !t.on[key] {
		t.on[key], t.replies = true, append(t.replies, iac, verb, option)
	}
}

func (t *telnet) reply(code byte, value ...byte) {
	t.replies = append(t.replies, subnegotiation(code, value...)...)
}

func (t *telnet) flush() error {
	replies := t.replies
	t.replies = t.replies[:0]
	return t.send(replies)
}

func subnegotiation(code byte, value ...byte) []byte {
	return append(append([]byte{iac, subBegin, comPortOption, code}, escape(value)...), iac, subEnd)
}

func escape(data []byte) []byte { return bytes.ReplaceAll(data, []byte{iac}, []byte{iac, iac}) }

func (t *telnet) send(raw []byte) error {
	if len(raw) == 0 {
		return nil
	}
	t.writing.Lock()
	defer t.writing.Unlock()
	_ = t.socket.SetWriteDeadline(time.Now().Add(writeTimeout)) // a closed socket fails the write itself
	if _, err := t.socket.Write(raw); err != nil {
		return fmt.Errorf("write: %s", err.Error()) // not wrapped: half a command is no timeout to go on from
	}
	return nil
}

func (t *telnet) Write(p []byte) (int, error) {
	if err := t.send(escape(p)); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Read returns no bytes if only commands came.
func (t *telnet) Read(p []byte) (n int, err error) {
	if len(t.raw) == 0 {
		size, err := t.socket.Read(t.buf)
		if t.raw = t.buf[:size]; size == 0 {
			return 0, err
		}
	}
	for news := false; len(t.raw) > 0 && n < len(p) && !news; t.raw = t.raw[1:] {
		var data bool
		if data, news = t.parse(t.raw[0]); data {
			p[n] = t.raw[0]
			n++
		}
	}
	return n, t.flush()
}

// parse takes one byte, and reports whether it is data, or ends a command that is news.
func (t *telnet) parse(b byte) (data, news bool) {
	verb := t.verb
	t.verb = 0
	switch {
	case verb == 0 && b == iac, verb == iac && b >= will && b <= dont:
		t.verb = b
	case verb == 0, verb == iac && b == iac:
		if t.inSub && len(t.sub) < longestSubnegotiation {
			t.sub = append(t.sub, b)
		}
		return !t.inSub, false
	case verb != iac:
		t.negotiate(verb, b)
	case b == subBegin:
		t.inSub, t.sub = true, t.sub[:0]
	case b == subEnd && t.inSub:
		t.inSub = false
		return false, len(t.sub) >= 2 && t.sub[0] == comPortOption && t.command(t.sub[1], t.sub[2:])
	}
	return false, false
}

// negotiate answers only what changes an option, so that two ends never loop.
func (t *telnet) negotiate(verb, option byte) {
	yes, no := byte(will), byte(wont)
	if verb == will || verb == wont {
		yes, no = do, dont
	}
	switch key := [2]byte{yes, option}; {
	case verb == wont || verb == dont:
		if t.on[key] {
			t.on[key], t.replies = false, append(t.replies, iac, no, option)
		}
	case option == binaryOption || option == suppressGoAheadOption || option == comPortOption:
		t.offer(yes, option)
	default:
		t.replies = append(t.replies, iac, no, option)
	}
	if option == comPortOption {
		t.agreed(verb)
	}
}

func (t *telnet) Close() error                       { return t.socket.Close() }
func (t *telnet) SetReadDeadline(by time.Time) error { return t.socket.SetReadDeadline(by) }

// SetWriteDeadline does nothing: reading writes too, so each write has a deadline of its own.
func (t *telnet) SetWriteDeadline(time.Time) error { return nil }
