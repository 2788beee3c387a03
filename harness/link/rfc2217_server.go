package link

import (
	"net"
	"sync"
	"time"
)

// comServer is the side of a serial device server: the device's end of the line.
type comServer struct {
	*telnet
	levelLog
	usual  LineSettings // what the port has where the client sets nothing
	client Levels

	mu      sync.Mutex
	talking bool // the client has taken up the option
	own     Modem
	mask    byte
}

// newComServer serves a client. Until they are driven, the lines show a device that is on and ready.
func newComServer(socket net.Conn, usual LineSettings) *comServer {
	s := &comServer{telnet: newTelnet(socket), usual: usual.Or(defaultLine), own: CTS | DSR, mask: 0xFF}
	s.agreed, s.command = s.onAgreed, s.onCommand
	s.note(Levels{At: time.Now()})
	s.offer(do, comPortOption)
	_ = s.flush() // a client that has left fails the first read
	return s
}

func (s *comServer) onAgreed(verb byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.talking && (verb == will || verb == do) {
		s.talking = true
		s.tell()
	}
}

// tell sends the levels while the lock is held, so that no later change overtakes them.
func (s *comServer) tell() {
	s.reply(fromServer+notifyModem, byte(s.own)&s.mask)
	if s.flush() != nil {
		_ = s.Close()
	}
}

func (s *comServer) onCommand(code byte, value []byte) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case code >= setBaud && code <= setStopSize:
		s.client.Line = decodeLine(code, value).Or(s.client.Line)
		s.reply(fromServer+code, s.client.Line.Or(s.usual).encode(code)...)
	case code == notifyModem:
		s.tell()
	case code == notifyLine:
		s.reply(fromServer+code, 0)
	case code == signature && len(value) == 0:
		s.reply(fromServer+code, []byte("Roadworthy")...)
	case len(value) == 0:
	case code == setControl:
		s.reply(fromServer+code, s.control(value[0]))
	case code == setModemMask:
		s.mask = value[0]
		s.reply(fromServer+code, value[0])
	case code == setLineMask, code == purge: // nothing is ever held back
		s.reply(fromServer+code, value[0])
	}
	s.client.At = time.Now()
	return s.note(s.client)
}

// control carries out a value of setControl, and returns the answer.
func (s *comServer) control(value byte) byte {
	state := func(line Modem, on, off byte) byte {
		if value == on || value == off {
			s.client.Modem = s.client.Modem.With(line, value == on)
		}
		if s.client.Modem&line != 0 {
			return on
		}
		return off
	}
	switch value {
	case askDTR, dtrOn, dtrOff:
		return state(DTR, dtrOn, dtrOff)
	case askRTS, rtsOn, rtsOff:
		return state(RTS, rtsOn, rtsOff)
	case askFlow:
		return noFlow
	case askBreak:
		return breakOff
	case askInFlow:
		return noInFlow
	}
	return value
}

func (s *comServer) drive(mask, m Modem) error {
	if mask&computerLines != 0 {
		return ErrNoModem
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	changed := (s.own ^ m) & mask
	if s.own ^= changed; changed == 0 || !s.talking {
		return nil
	}
	deltas := changed &^ (RI & s.own) >> 4 // for RI, only the falling edge counts
	if state := byte(s.own|deltas) & s.mask; state != 0 {
		return s.send(subnegotiation(fromServer+notifyModem, state))
	}
	return nil
}
