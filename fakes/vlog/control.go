package vlog

import (
	"cmp"

	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/vlog"
)

var groupUses = map[junction.Kind]vlog.Use{junction.Pedestrian: vlog.Pedestrians, junction.Cyclist: vlog.Cyclists, junction.Transit: vlog.PublicTransport}

// Names returns the configuration of a junction, for [NewStation].
func Names(j *junction.Junction) *vlog.Config {
	id := cmp.Or(notInID.ReplaceAllString(j.Name, ""), "VRI")
	c := &vlog.Config{System: id[:min(len(id), vlog.IDLength)], Elements: map[vlog.Class][]vlog.Element{}}
	for i, d := range j.Detectors {
		e := vlog.Element{Index: i, Name: d.Name, Use: vlog.Loop}
		if d.Button {
			e.Use = vlog.PushButton
		}
		c.Elements[vlog.ClassDetector] = append(c.Elements[vlog.ClassDetector], e)
	}
	for i, g := range j.Groups {
		c.Elements[vlog.ClassGroup] = append(c.Elements[vlog.ClassGroup], vlog.Element{Index: i, Name: g.Name, Use: cmp.Or(groupUses[g.Kind], vlog.Vehicles)})
	}
	return c
}

// How each aspect stands in signal, phase and timing messages.
var aspects = [...]struct {
	signal vlog.Signal
	phase  vlog.Phase
	event  vlog.EventState
}{
	junction.Unknown:        {vlog.Dark, vlog.RedBeforeRequest, 0},
	junction.Red:            {vlog.Red, vlog.RedBeforeRequest, 3},
	junction.RedYellow:      {vlog.Red, vlog.RedBeforeGreen, 4},
	junction.Green:          {vlog.Green, vlog.ExtendedGreen, 6},
	junction.FlashingGreen:  {vlog.Green, vlog.ExtendedGreen, 11},
	junction.Yellow:         {vlog.Yellow, vlog.PhaseYellow, 8},
	junction.FlashingYellow: {vlog.FlashingYellow, vlog.RedBeforeRequest, 9},
	junction.Dark:           {vlog.Dark, vlog.RedBeforeRequest, 1},
}

// Log is [Station.Tick] for a process control that has just ticked. It logs signals with their
// phases and timing, detectors, other inputs and outputs, and the program states.
func (s *Station) Log(c *cif.Controller) {
	shared, state := c.Interface(), &s.state
	s.junction = c.Junction()
	for i, aspect := range c.Aspects() {
		codes := aspects[aspect]
		if before, known := state.Get(vlog.Timings, i); !known || before != uint16(codes.event) {
			state.Set(vlog.Timings, i, uint16(codes.event))
			s.postTiming(i, aspect)
		}
		if codes.signal == vlog.Red && shared.GUS[i].IsGreen() {
			codes.phase = vlog.RedBeforeGreen | vlog.Requested
		}
		state.Set(vlog.Signals, i, uint16(codes.signal))
		state.Set(vlog.Phases, i, uint16(codes.phase))
	}
	for i, input := range c.Inputs() {
		if i < shared.Detectors {
			state.Set(vlog.Detectors, i, uint16(input&0xF))
		} else {
			state.Set(vlog.Inputs, i-shared.Detectors, min(uint16(input), 1))
		}
	}
	for i := shared.Groups; i < len(shared.WUS); i++ {
		state.Set(vlog.WantedOutputs, i-shared.Groups, min(uint16(shared.GUS[i]), 1))
		state.Set(vlog.Outputs, i-shared.Groups, min(uint16(shared.WUS[i]), 1))
	}
	state.Set(vlog.WantedProgram, 0, uint16(shared.GPS[cif.StateElement]&7))
	state.Set(vlog.WantedProgram, 1, uint16(shared.GPS[cif.ErrorElement]&7))
	state.Set(vlog.ActualProgram, 0, uint16(c.State()))
	state.Set(vlog.ActualProgram, 1, uint16(c.Errors()&0xF))
	s.Tick(vlog.TimeOf(c.Now()), state)
}

// postTiming announces an aspect that begins, with its guaranteed time as the minimum.
func (s *Station) postTiming(group int, aspect junction.Aspect) {
	e := vlog.Event{Mask: vlog.EventPresent | vlog.HasStart | vlog.HasMinimum, State: aspects[aspect].event, Minimum: -1}
	switch g := &s.junction.Groups[group]; aspect {
	case junction.Red:
		e.Minimum = int16(g.MinRed)
	case junction.Green:
		e.Minimum = int16(max(g.MinGreen-g.FlashingGreen, 0))
	case junction.Yellow:
		e.Minimum = int16(g.MinYellow)
	default:
	}
	s.Post(&vlog.Message{Type: vlog.TimingChange, Items: []vlog.Item{{Index: uint16(group), Value: 1}}, Events: []vlog.Event{e}})
}
