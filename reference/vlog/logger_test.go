package vlog_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/roadworthy/roadworthy/reference/vlog"
)

func clock(minute, second int) vlog.Time {
	return vlog.TimeOf(time.Date(2026, 3, 10, 9, minute, second, 0, time.UTC))
}

func TestLoggerTickByTick(t *testing.T) {
	var got []string
	logger := vlog.NewLogger(&vlog.Config{Version: vlog.Version{Major: 3, Patch: 1}, System: "A"}, func(m *vlog.Message) {
		raw, err := m.AppendBinary(nil)
		if err != nil {
			t.Fatal(err)
		}
		if m.Type != vlog.Information {
			got[len(got)-1] += fmt.Sprintf(" %.9X", raw)
		}
	})
	var state vlog.State
	tick := func(at vlog.Time, signal vlog.Signal) {
		got = append(got, "")
		state.Set(vlog.Signals, 1, uint16(signal))
		logger.Tick(at, &state)
	}
	tick(clock(44, 59).Add(8), vlog.Red)
	tick(clock(44, 59).Add(9), vlog.Green)
	tick(clock(45, 0), vlog.Green)
	tick(clock(12, 0), vlog.Green)
	want := []string{
		" 7F0000 012026031009445980 0D00000200 7D40012A2A2A2A2056 8000000000",
		" 0E00110101 7D8002 8000100000",
		" 7F0000 012026031009450000 0D00000201 7D80032F2F535953 8000000000",
		" 7F0000 002026031009450010 012026031009120000 0D00000201 7D80045359532C2241 8000000000",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestManyChangesAreSplitAndHighIndexesAreWide(t *testing.T) {
	var got []string
	logger := vlog.NewLogger(&vlog.Config{Version: vlog.Version{Major: 3}}, func(m *vlog.Message) {
		if m.Type.Kind() == vlog.Inputs {
			got = append(got, fmt.Sprint(uint8(m.Type), "×", len(m.Items)))
		}
	})
	var state vlog.State
	for i := range 200 {
		state.Set(vlog.Inputs, i, 0)
	}
	logger.Tick(clock(0, 1), &state)
	for i := range 17 {
		state.Set(vlog.Inputs, 150+i, 1)
	}
	logger.Tick(clock(0, 1).Add(1), &state)
	if text := strings.Join(got, " "); text != "41×200 42×15 42×2" {
		t.Error(text)
	}
}

func TestFilesAppearWhenComplete(t *testing.T) {
	config := &vlog.Config{Version: vlog.Version{Major: 3}, System: "K1"}
	filer := vlog.Filer{Config: config, Period: vlog.Cycle, Keep: 2}
	now, crc := clock(44, 0), vlog.InitialCRC
	logger := vlog.NewLogger(config, func(m *vlog.Message) {
		raw, _ := crc.Seal(nil, m)
		filer.Add(now, raw)
	})
	for ; now < clock(59, 0); now++ {
		logger.Tick(now, &vlog.State{})
	}
	var names []string
	for _, f := range filer.Files() {
		names = append(names, fmt.Sprintf("%s %.2s", f.Name, f.Data))
	}
	if diff := cmp.Diff([]string{"K1_20260310_094400.vlt **", "K1_20260310_094500.vlg 7F", "K1_20260310_095000.vlg 7F"}, names); diff != "" {
		t.Error(diff)
	}
}

func TestBufferDumpsTheNewestMessages(t *testing.T) {
	b := vlog.Buffer{Config: &vlog.Config{Version: vlog.Version{Major: 2, Minor: 1}, System: "A"}, Size: 4}
	for _, raw := range []string{"8101", "8202", "8316"} {
		b.Add(unhex(t, raw))
	}
	want := "**** VLOGBIN / versie 2.1.0 / A ****\r\n\x02\x82\x02\x02\x16\x83\x16\x16\x16\x03**** EINDE VLOGBIN ****\r\n"
	if got := string(b.Answer(nil, vlog.CommandBinary)); got != want {
		t.Errorf("%q", got)
	}
}
