package vlog

import "encoding/binary"

// KAR is a vehicle's radio message, the record of a [KARDetection]. V-Log gives only its size.
// The order is that of CIF_DSI in the CVN C-interface, and the widths fit all real records seen.
type KAR struct {
	Loop, Category                     uint8
	Line, Duty                         uint16
	Company                            uint8
	Vehicle                            uint16
	Direction, Status, Priority, Class uint8
	Punctuality                        int16 // s
	Length, Speed                      uint8 // m, m/s
	Distance                           int16 // m to the stop line
	Arrival                            uint8 // s to the stop line
	Trip                               uint16
	TripCategory, Route, Report        uint8
	Point                              uint16
	Latitude, Longitude                [4]uint8 // degrees, minutes, seconds, hundredths
	Year                               uint16
	Month, Day, Hour, Minute, Second   uint8
	Reserved                           [2]uint16
}

// Selective is the short record of a [SelectiveDetection].
type Selective struct {
	Loop, Category                              uint8
	Line                                        uint16
	Vehicle, Direction, Priority, Status, Class uint8
}

// KAR returns the records of a [KARDetection].
func (m *Message) KAR() []KAR { return readRecords[KAR](m, KARDetection) }

// Selective returns the records of a [SelectiveDetection].
func (m *Message) Selective() []Selective { return readRecords[Selective](m, SelectiveDetection) }

// Message returns the message that holds k.
func (k KAR) Message() *Message { return recordMessage(k, KARDetection) }

// Message returns the message that holds s.
func (s Selective) Message() *Message { return recordMessage(s, SelectiveDetection) }

func readRecords[T KAR | Selective](m *Message, t Type) []T {
	if m.Type != t || m.malformed {
		return nil
	}
	list := make([]T, len(m.Data)/int(layouts[t].size))
	_, _ = binary.Decode(m.Data, binary.BigEndian, list) // the list is sized to fit
	return list
}

func recordMessage[T KAR | Selective](record T, t Type) *Message {
	data, _ := binary.Append(nil, binary.BigEndian, record) // both types have a fixed size
	return &Message{Type: t, Data: data}
}
