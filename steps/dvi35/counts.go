package dvi35

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/steps/internal/cabinetsteps"
)

var countSteps = []harness.Step[*wire]{
	harness.Do("the counts are uploaded", (*wire).loadCounts),
	harness.Do("new counts have come", (*wire).awaitCounts),
	harness.Do("they came in three parts, for detectors 1 to 22", (*wire).partsAreInOrder),
	harness.Do("each occupancy is a percentage, or a code for a fault", (*wire).occupancyIsInRange),
	harness.Do1("{count} vehicles that cross the test detector are counted", (*wire).countsVehicles),
	harness.Do("counts that are cleared before they are uploaded never come", (*wire).countsAreCleared),
	harness.Do("asking again at once brings no counts", (*wire).countsComeOnce),
	harness.Do1("the counting interval is set to {duration}", (*wire).setInterval),
	harness.Do1("set the counting interval back to {seconds} s", func(w *wire, seconds uint8) error { return w.send(&dvi35.Interval{Seconds: seconds}) }).Restorer(),
	harness.Do1("the last two records are for {duration}, and stamped that far apart", (*wire).recordsAreApart),
	harness.Do1("no record is for less than {duration}", (*wire).noneShorter),
	harness.Do2("there are {least} to {most} records, and the newest is among them", (*wire).storeHolds),
	harness.Do("the test detector's last record has count 255 or occupancy 101", (*wire).recordsFault),
}

// A record is the parts of ID16 for one interval or cycle.
type record struct {
	interval uint8
	time     time.Time
	sizes    []int
	counts   []dvi35.Count
}

var errNoCounts = errors.New("no counts have been uploaded yet")

func (w *wire) loadCounts() error {
	parts, err := uploaded(w, w.client.Counts)
	if len(parts) > 0 {
		w.Irreversible("uploading the counts", "the controller may forget what it has sent")
	}
	w.records = nil
	for i, part := range parts {
		stamp, wrong := part.Time()
		if wrong != nil && w.config.Type == dvi35.A {
			return harness.Failf("ID16 has an impossible time").Want("a date and time", part.String()).Under("DVI-ID16-1")
		}
		if i == 0 || part.Detectors[0].Detector <= parts[i-1].Detectors[0].Detector {
			w.records = append(w.records, record{interval: part.Interval, time: stamp})
		}
		r := &w.records[len(w.records)-1]
		r.sizes, r.counts = append(r.sizes, len(part.Detectors)), append(r.counts, part.Detectors...)
	}
	return err
}

// awaitCounts uploads until there are records that the last upload did not have, and keeps
// those: type A's document does not say whether it sends a record once or always.
func (w *wire) awaitCounts() error {
	known := w.records
	const between = 5 * time.Second
	return harness.Charge(w.Eventually(cabinetsteps.ChangeOver.Get(w.Settings()), between, func() error {
		if err := w.loadCounts(); err != nil {
			return err
		}
		if w.records = w.unseen(known); len(w.records) == 0 {
			return harness.Failf("no new counts came within %s", cabinetsteps.ChangeOver.Get(w.Settings()))
		}
		return nil
	}), "DVI-ID16-1")
}

func (w *wire) unseen(known []record) []record {
	return slices.DeleteFunc(w.records, func(r record) bool {
		return w.config.Type == dvi35.A && slices.ContainsFunc(known, func(k record) bool { return k.time.Equal(r.time) })
	})
}

func (w *wire) eachRecord(check func(record) error) error {
	if len(w.records) == 0 {
		return errNoCounts
	}
	for _, r := range w.records {
		if err := check(r); err != nil {
			return err
		}
	}
	return nil
}

func (w *wire) partsAreInOrder() error {
	return w.eachRecord(func(r record) error {
		for i, c := range r.counts {
			if int(c.Detector) != i+1 {
				return harness.Failf("count %d of a record is for another detector", i+1).Want(fmt.Sprint(i+1), fmt.Sprint(c.Detector))
			}
		}
		if w.config.Type == dvi35.A && len(r.sizes) == 3 && slices.Max(r.sizes) <= 10 && len(r.counts) == dvi35.MaxDetectors {
			return nil // its document gives only the most that a part holds
		}
		return harness.Equal("the number of detectors in each part", []int{10, 10, 2}, r.sizes)
	})
}

func (w *wire) occupancyIsInRange() error {
	most := map[dvi35.Type]uint8{dvi35.A: 102, dvi35.B: 100}[w.config.Type]
	return w.eachRecord(func(r record) error {
		if i := slices.IndexFunc(r.counts, func(c dvi35.Count) bool { return c.Occupancy > most }); i >= 0 {
			return harness.Failf("the occupancy of detector %d is out of range", r.counts[i].Detector).Want(fmt.Sprint("0 to ", most), fmt.Sprint(r.counts[i].Occupancy))
		}
		return nil
	})
}

func (w *wire) testCount(r record) dvi35.Count {
	n := uint8(cabinetsteps.TestDetector.Get(w.Settings()))
	if i := slices.IndexFunc(r.counts, func(c dvi35.Count) bool { return c.Detector == n }); i >= 0 {
		return r.counts[i]
	}
	return dvi35.Count{Detector: n}
}

