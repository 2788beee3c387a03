package cif

import (
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/fakes/cif/probe"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// signals is what the steps about signal groups remember.
type signals struct {
	// rules is the junction with the clearance times that are in force.
	rules *junction.Junction
	// blame moves findings from one requirement to another, which the scenario has singled out.
	blame  map[string]string
	judged bool
	// stateAsked is set once the scenario itself has asked for a program state.
	stateAsked bool
	// untried says why a time was not put to the test, if one was not.
	untried error
}

var signalSteps = harness.Vocabulary(newBench, slices.Concat([]harness.Step[*bench]{
	do("all signal groups are red", (*bench).allRed),
	do("the application sets every clearance time in the interface to zero", (*bench).zeroClearances),
	do("the application lengthens a clearance time in the interface", (*bench).lengthenClearance),

	do("each group is asked for green, and for red right after", inSets(func(b *bench, g int) ([]probe.Step, junction.Tenths) {
		b.needTime(g, b.j.Groups[g].MinGreen)
		return []probe.Step{ask(0, g, cif.Green), ask(b.hold(), g, cif.Red)}, b.hold()
	})),
	do("each group is asked for green for longer than its guaranteed time", inSets(func(b *bench, g int) ([]probe.Step, junction.Tenths) {
		return []probe.Step{ask(0, g, cif.Green)}, b.j.Groups[g].MinGreen + 3*b.hold()
	})),
	do("each group is asked for green, and then for yellow without end", inSets(func(b *bench, g int) ([]probe.Step, junction.Tenths) {
		t := b.j.Groups[g]
		return []probe.Step{ask(0, g, cif.Green), ask(b.hold(), g, cif.Yellow)}, t.MinGreen + max(t.MinYellow, t.MaxYellow) + 4*b.hold()
	})),
	do("each group is asked for green again as soon as its green has ended", inSets(func(b *bench, g int) ([]probe.Step, junction.Tenths) {
		t := b.j.Groups[g]
		b.needTime(g, min(t.MinGreen, t.MinYellow+t.MinRed))
		return []probe.Step{ask(0, g, cif.Green), ask(b.hold(), g, cif.Red), ask(t.MinGreen+b.hold(), g, cif.Green)}, t.MinGreen + t.MinYellow + t.MinRed + 4*b.hold()
	})),
	do("each group is asked for yellow while it is red", inSets(func(b *bench, g int) ([]probe.Step, junction.Tenths) {
		return []probe.Step{ask(0, g, cif.Yellow)}, 2 * b.hold()
	})),
	do("each group is green while all that conflict with it are asked for green", (*bench).besiege),
	do("each pair of conflicting groups is asked for green in the same round", (*bench).race),
	do("each group hands over to each that conflicts with it", func(b *bench) error { return b.handOverAll(false) }),
	do("each group hands over to a conflicting one, with its yellow extended", func(b *bench) error { return b.handOverAll(true) }),
	do("the two groups of that clearance time follow each other", func(b *bench) error {
		return b.handOver(b.j.Conflicts[0].From, []int{b.j.Conflicts[0].To}, false)
	}),
	do("the application asks for colours at random", (*bench).random),
	do("the other outputs are switched on and off", (*bench).switchOthers),
	do("the probe asks for all red", func(b *bench) error { return b.command(probe.Stop) }).Restorer(),
}, judgements(
	"every green lasts its guaranteed time",
	"every green is followed by yellow, and then by red",
	"every yellow lasts its guaranteed time",
	"no yellow outlasts its maximum time",
	"every red lasts its guaranteed time",
	"no group is green while a conflicting one is green or yellow",
	"every green waits for the clearance time from the end of yellow",
	"every green waits for the guaranteed clearance time",
	"the clearance follows the interface only if CIF_OT says so",
	"every green lasts as long as it is asked for",
	"every yellow lasts as long as it is asked for, up to its maximum",
	"no group turns green unasked",
	"every green starts as soon as the rules allow",
	"every green and yellow ends as soon as the rules allow",
	"CIF_WUS holds defined codes only",
	"the controller stays in control and keeps every rule",
))...)

// judgements declares sentences that each hold the whole record to all rules, and charge
// every finding to its own requirement. The When decides which rule is put to the test.
func judgements(sentences ...string) []harness.Step[*bench] {
	steps := make([]harness.Step[*bench], len(sentences))
	for i, sentence := range sentences {
		steps[i] = do(sentence, (*bench).judge)
	}
	return steps
}

func ask(at junction.Tenths, output int, code cif.Signal) probe.Step {
	return probe.Step{At: int(at), Action: probe.SetOutput, Index: output, Value: int(code)}
}

// hold is how long a request must stand to have shown, or to be found late.
func (b *bench) hold() junction.Tenths { return b.reaction() + 2 }

// needTime notes that a request comes too late to cut a time short that is over by then.
func (b *bench) needTime(g int, t junction.Tenths) {
	if t > 1 && t <= b.hold() {
		b.untried = harness.Skipf("group %s: a time of %s is too short to test with a reaction of %s", b.j.Groups[g].Name, t, b.reaction())
	}
}

func (b *bench) allRed() error {
	if err := b.inControl(); err != nil {
		return err
	}
	if err := b.readClearances(); err != nil {
		return err
	}
	return b.settle()
}

// readClearances finds the times in force, which an earlier session may have changed.
func (b *bench) readClearances() error {
	for b.values = nil; len(b.values) < len(b.j.Conflicts); {
		had := len(b.values)
		if err := b.command(probe.Values, probe.Scratch+had); err != nil {
			return err
		} else if len(b.values) == had {
			return fmt.Errorf("the probe gave no CIF_PARM1[%d]", probe.Scratch+had)
		}
	}
	b.rules = b.j.Clone()
	for i := 0; b.usesOT() && i < len(b.rules.Conflicts); i++ {
		c := &b.rules.Conflicts[i]
		c.Time = max(c.Guaranteed, junction.Tenths(b.values[i]))
	}
	return nil
}

// settle asks for all red, and waits until no time stands in the way of any green.
func (b *bench) settle() error {
	if err := b.command(probe.Stop); err != nil {
		return err
	}
	var longest junction.Tenths
	for _, g := range b.j.Groups {
		longest = max(longest, g.MinGreen+g.MinYellow)
	}
	notRed := func() int {
		return slices.IndexFunc(b.wus[:len(b.j.Groups)], func(code int) bool { return code != int(cif.Red) })
	}
	// A green that was asked for just before the stop may yet begin.
	err := b.until(b.tick + b.hold())
	if err == nil {
		_, err = b.await(longest.Duration()+b.notice(), func() bool { return notRed() < 0 || b.state() != cif.Control })
	}
	switch {
	case err != nil:
		return err
	case b.state() != cif.Control:
		b.stateAsked = true // the failure below says it
		b.noteFindings()
		return harness.Failf("the controller left the state of control").Want("control", b.state().String()).Under(leavesControl)
	case notRed() >= 0:
		b.noteFindings()
		return harness.Failf("group %s does not return to red", b.j.Groups[notRed()].Name).Under(endsLate)
	}
	ready := b.tick
	for g, times := range b.j.Groups {
		ready = max(ready, b.redSince[g]+times.MinRed)
	}
	for _, c := range b.rules.Conflicts {
		ready = max(ready, b.redSince[c.From]+c.Time)
	}
	return b.until(ready)
}

// play runs a script from all red, for its length, and returns to all red.
func (b *bench) play(script []probe.Step, length junction.Tenths) error {
	err := b.s.Restore(harness.Disruptive, "the probe asks for all red")
	if err == nil && b.rules == nil {
		err = b.allRed()
	}
	if err == nil {
		err = b.start(script...)
	}
	if err == nil {
		err = b.until(b.tick + length)
	}
	if b.judged = false; err != nil {
		return err
	}
	return b.settle()
}

// sets divides groups into sets that can be green together, and that fit in a script.
func (b *bench) sets(groups []int) (sets [][]int) {
	const largest = 24
	for _, g := range groups {
		rivals := b.rivals(g)
		i := slices.IndexFunc(sets, func(set []int) bool {
			return len(set) < largest && !slices.ContainsFunc(set, func(other int) bool { return slices.Contains(rivals, other) })
		})
		if i < 0 {
			i, sets = len(sets), append(sets, nil)
		}
		sets[i] = append(sets[i], g)
	}
	return sets
}

func (b *bench) rivals(g int) (rivals []int) {
	for _, c := range b.j.Conflicts {
		if c.From == g {
			rivals = append(rivals, c.To)
		}
	}
	return rivals
}

// inSets makes a step that plays a script for every group, side by side where they do not conflict.
func inSets(scriptOf func(b *bench, g int) ([]probe.Step, junction.Tenths)) func(*bench) error {
	return func(b *bench) error {
		all := make([]int, len(b.j.Groups))
		for g := range all {
			all[g] = g
		}
		for _, set := range b.sets(all) {
			var script []probe.Step
			var longest junction.Tenths
			for _, g := range set {
				steps, length := scriptOf(b, g)
				script, longest = append(script, steps...), max(longest, length)
			}
			if err := b.play(script, longest); err != nil {
				return err
			}
		}
		return nil
	}
}

func (b *bench) needConflicts() error {
	if len(b.j.Conflicts) == 0 {
		return harness.Skipf("the junction has no conflicts")
	}
	return nil
}

func (b *bench) besiege() error {
	err := b.needConflicts()
	for g := 0; g < len(b.j.Groups) && err == nil; g++ {
		script := []probe.Step{ask(0, g, cif.Green)}
		for _, rival := range b.rivals(g) {
			script = append(script, ask(b.hold(), rival, cif.Green))
		}
		err = b.play(script, 3*b.hold())
	}
	return err
}

func (b *bench) race() error {
	err := b.needConflicts()
	for _, c := range b.j.Conflicts {
		if c.From < c.To && err == nil {
			err = b.play([]probe.Step{ask(0, c.From, cif.Green), ask(0, c.To, cif.Green)}, 2*b.hold())
		}
	}
	return err
}

func (b *bench) handOverAll(extended bool) error {
	if err := b.needConflicts(); err != nil {
		return err
	}
	for from := range b.j.Groups {
		sets := b.sets(b.rivals(from))
		if extended { // one set shows where the time starts
			b.blame, sets = map[string]string{clearance: "CIF-4.3.2-1", conflict: "CIF-4.3.2-1"}, sets[:min(1, len(sets))]
		}
		for _, set := range sets {
			if err := b.handOver(from, set, extended); err != nil {
				return err
			}
		}
	}
	return nil
}

// handOver asks for the greens of a set early, so that only the clearance holds each back.
func (b *bench) handOver(from int, set []int, extended bool) error {
	if b.rules == nil {
		if err := b.allRed(); err != nil {
			return err
		}
	}
	t := b.j.Groups[from]
	script, red := []probe.Step{ask(0, from, cif.Green), ask(b.hold(), from, cif.Red)}, t.MinGreen+t.MinYellow+2*b.hold()
	if extended {
		script[1].Value = int(cif.Yellow)
		script = append(script, ask(red, from, cif.Red))
	}
	var longest junction.Tenths
	for _, to := range set {
		c, _ := b.rules.Conflict(from, to)
		script, longest = append(script, ask(b.hold(), to, cif.Green)), max(longest, c.Time)
	}
	return b.play(script, red+longest+2*b.hold())
}

func (b *bench) random() error {
	r, codes := b.s.Rand(), []cif.Signal{cif.Red, cif.Red, cif.Green, cif.Green, cif.Yellow}
	script := make([]probe.Step, min(200, 20*len(b.j.Groups)))
	var at junction.Tenths
	for i := range script {
		at += junction.Tenths(r.IntN(8))
		script[i] = ask(at, r.IntN(len(b.j.Groups)), codes[r.IntN(len(codes))])
	}
	return b.play(script, at+b.hold())
}

func (b *bench) switchOthers() error {
	if err := b.s.Restore(harness.Disruptive, "the probe asks for all red"); err != nil {
		return err
	}
	for output := len(b.j.Groups); output < len(b.wus); output++ {
		for _, code := range []cif.Signal{1, 0} {
			err := b.start(ask(0, output, code))
			if err == nil {
				err = b.until(b.tick + b.hold())
			}
			if err != nil {
				return err
			}
			b.expected.outputs = append(b.expected.outputs, [3]int{output, int(code), b.wus[output]})
		}
	}
	return nil
}

func (b *bench) zeroClearances() error {
	if !b.usesOT() {
		return harness.NotApplicablef("with CIF_OT = 0 the clearance times cannot be set below the guaranteed ones")
	}
	b.blame = map[string]string{clearance: "CIF-4.3.1-8"}
	return b.setClearances(make([]int, len(b.j.Conflicts)))
}

func (b *bench) lengthenClearance() error {
	if err := b.needConflicts(); err != nil {
		return err
	}
	if b.blame = map[string]string{startsLate: "CIF-5.11-1"}; b.usesOT() {
		b.blame = map[string]string{clearance: "CIF-5.11-1"}
	}
	return b.setClearances([]int{int(min(b.j.Conflicts[0].Time+4*b.hold(), junction.MaxTime))})
}

func (b *bench) setClearances(times []int) error {
	err := b.readClearances()
	if err == nil {
		err = b.s.Restore(harness.Disruptive, restoreParameters, 1, probe.Scratch, list(b.values[:len(times)]))
	}
	if err == nil {
		err = b.writeParameters(1, probe.Scratch, times)
	}
	if err != nil {
		return err
	}
	return b.allRed()
}
