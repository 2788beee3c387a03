package audit

import (
	"time"

	"github.com/roadworthy/roadworthy/reference/vlog"
)

const (
	// slack is how far a time reference may be from its five minutes. Real ones are up to 0.9 s late.
	slack vlog.Tenths = 20
	// longestSilence is the second that a stream may be silent, and a tick for the message to follow.
	longestSilence vlog.Tenths = 11
)

// clock follows the time of a log.
type clock struct {
	reference vlog.Time // zero if it is not known
	delta     vlog.Tenths
	started   bool // delta is that of a message
	timedLast bool // and that message was the last
}

// cycle is what is known of the running cycle.
type cycle struct {
	start spot
	// whole is set if nothing is known to be missing since its time reference.
	whole, informed   bool
	statuses, changes uint32 // a bit for each kind
	backwards         []step
	// repeats are changes of a detector to what it already was, one for each loss that they point to.
	repeats []spot
}

// A step is a delta time that goes back.
type step struct {
	spot
	by vlog.Tenths
}

func (l *Log) unanchor() {
	l.clock = clock{}
	l.spot.at, l.spot.after = 0, true
}

func (l *Log) timed(m *vlog.Message) {
	passed := m.Delta - l.delta
	l.spot.after = false
	if l.spot.at = l.reference.Add(m.Delta); l.started && passed < 0 {
		l.goBack(-passed)
		l.spot.at, l.spot.after = l.reference.Add(m.Delta), false
	} else if l.started {
		l.pass(passed)
	}
	if m.Delta > vlog.Cycle+2*slack && l.delta <= vlog.Cycle+2*slack {
		l.note(Cycles, 0, "a cycle goes on for %s and more without a new time reference", m.Delta)
	}
	l.delta, l.started, l.timedLast = m.Delta, true, true
	if l.reference != 0 {
		l.Last = max(l.Last, l.spot.at)
	}
}

// pass judges the time from the last timed message to this one.
func (l *Log) pass(d vlog.Tenths) {
	l.Elapsed += d
	if l.open {
		l.closeSeam(d)
	}
	if l.lines.count > 0 {
		l.checkPace()
	}
	if !l.options.Live || !l.timedLast || l.Version.Major < 3 && l.Types[vlog.RealtimeChecksum] == 0 {
		return
	}
	if d > longestSilence {
		l.note(Heartbeat, 0, "the stream has no message for %s", d)
	}
	if d > 1 && l.previous != vlog.RealtimeChecksum && l.previous != vlog.Checksum { // that one has no time of its own
		l.note(Prompt, 0, "no real-time checksum follows type %d (%s) for %s", l.previous, l.previous, d)
	}
}

// Stalled notes that nothing arrived for a long time. Without real-time checksums that may be a quiet junction.
func (l *Log) Stalled(wait time.Duration) {
	if l.Types[vlog.RealtimeChecksum] > 0 {
		l.note(Timely, 0, "nothing arrives for %s: the controller saves up its stream, or the link stalls", wait.Round(time.Second))
	}
}

// goBack deals with a delta time below the one before. A small step is a message out of place.
// After a larger one a time reference may have been lost, unless the cycle proves to be whole.
func (l *Log) goBack(by vlog.Tenths) {
	if len(l.cycle.backwards) < maxEntries {
		l.cycle.backwards = append(l.cycle.backwards, step{l.spot, by})
	}
	if by <= slack {
		l.Elapsed -= by
		l.signals.unsorted = true
		return
	}
	l.interrupt()
	if !l.seeded && !l.options.Live {
		l.unanchor()
	}
}

func (l *Log) stamp(m *vlog.Message) vlog.Time {
	at, _ := m.Stamp.Time() // the reader has refused those that are not valid
	if at.Stamp() != m.Stamp&^0xF {
		l.noteAt(spot{source: l.spot.source, place: l.spot.place, at: at}, PlainTime, 0, "a time is written as %016X, where %016X is meant", uint64(m.Stamp), uint64(at.Stamp()))
	}
	return at
}

func (l *Log) timeCorrection(m *vlog.Message) {
	old := l.stamp(m)
	if l.reference == 0 || !l.sure() {
		return
	}
	if since := old.Sub(l.spot.at); since < 0 || since > l.silenceLimit() {
		l.note(OldTime, 0, "a time correction gives the old time as %s, but the last message before it is of %s", old, l.spot.at)
	}
}

// silenceLimit is the longest that the controller can have had nothing to say.
func (l *Log) silenceLimit() vlog.Tenths {
	if l.options.Live && l.Types[vlog.RealtimeChecksum] > 0 && l.timedLast {
		return slack
	}
	if l.lines.running > 0 { // they have no time of their own
		return vlog.Cycle + slack
	}
	return max(vlog.Cycle-vlog.Tenths(l.spot.at)%vlog.Cycle, vlog.Cycle-l.delta) + slack
}

