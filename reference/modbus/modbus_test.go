package modbus_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/roadworthy/roadworthy/reference/modbus"
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

// memory is 200 registers, for both tables.
type memory [400]byte

func (m *memory) Read(_ time.Time, _ modbus.Function, address uint16, data []byte) error {
	if 2*int(address)+len(data) > len(m) {
		return modbus.IllegalAddress
	}
	copy(data, m[2*address:])
	return nil
}

func (m *memory) Write(_ time.Time, address uint16, data []byte) error {
	if 2*int(address)+len(data) > len(m) {
		return errors.New("the flash is worn")
	}
	copy(m[2*address:], data)
	return nil
}

func newSession(framing modbus.Framing) *modbus.Session {
	m := new(memory)
	copy(m[2*0x6B:], unhex("AE41 5652 4340"))
	return (&modbus.Server{Framing: framing, Unit: 0x11, Registers: m}).Open()
}

var start = time.Unix(1e9, 0)

// talk gives the session each piece in turn, lets the line fall silent, and returns all that it sent.
func talk(s *modbus.Session, pieces ...[]byte) (all []byte) {
	for _, piece := range pieces {
		out, _ := s.Step(start, piece)
		all = append(all, out...)
	}
	out, _ := s.Step(start.Add(time.Second), nil)
	return append(all, out...)
}

// The CRCs are pymodbus's.
const (
	rtuRequest = "11 03 006B 0003 7687"
	rtuReply   = "11 03 06 AE41 5652 4340 49AD"
	tcpRequest = "1234 0000 0006 11 03 006B 0003"
	tcpReply   = "1234 0000 0009 11 03 06 AE41 5652 4340"
)

func TestRespond(t *testing.T) {
	for request, want := range map[string]string{
		"03 0000 0001": "03 02 0000", "04 00C7 0001": "04 02 0000", "06 0001 0003": "06 0001 0003", "10 0001 0002 04 000A 0102": "10 0001 0002",
		"03 0000 0000": "83 03", "03 0000 007E": "83 03", "03 0000": "83 03", "03 0000 0001 00": "83 03", "06 0001 0003 00": "86 03",
		"10 0001 0002 02 000A": "90 03", "10 0001 0002 04 000A": "90 03", "10 0001 0000 00": "90 03", "10 0001 0001": "90 03",
		"03 00C7 0002": "83 02", "04 FFFF 0002": "84 02", "01 0000 0001": "81 01", "37": "B7 01", "06 00C8 0000": "86 04",
		"10 0000 007C F8" + strings.Repeat("00", 248): "90 03", "10 0000 007B F6" + strings.Repeat("00", 246): "10 0000 007B",
	} {
		if got := modbus.Respond(nil, new(memory), start, unhex(request)); !bytes.Equal(got, unhex(want)) {
			t.Errorf("%.30s: got % X, want %s", request, got, want)
		}
	}
}

func TestFramesHoweverTheyArrive(t *testing.T) {
	for framing, c := range map[modbus.Framing][2]string{modbus.RTU: {rtuRequest, rtuReply}, modbus.TCP: {tcpRequest, tcpReply}} {
		twice, want := unhex(c[0]+c[0]), unhex(c[1]+c[1])
		for size := 1; size <= len(twice); size++ {
			if got := talk(newSession(framing), slices.Collect(slices.Chunk(twice, size))...); !bytes.Equal(got, want) {
				t.Errorf("%s in pieces of %d: % X", framing, size, got)
			}
		}
	}
}

func TestRTUFindsItsFrameOnASharedLine(t *testing.T) {
	for name, before := range map[string]string{
		"a bad CRC": "11 03 006B 0003 7688", "another unit's exchange": "01 04 FFFF 0001 31EE 01 04 02 0200 B850",
		"half a frame": "11 10 0000 007B F6 00", "noise": strings.Repeat("FF 00 55", 200),
	} {
		if got := talk(newSession(modbus.RTU), unhex(before), unhex(rtuRequest)); !bytes.Equal(got, unhex(rtuReply)) {
			t.Errorf("after %s: % X", name, got)
		}
	}
}

func TestBroadcastActsWithoutAnAnswer(t *testing.T) {
	m := new(memory)
	session := (&modbus.Server{Framing: modbus.RTU, Unit: 1, Registers: m}).Open()
	if out := talk(session, modbus.RTU.Append(nil, modbus.Frame{PDU: unhex("06 0000 0102")})); len(out) > 0 || m[1] != 2 {
		t.Errorf("sent % X, register 0 is % X", out, m[:2])
	}
}

