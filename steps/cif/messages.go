package cif

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	fakes "github.com/roadworthy/roadworthy/fakes/cif"
	"github.com/roadworthy/roadworthy/fakes/cif/probe"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/rig"
)

// How often all bytes must pass for the probe's CIF_UBER and CIF_IBER to wrap.
const burstsOut, burstsIn = 8, 2

var messageSteps = harness.Vocabulary(newBench,
	do("the application writes every byte value until CIF_UBER has wrapped", func(b *bench) (err error) {
		b.noise = nil
		for i := 0; i < burstsOut && err == nil; i++ {
			err = b.command(probe.Burst)
		}
		return err
	}),
	do("they come out of the RS-232 port unchanged", (*bench).burstsArrived),
	do("every byte value is sent to the RS-232 port until CIF_IBER has wrapped", (*bench).sendAllBytes),
	do("the application has read them unchanged", func(b *bench) error {
		if err := b.ask(); err != nil {
			return err
		}
		sent := bytes.Repeat(probe.AllBytes(), burstsIn)
		const form = "%d bytes with CRC %04X"
		return harness.Equal("what the application read", fmt.Sprintf(form, len(sent), probe.CRC(sent)), fmt.Sprintf(form, b.status[noiseCount], b.status[noiseCRC]))
	}),

	do("a text is sent to the monitoring port", func(b *bench) error {
		b.expected.text = fmt.Sprintf("RW%04d", b.s.Rand().IntN(10000))
		_, err := b.s.Act(harness.Writes, fakes.MonitorSend.With(b.expected.text))
		return err
	}),
	do("the application's echo comes out of that port", func(b *bench) error {
		return b.rigSees(fakes.MonitorRead, "what came out of the monitoring port", b.expected.text)
	}),

	do("the application writes a file switch point and some data", (*bench).store),
	do("the process control resets the switch pointer", func(b *bench) error { return b.resets("CIF_FILE_UBER_FILEWISSEL", switchSet, 0) }),
	do("the newest file ends in that data", func(b *bench) error {
		if err := b.resets("the unread part of CIF_FILE_UBER", fileUnread, 0); err != nil {
			return err
		}
		return b.rigSees(fakes.FileContent, "the end of the newest file", b.expected.text)
	}),
	do("the newest file has the application's extension", func(b *bench) error { return b.rigSees(fakes.FileExtension, "the extension", "rwp") }),
)

func (b *bench) burstsArrived() error {
	want := bytes.Repeat(probe.AllBytes(), burstsOut)
	for i, c := range want {
		if i == len(b.noise) {
			return harness.Failf("the data stops early").Want(fmt.Sprint(len(want), " bytes"), fmt.Sprint(i))
		} else if b.noise[i] != c {
			return harness.Failf("byte %d of the data differs", i).Want(fmt.Sprintf("%02X", c), fmt.Sprintf("%02X", b.noise[i]))
		}
	}
	return harness.Equal("the number of bytes", len(want), len(b.noise))
}

// sendAllBytes sends no more at once than 9600 baud brings in a round.
func (b *bench) sendAllBytes() error {
	for piece := range slices.Chunk(bytes.Repeat(probe.AllBytes(), burstsIn), 80) {
		if err := b.s.Send(piece); err != nil {
			return err
		}
		if err := b.ask(); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) store() error {
	if err := b.s.Permit(harness.Disruptive, "storing a file"); err != nil {
		return err
	}
	n := b.s.Rand().IntN(10000)
	b.expected.text = fmt.Sprintf("RW%04d", n)
	b.s.Irreversible("six bytes were added to the controller's stored files", "the interface cannot remove them")
	return b.start(probe.Step{Action: probe.Store, Value: n})
}

// rigSees asks a question whose answer must end in want, in either case: file systems differ.
func (b *bench) rigSees(question rig.Action, what, want string) error {
	if err := b.pause(time.Second); err != nil {
		return err
	}
	got, err := b.s.Act(harness.ReadOnly, question.With())
	if err == nil && !strings.HasSuffix(strings.ToLower(got), strings.ToLower(want)) {
		return harness.Failf("%s differs", what).Want(want, got)
	}
	return err
}
