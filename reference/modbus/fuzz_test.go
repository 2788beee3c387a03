package modbus_test

import (
	"bytes"
	"testing"

	"github.com/roadworthy/roadworthy/reference/modbus"
)

// FuzzFrames demands that a frame which is taken is written back the same, and that a server answers soundly or not at all.
func FuzzFrames(f *testing.F) {
	f.Add(unhex("00 01 00 00 00 06 11 03 00 6B 00 03"))
	f.Add(unhex("11 03 00 6B 00 03 76 87"))
	f.Add(unhex("00 01 00 00 00 0B 11 10 00 01 00 02 04 00 0A 01 02"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, framing := range []modbus.Framing{modbus.TCP, modbus.RTU} {
			for _, role := range []modbus.Role{modbus.AsRequest, modbus.AsReply} {
				if frame, size, err := framing.Cut(data, role); err == nil && !bytes.Equal(framing.Append(nil, frame), data[:size]) {
					t.Errorf("%s: % X is read as %+v", framing, data[:size], frame)
				}
			}
			out := talk(newSession(framing), data)
			if _, _, err := framing.Cut(out, modbus.AsReply); len(out) > 0 && err != nil {
				t.Errorf("%s: sent % X: %v", framing, out, err)
			}
		}
	})
}
