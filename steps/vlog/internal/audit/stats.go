package audit

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/vlog"
)

// A tally sums up the lengths of one colour.
type tally struct {
	count            int
	sum, least, most vlog.Tenths
}

func (t *tally) add(length vlog.Tenths) {
	if t.count++; t.count == 1 || length < t.least {
		t.least = length
	}
	t.sum, t.most = t.sum+length, max(t.most, length)
}

// A pair is what was seen of one group's greens against another group.
type pair struct {
	together bool
	// clearance is from the other's end of yellow.
	clearance tally
}

type measured struct {
	colours [junction.Yellow + 1]tally
	greens  int
	pairs   []pair
	// began and cleared are when its colour started and its last yellow ended, or 0.
	began, cleared vlog.Time
}

// stats measures what the signals did, where the data leaves no doubt.
type stats struct {
	groups  []measured
	started []int // the groups that turned green at this moment
}

func (st *stats) reset() {
	for i := range st.groups {
		st.groups[i].began, st.groups[i].cleared = 0, 0
	}
}

var nextColour = [junction.Dark + 1]junction.Aspect{junction.Red: junction.Green, junction.Green: junction.Yellow, junction.Yellow: junction.Red}

func (st *stats) turn(s *signals, index int, before junction.Aspect) {
	for len(st.groups) < len(s.groups) {
		st.groups = append(st.groups, measured{})
	}
	m, g := &st.groups[index], &s.groups[index]
	if g.shown == before {
		return
	}
	skipsYellow := before == junction.Green && g.shown == junction.Red
	exact := (nextColour[before] == g.shown && g.shown != junction.Unknown || skipsYellow) && !s.trust.corrupt && !g.changedSilently(s.now)
	if colour := &m.colours[min(before, junction.Yellow)]; exact && m.began != 0 {
		// A loss can make a colour seem longer, but never shorter.
		if length := s.now.Sub(m.began); length <= colour.most || !s.lost(m.began, s.now) {
			colour.add(length)
		}
	}
	if m.began, m.cleared = 0, 0; exact {
		m.began = s.now
	}
	if g.shown == junction.Red {
		m.cleared = m.began
	}
	if g.shown == junction.Green && !s.trust.corrupt {
		m.greens++
		st.started = append(st.started, index)
	}
}

// settle sets each new green against the other groups, once all changes of its moment are in.
func (st *stats) settle(s *signals) {
	for _, index := range st.started {
		m := &st.groups[index]
		for len(m.pairs) < len(st.groups) {
			m.pairs = append(m.pairs, pair{})
		}
		for i := range st.groups {
			switch other, p := &s.groups[i], &m.pairs[i]; {
			case p.together:
			case other.shown == junction.Green || other.shown == junction.Yellow:
				p.together = other.confirmed >= s.now || !s.lost(other.confirmed, s.now)
			case st.groups[i].cleared != 0 && m.began != 0:
				p.clearance.add(s.now.Sub(st.groups[i].cleared))
			}
		}
	}
	st.started = st.started[:0]
}

func (st *stats) pair(from, to int) pair {
	if pairs := st.groups[to].pairs; from < len(pairs) {
		return pairs[from]
	}
	return pair{}
}

// Turns counts the colours that were seen from start to end.
func (l *Log) Turns() (n int) {
	for _, m := range l.signals.stats.groups {
		n += m.colours[junction.Green].count + m.colours[junction.Yellow].count + m.colours[junction.Red].count
	}
	return n
}

// Colours returns the lengths of each group's colours.
func (l *Log) Colours() report.Table {
	t := report.Table{Title: "Signal times in seconds: shortest / mean / longest", Columns: []string{"Group", "Greens", "Green", "Yellow", "Red"}}
	names := l.signals.names()
	for i, m := range l.signals.stats.groups {
		row := []string{names[i], strconv.Itoa(m.greens)}
		for _, colour := range []junction.Aspect{junction.Green, junction.Yellow, junction.Red} {
			text, c := "none seen whole", m.colours[colour]
			if c.count > 0 {
				text = fmt.Sprintf("%.1f / %.1f / %.1f", float64(c.least)/10, float64(c.sum)/float64(c.count)/10, float64(c.most)/10)
			}
			row = append(row, text)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

var groupKinds = map[vlog.Use]junction.Kind{vlog.Pedestrians: junction.Pedestrian, vlog.Cyclists: junction.Cyclist, vlog.PublicTransport: junction.Transit}

// Derive returns the junction that the log implies, and the groups that were never green.
func (l *Log) Derive(name string) (j *junction.Junction, idle []string, err error) {
	st, names := &l.signals.stats, l.signals.names()
	bounded := func(t vlog.Tenths) junction.Tenths { return min(junction.Tenths(t), junction.MaxTime) }
	j = &junction.Junction{Name: name}
	for i, m := range st.groups {
		e, _ := l.Config.Find(vlog.ClassGroup, i)
		c := &m.colours
		j.Groups = append(j.Groups, junction.Group{
			Name: names[i], Kind: groupKinds[e.Use], MinGreen: bounded(c[junction.Green].least), MinRed: bounded(c[junction.Red].least),
			MinYellow: bounded(c[junction.Yellow].least), MaxYellow: bounded(c[junction.Yellow].most),
		})
		if m.greens == 0 {
			idle = append(idle, names[i])
		}
		for to, other := range st.groups {
			if there := st.pair(i, to); to != i && m.greens > 0 && other.greens > 0 && !there.together && !st.pair(to, i).together {
				j.Conflicts = append(j.Conflicts, junction.Conflict{From: i, To: to, Time: bounded(there.clearance.least), Guaranteed: bounded(there.clearance.least)})
			}
		}
	}
	if len(idle) == len(j.Groups) {
		return nil, nil, errors.New("no signal group turns green in it, so it implies no junction")
	}
	if l.Config != nil {
		for _, e := range l.Config.Elements[vlog.ClassDetector] {
			if j.DetectorIndex(e.Name) < 0 && strings.TrimSpace(e.Name) != "" && len(j.Detectors) < junction.MaxDetectors {
				j.Detectors = append(j.Detectors, junction.Detector{Name: e.Name, Group: junction.NoGroup, Button: e.Use&vlog.PushButton != 0})
			}
		}
	}
	return j, idle, j.Validate()
}
