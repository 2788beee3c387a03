package vlog

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/reference/vlog"
	"github.com/roadworthy/roadworthy/reference/vlog/recording"
)

// A player sends a recording as it is, with the pauses that its own times give. It starts
// with its first client, so that one misses nothing. Gaps and changes of the clock take no time.
type player struct {
	served
	cursor *recording.Cursor
	next   *vlog.Message // nil once it has ended
	ended  error
	due    time.Time // zero until it has started
	// position is the time of the last message. Before the first reference, it counts from 0.
	position, reference vlog.Time
}

func newPlayer(config fake.Config) (fake.Instance, error) {
	path := replay.Get(config.Settings)
	if path == recording.StandardInput {
		return nil, errors.New("replay takes a file, a folder or an archive")
	}
	found, err := recording.Find([]string{path}, nil)
	if err != nil {
		return nil, err
	}
	if len(found.Series) > 1 {
		return nil, fmt.Errorf("%s holds %d logs, such as %s and %s; replay one of them", path, len(found.Series), found.Series[0].Name, found.Series[1].Name)
	}
	p := &player{cursor: found.Series[0].Open()}
	if p.read(); p.next == nil {
		p.cursor.Close()
		return nil, fmt.Errorf("%s: there is no message to replay (%w)", path, p.ended)
	}
	names := p.cursor.Config()
	if names == nil {
		names = &vlog.Config{System: "REPLAY"}
	}
	p.served = served{Station: NewStation(config, names, p.advance), address: FTP.Get(config.Settings)}
	return p, nil
}

// read moves on to the next message, past any damage, and returns the pause before it.
func (p *player) read() vlog.Tenths {
	for p.next = nil; p.next == nil; {
		p.next, p.ended = p.cursor.Next()
		if _, damaged := errors.AsType[*vlog.Damage](p.ended); p.ended != nil && !damaged {
			return 0
		}
	}
	before := p.position
	if p.next.Type == vlog.TimeReference {
		p.reference, p.position = p.cursor.Time(), p.cursor.Time()
	} else if p.next.Type.HasDelta() {
		p.position = p.reference.Add(p.next.Delta)
	}
	const longest = vlog.Cycle + 50
	if pause := p.position.Sub(before); pause > 0 && pause <= longest {
		return pause
	}
	return 0
}

func (p *player) advance(now time.Time) {
	if p.due.IsZero() {
		if !p.heard && p.streams {
			return
		}
		p.due = now
	}
	for p.next != nil && !p.due.After(now) {
		p.now = p.cursor.Time()
		p.state.Apply(p.next)
		p.record(p.cursor.Raw())
		p.due = p.due.Add(p.read().Duration())
	}
}

func (p *player) Hands() fake.Hands { return nil }

func (p *player) View(now time.Time) fake.View {
	v, state := p.view(now), "playing "+p.cursor.File().Path
	switch {
	case p.due.IsZero():
		state = "waiting for a client"
	case errors.Is(p.ended, io.EOF):
		state = "ended"
	case p.next == nil:
		state = "stopped: " + p.ended.Error()
	}
	v.Values = append(v.Values, fake.Value{Name: "replay", Text: state})
	return v
}

func (p *player) Close() error {
	err := p.served.Close()
	p.cursor.Close()
	return err
}
