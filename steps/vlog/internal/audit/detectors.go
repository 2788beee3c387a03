package audit

import (
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/reference/vlog"
)

const minute vlog.Tenths = 600

// detector follows one detector. Its times are elapsed ones, which a clock that is set does not move.
type detector struct {
	known, told bool
	value       vlog.Detection
	seen        vlog.Time // when a message last gave its state
	since       vlog.Tenths
	window      vlog.Tenths // the start of the minute in which changes are counted
	changes     int
}

func (l *Log) detection(item vlog.Item, status bool) {
	index, value := int(item.Index), vlog.Detection(item.Value)
	for index >= len(l.detectors) {
		l.detectors = append(l.detectors, detector{})
	}
	d := &l.detectors[index]
	if value > vlog.Occupied && value.Fault() != "" && value>>1 != d.value>>1 {
		l.noteDetector(NoDetectorFault, index, "the controller reports detectors with the fault \""+value.Fault()+"\"")
	}
	switch {
	case !d.known:
		*d = detector{known: true, since: l.Elapsed, window: l.Elapsed}
	case (value^d.value)&vlog.Occupied != 0:
		l.checkStuck(index)
		d.since, d.told = l.Elapsed, false
		l.countChange(index)
	case status:
		l.checkStuck(index)
	case value == d.value: // the change in between is not here
		if n := len(l.cycle.repeats); n == 0 || n < maxEntries && l.cycle.repeats[n-1].at < d.seen {
			l.cycle.repeats = append(l.cycle.repeats, l.spot)
		}
		l.signals.mayHaveLost(d.seen, l.spot.at)
	}
	d.value, d.seen = value, l.spot.at
}

func (l *Log) checkStuck(index int) {
	d := &l.detectors[index]
	switch lasted := (l.Elapsed - d.since).Duration(); {
	case d.told:
	case d.value&vlog.Occupied != 0 && lasted >= l.options.StuckOn:
		d.told = true
		l.noteDetector(DetectorsMove, index, "detectors stay occupied for "+report.Roughly(l.options.StuckOn)+" or more")
	case d.value&vlog.Occupied == 0 && lasted >= l.options.StuckOff:
		// Nobody need press a button for days.
		if e, _ := l.Config.Find(vlog.ClassDetector, index); e.Use&vlog.PushButton == 0 {
			l.noteDetector(DetectorsMove, index, "detectors stay free for "+report.Roughly(l.options.StuckOff)+" or more")
		}
		d.told = true
	}
}

func (l *Log) countChange(index int) {
	d := &l.detectors[index]
	if l.Elapsed-d.window >= minute {
		d.window, d.changes = l.Elapsed, 0
	}
	if d.changes++; d.changes == l.options.Flutter+1 {
		l.noteDetector(DetectorsMove, index, fmt.Sprintf("detectors flutter, with over %d changes in a minute", l.options.Flutter))
	}
}

// noteDetector makes one finding of all detectors that do the same.
func (l *Log) noteDetector(rule Rule, index int, text string) {
	f, name := l.count(l.spot, rule, key{what: text}), l.Config.Name(vlog.ClassDetector, index)
	if f.text = text; !slices.Contains(f.names, name) {
		f.names = append(f.names, name)
	}
}
