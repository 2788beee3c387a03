package itc3

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/reference/itc3"
)

// What a rig does to an ITC-3, and sees of it.
var (
	Detector      = rig.Action{Name: "detector", Params: []string{"number", "state"}, Prompt: "Switch the loop of detector logic {number} {state}"}
	DetectorFault = rig.Action{Name: "detector-fault", Params: []string{"number", "state"}, Prompt: "Switch a fault of detector logic {number} {state}"}
	LampFault     = rig.Action{Name: "lamp-fault", Params: []string{"number", "state"}, Prompt: "Switch a fault of one lamp of group {number} {state}"}
	Input         = rig.Action{Name: "input", Params: []string{"number", "state"}, Prompt: "Switch digital input {number} {state}"}
	Outputs       = rig.Action{
		Name: "outputs", Params: []string{"first", "last"}, Question: true,
		Prompt: "Which digital outputs from {first} to {last} are on? Give their numbers with spaces between, or none",
	}
	Lamps = rig.Action{
		Name: "lamps", Params: []string{"group"}, Question: true, Prompt: "What does signal group {group} show now?",
		Answers: []string{string(itc3.Red), string(itc3.RedAndYellow), string(itc3.Green), string(itc3.Yellow), string(itc3.Off)},
	}
	Panel = rig.Action{Name: "panel", Params: []string{"item"}, Question: true, Prompt: "What number does the controller's own configuration give for: {item}?"}

	actions = []rig.Action{Detector, DetectorFault, LampFault, Input, Outputs, Lamps, Panel}
)

func (c *controller) Hands() fake.Hands {
	j := c.junction
	status := j.Status()
	switched := func(most int, set func(n int, on bool)) func(time.Time, rig.Act) (string, error) {
		return func(now time.Time, act rig.Act) (string, error) {
			n, errNumber := act.Int("number", 1, most)
			on, errState := act.On("state")
			if err := cmp.Or(errNumber, errState); err != nil {
				return "", err
			}
			j.Advance(now)
			set(n, on)
			return "", nil
		}
	}
	return fake.Hands{
		Detector.Name:      switched(int(status.Detectors), j.Occupy),
		DetectorFault.Name: switched(int(status.Detectors), j.BreakDetector),
		LampFault.Name:     switched(int(status.Groups), j.BreakLamp),
		Input.Name:         switched(itc3.MaxInputs, j.SetInput),
		Outputs.Name:       c.outputs,
		Panel.Name:         c.panel,
		Lamps.Name: func(now time.Time, act rig.Act) (string, error) {
			group, err := act.Int("group", 1, int(status.Groups))
			j.Advance(now)
			return string(j.Group(group).Colour()), err
		},
	}
}

func (c *controller) outputs(_ time.Time, act rig.Act) (string, error) {
	first, errFirst := act.Int("first", 1, itc3.MaxOutputs)
	last, errLast := act.Int("last", 1, itc3.MaxOutputs)
	if err := cmp.Or(errFirst, errLast); err != nil {
		return "", err
	}
	var on []string
	for n := first; n <= last; n++ {
		if c.junction.Output(n) {
			on = append(on, strconv.Itoa(n))
		}
	}
	return cmp.Or(strings.Join(on, " "), "none"), nil
}

func (c *controller) panel(_ time.Time, act rig.Act) (string, error) {
	s := c.junction.Status()
	value, known := map[string]uint16{
		"backplane id": s.BackplaneID, "logical address": s.Address,
		"plans": uint16(s.Plans), "situations": uint16(s.Situations), "groups": uint16(s.Groups), "detector logics": uint16(s.Detectors),
	}[act.Arg("item")]
	if !known {
		return "", fmt.Errorf("%w: the panel has no %q", rig.ErrUnable, act.Arg("item"))
	}
	return strconv.Itoa(int(value)), nil
}
