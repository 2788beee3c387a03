package cif

import (
	"fmt"
	"time"

	fakes "github.com/roadworthy/roadworthy/fakes/cif"
	"github.com/roadworthy/roadworthy/fakes/cif/capp"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// trialStart is shortly before the end of a year, so that every element of the clock changes.
var trialStart = time.Date(2026, time.December, 31, 23, 58, 0, 0, time.UTC)

// A trial is one run of an application, and all that was seen in it.
type trial struct {
	*record
	knownJunction, askedGreen, stores, stopped bool
	total, longest                             time.Duration

	junction   *junction.Junction
	controller *cif.Controller
	// delayed and clashing hold what is wrong now, so that each spell counts once.
	delayed, clashing []bool
}

// fit returns the junction with the application's number of detectors.
func fit(given *junction.Junction, layout capp.Layout) (*junction.Junction, error) {
	j := &junction.Junction{}
	if given == nil {
		for g := range layout.Groups {
			j.Groups = append(j.Groups, junction.Group{Name: fmt.Sprintf("#%d", g), MinGreen: 40, MinYellow: 30, MinRed: 20})
		}
	} else if j = given.ThreeColour(); len(j.Groups) != layout.Groups {
		return nil, fmt.Errorf("the application has %d signal groups (CIF_PB_AANT_US_FC), but junction %s has %d", layout.Groups, j.Name, len(j.Groups))
	}
	for len(j.Detectors) < layout.Detectors {
		j.Detectors = append(j.Detectors, junction.Detector{Name: fmt.Sprintf("CIF_IS[%d]", len(j.Detectors)), Group: junction.NoGroup})
	}
	j.Detectors = j.Detectors[:layout.Detectors]
	return j, nil
}

func runTrial(s *harness.Scenario, application fakes.Hosted, given *junction.Junction) (*trial, error) {
	layout := application.Layout()
	j, err := fit(given, layout)
	if err != nil {
		return nil, err
	}
	t := &trial{record: newRecord(j), knownJunction: given != nil, junction: j, delayed: make([]bool, len(j.Groups)), clashing: make([]bool, len(j.Conflicts))}
	watcher := &watcher{trial: t, application: application, layout: layout, budget: callBudget.Get(s.Settings()), patience: junction.TenthsOf(readWithin.Get(s.Settings()))}
	// Both counters wrap after a minute and a half.
	t.controller, err = cif.New(cif.Config{Junction: j, Application: watcher, Sizes: layout.Sizes, Now: trialStart, Uptime: counterTop*junction.Second - 900})
	if err != nil {
		return nil, err
	}
	traffic, length := cif.NewTraffic(s.RunSeed()), junction.TenthsOf(duration.Get(s.Settings()))
	var drained []byte
	for c := t.controller; t.end < length && !t.stopped; {
		if err := s.Context().Err(); err != nil {
			return nil, err
		}
		t.end++
		traffic.Step(c)
		flashing := t.disturb(length, layout)
		before := c.State()
		c.Tick()
		drained = c.Monitoring.Receive(c.Serial.Receive(drained[:0], 96), 96) // 9600 baud
		wish := cif.State(c.Interface().GPS[cif.StateElement])
		t.judgeRequests(before == cif.Control, !flashing && (wish == cif.Undefined || wish >= cif.Control))
	}
	return t, s.Context().Err() // an interrupt also reaches the child, which is then no crash of its own
}

// disturb plays what happens besides traffic, and reports whether flashing is commanded.
// A full queue only means that the application does not read, which is its right.
func (t *trial) disturb(length junction.Tenths, layout capp.Layout) bool {
	c, now := t.controller, t.end
	switch int(now % 600) {
	case 100:
		bus := cif.NoVehicle()
		bus[cif.DSILoop], bus[cif.DSICategory], bus[cif.DSILine], bus[cif.DSIType] = 1, 1, busLine, 1
		if layout.Selective {
			_ = c.Announce(bus)
		}
	case 350:
		if layout.Parm1 > 0 {
			_ = c.Parm1.Set(0, c.Parm1.Values()[0]) // its meaning is unknown, so the value stays
		}
		if layout.Parm2 > 0 {
			_ = c.Parm2.Set(0, c.Parm2.Values()[0])
		}
	case 400:
		if c.Interface().FileStatus == 1 {
			c.RequestFileSwitch()
		}
	case 500, 550:
		if layout.Detectors > 0 {
			i := int(now/600) % layout.Detectors
			c.SetInput(i, c.Inputs()[i]^cif.Faulty)
		}
	}
	if now%junction.Second == 0 { // line ends wrap the rings, and are a command to nobody
		_, _ = c.Serial.Send([]byte("\r\n")), c.Monitoring.Send([]byte("\r\n"))
	}
	from := length * 7 / 10
	flashing := length >= 180*junction.Second && now >= from && now < from+300
	if c.Command(cif.Control); flashing {
		c.Command(cif.Flashing)
	}
	return flashing
}

func (t *trial) found(id string, g int, format string, args ...any) {
	when := fmt.Sprintf("at tick %d, %s", t.end, t.end)
	if t.end == 0 {
		when = "at tick 0, the initialisation"
	}
	t.add(id, fmt.Sprintf(format, args...), when, g, t.end, t.end)
}

// judgeRequests looks at a tick's requests if they counted, and at their delays if they were to be followed.
func (t *trial) judgeRequests(counted, followed bool) {
	m, groups := t.controller.Interface(), t.junction.Groups
	for g, aspect := range t.controller.Aspects() {
		t.draw(t.end, g, aspect, aspectOf(m.GUS[g]))
		wanted := m.GUS[g].IsGreen()
		t.askedGreen = t.askedGreen || counted && wanted
		delayed := counted && followed && t.knownJunction && wanted != m.WUS[g].IsGreen()
		switch {
		case !delayed || t.delayed[g]:
		case wanted:
			t.found(appDelayed, g, "group %s: green was asked for before the rules allowed it", groups[g].Name)
		default:
			t.found(appDelayed, g, "group %s: green was dropped before its guaranteed time", groups[g].Name)
		}
		t.delayed[g] = delayed
	}
	for i := range t.junction.Conflicts {
		c := &t.junction.Conflicts[i]
		clash := c.From < c.To && counted && m.GUS[c.From].IsGreen() && m.GUS[c.To].IsGreen()
		if clash && !t.clashing[i] {
			t.found(appConflict, c.To, "conflicting groups %s and %s were asked for green at once", groups[c.From].Name, groups[c.To].Name)
		}
		t.clashing[i] = clash
	}
}
