package dvi35

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/roadworthy/roadworthy/fakes/cabinet"
	fakes "github.com/roadworthy/roadworthy/fakes/dvi35"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/reference/planparam"
)

var (
	formatA = newFormat("dvi35-a", "DVI35 frames of type A", func(setting.Values) dvi35.Type { return dvi35.A })
	formatB = newFormat("dvi35-b", "DVI35 frames of type B", func(setting.Values) dvi35.Type { return dvi35.B })
	format  = newFormat("dvi35", "DVI35 frames of the type in the setting type", fakes.Type.Get, fakes.Type)
)

func newFormat(name, summary string, typeOf func(setting.Values) dvi35.Type, more ...setting.Spec) *decode.Format {
	return &decode.Format{Name: name, Summary: summary, Settings: setting.Specs{cabinet.Parameters}.Plus(more...), New: func(v setting.Values, _ link.Medium) decode.Func {
		return decoder{typeOf(v), cabinet.Parameters.Get(v)}.decode
	}}
}

// functions names the control bytes, without FCB and FCV. Without PRM, 0 and 9 are also how type B's document starts the link.
var functions = map[dvi35.Control]string{
	dvi35.PRM | dvi35.ResetLink: "reset the link", dvi35.PRM | dvi35.SendConfirmed: "data, to be confirmed", dvi35.PRM | dvi35.SendNoReply: "data",
	dvi35.PRM | dvi35.RequestLink: "request the status of the link", dvi35.PRM | dvi35.RequestUrgent: "request urgent data", dvi35.PRM | dvi35.RequestData: "request data",
	dvi35.ACK: "acknowledged, or from the central: reset the link", dvi35.NACK: "refused", dvi35.UserData: "data",
	dvi35.NoData: "no data, or from the central: request the status of the link", dvi35.LinkStatus: "status of the link", dvi35.NotImplemented: "not implemented",
}

type decoder struct {
	dvi35.Type
	table *planparam.Table
}

func (d decoder) decode(_ link.Direction, data []byte) (messages []decode.Message, err error) {
	for offset := 0; offset < len(data); {
		f, size, err := dvi35.Cut(data[offset:])
		if err != nil {
			return messages, fmt.Errorf("the frame at offset %d: %w", offset, err)
		}
		m := decode.Message{Summary: "E5: acknowledged, or nothing new"}
		if !f.Single {
			m.Summary = cmp.Or(functions[f.Control&(dvi35.PRM|0x0F)], fmt.Sprint("function ", f.Control.Function()))
			m.Add("control", "0x%02X", uint8(f.Control))
			m.Add("address", "%d", f.Address)
		}
		if len(f.Data) > 0 {
			message, err := d.Parse(f.Data)
			if err != nil {
				return messages, fmt.Errorf("the frame at offset %d: %w", offset, err)
			}
			d.explain(&m, message)
		}
		messages, offset = append(messages, m), offset+size
	}
	return messages, nil
}

func (d decoder) explain(m *decode.Message, message dvi35.Message) {
	id, name := message.ID(), ""
	switch v := message.(type) {
	case *dvi35.Command:
		name = "command"
		d.command(m, v)
	case *dvi35.Status:
		id, name = v.Form, "status"
		d.status(m, v)
	case *dvi35.Block:
		name = fmt.Sprintf("block %d of plan %d; parameters that are 0 are left out", v.Number, v.Plan)
		for i, value := range v.Values {
			if parameter, text := d.table.Describe((int(v.Number)-1)*dvi35.BlockSize+i+1, value); value != 0 {
				m.Add(parameter, "%s", text)
			}
		}
	case *dvi35.Gaps:
		name = fmt.Sprint("gap times of detector ", v.Detector)
		m.Add("tenths of a second, by plan", "%d", v.Tenths)
	case *dvi35.SetClock:
		name = "set the clock"
		m.Add("time", "%s, day %d of the week%s", v.Stamp, v.Weekday, map[bool]string{true: ", summer time"}[v.Summer])
	case *dvi35.Clear:
		name = map[dvi35.Store]string{dvi35.JournalStore: "clear the journal", dvi35.CountStore: "clear the counts"}[v.Store]
	case *dvi35.Interval:
		name = fmt.Sprintf("count over %d s", v.Seconds)
	case *dvi35.Entry:
		name = fmt.Sprint("journal entry ", v.Number)
		m.Add("time", "%s, second %d of plan %d", v.Stamp, v.CycleSecond, v.Plan)
		m.Add("event", "type %d, parameters %d", v.Kind, v.Parameters)
	case *dvi35.Counts:
		if name = "counts"; d.Type == dvi35.A {
			m.Add("interval", "%d s, stamped %s", v.Interval, v.Stamp)
		}
		for _, c := range v.Detectors {
			m.Add(fmt.Sprint("detector ", c.Detector), "count %d, occupancy %d", c.Vehicles, c.Occupancy)
		}
	}
	m.Summary = fmt.Sprintf("ID%d: %s", id, name)
}

