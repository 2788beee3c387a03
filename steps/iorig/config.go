package iorig

import (
	"cmp"
	"slices"
	"strings"

	"github.com/roadworthy/roadworthy/fakes/modbusfake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/harness/yamlfile"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

var pulse = setting.Duration("pulse", "500ms", "how long a contact closes for an act without a state, and then stays open")

func read(node yamlfile.Node) rig.Rig {
	f := node.Fields("target", "address", "framing", "pulse", "contacts", "questions", "lamps")
	values := setting.Values{}
	for _, spec := range modbusfake.Settings.Plus(pulse) {
		if name := spec.Info().Name; f[name].Present() {
			values[name] = f[name].Text()
			f[name].Check(spec.Check(values[name]))
		}
	}
	target, err := link.ParseURL(cmp.Or(f["target"].Required().Text(), "tcp://:0"))
	if f["target"].Check(err); err == nil && target.Scheme != link.TCP && target.Medium() != link.Line {
		f["target"].Errorf("an I/O module is on tcp:// or a serial line")
	}
	if target.Medium() == link.Line {
		target.Line = target.Line.Or(modbusfake.Line)
	}
	m := &module{
		target: target, unit: modbus.Unit(modbusfake.Address.Get(values)), framing: modbusfake.Framing(values, target.Medium()), pulse: pulse.Get(values),
		contacts: map[string]uint16{}, senses: map[string]sense{}, groups: readGroups(f["lamps"]),
	}
	for _, pair := range f["contacts"].Pairs() {
		m.contacts[strings.Join(strings.Fields(pair.Key), " ")] = number(pair.Value)
	}
	for _, pair := range f["questions"].Pairs() {
		q := pair.Value.Required().Fields("input", "on", "off")
		m.senses[strings.Join(strings.Fields(pair.Key), " ")] = sense{number(q["input"]), q["on"].Required().Text(), q["off"].Required().Text()}
	}
	return m
}

func readGroups(node yamlfile.Node) (groups []group) {
	var used []int
	for _, pair := range node.Pairs() {
		if strings.ContainsAny(pair.Key, " =") {
			pair.At.Errorf("a group's name has no spaces or =")
		}
		f, g := pair.Value.Required().Fields("red", "yellow", "green"), group{name: pair.Key}
		for i, colour := range []string{"red", "yellow", "green"} {
			if g.lamps[i] = -1; colour == "yellow" && !f[colour].Present() { // pedestrians have none
				continue
			}
			if g.lamps[i] = int(number(f[colour])); slices.Contains(used, g.lamps[i]) {
				f[colour].Errorf("input %d already senses another lamp", g.lamps[i])
			}
			used = append(used, g.lamps[i])
		}
		groups = append(groups, g)
	}
	if used != nil && slices.Max(used)-slices.Min(used) >= maxInputs {
		node.Errorf("the lamps must lie within %d inputs, to be read at one instant", maxInputs)
	}
	return groups
}

func number(node yamlfile.Node) uint16 {
	text := node.Required().Text()
	n, err := setting.ParseInt(text)
	if text != "" && (err != nil || n < 0 || n > 0xFFFF) {
		node.Errorf("%q is no coil or input; they count from 0 to 65535", text)
	}
	return uint16(n)
}
