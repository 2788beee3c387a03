package itc3

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	reference "github.com/roadworthy/roadworthy/reference/itc3"
)

const (
	logSize   = 1601
	entrySize = 8
	// logTries is how often a log is read if it changes meanwhile. It takes many requests.
	logTries = 4
)

type log struct {
	controller
	start     uint16
	registers []uint16
	readAt    time.Time
}

var logSteps = harness.Vocabulary(func(s *harness.Scenario) *log { return &log{controller: open(s)} },
	harness.Do1("the log at register {address} is read", (*log).read),
	harness.Do1("it counts at most {count} entries", (*log).countsAtMost),
	harness.Do("each entry of 8 registers starts with a real date and time", (*log).dated),
	harness.Do("the registers behind the last entry are zero", (*log).zeroBehind),
	harness.Do("the log gains an entry of this moment", (*log).gains),
)

func (l *log) read(start uint16) (err error) {
	l.start, l.readAt = start, l.Now()
	for range logTries {
		if l.registers, err = l.Read(start, logSize); err != nil {
			return err
		}
		head, err := l.Read(start, 1+entrySize)
		if err != nil || slices.Equal(head, l.registers[:len(head)]) {
			return err
		}
	}
	return harness.Skipf("the log at register %d changed each time that it was read", start)
}

func (l *log) entries() ([][]uint16, error) {
	if l.registers == nil {
		return nil, errors.New("no log has been read yet")
	}
	if err := l.countsAtMost(reference.MaxLogEntries); err != nil {
		return nil, err
	}
	return slices.Collect(slices.Chunk(l.registers[1:1+entrySize*l.registers[0]], entrySize)), nil
}

func (l *log) countsAtMost(most uint16) error {
	if l.registers == nil {
		return errors.New("no log has been read yet")
	}
	if count := l.registers[0]; count > most {
		return harness.Failf("the log at register %d counts too many entries", l.start).Want(fmt.Sprint("0 to ", most), fmt.Sprint(count)).Under("ITC3-1.2.5.1-1")
	}
	return nil
}

func (l *log) dated() error {
	entries, err := l.entries()
	for i, entry := range entries {
		if _, err := reference.ParseDate([3]uint16(entry)); err != nil {
			l.Note(harness.Failf("the log at register %d has an entry without a real date and time", l.start).
				Want("year-2000, month, day, hour, minute and second", fmt.Sprintf("entry %d at register %d: %v", i+1, int(l.start)+1+i*entrySize, err)).Under("ITC3-1.2.5.1-2"))
		}
	}
	return err
}

func (l *log) zeroBehind() error {
	entries, err := l.entries()
	for i := 1 + entrySize*len(entries); i < len(l.registers) && err == nil; i++ {
		if l.registers[i] != 0 {
			l.Note(harness.Failf("the log at register %d has data behind its %d entries", l.start, len(entries)).
				Want("0", fmt.Sprintf("0x%04X in register %d", l.registers[i], int(l.start)+i)).Under("ITC3-1.2.5.1-3"))
		}
	}
	return err
}

// gains takes the new entry wherever it stands: the document gives no order.
func (l *log) gains() error {
	old, err := l.entries()
	if err != nil {
		return err
	}
	since := l.readAt
	return l.Eventually(changeOver.Get(l.Settings()), time.Second, func() error {
		if err := l.read(l.start); err != nil {
			return err
		}
		entries, err := l.entries()
		if err != nil {
			return err
		}
		now, err := l.readClock(clockRegister)
		if err != nil {
			return err
		}
		earliest := now.shown.Add(-now.to.Sub(since) - clockSlack)
		for _, entry := range entries {
			stamp, err := reference.ParseDate([3]uint16(entry))
			if err == nil && !stamp.Before(earliest) && !stamp.After(now.shown) && occurrences(entries, entry) > occurrences(old, entry) {
				return nil
			}
		}
		return harness.Failf("the log at register %d has no new entry", l.start).
			Want("one from "+earliest.Format(time.DateTime)+" or later", strconv.Itoa(len(entries))+" entries, none of them that")
	})
}

func occurrences(entries [][]uint16, entry []uint16) (n int) {
	for _, other := range entries {
		if slices.Equal(other, entry) {
			n++
		}
	}
	return n
}