// named lists the words whose flag is set.
func named(words []string, set func(i int) bool) string {
	var on []string
	for i, word := range words {
		if word != "" && set(i) {
			on = append(on, word)
		}
	}
	return cmp.Or(strings.Join(on, ", "), "none")
}

func (d decoder) command(m *decode.Message, c *dvi35.Command) {
	m.Add("plan", "%d", c.Plan)
	if d.Type == dvi35.B {
		m.Add("mode", "%s%s", c.Mode, map[dvi35.Mode]string{dvi35.CLK: ", in which plan, off and blinking have no effect"}[c.Mode])
	}
	flags := []bool{!c.Off, c.Off, d.Type == dvi35.A && c.Mode == dvi35.SYCC, c.Blink[0], c.Blink[1], c.Pulse[0], c.Pulse[1], c.Signs, c.Reset, c.Hand, c.Advance}
	words := []string{"on", "off", "green wave", "blink node 1", "blink node 2", "pulse for node 1", "pulse for node 2", "signs on", "reset", "hand", "advance"}
	m.Add("orders", "%s", named(words, func(i int) bool { return flags[i] }))
	m.Add("uploads", "%s", named([]string{"journal", "parameters", 4: "gap times", 7: "counts"}, func(i int) bool { return c.Request>>i&1 != 0 }))
	if d.Type == dvi35.B && !c.Short {
		m.Add("forced detectors", "%s", c.Forced)
		m.Add("to upload", "plan %d, block %d", c.UploadPlan, c.UploadBlock)
	}
}

func (d decoder) status(m *decode.Message, s *dvi35.Status) {
	nodes := s.Nodes[:1]
	if s.Form != dvi35.IDStatus {
		nodes = s.Nodes[:]
		m.Add("clock", "%s", s.Clock)
		m.Add("faulty detectors", "%s", s.Faulty)
	}
	for i, n := range nodes {
		words := []string{[...]string{"failure", "police door open"}[i], "lamp failure", "hand", "waiting for a pulse", "working", "green wave"}
		mode := ", " + n.Flags.Mode().String()
		if d.Type == dvi35.A {
			words, mode = append(words, "laboratory", "plans 17 to 32"), ""
		}
		m.Add(fmt.Sprint("node ", i+1), "plan %d, second %d, stage %d%s; %s", n.Plan, n.Second, n.Stage, mode, named(words, func(bit int) bool { return n.Flags>>bit&1 != 0 }))
	}
	var lit []string
	for g, signal := range s.Signals {
		if signal != 0 {
			lit = append(lit, fmt.Sprintf("%d %s", g+1, signal.Aspect()))
		}
	}
	m.Add("signals", "%s", cmp.Or(strings.Join(lit, ", "), "all dark"))
	m.Add("detectors present", "%s", s.Present)
	if d.Type == dvi35.A || s.Form == dvi35.IDOccupancies {
		m.Add("occupancy in tenths", "%d", s.Occupancy)
	}
}
