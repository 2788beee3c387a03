package cif

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/textfile"
	"github.com/roadworthy/roadworthy/reference/cif"
)

// What a rig does to a controller, and sees of it.
var (
	Detector      = rig.Action{Name: "detector", Params: []string{"detector", "state"}, Prompt: "Switch the input of detector {detector} {state}"}
	DetectorFault = rig.Action{Name: "detector-fault", Params: []string{"detector", "state"}, Prompt: "Switch a fault of detector {detector}, such as an open loop, {state}"}
	Speed         = rig.Action{Name: "speed", Params: []string{"kmh"}, Prompt: "Have the speed detector report a lorry at {kmh} km/h in the normal direction"}
	Buses         = rig.Action{Name: "buses", Params: []string{"count", "line"}, Prompt: "Send {count} selective message(s) as fast as you can: buses of line {line}, with vehicle numbers from 1 up"}
	Mode          = rig.Action{Name: "mode", Params: []string{"mode"}, Prompt: "Switch the controller to {mode} at its panel"}
	Restart       = rig.Action{Name: "restart", Prompt: "Switch the controller off and on again"}
	SetParameter  = rig.Action{Name: "parameter", Params: []string{"buffer", "index", "value"}, Prompt: "At the controller's own terminal, set CIF_PARM{buffer}[{index}] to {value}"}
	MonitorSend   = rig.Action{Name: "monitor-send", Params: []string{"text"}, Prompt: "Send the text {text} to the monitoring port"}
	MonitorRead   = rig.Action{Name: "monitor-read", Question: true, Prompt: "What has come out of the monitoring port? Answer nothing if nothing has"}
	FileContent   = rig.Action{Name: "file-content", Question: true, Prompt: "What text is in the newest stored file? Answer nothing if there is none"}
	FileExtension = rig.Action{Name: "file-extension", Question: true, Prompt: "What is the extension of the newest stored file, without its dot?"}

	actions = []rig.Action{Detector, DetectorFault, Speed, Buses, Mode, Restart, SetParameter, MonitorSend, MonitorRead, FileContent, FileExtension}
	modes   = map[string]cif.State{"dark": cif.Dark, "flashing": cif.Flashing, "all-red": cif.AllRed, "control": cif.Control}
)

func (c *controller) Hands() fake.Hands {
	hands := fake.Hands{}
	for name, hand := range map[string]func(rig.Act) (string, error){
		Detector.Name:      func(act rig.Act) (string, error) { return "", c.setBit(act, cif.Occupied) },
		DetectorFault.Name: func(act rig.Act) (string, error) { return "", c.setBit(act, cif.Faulty) },
		Speed.Name:         func(act rig.Act) (string, error) { return "", c.speed(act) },
		Buses.Name:         func(act rig.Act) (string, error) { return "", c.buses(act) },
		Mode.Name:          func(act rig.Act) (string, error) { return "", c.mode(act) },
		SetParameter.Name:  func(act rig.Act) (string, error) { return "", c.parameter(act) },
		Restart.Name:       func(rig.Act) (string, error) { c.Restart(); return "", nil },
		MonitorSend.Name:   func(act rig.Act) (string, error) { return "", c.Monitoring.Send([]byte(act.Arg("text"))) },
		MonitorRead.Name:   func(rig.Act) (string, error) { return cmp.Or(string(c.Monitoring.Receive(nil, 4096)), "nothing"), nil },
		FileContent.Name:   func(rig.Act) (string, error) { return cmp.Or(string(c.file.data), "nothing"), nil },
		FileExtension.Name: func(rig.Act) (string, error) { return cmp.Or(c.file.extension, "nothing"), nil },
	} {
		hands[name] = func(now time.Time, act rig.Act) (string, error) {
			c.advance(now)
			return hand(act)
		}
	}
	return hands
}

func (c *controller) setBit(act rig.Act, bit cif.Input) error {
	index := c.design.DetectorIndex(act.Arg("detector"))
	if index < 0 {
		return fmt.Errorf("the junction has no detector %q", act.Arg("detector"))
	}
	on, err := act.On("state")
	if err != nil {
		return err
	}
	value := c.Inputs()[index] &^ bit
	if on {
		value |= bit
	}
	c.SetInput(index, value)
	return nil
}

func (c *controller) speed(act rig.Act) error {
	kmh, err := act.Int("kmh", 0, 255)
	if err == nil {
		c.SetInput(len(c.design.Detectors), cif.Speed{KMH: uint8(kmh), Class: cif.Lorry}.Input())
	}
	return err
}

func (c *controller) buses(act rig.Act) error {
	count, err := act.Int("count", 1, 1000)
	line, lineErr := act.Int("line", 1, 9999)
	err = errors.Join(err, lineErr)
	for i := 0; i < count && err == nil; i++ {
		bus := cif.NoVehicle()
		bus[cif.DSILoop], bus[cif.DSICategory], bus[cif.DSILine], bus[cif.DSIVehicle], bus[cif.DSIType] = 1, 1, int16(line), int16(i+1), 1
		err = c.Announce(bus)
	}
	return err
}

func (c *controller) mode(act rig.Act) error {
	state, known := modes[act.Arg("mode")]
	if !known {
		return textfile.Unknown("mode", act.Arg("mode"), slices.Sorted(maps.Keys(modes)))
	}
	c.Command(state)
	return nil
}

func (c *controller) parameter(act rig.Act) error {
	buffer, err := act.Int("buffer", 1, 2)
	most := math.MaxInt32
	if buffer == 1 {
		most = math.MaxInt16
	}
	index, indexErr := act.Int("index", 0, math.MaxInt16)
	value, valueErr := act.Int("value", -most-1, most)
	switch err = errors.Join(err, indexErr, valueErr); {
	case err != nil:
		return err
	case buffer == 1:
		return c.Parm1.Set(index, int16(value))
	}
	return c.Parm2.Set(index, int32(value))
}
