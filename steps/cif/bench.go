package cif

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/fakes/cif/probe"
	"github.com/roadworthy/roadworthy/fakes/junctionfile"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
)

const (
	// keepAlive is well within the probe's patience.
	keepAlive = time.Second
	// maxEvents and maxNoise bound what a scenario keeps.
	maxEvents, maxNoise = 1 << 20, 1 << 16
	counterTop          = 32768
)

// The numbers of a status report, after the nine of the clock.
const (
	longestRound = iota + cif.TenthCounter + 1
	gusFlag
	gpsFlag
	parm1Flag
	parm2Flag
	fileUnread
	switchSet
	noiseCount
	noiseCRC
	statusLength
)

// The numbers of a report of a change.
const (
	index = iota
	value
	flag
	gap
)

var errSilent = errors.New("the probe does not answer")

// An event is a report of the probe.
type event struct {
	kind probe.Kind
	tick junction.Tenths // since the hello
	n    []int
}

// A bench is one scenario's conversation with the probe. Trouble on the line is never a
// failure: it may be the cable.
type bench struct {
	s *harness.Scenario
	j *junction.Junction

	scanner  probe.Scanner
	synced   bool
	sequence int
	origin   int
	noise    []byte

	events []event
	// found is how many of the events tell the state that was found, and since is where those of the latest act begin.
	found, since int
	tick         junction.Tenths
	ack          []int
	hello        []int
	status       []int
	values       []int
	wus          []int
	redSince     []junction.Tenths
	inputs       map[int]int
	wps          [2]int
	parameters   [2][]int

	signals
	expected expectations
}

// expectations are what a When leaves for its Then.
type expectations struct {
	input, buses    int
	failedAt, inits int
	parameters      [2][]int
	text            string
	before          reading
	outputs         [][3]int // index, requested, actual
}

func newBench(s *harness.Scenario) *bench {
	return &bench{s: s, j: junctionfile.Setting.Get(s.Settings())}
}

// do declares a step that needs the probe.
func do(sentence string, f func(*bench) error) harness.Step[*bench] {
	return harness.Do(sentence, func(b *bench) error {
		if err := b.connect(); err != nil {
			return err
		}
		return f(b)
	})
}

func do1[A any](sentence string, f func(*bench, A) error) harness.Step[*bench] {
	return harness.Do1(sentence, func(b *bench, a A) error {
		if err := b.connect(); err != nil {
			return err
		}
		return f(b, a)
	})
}

func (b *bench) connect() error {
	if b.synced {
		return nil
	}
	b.hello = nil
	if err := b.command(probe.Hello); err != nil {
		return err
	}
	want := []int{probe.Version, probe.Signature(b.j), len(b.j.Groups), len(b.j.Detectors), len(b.j.Conflicts)}
	switch {
	case b.hello == nil:
		return errors.New("the probe's hello was lost on the line")
	case b.hello[0] != probe.Version:
		return fmt.Errorf("the probe is of version %d; this program needs version %d", b.hello[0], probe.Version)
	case !slices.Equal(b.hello[:len(want)], want):
		return fmt.Errorf("the probe was built for another junction than %s, with %d groups, %d detectors and %d clearance times; give its file with --set junction=FILE",
			b.j.Name, b.hello[2], b.hello[3], b.hello[4])
	}
	b.synced, b.found, b.since = true, len(b.events), len(b.events)
	return nil
}

func (b *bench) usesOT() bool     { return b.hello[5] == 1 }
func (b *bench) state() cif.State { return cif.State(b.wps[cif.StateElement]) }

type commandID int

// command sends one, and waits for its acknowledgement.
func (b *bench) command(kind probe.Kind, arguments ...int) error {
	id := harness.Lasting[commandID](b.s)
	*id, b.ack = *id%999+1, nil
	if err := b.s.Send(probe.Line{Kind: kind, Numbers: append([]int{int(*id)}, arguments...)}.Append(nil)); err != nil {
		return err
	}
	wait := harness.Timeout.Get(b.s.Settings())
	acknowledged := func() bool { return b.ack != nil && b.ack[0] == int(*id) }
	switch err := b.listen(b.s.Now().Add(wait), acknowledged); {
	case err != nil:
		return err
	case !acknowledged():
		return fmt.Errorf("%w within %s: is it built in, and is this the port of CIF_IBER and CIF_UBER?", errSilent, wait)
	case b.ack[1] != 1:
		return fmt.Errorf("the probe refused to %s", commands[kind])
	}
	return nil
}

// listen takes reports until done, or until the deadline.
func (b *bench) listen(deadline time.Time, done func() bool) error {
	for !done() {
		chunk, err := b.s.Receive(deadline)
		if errors.Is(err, link.ErrTimeout) {
			return nil
		} else if err != nil {
			return err
		}
		for _, c := range chunk.Data {
			text, outside := b.scanner.Scan(c)
			if outside && len(b.noise) < maxNoise {
				b.noise = append(b.noise, c)
			} else if text == nil {
				continue
			} else if err := b.take(text); err != nil && (b.synced || b.hello != nil) {
				return err
			}
		}
	}
	return nil
}

