package cif

import (
	"errors"
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
)

var clockSteps = harness.Vocabulary(newBench,
	do1("the clock is watched for {time}", (*bench).watchClock),
	do("the clock is watched until both counters have passed 32767", (*bench).watchWrap),
	do("it showed a real date and time with the right weekday, and ran", (*bench).calendarSound),
	do("both counters kept pace with the bench's clock", (*bench).keptPace),
	do("the application is called every tenth of a second", (*bench).everyTenth),
)

// A reading is the clock at some moment between asked and answered.
type reading struct {
	asked, answered time.Time
	klok            []int
}

var errUnwatched = errors.New("the clock was not watched, so there is nothing to judge")

func (b *bench) readClock() (reading, error) {
	asked := b.s.Now()
	if err := b.ask(); err != nil {
		return reading{}, err
	}
	return reading{asked, b.s.Now(), b.status[:cif.TenthCounter+1]}, nil
}

func (b *bench) watchClock(d time.Duration) (err error) {
	if b.expected.before, err = b.readClock(); err != nil {
		return err
	}
	return b.pause(d)
}

func (b *bench) watchWrap() error {
	now, err := b.readClock()
	if err != nil {
		return err
	}
	wait := max(time.Duration(counterTop-now.klok[cif.SecondCounter])*time.Second, junction.Tenths(counterTop-now.klok[cif.TenthCounter]).Duration())
	if wait > wrapWait.Get(b.s.Settings()) {
		return harness.Skipf("the counters wrap in %s; --set wrap-wait=10h waits for that", report.Roughly(wait))
	}
	return b.watchClock(wait + wait/drift + 2*time.Second)
}

func (b *bench) calendarSound() error {
	if b.expected.before.klok == nil {
		return errUnwatched
	}
	after, err := b.readClock()
	if err != nil {
		return err
	}
	var times [2]time.Time
	for i, k := range [][]int{b.expected.before.klok, after.klok} {
		t := time.Date(k[cif.Year], time.Month(k[cif.Month]), k[cif.Day], k[cif.Hour], k[cif.Minute], k[cif.Second], 0, time.UTC)
		want := []int{t.Year(), int(t.Month()), t.Day(), int(t.Weekday()), t.Hour(), t.Minute(), t.Second()}
		if k[cif.Year] >= 0 && k[cif.Year] < 100 { // the text does not say how many digits a year has
			want[cif.Weekday] = int(t.AddDate(2000, 0, 0).Weekday())
		}
		if err := harness.Equal("CIF_KLOK[0] to [6]", want, k[:cif.SecondCounter]); err != nil {
			return err
		}
		times[i] = t
	}
	if times[0].Equal(times[1]) && after.asked.Sub(b.expected.before.answered) > time.Second {
		return harness.Failf("the time stands still at %s", times[0].Format(time.DateTime))
	}
	return nil
}

// drift allows one part in so many for the two clocks, one of which may follow the mains.
const drift = 100

func (b *bench) keptPace() error {
	before := b.expected.before
	if before.klok == nil {
		return errUnwatched
	}
	after, err := b.readClock()
	if err != nil {
		return err
	}
	shortest, longest := after.asked.Sub(before.answered), after.answered.Sub(before.asked)
	for i, unit := range []time.Duration{time.Second, junction.Tick} {
		element := cif.SecondCounter + i
		low, high := int((shortest-shortest/drift)/unit)-1, int((longest+longest/drift)/unit)+2
		counted := after.klok[element] - before.klok[element]
		if beyond := ((counted-low)%counterTop + counterTop) % counterTop; beyond > high-low {
			return harness.Failf("CIF_KLOK[%d] went from %d to %d in %s", element, before.klok[element], after.klok[element], longest.Round(junction.Tick)).
				Want(fmt.Sprintf("%d to %d steps", low, high), fmt.Sprint((counted+counterTop)%counterTop))
		}
	}
	return nil
}

// everyTenth does not blame a single long round: §6.2 exempts those with messages, and ours are some.
func (b *bench) everyTenth() error {
	for range 3 {
		b.synced = false
		if err := b.connect(); err != nil {
			return err
		}
		if err := b.pause(keepAlive); err != nil || b.status[longestRound] <= 1 {
			return err
		}
	}
	return harness.Failf("the application is not called every tenth of a second").Want("0.1 s", junction.Tenths(b.status[longestRound]).String())
}