func TestAnImpossibleHeaderEndsTheConnection(t *testing.T) {
	session := newSession(modbus.TCP)
	if out := talk(session, []byte("GET / HTTP/1.1\r\n"), unhex(tcpRequest)); len(out) > 0 || !session.Done() {
		t.Errorf("sent % X, done %v", out, session.Done())
	}
}

func TestNoInputPanics(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		framing := rapid.SampledFrom([]modbus.Framing{modbus.TCP, modbus.RTU}).Draw(t, "framing")
		frame := framing.Append(nil, modbus.Frame{Unit: 0x11, PDU: rapid.SliceOfN(rapid.ByteRange(0, 20), 1, 12).Draw(t, "pdu")})
		out := talk(newSession(framing), frame, rapid.SliceOf(rapid.Byte()).Draw(t, "noise"))
		if _, _, err := framing.Cut(out, modbus.AsReply); len(out) > 0 && err != nil {
			t.Fatalf("sent % X: %v", out, err)
		}
	})
}

// script is a connection that gives the next reply after each request.
type script struct {
	replies []string
	sent    []byte
	unread  []byte
}

func (s *script) SetReadDeadline(time.Time) error { return nil }

func (s *script) Write(p []byte) (int, error) {
	s.sent, s.unread, s.replies = slices.Clone(p), append(s.unread, unhex(s.replies[0])...), s.replies[1:]
	return len(p), nil
}

func (s *script) Read(p []byte) (int, error) {
	if len(s.unread) == 0 {
		return 0, os.ErrDeadlineExceeded
	}
	p[0], s.unread = s.unread[0], s.unread[1:]
	return 1, nil
}

func TestClient(t *testing.T) {
	for _, c := range []struct {
		framing     modbus.Framing
		reply, want string
	}{
		{modbus.TCP, tcpReply, "AE4156524340 <nil>"},
		{modbus.RTU, rtuReply, "AE4156524340 <nil>"},
		{modbus.TCP, "1234 0000 0003 11 83 02", " exception 2 (illegal data address)"},
		{modbus.TCP, "", " no reply within 3s: i/o timeout"},
		{modbus.TCP, "1233" + tcpReply[4:], " wrong transaction id: expected 0x1234, got 0x1233"},
		{modbus.TCP, "1234 0001 0003 11 83 02", " wrong protocol id: expected 0, got 1"},
		{modbus.TCP, "1234 0000 0003 12 83 02", " wrong unit address: expected 17, got 18"},
		{modbus.TCP, "1234 0000 0003 11 84 02", " wrong function code: expected 0x03 or 0x83, got 0x84"},
		{modbus.TCP, "1234 0000 0005 11 03 02 AE41", " wrong byte count: expected 6, got 2"},
		{modbus.TCP, "1234 0000 0002 11 03", " wrong length: expected a PDU of 2 bytes, got 1 bytes"},
		{modbus.RTU, "11 03 06 AE41 5652 4340 AD49", " wrong CRC: expected 49 AD, got AD 49"},
		{modbus.RTU, "11 03 06 AE", " wrong length: expected a whole frame within 3s, got only the 4 bytes 11 03 06 AE"},
	} {
		conn := &script{replies: []string{c.reply}}
		data, err := (&modbus.Client{Conn: conn, Framing: c.framing, Unit: 0x11, Transaction: 0x1233}).ReadHoldingRegisters(0x6B, 3)
		if got := fmt.Sprintf("%X %v", data, err); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.reply, got, c.want)
		}
		if want := map[modbus.Framing]string{modbus.TCP: tcpRequest, modbus.RTU: rtuRequest}[c.framing]; !bytes.Equal(conn.sent, unhex(want)) {
			t.Errorf("sent % X", conn.sent)
		}
	}
}

func TestALateReplyIsNotTakenForTheNext(t *testing.T) {
	conn := &script{replies: []string{"", "0001 0000 0005 00 03 02 1111  0002 0000 0005 00 03 02 2222"}}
	client := modbus.Client{Conn: conn, Stray: func(data []byte) { t.Errorf("stray % X", data) }}
	if _, err := client.ReadHoldingRegisters(0, 1); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal(err)
	}
	if data, err := client.ReadHoldingRegisters(0, 1); err != nil || !bytes.Equal(data, unhex("2222")) {
		t.Errorf("got % X, %v", data, err)
	}
}