func punctual(at vlog.Time) bool { return (vlog.Tenths(at)+slack)%vlog.Cycle <= 2*slack }

func (l *Log) timeReference(m *vlog.Message) {
	at := l.stamp(m)
	length, follows := at.Sub(l.reference), false
	if l.reference != 0 && !l.restarted && l.previous != vlog.TimeCorrection {
		follows = l.judgeReference(at)
	}
	if follows {
		silence := max(at.Sub(l.spot.at), 0)
		l.spot.at, l.spot.after = at, false
		l.pass(silence)
	}
	if follows && l.cycle.whole {
		l.checkCycle()
	}
	l.endCycle(follows || l.previous == vlog.TimeCorrection)
	switch l.spot.at, l.spot.after = at, false; {
	case follows && length == vlog.Cycle:
	case follows || l.previous == vlog.TimeCorrection || l.reference == 0 && !l.restarted:
		// Nothing is missing, but a time that spans this reference cannot be measured.
		l.signals.add(entry{spot: l.spot, kind: resetEntry})
		l.lines.timed = false
	default:
		l.interrupt()
	}
	if !follows && l.fileStart { // the CRC cannot run on over a gap between files
		l.seeded = false
	}
	l.clock, l.open, l.restarted = clock{reference: at, started: true, timedLast: true}, false, false
	l.cycle = cycle{start: l.spot, whole: true}
	l.chained, l.corrupt = l.seeded, false
	if l.Last = max(l.Last, at); l.First == 0 || at < l.First {
		l.First = at
	}
}

// judgeReference reports whether a time reference goes on from the cycle before.
func (l *Log) judgeReference(at vlog.Time) bool {
	length, jump := at.Sub(l.reference), at.Sub(l.spot.at)
	switch {
	case punctual(at) && length > 0 && length <= vlog.Cycle+2*slack && jump > -slack:
		return true
	case length >= vlog.Cycle-slack && length <= vlog.Cycle+slack:
		l.note(Cycles, 0, "a cycle starts at %s, which is not on a whole five minutes", at)
		return true
	case jump >= 0 && (jump <= slack || l.sure() && jump <= l.silenceLimit()):
		return true // one more reference than is needed
	case l.sure() && l.Version.Major >= 3:
		l.note(Announced, 0, "the time jumps from %s to %s without a time correction message", l.spot.at, at)
	case jump < 0:
		l.note(Complete, 0, "the time goes back from %s to %s: the clock was set, or the data is out of order", l.spot.at, at)
	default:
		l.note(Complete, 0, "there is no data from %s to %s: it is missing, or the clock was set", l.spot.at, at)
	}
	return false
}

// checkCycle judges a cycle that was seen from start to end.
func (l *Log) checkCycle() {
	c := &l.cycle
	l.WholeCycles++
	if l.Version.Major >= 3 && !l.closed {
		l.note(CycleClosed, 0, "the cycle of %s does not end with a checksum message", l.reference)
	}
	if l.corrupt || !l.sure() && l.signals.lost(l.reference, l.spot.at) {
		return
	}
	if !c.informed && (l.Version.Major >= 2 || l.Types[vlog.Checksum] > 0) {
		l.noteAt(c.start, Informed, 0, "a cycle has no information message after its time reference")
	}
	if c.statuses == 0 {
		l.noteAt(c.start, Statuses, 0, "a cycle has no status message at all")
		return
	}
	for t := vlog.DetectorStatus; t <= vlog.ModuleStatus; t += 2 {
		if bit := uint32(1) << t.Kind(); t.IsStatus() && c.changes&^c.statuses&bit != 0 {
			c.statuses |= bit
			l.noteAt(c.start, Statuses, int(t), "a cycle has changes of type %d (%s), but no status for them", t+1, t+1)
		}
	}
}

// endCycle judges what depends on whether the cycle's data can be trusted.
func (l *Log) endCycle(inStep bool) {
	for _, s := range l.cycle.backwards {
		switch {
		case l.sure():
			l.noteAt(s.spot, Chronological, 0, "a message is %s older than the one before it", s.by)
		case s.by <= slack:
			l.noteAt(s.spot, Complete, 0, "a message is %s older than the one before it, and no CRC tells whether the controller wrote them so", s.by)
		default:
			l.noteAt(s.spot, Complete, 0, "the delta time goes back by %s: a time reference is missing, or the messages are out of order", s.by)
		}
	}
	for _, s := range l.cycle.repeats {
		if !l.sure() && !l.corrupt {
			l.noteAt(s, Complete, 0, "a detector changes to the state that it already had, so messages before this seem to be missing")
		}
	}
	l.cycle.backwards, l.cycle.repeats = nil, nil
	l.signals.flush(trust{sure: l.sure(), corrupt: l.corrupt, inStep: inStep})
}

// Corrected reports whether a time correction has come, and the message after it too.
func (l *Log) Corrected() bool {
	return l.Types[vlog.TimeCorrection] > 0 && l.previous != vlog.TimeCorrection
}
