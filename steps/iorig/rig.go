// Package iorig is a rig made of a digital I/O module on Modbus. Its coils close contacts,
// such as a detector's, and its discrete inputs sense lamps.
package iorig

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/roadworthy/roadworthy/fakes/cabinet"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

// Protocol adds the kind of rig to bench files.
var Protocol = harness.Protocol{Rigs: []*harness.RigKind{{Name: "modbus-io", Read: read}}}

// A module is the rig. Acts are known by their key: the name, then param=value for each
// argument but state.
type module struct {
	target  link.URL
	unit    modbus.Unit
	framing modbus.Framing
	pulse   time.Duration

	contacts map[string]uint16 // the coil for each act
	senses   map[string]sense  // for each question
	groups   []group

	mu   sync.Mutex
	line *line
}

// A sense answers a question by one input.
type sense struct {
	input   uint16
	on, off string
}

// A group is the inputs of a signal group's lamps.
type group struct {
	name  string
	lamps [3]int // red, yellow, green; -1 for one that it lacks
}

func (m *module) String() string { return "Modbus I/O module at " + m.target.String() }

func key(act rig.Act) string {
	words := []string{act.Name}
	for _, param := range act.Params {
		if param != "state" {
			words = append(words, param+"="+act.Arg(param))
		}
	}
	return strings.Join(words, " ")
}

func (m *module) Do(ctx context.Context, act rig.Act) (string, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	coil, wired := m.contacts[key(act)]
	sensed, isSensed := m.senses[key(act)]
	switch {
	case wired && !act.Question:
		return "", m.operate(ctx, coil, act)
	case isSensed:
		on, err := m.inputs(ctx, int(sensed.input))
		if err != nil {
			return "", err
		}
		return act.Accept(map[bool]string{true: sensed.on, false: sensed.off}[on[int(sensed.input)]])
	case act.Name == cabinet.AllLamps.Name && m.groups != nil:
		return m.allLamps(ctx)
	case act.Name == "lamps":
		return m.colour(ctx, act)
	}
	return "", fmt.Errorf("%w: nothing is wired for %q", rig.ErrUnable, key(act))
}

// operate holds the contact as the act's state says, or with none, closes it for a moment.
func (m *module) operate(ctx context.Context, coil uint16, act rig.Act) error {
	if act.Arg("state") != "" {
		on, err := act.On("state")
		if err != nil {
			return err
		}
		return m.setCoil(ctx, coil, on)
	}
	err := m.setCoil(ctx, coil, true)
	if err == nil {
		err = link.WallClock{}.Sleep(ctx, m.pulse)
	}
	// The contact must open again, also after an interrupt.
	if openErr := m.setCoil(context.WithoutCancel(ctx), coil, false); err == nil {
		err = openErr
	}
	if err == nil {
		err = link.WallClock{}.Sleep(ctx, m.pulse)
	}
	return err
}

// lit returns the letters of each group's lit lamps, all read in one request.
func (m *module) lit(ctx context.Context) ([]string, error) {
	var wanted []int
	for _, g := range m.groups {
		wanted = append(wanted, g.lamps[:]...)
	}
	on, err := m.inputs(ctx, wanted...)
	letters := make([]string, len(m.groups))
	for i, g := range m.groups {
		for lamp, input := range g.lamps {
			if on[input] {
				letters[i] += "RYG"[lamp : lamp+1]
			}
		}
	}
	return letters, err
}

func (m *module) allLamps(ctx context.Context) (string, error) {
	words, err := m.lit(ctx)
	for i, g := range m.groups {
		words[i] = g.name + "=" + words[i]
	}
	return strings.Join(words, " "), err
}

// colour answers for one group, which is asked for by its name or else by its place in the list.
func (m *module) colour(ctx context.Context, act rig.Act) (string, error) {
	index, _ := act.Int("group", 1, len(m.groups))
	for i, g := range m.groups {
		if g.name == act.Arg("group") {
			index = i + 1
		}
	}
	if index == 0 {
		return "", fmt.Errorf("%w: no lamps are wired for group %s", rig.ErrUnable, act.Arg("group"))
	}
	letters, err := m.lit(ctx)
	if err != nil {
		return "", err
	}
	word, known := map[string]string{"R": "red", "RY": "red-yellow", "G": "green", "Y": "yellow", "": "off"}[letters[index-1]]
	if !known {
		return "", fmt.Errorf("group %s has the lamps %s lit at once", act.Arg("group"), letters[index-1])
	}
	return act.Accept(word)
}
