package dvi35

import (
	"fmt"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/reference/dvi35"
)

// classify tells the safety guard what the frames in data would do. One with a wrong checksum
// or second length is judged as if that were right, since a faulty device may take it.
func (w *wire) classify(data []byte) (harness.Impact, string) {
	worst, what := harness.ReadOnly, "polling"
	for rest := append([]byte(nil), data...); len(rest) > 0; {
		if rest[0] != 0x10 && rest[0] != 0x68 {
			rest = rest[1:]
			continue
		}
		if rest[0] == 0x68 && len(rest) > 2 {
			rest[2] = rest[1]
		}
		f, size, _ := dvi35.Cut(rest)
		if size == 0 {
			return harness.Disruptive, "sending " + decode.Hex(data) + ", which is not whole frames,"
		}
		if impact, name := w.impact(f); impact > worst {
			worst, what = impact, name
		}
		rest = rest[size:]
	}
	return worst, what
}

func (w *wire) impact(f dvi35.Frame) (harness.Impact, string) {
	if function := f.Control.Function(); len(f.Data) == 0 {
		if function == dvi35.ResetLink || function >= dvi35.RequestLink && function <= dvi35.RequestData {
			return harness.ReadOnly, ""
		}
		return harness.Disruptive, fmt.Sprintf("link function %d", function)
	}
	m, err := w.config.Type.Parse(f.Data)
	if err != nil || f.Address != w.config.Address {
		return harness.Disruptive, "sending " + decode.Hex(f.Append(nil))
	}
	last, harmless := w.client.Last, false
	switch m := m.(type) {
	case *dvi35.Command:
		harmless = last != nil && w.onItsOwn(last) && w.neutral(*m)
	case *dvi35.Block:
		harmless = last != nil && !w.inUse(last, m.Plan)
	case *dvi35.Interval:
		harmless = true
	}
	if harmless {
		return harness.Writes, fmt.Sprintf("ID%d", m.ID())
	}
	return harness.Disruptive, fmt.Sprintf("this ID%d", m.ID())
}

// inUse reports whether a download for a plan may reach one that runs. Type A numbers its
// downloads 1 to 16, and does not say what becomes of one while plans 17 to 32 run.
func (w *wire) inUse(s *dvi35.Status, plan uint8) bool {
	if w.config.Type == dvi35.A {
		return int(plan)%dvi35.GapPlans == s.Plan(dvi35.A)%dvi35.GapPlans
	}
	return plan == s.Nodes[0].Plan || plan == s.Nodes[1].Plan
}

// neutral reports whether a command leaves a controller that runs on its own as it is.
// Asking for counts does not: the controller may forget them.
func (w *wire) neutral(c dvi35.Command) bool {
	if w.config.Type == dvi35.B && c.Mode == dvi35.CLK {
		c.Plan, c.Blink = 0, [2]bool{}
	}
	c.Request &^= dvi35.WantJournal | dvi35.WantParameters | dvi35.WantGaps
	c.Short, c.UploadPlan, c.UploadBlock = false, 0, 0
	return c == dvi35.Command{}
}

// onItsOwn reports whether the controller works, and neither a central system nor the police leads it.
func (w *wire) onItsOwn(s *dvi35.Status) bool {
	flags := s.Nodes[0].Flags
	if w.config.Type == dvi35.B {
		return flags&(dvi35.Working|dvi35.Hand) == dvi35.Working && flags.Mode() == dvi35.CLK
	}
	return flags&(dvi35.Working|dvi35.Hand|dvi35.GreenWave) == dvi35.Working
}
