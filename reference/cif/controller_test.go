package cif_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// idle is an application that does nothing, so that a test can play it between ticks.
var idle = cif.ApplicationFunc(func(*cif.Interface, cif.Call) cif.Result { return cif.OK })

func start(t *testing.T, config cif.Config) (*cif.Controller, *cif.Interface) {
	t.Helper()
	g := junction.Group{MinGreen: 4, MinYellow: 2, MaxYellow: 3, MinRed: 2}
	config.Junction = &junction.Junction{
		Groups: []junction.Group{g, g}, Detectors: []junction.Detector{{Name: "d"}},
		Conflicts: []junction.Conflict{{To: 1, Time: 3, Guaranteed: 1}, {From: 1}},
	}
	config.Junction.Groups[0].Name, config.Junction.Groups[1].Name = "a", "b"
	if config.Application == nil {
		config.Application = idle
	}
	c, err := cif.New(config)
	if err != nil {
		t.Fatal(err)
	}
	return c, c.Interface()
}

func equal[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// play gives each group a request per tick, and returns what WUS showed.
func play(c *cif.Controller, requests ...string) []string {
	shown := make([]string, len(requests))
	for tick := range len(requests[0]) {
		for g, row := range requests {
			c.Interface().Request(g, cif.Signal(strings.IndexByte("rgyw-", row[tick])))
		}
		c.Tick()
		for g := range shown {
			shown[g] += string("rgyw-"[c.Interface().WUS[g]])
		}
	}
	return shown
}

func TestSignals(t *testing.T) {
	for _, c := range [][4]string{
		{"grrrrrrrrrrr", "gggggggggggg", "ggggyyrrrrrr", "rrrrrrrrrggg"},
		{"gyyyyyyyyyyy", "rggggggggggg", "ggggyyyrrrrr", "rrrrrrrrrrgg"},
		{"grrrrgggggg-", "yyyyyyyyyyyy", "ggggyyrrgggg", "rrrrrrrrrrrr"},
		{"rggggggggggg", "wrrrrrrrrrrr", "rrrrrrgggggg", "wwwwyyrrrrrr"},
	} {
		controller, _ := start(t, cif.Config{Running: true})
		equal(t, c[2:], play(controller, c[0], c[1]))
	}
}

func TestClearanceThroughTheInterface(t *testing.T) {
	for tenths, want := range map[int16]string{5: "rrrrrrrrrrrg", 0: "rrrrrrrggggg", -9: "rrrrrrrggggg"} {
		c, m := start(t, cif.Config{Running: true, Sizes: cif.Sizes{Parm1: 3}, ClearanceAt: 1})
		m.OT, m.Parm1.Values[1], m.Parm1.ByApplication = true, tenths, 1
		equal(t, want, play(c, "grrrrrrrrrrr", "gggggggggggg")[1])
	}
}

func TestStatesAndAFailingApplication(t *testing.T) {
	calls := 0
	c, m := start(t, cif.Config{StartFlashing: 2, StartYellow: 2, AllRed: 2, Application: cif.ApplicationFunc(func(m *cif.Interface, _ cif.Call) cif.Result {
		m.Request(0, cif.Green)
		if calls++; calls == 9 {
			return 1
		}
		return cif.OK
	})})
	var states, shown string
	for range 16 {
		c.Tick()
		states, shown = states+string(rune('0'+m.WPS[0])), shown+string("rgyw-"[m.WUS[0]])
	}
	equal(t, []string{"2334455555554422", "-yyrrrggggyyrr--"}, []string{states, shown})
	equal(t, 9, calls)
}

func TestDetectorBitsLatchUntilRead(t *testing.T) {
	c, m := start(t, cif.Config{})
	c.SetDetector(0, true)
	c.SetDetector(0, false)
	c.Tick()
	c.Tick()
	equal(t, []int{1, 1}, []int{int(m.IS[0]), int(m.ISWijz)})
	m.Acknowledge()
	c.Tick()
	equal(t, []int{0, 1}, []int{int(m.IS[0]), int(m.ISWijz)})
}

func TestSpeed(t *testing.T) {
	speed := cif.Speed{KMH: 200, Class: cif.LorryWithTrailer, Unreliable: true, WrongWay: true}
	equal(t, 0x95C8, uint16(speed.Input()))
	equal(t, speed, speed.Input().Speed())
}

func TestClock(t *testing.T) {
	c, m := start(t, cif.Config{Now: time.Date(2028, 2, 28, 23, 59, 59, 8e8, time.UTC), Uptime: 327678})
	c.Tick()
	equal(t, []int16{2028, 2, 28, 1, 23, 59, 59, 32767, 32767}, m.Klok)
	c.Tick()
	equal(t, []int16{2028, 2, 29, 2, 0, 0, 0, 0, 0}, m.Klok)
}

func TestErrorBits(t *testing.T) {
	c, m := start(t, cif.Config{Running: true, Patience: 20})
	play(c, strings.Repeat("g", 30), strings.Repeat("g", 30))
	equal(t, 1|2, m.WPS[1])
	m.Request(1, 7)
	m.Acknowledge()
	c.Overrun()
	c.Tick()
	equal(t, 1|4|8, m.WPS[1])
}

func TestParametersOutliveARestart(t *testing.T) {
	c, m := start(t, cif.Config{Sizes: cif.Sizes{Parm2: 3}, Application: cif.ApplicationFunc(func(m *cif.Interface, call cif.Call) cif.Result {
		if call == cif.Init {
			copy(m.Parm2.Values, []int32{1, 2, 3})
		}
		return cif.OK
	})})
	equal(t, nil, c.Parm2.Set(2, 70000))
	equal(t, 2, m.Parm2.ByControl)
	m.Parm2.Values[0], m.Parm2.ByApplication = 9, 0
	c.Tick()
	equal(t, -1, m.Parm2.ByApplication)
	c.Restart()
	equal(t, []int32{9, 2, 70000}, m.Parm2.Values)
}

type files []string

func (f *files) Begin(extension string) { *f = append(*f, extension+":") }
func (f *files) Append(data []byte)     { (*f)[len(*f)-1] += string(data) }

func TestFilesSwitchAcrossTheEndOfTheRing(t *testing.T) {
	var stored files
	c, m := start(t, cif.Config{Files: &stored, Sizes: cif.Sizes{FileUBER: 8}})
	m.FileStatus, m.FileExtension = 1, "vlg"
	m.FileUBER.Put([]byte("abcde"))
	c.Tick()
	m.FileUBER.Put([]byte("fghi"))
	m.FileSwitch = m.FileUBER.Write
	equal(t, 3, m.FileUBER.Put([]byte("jklm")))
	c.Tick()
	equal(t, files{"vlg:abcdefghi", "vlg:jkl"}, stored)
	equal(t, cif.NoSwitch, m.FileSwitch)
}

func TestAPortLosesNothingToASmallRing(t *testing.T) {
	c, m := start(t, cif.Config{Sizes: cif.Sizes{IBER: 4, UBER: 5}})
	sent := []byte("a longer\x00message")
	equal(t, nil, c.Serial.Send(sent))
	var got []byte
	for range 10 {
		c.Tick()
		m.UBER.Put(m.IBER.Take(nil, m.UBER.Free()))
		got = c.Serial.Receive(got, 2)
	}
	if !slices.Equal(sent, got) {
		t.Errorf("got %q", got)
	}
}
