package dvi35

import (
	"slices"

	"github.com/roadworthy/roadworthy/reference/controller"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// StoreSize is how many intervals a type A controller keeps.
const StoreSize = 1200

const defaultInterval = 60

// A record is the counts of one interval, stamped at its end.
type record struct {
	interval uint8
	stamp    Stamp
	values   [MaxDetectors][2]uint8
}

type counter struct {
	parts []Message // what is left of the record that is being sent

	// Type A.
	interval, elapsed uint8
	began             junction.Tenths
	before            [MaxDetectors]controller.Tally
	faulted           Detectors
	store             []record
	wanted            int // records that have been asked for

	cycleSent int // type B
}

func (d *Device) startInterval(seconds uint8) {
	d.interval, d.elapsed, d.faulted, d.began = seconds, 0, 0, d.shared.Uptime()
	for i := range d.before {
		d.before[i] = d.shared.Detector(i).Total
	}
}

// count is called every second.
func (d *Device) count() {
	if d.shared.DetectorFault() {
		for i := range MaxDetectors {
			d.faulted |= Detectors(bits(d.shared.Detector(i).Faulty)) << i
		}
	}
	if d.elapsed++; d.elapsed < d.interval {
		return
	}
	r := record{interval: d.interval, stamp: StampOf(d.shared.Clock())}
	for i := range r.values {
		switch tally := d.shared.Detector(i).Total.Since(d.before[i]); {
		case d.faulted.Has(i + 1):
			r.values[i] = [2]uint8{CountFault, OccupancyFault}
		case tally.Count >= CountFault:
			r.values[i] = [2]uint8{CountFault, OccupancyOverrun}
		default:
			r.values[i] = [2]uint8{uint8(tally.Count), tally.Occupancy(d.shared.Uptime() - d.began)}
		}
	}
	if len(d.store) == StoreSize {
		d.store = slices.Delete(d.store, 0, 1)
	}
	d.store = append(d.store, r)
	d.startInterval(d.interval)
}

func (d *Device) clearCounts() {
	d.store, d.parts, d.wanted = nil, nil, 0
	d.cycleSent, _ = d.shared.LastCycle()
}

func (d *Device) requestCounts() {
	cycle, length := d.shared.LastCycle()
	if d.wanted = len(d.store); d.config.Type == A || cycle == d.cycleSent || len(d.parts) > 0 {
		return
	}
	var r record
	for i := range r.values {
		tally := d.shared.Detector(i).LastCycle
		r.values[i] = [2]uint8{uint8(min(tally.Count, 255)), tally.Occupancy(length)}
	}
	d.cycleSent = cycle
	d.queueParts(&r)
}

// nextRecord takes the oldest record out of the store, once the one before has gone.
func (d *Device) nextRecord() {
	if len(d.parts) == 0 && d.wanted > 0 {
		d.queueParts(&d.store[0])
		d.store, d.wanted = d.store[1:], d.wanted-1
	}
}

func (d *Device) queueParts(r *record) {
	counts := make([]Count, MaxDetectors)
	for i, v := range r.values {
		counts[i] = Count{uint8(i + 1), v[0], v[1]}
	}
	for part := range slices.Chunk(counts, PartSize) {
		d.parts = append(d.parts, &Counts{Interval: r.interval, Stamp: r.stamp, Detectors: part})
	}
}
