package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/safety"
	"github.com/roadworthy/roadworthy/reference/vlog"
	"github.com/roadworthy/roadworthy/steps/internal/timing"
)

const (
	maxGroups = junction.MaxGroups
	// maxEntries bounds what waits for the end of a cycle. A busy junction has a few hundred.
	maxEntries = 1 << 15
)

type entryKind uint8

const (
	changeEntry entryKind = iota
	statusEntry
	resetEntry // what came before cannot be set against what follows
	controlEntry
	outOfControlEntry // dark, flashing or starting up
)

type entry struct {
	spot
	kind   entryKind
	group  uint8
	signal vlog.Signal
}

// trust is what is known about a cycle's data once it has ended.
type trust struct {
	sure    bool // it is as the controller wrote it
	corrupt bool // it is not
	inStep  bool // the next cycle follows on from it
}

type span struct{ from, to vlog.Time }

// signals hands the changes of signals to the safety monitor. It keeps them until their cycle
// ends, when it is known whether they can be trusted, and by which names they go.
type signals struct {
	log      *Log
	waiting  []entry
	unsorted bool   // some of them may be a little out of place
	losses   []span // in which messages may be missing
	trust    trust

	design
	monitor *safety.Monitor
	groups  []group
	muted   bool
	now     vlog.Time
	found   []sighting
	stats   stats
}

type group struct {
	logged junction.Aspect // also while out of control
	shown  junction.Aspect
	last   spot // its last change
	// confirmed is when a message last gave its state, and earlier when one did before its last change.
	confirmed, earlier vlog.Time
	// silent holds its last changes that only a status showed, which may have come before that.
	silent [2]vlog.Time
	track  timing.Track
}

type sighting struct {
	safety.Violation
	where spot
	doubt string
}

var aspects = [...]junction.Aspect{
	vlog.Red: junction.Red, vlog.Green: junction.Green, vlog.Yellow: junction.Yellow,
	vlog.FlashingWhite: junction.Green, vlog.Dark: junction.Dark, vlog.FlashingYellow: junction.FlashingYellow,
}

func (s *signals) add(e entry) {
	if e.kind == resetEntry && len(s.waiting) > 0 && s.waiting[len(s.waiting)-1].kind == resetEntry {
		return
	}
	if s.waiting = append(s.waiting, e); len(s.waiting) == maxEntries {
		s.flush(trust{sure: s.log.options.Live, corrupt: s.log.corrupt})
	}
}

func (s *signals) mayHaveLost(from, to vlog.Time) {
	if n := len(s.losses); n == maxEntries {
		s.losses[n-1].to = to
	} else {
		s.losses = append(s.losses, span{from, to})
	}
}

func (s *signals) lost(from, to vlog.Time) bool {
	return slices.ContainsFunc(s.losses, func(loss span) bool { return loss.from <= to && loss.to >= from })
}

func (s *signals) flush(t trust) {
	if s.trust = t; t.sure {
		s.losses = s.losses[:0]
	}
	if s.fit(); s.unsorted {
		s.sort()
	}
	for i := range s.waiting {
		s.play(&s.waiting[i])
	}
	if s.now != 0 {
		s.monitor.Advance(junction.Tenths(s.now))
		s.stats.settle(s)
	}
	if s.report(); t.corrupt {
		s.reset()
	}
	s.waiting = s.waiting[:0]
	s.losses = slices.DeleteFunc(s.losses, func(loss span) bool { return loss.to < s.now.Add(-vlog.Cycle) || loss.from > s.now.Add(2*vlog.Cycle) })
	for i := range s.groups { // only what a later diagram can show
		track := s.groups[i].track
		old := 0
		for old+1 < len(track) && track[old+1].At < junction.Tenths(s.now)-2*margin {
			old++
		}
		s.groups[i].track = slices.Delete(track, 0, old)
	}
}

// sort puts what is waiting in the order of time, from each reset to the next.
func (s *signals) sort() {
	for rest := s.waiting; len(rest) > 0; {
		n := slices.IndexFunc(rest, func(e entry) bool { return e.kind == resetEntry })
		if n < 0 {
			n = len(rest)
		}
		slices.SortStableFunc(rest[:n], func(a, b entry) int { return cmp.Compare(a.at, b.at) })
		rest = rest[min(n+1, len(rest)):]
	}
	s.unsorted = false
}

// finish looks for a yellow that was still on when the log ended.
func (s *signals) finish() {
	if at := s.log.spot.at; s.now != 0 && at > s.now && !s.lost(s.now, at) {
		s.now = at
		s.monitor.Advance(junction.Tenths(at))
		s.report()
	}
}

func (s *signals) reset() {
	s.monitor.Reset()
	s.stats.settle(s)
	s.report()
	for i := range s.groups {
		s.groups[i] = group{track: s.groups[i].track[:0]}
	}
	s.stats.reset()
	s.now = 0
}