// passRecord waits until the interval or cycle that is running has ended.
func (w *wire) passRecord() error {
	if err := w.loadCounts(); err != nil {
		return err
	}
	known := w.records
	err := w.awaitCounts()
	w.records = slices.Concat(known, w.records)
	return err
}

func (w *wire) countsVehicles(n uint8) error {
	err := cabinetsteps.Switch(w.Scenario, "detector", "off")
	if err == nil { // let the record pass that holds what came before
		err = w.passRecord()
	}
	if err == nil {
		err = cabinetsteps.Cross(w.Scenario, int(n))
	}
	counted, known := 0, w.records
	for i := 0; i < 2 && err == nil; i++ { // they may fall in two records
		w.records = known
		err = w.awaitCounts()
		for _, r := range w.records {
			counted += int(w.testCount(r).Vehicles)
		}
		known = append(known, w.records...)
	}
	if err != nil {
		return err
	}
	return harness.Equal("the number of vehicles counted", int(n), counted)
}

// countsAreCleared cannot look before it clears, as looking may clear too. So it learns how
// far records are apart, and clears when somewhat more than that has passed.
func (w *wire) countsAreCleared() error {
	var ends [2]time.Time
	for i := range ends {
		if err := w.passRecord(); err != nil {
			return err
		}
		ends[i] = w.Now()
	}
	var err error
	for range 2 { // a cycle may end just after the clearing, but not both times
		if err = w.Wait(ends[1].Sub(ends[0]) * 5 / 4); err == nil {
			err = w.clearStore("the counts", "")
		}
		if err == nil {
			err = w.loadCounts()
		}
		if err != nil || len(w.records) == 0 {
			return err
		}
	}
	return harness.Failf("counts came right after they were cleared, twice")
}

func (w *wire) countsComeOnce() error {
	for range 2 { // a cycle may end between two requests, but not twice
		if err := w.loadCounts(); err != nil || len(w.records) == 0 {
			return err
		}
	}
	return harness.Failf("the controller sent counts at each of three requests in a row")
}

func (w *wire) setInterval(d time.Duration) error {
	if d%time.Second != 0 || d > 255*time.Second {
		return fmt.Errorf("ID6 cannot say %s", d)
	}
	if len(w.records) == 0 {
		return errNoCounts
	}
	if err := w.Restore(harness.Writes, "set the counting interval back to %d s", w.records[len(w.records)-1].interval); err != nil {
		return err
	}
	if err := w.start(); err != nil {
		return err
	}
	seconds := uint8(d / time.Second)
	err := w.client.Send(&dvi35.Interval{Seconds: seconds})
	if errors.Is(err, dvi35.ErrRefused) && (seconds < dvi35.MinInterval || seconds > dvi35.MaxInterval) {
		return nil
	}
	return w.blame(err)
}

func (w *wire) byTime() []record {
	return slices.SortedStableFunc(slices.Values(w.records), func(a, b record) int { return a.time.Compare(b.time) })
}

func (w *wire) recordsAreApart(d time.Duration) error {
	records := w.byTime()
	if len(records) < 2 {
		return harness.Failf("there are not two records").Want("one for every "+d.String(), fmt.Sprint(len(records)))
	}
	before, last := records[len(records)-2], records[len(records)-1]
	if apart := last.time.Sub(before.time); time.Duration(last.interval)*time.Second != d || (apart-d).Abs() > time.Second {
		return harness.Failf("the records are not for the interval that was set").Want(d.String(), fmt.Sprintf("for %d s, and %s apart", last.interval, apart))
	}
	return nil
}

func (w *wire) noneShorter(d time.Duration) error {
	return w.eachRecord(func(r record) error {
		if time.Duration(r.interval)*time.Second < d {
			return harness.Failf("a record is for %d s", r.interval)
		}
		return nil
	})
}

func (w *wire) storeHolds(least, most int) error {
	records := w.byTime()
	if len(records) < max(least, 1) || len(records) > most {
		return harness.Failf("the store holds another number of records").Want(fmt.Sprint(least, " to ", most), fmt.Sprint(len(records)))
	}
	if err := w.awaitCounts(); err != nil {
		return err
	}
	// A store that stops when it is full leaves a hole before the next record.
	last, next := records[len(records)-1], w.byTime()[0]
	if hole := next.time.Sub(last.time); hole > 3*time.Duration(last.interval)*time.Second {
		return harness.Failf("the full store lacked the newest records").Want("the oldest dropped", "nothing for "+hole.String())
	}
	return nil
}

func (w *wire) recordsFault() error {
	if len(w.records) == 0 {
		return errNoCounts
	}
	if c := w.testCount(w.byTime()[len(w.records)-1]); c.Vehicles != 255 && c.Occupancy != 101 {
		return harness.Failf("the record of faulty detector %d shows no fault", c.Detector).Want("count 255 or occupancy 101", fmt.Sprintf("count %d, occupancy %d", c.Vehicles, c.Occupancy))
	}
	return nil
}
