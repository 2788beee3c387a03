package harness

import (
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
)

// A report shows the end of the traffic before a failure. The capture has it all.
const (
	keptExchanges = 8
	keptBytes     = 16 << 10
)

// An exchange is bytes that went one way, or with a note, an act of the rig and its answer.
type exchange struct {
	at        time.Time
	direction link.Direction
	note      string
	data      []byte
}

// Record adds traffic to what a report shows with a failure. [Scenario.Send] and
// [Scenario.Receive] call it; a driver that reaches the target another way should.
func (s *Scenario) Record(direction link.Direction, chunk link.Chunk) {
	if direction == link.Received {
		s.session.heard = true
	}
	s.timedOut = false
	s.traffic += len(chunk.Data)
	// The pieces in which a stream arrives mean nothing, and would not decode.
	if n := len(s.history); n > 0 && s.Medium() != link.Datagram && s.history[n-1].direction == direction {
		if last := &s.history[n-1]; len(last.data)+len(chunk.Data) <= keptBytes && chunk.At.Sub(last.at) < time.Second {
			last.data = append(last.data, chunk.Data...)
			return
		}
	}
	s.keep(exchange{at: chunk.At, direction: direction, data: chunk.Data})
}

func (s *Scenario) keep(e exchange) {
	var spare []byte
	if len(s.history) == keptExchanges {
		spare = s.history[0].data[:0]
		s.history = append(s.history[:0], s.history[1:]...)
	}
	e.data = append(spare, e.data[:min(len(e.data), keptBytes)]...)
	s.history = append(s.history, e)
}

func cloneHistory(history []exchange) []exchange {
	clone := slices.Clone(history)
	for i := range clone {
		clone[i].data = slices.Clone(clone[i].data)
	}
	return clone
}

// exchanges returns the latest traffic, decoded.
func (s *Scenario) exchanges() []report.Exchange {
	job := s.session.job
	var explain decode.Func
	if job.Suite.Decoder != nil {
		explain = job.Suite.Decoder.New(job.settings, job.medium)
	}
	var shown []report.Exchange
	for _, e := range s.history {
		entry := report.Exchange{Seconds: report.InSeconds(e.at.Sub(s.started)), Direction: string(e.direction)}
		data := job.secrets.mask(e.data)
		if e.note != "" {
			entry.Direction, entry.Messages = "rig", []decode.Message{{Summary: e.note}}
			if len(data) > 0 {
				entry.Messages[0].Add("answer", "%s", data)
			}
			shown = append(shown, entry)
			continue
		}
		entry.Hex = hex.EncodeToString(data)
		if explain != nil {
			if job.Suite.Decoder.Text {
				entry.Text = string(data)
			}
			if err := contain(func() (err error) { entry.Messages, err = explain(e.direction, data); return err }); err != nil {
				entry.Problem = err.Error()
			}
		}
		shown = append(shown, entry)
	}
	return shown
}

// show writes bytes as the protocol's users know them.
func (s *Scenario) show(data []byte) string {
	data = s.session.job.secrets.mask(data)
	if format := s.session.job.Suite.Decoder; format != nil && format.Text {
		return fmt.Sprintf("%.200q", data)
	}
	return decode.Hex(data)
}