func (s *signals) play(e *entry) {
	if e.kind == resetEntry {
		s.reset()
		return
	}
	if e.at > s.now { // judge the moment before, while the groups still tell of it
		s.monitor.Advance(junction.Tenths(s.now))
		s.stats.settle(s)
		s.now = e.at
	}
	if e.kind == controlEntry || e.kind == outOfControlEntry {
		if muted := e.kind == outOfControlEntry; muted != s.muted {
			s.muted = muted
			for i := range s.groups {
				s.show(i, e)
			}
		}
		return
	}
	for int(e.group) >= len(s.groups) {
		s.groups = append(s.groups, group{})
	}
	g, aspect := &s.groups[e.group], junction.Unknown
	if int(e.signal) < len(aspects) {
		aspect = aspects[e.signal]
	}
	if aspect != g.logged {
		if g.last.at == e.at && g.logged != junction.Unknown { // two changes in one tick follow each other
			s.monitor.Advance(junction.Tenths(e.at))
		}
		if e.kind == statusEntry && g.logged != junction.Unknown && !s.trust.sure {
			g.silent = [2]vlog.Time{e.at, g.silent[0]}
		}
		g.logged, g.earlier = aspect, g.confirmed
		g.track.Add(junction.Tenths(e.at), aspect)
		s.show(int(e.group), e)
	}
	g.confirmed = e.at
}

// show tells the monitor what a group shows. Out of control, no rule of the cycle holds.
func (s *signals) show(index int, e *entry) {
	g := &s.groups[index]
	before := g.shown
	if g.shown, g.last = g.logged, e.spot; s.muted {
		g.shown = junction.Dark
	}
	s.monitor.Change(junction.Tenths(e.at), index, g.shown)
	s.stats.turn(s, index, before)
}

func (s *signals) violated(v safety.Violation) {
	// Until the junction can be laid over the log, any group may be one of those without yellow.
	if given := s.log.options.Junction; v.Rule == safety.SkippedYellow && given != nil && s.junction == nil &&
		slices.ContainsFunc(given.Groups, func(g junction.Group) bool { return g.MinYellow == 0 }) {
		return
	}
	if v.Group < len(s.groups) && len(s.found) < maxEntries {
		s.found = append(s.found, sighting{Violation: v, where: s.groups[v.Group].last, doubt: s.doubt(v)})
	}
}

func (g *group) changedSilently(at vlog.Time) bool {
	return at != 0 && (g.silent[0] == at || g.silent[1] == at)
}

// doubt says why missing or damaged data could explain a violation, if it could. A time that
// is too short has both its ends in the log, so no loss between them explains it.
func (s *signals) doubt(v safety.Violation) string {
	g, since, at := &s.groups[v.Group], vlog.Time(v.Since), vlog.Time(v.At)
	var lost bool
	switch {
	case s.trust.corrupt:
		return "the CRC of this cycle is wrong"
	case s.trust.sure:
	case v.Rule == safety.Order || v.Rule == safety.SkippedYellow:
		lost = g.changedSilently(at) || s.lost(g.earlier, at)
	case v.Rule == safety.Conflict:
		lost = s.groups[v.Other].confirmed < at && s.lost(s.groups[v.Other].confirmed, at)
	case v.Rule == safety.MaxYellow:
		lost = s.lost(since, at) || g.changedSilently(at)
	default:
		if v.Other >= 0 {
			g = &s.groups[v.Other]
		}
		lost = g.changedSilently(since) || !s.trust.inStep && s.lost(since, at)
	}
	if lost {
		return "messages seem to be missing here"
	}
	return ""
}

func ruleOf(r safety.Rule) Rule {
	switch r {
	case safety.Order, safety.SkippedYellow:
		return ColourOrder
	case safety.Conflict:
		return Conflicts
	case safety.Clearance, safety.Intergreen:
		return Clearance
	case safety.MaxYellow:
		return MaxYellow
	default:
		return Guaranteed
	}
}

// report turns what was found into findings. Of like ones the worst is told and drawn.
func (s *signals) report() {
	for _, found := range s.found {
		rule, k := ruleOf(found.Rule), key{found.Rule.String() + found.From.String() + found.To.String(), found.Group, found.Other}
		if found.doubt != "" {
			rule = Doubtful
		}
		off := found.At - found.Since - found.Limit
		excess := vlog.Tenths(max(off, -off))
		f := s.log.count(found.where, rule, k)
		if f.Count > 1 && excess <= f.excess {
			continue
		}
		names := s.names()
		if f.text, f.excess = found.Describe(names), excess; found.doubt != "" {
			f.text += fmt.Sprintf(", but %s", found.doubt)
		}
		if here := found.where.String(); f.Count > 1 {
			f.places = slices.Insert(slices.DeleteFunc(f.places, func(p string) bool { return p == here }), 0, here)
			f.places = f.places[:min(len(f.places), keptPlaces)]
		}
		if f.Figure != nil || len(s.log.findings[rule]) <= keptFigures {
			f.Figure = s.draw(found, names)
		}
	}
	s.found = s.found[:0]
}
