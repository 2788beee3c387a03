package dvi35

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/reference/planparam"
	"github.com/roadworthy/roadworthy/steps/internal/cabinetsteps"
)

var storeSteps = []harness.Step[*wire]{
	harness.Do("the journal is uploaded", (*wire).loadJournal),
	harness.Do("each entry has a real date and time", (*wire).entriesAreDated),
	harness.Do1("it has at most {count} entries", func(w *wire, most int) error {
		if len(w.entries) > most {
			return harness.Failf("the journal has %d entries", len(w.entries))
		}
		return nil
	}),
	harness.Do2("{the journal|the counts} {is|are} cleared", (*wire).clearStore),
	harness.Do("none of those entries is left", (*wire).entriesAreGone),
	harness.Do("gap times that are sent for the test detector read back, and no others change", (*wire).gapsReadBack),
	harness.Do2("put the gap times of detector {number} back to {hex}", (*wire).putBackGaps).Restorer(),
	harness.Do1("the clock is set with the bytes {hex}", (*wire).setClock),
	harness.Do1("the controller shows the time {text}", (*wire).showsTime),
	harness.Do1("set the clock to the bench's, plus {seconds} seconds", func(w *wire, seconds int) error {
		t := w.Now().Add(time.Duration(seconds) * time.Second)
		return w.send(&dvi35.SetClock{Stamp: dvi35.StampOf(t), Summer: t.IsDST(), Weekday: dvi35.Weekday(t)})
	}).Restorer(),
}

// uploaded runs an upload, if the command that asks for it changes nothing.
func uploaded[T any](w *wire, upload func() (T, error)) (value T, err error) {
	if err = w.requireOnItsOwn(); err != nil {
		return value, err
	}
	return call(w, upload)
}

// RunningPlan implements [cabinetsteps.Carrier].
func (w *wire) RunningPlan() (int, error) {
	s, err := w.status()
	if err != nil {
		return 0, err
	}
	return s.Plan(w.config.Type), nil
}

// Upload implements [cabinetsteps.Carrier].
func (w *wire) Upload(plan int) (planparam.Values, error) {
	return uploaded(w, func() (planparam.Values, error) { return w.client.Plan(uint8(plan)) })
}

// Download implements [cabinetsteps.Carrier].
func (w *wire) Download(plan int, values *planparam.Values, number int) error {
	block := (number - 1) / dvi35.BlockSize
	return w.send(&dvi35.Block{Plan: uint8(plan), Number: uint8(block + 1), Values: [dvi35.BlockSize]byte(values[block*dvi35.BlockSize:])})
}

func (w *wire) loadJournal() (err error) {
	if w.entries, err = uploaded(w, w.client.Journal); err == nil && len(w.entries) == 0 {
		return harness.Skipf("no entry of the journal came; cause an event first, such as a restart")
	}
	return err
}

func (w *wire) entriesAreDated() error {
	for _, e := range w.entries {
		if _, err := e.Time(); err != nil {
			return harness.Failf("entry %d of the journal has an impossible time", e.Number).Want("a date and time", e.String())
		}
	}
	return nil
}

func (w *wire) clearStore(what, _ string) error {
	if err := w.Permit(harness.Disruptive, "clearing "+what); err != nil {
		return err
	}
	w.Irreversible("clearing "+what, "DVI35 cannot write them back")
	return w.send(&dvi35.Clear{Store: map[string]dvi35.Store{"the journal": 254, "the counts": 252}[what]})
}

func (w *wire) entriesAreGone() error {
	left, err := uploaded(w, w.client.Journal)
	for _, e := range left {
		if slices.ContainsFunc(w.entries, func(old *dvi35.Entry) bool { return *old == *e }) {
			return harness.Failf("entry %d of %s is still in the journal", e.Number, e.Stamp)
		}
	}
	return err
}

func (w *wire) gaps() (map[uint8][dvi35.GapPlans]byte, error) {
	list, err := uploaded(w, w.client.Gaps)
	gaps := map[uint8][dvi35.GapPlans]byte{}
	for _, g := range list {
		gaps[g.Detector] = g.Tenths
	}
	return gaps, err
}

func (w *wire) gapsReadBack() error {
	n := uint8(cabinetsteps.TestDetector.Get(w.Settings()))
	want, err := w.gaps()
	if err != nil {
		return err
	}
	tenths, came := want[n]
	if !came {
		return harness.Failf("no ID15 came for detector %d", n)
	}
	if err := w.Restore(harness.Disruptive, "put the gap times of detector %d back to \"% X\"", n, tenths[:]); err != nil {
		return err
	}
	for plan := range tenths {
		was := tenths[plan]
		if tenths[plan] = 20 + byte(plan); tenths[plan] == was {
			tenths[plan] += dvi35.GapPlans
		}
	}
	want[n] = tenths
	if err := w.send(&dvi35.Gaps{Detector: n, Tenths: tenths}); err != nil {
		return err
	}
	got, err := w.gaps()
	if err != nil {
		return err
	}
	return harness.Equal("the table of gap times, by detector,", want, got)
}

func (w *wire) putBackGaps(detector uint8, tenths []byte) error {
	if len(tenths) != dvi35.GapPlans {
		return fmt.Errorf("a detector has %d gap times", dvi35.GapPlans)
	}
	return w.send(&dvi35.Gaps{Detector: detector, Tenths: [dvi35.GapPlans]byte(tenths)})
}

// setClock sends bytes 11 on of ID5. Only ID110 and ID120 tell the time that is to be put back.
func (w *wire) setClock(body []byte) error {
	var offset time.Duration
	if w.config.Type == dvi35.B {
		if err := w.requireLongStatus(); err != nil {
			return err
		}
		was, err := w.readClock()
		if err != nil {
			return err
		}
		bench, _ := dvi35.StampOf(w.Now()).Time() // it is made from a real time
		offset = was.Sub(bench)
	}
	if err := w.Restore(harness.Disruptive, "set the clock to the bench's, plus %d seconds", offset/time.Second); err != nil {
		return err
	}
	if w.config.Type == dvi35.A {
		w.Irreversible("the controller's clock now follows the bench's", "type A does not tell its time")
	}
	w.clockAt = w.Now()
	return w.send(&dvi35.Raw{Is: dvi35.IDSet, Body: body})
}

// showsTime looks at the status, or for type A at the stamp of the next counts.
func (w *wire) showsTime(text string) (err error) {
	if w.clock, err = time.Parse(time.DateTime, text); err != nil {
		return fmt.Errorf("%q is not a time such as 2031-11-28 17:45:09", text)
	}
	if w.config.Type == dvi35.B {
		return w.Eventually(apply.Get(w.Settings()), pause, w.clockKeptTime)
	}
	if err := w.loadCounts(); err != nil {
		return err
	}
	for range 2 { // the first interval may have begun before the clock was set
		if err := w.awaitCounts(); err != nil {
			return err
		}
	}
	if got := w.records[len(w.records)-1].time; got.Sub(w.clock).Abs() > w.Now().Sub(w.clockAt)+clockSlack {
		return harness.Failf("the counts are not stamped with the new time").Want("shortly after "+text, got.Format(time.DateTime))
	}
	return nil
}