func (b *bench) take(text []byte) error {
	line, err := probe.Parse(text)
	if err != nil {
		return fmt.Errorf("a report of the probe was damaged on the line: %w", err)
	}
	report, known := reports[line.Kind]
	if !known || len(line.Numbers) < 2+report.least {
		return nil // a terminal may echo our commands
	}
	sequence, tick := line.Numbers[0], line.Numbers[1]
	if line.Kind == probe.Hello && !b.synced {
		b.sequence, b.origin, b.tick, b.events, b.wps, b.inputs = sequence, tick, 0, nil, [2]int{}, map[int]int{}
		b.wus, b.redSince = make([]int, len(b.j.Groups)+probe.OtherOutputs), make([]junction.Tenths, len(b.j.Groups)+probe.OtherOutputs)
		b.hello = line.Numbers[2:]
	}
	e := event{line.Kind, junction.Tenths(tick - b.origin), line.Numbers[2:]}
	switch {
	case b.hello == nil && e.kind == probe.Ack:
		b.ack = e.n
		return nil
	case b.hello == nil:
		return nil
	case sequence != b.sequence:
		return fmt.Errorf("reports of the probe were lost, or it restarted: expected number %d, got %d", b.sequence, sequence)
	case e.tick < b.tick || e.tick > b.tick+2*counterTop || len(b.events) == maxEvents:
		return fmt.Errorf("the probe's reports make no sense: number %d in this scenario is at tick %d, after %d", len(b.events), e.tick, b.tick)
	}
	b.sequence, b.tick = (sequence+1)%probe.Sequences, e.tick
	return b.apply(e)
}

// has reports whether the first number of a report is in range.
func (b *bench) has(kind probe.Kind, i int) bool {
	switch kind {
	case probe.Output, probe.Requested:
		return i >= 0 && i < len(b.wus)
	case probe.State:
		return i >= 0 && i < len(b.wps)
	case probe.Parameter:
		return i == 1 || i == 2
	default:
		return true
	}
}

func (b *bench) apply(e event) error {
	if !b.has(e.kind, e.n[index]) {
		return fmt.Errorf("the probe reports on element %d, which it does not have", e.n[index])
	}
	switch e.kind {
	case probe.Ack:
		b.ack = e.n
		return nil
	case probe.Status:
		b.status = e.n
		return nil
	case probe.Values:
		b.values = append(b.values, e.n...)
	case probe.Output:
		b.wus[e.n[index]], b.redSince[e.n[index]] = e.n[value], e.tick
	case probe.Input:
		b.inputs[e.n[index]] = e.n[value]
	case probe.State:
		b.wps[e.n[index]] = e.n[value]
	case probe.Parameter:
		b.parameters[e.n[index]-1] = e.n[2 : 2+probe.Scratch]
	default:
	}
	b.events = append(b.events, e)
	return nil
}

// ask gets the status, which also keeps the probe awake.
func (b *bench) ask() error {
	b.status = nil
	if err := b.command(probe.Status); err != nil {
		return err
	}
	if b.status == nil {
		return errors.New("the probe gave no status")
	}
	for _, element := range []int{cif.SecondCounter, cif.TenthCounter} {
		if n := b.status[element]; n < 0 || n >= counterTop {
			return harness.Failf("CIF_KLOK[%d] is out of range", element).Want("0 to 32767", fmt.Sprint(n)).Under("CIF-5.7-3")
		}
	}
	return nil
}

// await listens until done, for at most limit, and reports whether it came to that.
func (b *bench) await(limit time.Duration, done func() bool) (bool, error) {
	for deadline := b.s.Now().Add(limit); ; {
		if err := b.listen(link.Earliest(deadline, b.s.Now().Add(keepAlive)), done); err != nil || done() {
			return err == nil, err
		}
		// The status comes after all that happened before it, so a slow line accuses nobody.
		if err := b.ask(); err != nil || !b.s.Now().Before(deadline) {
			return err == nil && done(), err
		}
	}
}

// expect is await with the failure for when it does not come to that.
func (b *bench) expect(limit time.Duration, done func() bool, failure func() *harness.Failure) error {
	ok, err := b.await(limit, done)
	if err == nil && !ok {
		return failure()
	}
	return err
}

func (b *bench) pause(d time.Duration) error {
	_, err := b.await(d, func() bool { return false })
	return err
}

// until waits for a tick on the probe's clock.
func (b *bench) until(tick junction.Tenths) error {
	for deadline := b.s.Now().Add(2*(tick-b.tick).Duration() + 10*time.Second); b.tick < tick; {
		if b.s.Now().After(deadline) {
			return harness.Failf("the tenths counter runs at under half its speed").Under("CIF-5.7-2")
		}
		if err := b.pause(min((tick - b.tick - 1).Duration(), keepAlive)); err != nil {
			return err
		}
	}
	return nil
}

// start loads a script and has it played.
func (b *bench) start(script ...probe.Step) error {
	slices.SortStableFunc(script, func(x, y probe.Step) int { return x.At - y.At })
	for steps := range slices.Chunk(script, probe.StepsPerLine) {
		var numbers []int
		for _, s := range steps {
			numbers = append(numbers, s.At, int(s.Action), s.Index, s.Value)
		}
		if err := b.command(probe.Steps, numbers...); err != nil {
			return err
		}
	}
	return b.command(probe.Go)
}

// eventsOf returns the events of a kind, from a place in the record on.
func (b *bench) eventsOf(kind probe.Kind, from int) []event {
	return slices.DeleteFunc(slices.Clone(b.events[from:]), func(e event) bool { return e.kind != kind })
}

// reaction returns the ticks that the process control may take, allowing for slow rounds.
func (b *bench) reaction() junction.Tenths {
	ticks := junction.TenthsOf(reaction.Get(b.s.Settings()))
	if b.status != nil {
		ticks += junction.Tenths(min(max(b.status[longestRound]-1, 0), 10))
	}
	return ticks
}

func (b *bench) notice() time.Duration  { return notice.Get(b.s.Settings()) }
func (b *bench) startup() time.Duration { return startup.Get(b.s.Settings()) }
