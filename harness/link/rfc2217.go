package link

import (
	"encoding/binary"
	"slices"
)

// The commands of RFC 2217, as a client sends them. A server adds fromServer.
const (
	signature    = 0
	setBaud      = 1
	setDataSize  = 2
	setParity    = 3
	setStopSize  = 4
	setControl   = 5
	notifyLine   = 6
	notifyModem  = 7
	setLineMask  = 10
	setModemMask = 11
	purge        = 12
	fromServer   = 100
)

// The values of setControl come in groups: a question, and then the states.
const (
	askFlow, noFlow       = 0, 1
	askBreak, breakOff    = 4, 6
	askDTR, dtrOn, dtrOff = 7, 8, 9
	askRTS, rtsOn, rtsOff = 10, 11, 12
	askInFlow, noInFlow   = 13, 14
)

// parityCodes lists the parities from code 1 on.
var parityCodes = []Parity{NoParity, OddParity, EvenParity, "mark", "space"}

var defaultLine = LineSettings{Baud: 9600, DataBits: 8, Parity: NoParity, StopBits: 1}

// encode returns the value of one of the four commands that set a port.
func (s LineSettings) encode(code byte) []byte {
	switch code {
	case setBaud:
		return binary.BigEndian.AppendUint32(nil, uint32(s.Baud))
	case setDataSize:
		return []byte{byte(s.DataBits)}
	case setParity:
		return []byte{byte(slices.Index(parityCodes, s.Parity) + 1)}
	}
	return []byte{byte(s.StopBits)}
}

// decodeLine returns what such a command sets: nothing, if it is a question or makes no sense.
func decodeLine(code byte, value []byte) (s LineSettings) {
	switch {
	case code == setBaud && len(value) >= 4:
		s.Baud = int(binary.BigEndian.Uint32(value) & (1<<31 - 1))
	case len(value) == 0:
	case code == setDataSize && value[0] >= 5 && value[0] <= 8:
		s.DataBits = int(value[0])
	case code == setParity && value[0] >= 1 && int(value[0]) <= len(parityCodes):
		s.Parity = parityCodes[value[0]-1]
	case code == setStopSize && value[0] <= 3: // 3 stands for one and a half
		s.StopBits = int(value[0])
	}
	return s
}
