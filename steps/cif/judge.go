package cif

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/fakes/cif/probe"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/safety"
)

const (
	leavesControl = "CIF-4.3-1"
	startsLate    = "CIF-4.2-1"
	endsLate      = "CIF-4.2-2"
	conflict      = "CIF-4.3.1-6"
	clearance     = "CIF-4.3.1-7"
)

var requirementOf = map[safety.Rule]string{
	safety.MinGreen: "CIF-4.3.1-1", safety.Order: "CIF-4.3.1-2", safety.SkippedYellow: "CIF-4.3.1-2", safety.MinYellow: "CIF-4.3.1-3",
	safety.MaxYellow: "CIF-4.3.1-4", safety.MinRed: "CIF-4.3.1-5", safety.Conflict: conflict, safety.Clearance: clearance,
}

// A replay goes through the record tick by tick. The monitor judges safety; what is added
// here is whether the signals obey the requests.
type replay struct {
	*record
	rules      *junction.Junction
	inbound    [][]int
	reaction   junction.Tenths
	blame      map[string]string
	monitor    *safety.Monitor
	groups     []replayed
	state      cif.State
	stateAsked bool
	// slack is how much earlier than it was seen a change may have been.
	slack junction.Tenths
}

type replayed struct {
	shown, asked junction.Aspect
	// began and askedSince are when those were first seen; greenAsked is the last tick with a request for green.
	began, askedSince, greenAsked junction.Tenths
	due                           junction.Tenths // ticks for which a change has been possible
}

func (b *bench) judge() error {
	if b.rules == nil {
		return fmt.Errorf("no signal was asked for, so there is nothing to judge")
	}
	if late := b.noteFindings(); late {
		// Scripts are timed, so a late controller has not been where the scenario wanted it.
		return harness.Skipf("the controller did not follow the requests in time")
	}
	return b.untried
}

// noteFindings reports whether a green was late.
func (b *bench) noteFindings() bool {
	if b.judged {
		return false
	}
	b.judged = true
	r := &replay{record: newRecord(b.j), rules: b.rules, inbound: b.rules.Inbound(), reaction: b.reaction(), blame: b.blame, stateAsked: b.stateAsked, groups: make([]replayed, len(b.j.Groups))}
	r.monitor = safety.New(b.rules, func(v safety.Violation) {
		r.find(requirementOf[v.Rule], v.Group, v.Since, v.At, v.Describe(b.j.GroupNames()))
	})
	for g := range r.groups {
		r.groups[g] = replayed{shown: junction.Red, asked: junction.Red}
	}
	events := b.events
	for now := range b.tick + 1 {
		for r.monitor.Uncertainty = 0; len(events) > 0 && events[0].tick == now; events = events[1:] {
			r.apply(events[0])
		}
		r.step(now)
	}
	r.end = b.tick
	r.report(b.s, func(string) bool { return true })
	return r.has(startsLate)
}

func (r *replay) find(id string, g int, from, to junction.Tenths, message string) {
	when := fmt.Sprintf("from %s to %s", from, to)
	if from == to {
		when = "at " + to.String()
	}
	r.add(cmp.Or(r.blame[id], id), message, when, g, from, to)
}

func (r *replay) findf(id string, g int, from, to junction.Tenths, format string, args ...any) {
	r.find(id, g, from, to, "group "+r.rules.Groups[g].Name+": "+fmt.Sprintf(format, args...))
}

func (r *replay) apply(e event) {
	if e.kind == probe.State && e.n[index] == cif.StateElement {
		if to := cif.State(e.n[value]); r.state == cif.Control && to != cif.Control && !r.stateAsked {
			r.find(leavesControl, noGroup, e.tick, e.tick, "the controller left the state of control for "+to.String())
		}
		r.state = cif.State(e.n[value])
		for g := range r.groups {
			r.groups[g].began = e.tick
		}
	}
	if e.kind != probe.Requested && e.kind != probe.Output || e.n[index] >= len(r.groups) {
		return
	}
	g, aspect := &r.groups[e.n[index]], aspectOf(cif.Signal(e.n[value]))
	if e.kind == probe.Requested {
		g.asked, g.askedSince = aspect, e.tick
		return
	}
	r.monitor.Uncertainty = junction.Tenths(max(e.n[gap]-1, 0))
	r.slack = max(r.slack, r.monitor.Uncertainty)
	if r.state == cif.Control && e.tick > 0 {
		r.obeyed(e.n[index], aspect, e)
	}
	if aspect != g.shown {
		g.shown, g.began, g.due = aspect, e.tick, 0
	}
}

// obeyed judges whether a change was asked for.
func (r *replay) obeyed(index int, to junction.Aspect, e event) {
	g, times, now := &r.groups[index], r.rules.Groups[index], e.tick
	stillAsked := g.asked == g.shown && now-g.askedSince > r.reaction && to != g.shown
	switch {
	case to == junction.Unknown:
		r.findf("CIF-5.2.2-1", index, now, now, "CIF_WUS holds the undefined code %d", e.n[value])
	case to == junction.Green && g.shown != junction.Green && now-g.greenAsked > r.reaction:
		r.findf("CIF-4.3.1-11", index, now, now, "green began while %s was asked for", g.asked)
	case stillAsked && g.shown == junction.Green:
		r.findf("CIF-4.3.1-9", index, g.began, now, "green ended after %s, while it was still asked for", now-g.began)
	case stillAsked && g.shown == junction.Yellow && (times.MaxYellow == 0 || now-g.began+r.slack < times.MaxYellow):
		r.findf("CIF-4.3.1-10", index, g.began, now, "yellow ended after %s, before its maximum and while it was still asked for", now-g.began)
	}
}

func (r *replay) step(now junction.Tenths) {
	for i := range r.groups {
		g := &r.groups[i]
		r.draw(now, i, g.shown, g.asked)
		if g.asked == junction.Green {
			g.greenAsked = now
		}
		if r.state != cif.Control {
			r.monitor.Change(now, i, junction.Unknown)
			continue
		}
		r.monitor.Change(now, i, g.shown)
		if g.due++; !r.isDue(i, now) {
			g.due = 0
		}
		switch {
		case g.due != r.reaction+1:
		case g.shown == junction.Red:
			r.findf(startsLate, i, now-r.reaction, now, "green was asked for and allowed, but had not begun after %s", r.reaction)
		default:
			r.findf(endsLate, i, now-r.reaction, now, "%s was no longer asked for or guaranteed, but had not ended after %s", g.shown, r.reaction)
		}
	}
	r.monitor.Uncertainty = max(r.monitor.Uncertainty, r.slack)
	r.monitor.Advance(now)
}

// isDue reports whether every condition of §4.3.1 for the end of a group's colour is met.
func (r *replay) isDue(i int, now junction.Tenths) bool {
	g, times := &r.groups[i], &r.rules.Groups[i]
	switch g.shown {
	case junction.Green:
		return g.asked != junction.Green && now-g.began >= times.MinGreen
	case junction.Yellow:
		return g.asked != junction.Yellow && now-g.began >= times.MinYellow
	case junction.Red:
		return g.asked == junction.Green && now-g.began >= times.MinRed && !slices.ContainsFunc(r.inbound[i], func(k int) bool {
			c := &r.rules.Conflicts[k]
			return r.groups[c.From].shown != junction.Red || now-r.groups[c.From].began < c.Time
		})
	default:
		return false
	}
}
