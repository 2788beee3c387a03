package cif

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	fakes "github.com/roadworthy/roadworthy/fakes/cif"
	"github.com/roadworthy/roadworthy/fakes/cif/probe"
	"github.com/roadworthy/roadworthy/harness"
)

const restoreParameters = "parameter buffer %d holds, from index %d on, %q"

var parameterSteps = harness.Vocabulary(newBench,
	do("the application changes a parameter in each buffer", (*bench).changeByApplication),
	harness.Do2("parameter {index} of buffer {buffer} is changed at the controller's terminal", (*bench).changeByControl),
	harness.Do2("the application finds the new values in buffer {buffer}, with the flag at {flag}", (*bench).findsChange),
	do("the process control resets both parameter flags to -1", func(b *bench) error {
		if err := b.resets("CIF_PARM1WIJZAP", parm1Flag, -1); err != nil {
			return err
		}
		return b.resets("CIF_PARM2WIJZAP", parm2Flag, -1)
	}),
	do("both buffers hold the changed values", func(b *bench) error {
		return b.expect(b.notice(), func() bool { return b.holds(1) && b.holds(2) }, func() *harness.Failure {
			return harness.Failf("the first parameters of both buffers are not those that were set").Want(fmt.Sprint(b.expected.parameters), fmt.Sprint(b.parameters))
		})
	}),
	harness.Do3("parameter buffer {buffer} holds, from index {index} on, {values}", func(b *bench, buffer, from int, text string) error {
		values, err := parseList(text)
		if err == nil {
			err = b.connect()
		}
		if err != nil {
			return err
		}
		return b.writeParameters(buffer, from, values)
	}).Restorer(),
)

func parseList(text string) ([]int, error) {
	var numbers []int
	for word := range strings.FieldsSeq(text) {
		n, err := strconv.Atoi(word)
		if err != nil {
			return nil, fmt.Errorf("%q is not a whole number", word)
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}

func (b *bench) writeParameters(buffer, from int, values []int) error {
	for chunk := range slices.Chunk(values, probe.MaxSteps) {
		script := make([]probe.Step, len(chunk))
		for i, v := range chunk {
			script[i] = probe.Step{Action: probe.SetParm1 + probe.Action(buffer-1), Index: from + i, Value: v}
		}
		if err := b.start(script...); err != nil {
			return err
		}
		from += len(chunk)
	}
	return b.until(b.tick + b.hold())
}

// plan picks a new value for a parameter, which in buffer 2 needs more than 16 bits.
func (b *bench) plan(buffer, i int) (int, error) {
	if buffer < 1 || buffer > 2 || i < 0 || i >= probe.Scratch {
		return 0, fmt.Errorf("the probe has parameters 0 to %d free, in buffers 1 and 2", probe.Scratch-1)
	}
	found, expected := b.parameters[buffer-1], &b.expected.parameters[buffer-1]
	if found == nil {
		return 0, errors.New("the probe did not report its parameters")
	}
	if *expected == nil {
		if err := b.s.Restore(harness.Writes, restoreParameters, buffer, 0, list(found)); err != nil {
			return 0, err
		}
		*expected = slices.Clone(found)
	}
	fresh := []int{1234, 7654321}[buffer-1] + i
	if fresh == found[i] {
		fresh += 10
	}
	(*expected)[i] = fresh
	return fresh, nil
}

func (b *bench) changeByApplication() error {
	for buffer := 1; buffer <= 2; buffer++ {
		fresh, err := b.plan(buffer, 0)
		if err == nil {
			err = b.writeParameters(buffer, 0, []int{fresh})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) changeByControl(i, buffer int) error {
	if err := b.connect(); err != nil {
		return err
	}
	fresh, err := b.plan(buffer, i)
	if err == nil {
		b.since = len(b.events)
		_, err = b.s.Act(harness.Writes, fakes.SetParameter.With(fmt.Sprint(buffer), fmt.Sprint(i), fmt.Sprint(fresh)))
	}
	return err
}

func (b *bench) holds(buffer int) bool {
	return slices.Equal(b.parameters[buffer-1], b.expected.parameters[buffer-1])
}

func (b *bench) findsChange(buffer, want int) error {
	if buffer < 1 || buffer > 2 || b.expected.parameters[buffer-1] == nil {
		return fmt.Errorf("no parameter of buffer %d was changed", buffer)
	}
	expected := b.expected.parameters[buffer-1]
	err := b.expect(b.notice(), func() bool { return b.holds(buffer) }, func() *harness.Failure {
		return harness.Failf("CIF_PARM%d does not show the change", buffer).Want(list(expected), list(b.parameters[buffer-1])).Under("CIF-5.8-1")
	})
	if err != nil {
		return err
	}
	// The flag for several changes does no harm for one: the application then reads them all.
	for _, e := range b.eventsOf(probe.Parameter, b.since) {
		if got := e.n[1]; e.n[0] == buffer && slices.Equal(e.n[2:2+probe.Scratch], expected) {
			if got == -2 && want >= 0 {
				return nil
			}
			return harness.Equal(fmt.Sprintf("CIF_PARM%dWIJZPB", buffer), want, got)
		}
	}
	return errors.New("the change was not reported")
}
