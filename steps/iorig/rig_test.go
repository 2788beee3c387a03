package iorig_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/roadworthy/roadworthy/fakes/cabinet"
	"github.com/roadworthy/roadworthy/fakes/itc3"
	"github.com/roadworthy/roadworthy/fakes/telpunt"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/yamlfile"
	"github.com/roadworthy/roadworthy/steps/iorig"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

func read(t *testing.T, text string) (rig.Rig, error) {
	node, err := yamlfile.Parse("b.yaml", text)
	if err != nil {
		t.Fatal(err)
	}
	return iorig.Protocol.Rigs[0].Read(node), node.Err()
}

func TestAgainstPymodbus(t *testing.T) {
	peer := testenv.Start(t, testenv.Python(t, "pymodbus"), testenv.Path("testdata", "peers", "io_module.py"))
	module, err := read(t, `
target: tcp://127.0.0.1:`+peer.Line()+`
pulse: 5ms
contacts: {detector number=1: 3, detector number=2: 4, detector number=3: 12, car-in gate=1: 0, input number=1: 99}
questions: {barriers: {input: 12, on: closed, off: open}}
lamps: {"02": {red: 3, yellow: 4, green: 5}, "31": {red: 11, green: 12}}
`)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		act          rig.Act
		answer, sees string
	}{
		{telpunt.Barriers.With(), "open", ""},
		{cabinet.AllLamps.With(), "02= 31=", ""},
		{itc3.Detector.With("1", "on"), "", "3 on"},
		{itc3.Lamps.With("1"), "red", ""},
		{itc3.Detector.With("2", "on"), "", "4 on"},
		{itc3.Detector.With("3", "on"), "", "12 on"},
		{cabinet.AllLamps.With(), "02=RY 31=G", ""},
		{itc3.Lamps.With("31"), "green", ""},
		{telpunt.Barriers.With(), "closed", ""},
		{itc3.Detector.With("1", "off"), "", "3 off"},
		{telpunt.CarIn.With("1"), "", "0 on,0 off"},
	} {
		if answer, err := module.Do(t.Context(), c.act); answer != c.answer || err != nil {
			t.Fatalf("%s: got %q, %v", c.act, answer, err)
		}
		for want := range strings.FieldsFuncSeq(c.sees, func(r rune) bool { return r == ',' }) {
			if got := peer.Line(); got != want {
				t.Errorf("%s: the module saw %q, want %q", c.act, got, want)
			}
		}
	}
	for _, act := range []rig.Act{itc3.Detector.With("9", "on"), itc3.Lamps.With("3"), itc3.Panel.With("plans")} {
		if _, err := module.Do(t.Context(), act); !errors.Is(err, rig.ErrUnable) {
			t.Errorf("%s: got %v", act, err)
		}
	}
	if _, err := module.Do(t.Context(), itc3.Input.With("1", "on")); err == nil || !strings.Contains(err.Error(), "illegal data address") {
		t.Errorf("got %v", err)
	}
}

func TestBadWiringIsRefusedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"contacts: {}":                                         "b.yaml:1: target is missing",
		"target: udp://h:1":                                    "b.yaml:1: an I/O module is on",
		"target: tcp://h:1\ncontacts: {a: -1}":                 `b.yaml:2: "-1" is no coil`,
		"target: tcp://h:1\nlamps: {a: {red: 1}}":              "b.yaml:2: green is missing",
		"target: tcp://h:1\nlamps: {a: {red: 1, green: 1}}":    "b.yaml:2: input 1 already senses",
		"target: tcp://h:1\nquestions: {a: {input: 1, on: x}}": "b.yaml:2: off is missing",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
