package tlcmodbus

import (
	"fmt"

	"github.com/roadworthy/roadworthy/fakes/cabinet"
	fakes "github.com/roadworthy/roadworthy/fakes/tlcmodbus"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/modbus"
	"github.com/roadworthy/roadworthy/reference/tlcmodbus"
)

var parameters = cabinet.Parameters

// A cell names the low and the high byte of a register, or with no high byte, all of it.
type cell struct{ low, high string }

var (
	statusCells = map[int]cell{
		0: {"month", "year"}, 1: {"hour", "day"}, 2: {"second", "minute"},
		10: {"plan", "second of the cycle"}, 11: {"stage", "second of the stage"}, 12: {low: "working state"},
		13: {"node 2 plan", "node 2 second of the cycle"}, 14: {"node 2 stage", "node 2 second of the stage"}, 15: {low: "node 2 working state"},
		16: {"police mode", "controller fault"}, 17: {"lamp fault", "cross green fault"}, 21: {low: "free entries"},
		42: {low: "detectors 1 to 16"}, 43: {low: "detectors 17 to 30"}, 44: {low: "detector faults 1 to 16"}, 45: {low: "detector faults 17 to 30"},
	}
	detectorCells = []cell{{low: "count"}, {low: "occupancy"}, {low: "volume"}}
	journalCells  = []cell{statusCells[0], statusCells[1], statusCells[2], {low: "code"}, {"parameter 2", "parameter 1"}}
	commandCells  = map[int]cell{
		0: {"year", "month"}, 1: {"day", "hour"}, 2: {"minute", "second"}, 3: {low: "instructions"}, 4: {low: "plan to run"},
		5: {low: "forced detectors 1 to 16"}, 6: {low: "forced detectors 17 to 22"},
	}
	instructions = []string{"on", "PRCC", "SYCC", "blink node 1", "blink node 2", "signs", 8: "manual", "forward"}
)

// Offsets in the status table.
const (
	firstPriority = 22
	firstLamps    = 30
	afterLamps    = 42
)

// cellAt names a register, and the record that it is part of.
func cellAt(t tlcmodbus.Table, offset int) (record string, c cell) {
	switch {
	case t == tlcmodbus.DetectorTable:
		return fmt.Sprintf("detector %d ", offset/3+1), detectorCells[offset%3]
	case t == tlcmodbus.JournalTable:
		return fmt.Sprintf("record %d ", offset/5+1), journalCells[offset%5]
	case t == tlcmodbus.CommandTable:
		return "", commandCells[offset]
	case t != tlcmodbus.StatusTable:
		return "", cell{"odd parameter", "even parameter"}
	case offset >= firstLamps && offset < afterLamps:
		return "", cell{low: "lamps"}
	case offset >= firstPriority && offset < firstPriority+6:
		return fmt.Sprintf("priority detectors %d and %d: ", 2*(offset-firstPriority)+1, 2*(offset-firstPriority)+2), cell{"first", "second"}
	}
	return "", statusCells[offset]
}

func explain(v setting.Values, m *decode.Message, f modbus.Function, register, value uint16) {
	if f != modbus.ReadInput {
		f = modbus.ReadHolding
	}
	t, offset, ok := fakes.Layout(v).Find(f, int(register))
	if t == tlcmodbus.PlanWriteTable {
		t, offset = tlcmodbus.PlanTable, offset-1
	}
	switch record, c := cellAt(t, offset); {
	case !ok || c.low == "":
	case offset < 0:
		m.Add("plan to read and write", "%d", value)
	case t == tlcmodbus.PlanTable:
		for i := range 2 {
			name, text := parameters.Get(v).Describe(2*offset+i+1, uint8(value>>(8*i)))
			m.Add(name, "%s", text)
		}
	case c.low == "lamps":
		for i := range 4 {
			m.Add(fmt.Sprint("group ", 4*(offset-firstLamps)+i+1), "%s", fakes.LampsOf(v).Signal(value, i).Aspect())
		}
	case c.low == "instructions":
		var set []string
		for bit, name := range instructions {
			if value>>bit&1 != 0 && name != "" {
				set = append(set, name)
			}
		}
		m.Add(c.low, "0x%04X %q", value, set)
	case c.high == "":
		m.Add(record+c.low, "%d (0x%04[1]X)", value)
	default:
		m.Add(record+c.high, "%d", value>>8)
		m.Add(record+c.low, "%d", value&0xFF)
	}
}

func spans(v setting.Values, f modbus.Function, register uint16) []harness.Span {
	t, offset, ok := fakes.Layout(v).Find(f, int(register))
	record, c := cellAt(t, offset)
	switch prefix := t.String() + ": "; {
	case !ok || c.low == "" || t >= tlcmodbus.CommandTable:
		return nil
	case t == tlcmodbus.StatusTable && record != "":
		return []harness.Span{{Name: prefix + "priority detectors", Size: 2}}
	case c.high == "":
		return []harness.Span{{Name: prefix + c.low, Size: 2}}
	default:
		return []harness.Span{{Name: prefix + c.high, Size: 1}, {Name: prefix + c.low, At: 1, Size: 1}}
	}
}

var free = func() map[string]string {
	reasons := map[string]string{"status: second": "the clock is read to the second, so a second off is within what can be told"}
	for reason, names := range map[string][]string{
		"the tender gives it no unit, period or range": {"detector data: count", "detector data: occupancy", "detector data: volume"},
		"the tender does not list its values": {
			"journal: code", "journal: parameter 1", "journal: parameter 2", "status: controller fault", "status: cross green fault", "status: free entries",
			"status: priority detectors", "status: stage", "status: node 2 stage", "status: working state", "status: node 2 working state",
		},
		"the rig switches one detector, and nothing tells the state of the others": {"status: detectors 17 to 30", "status: detector faults 17 to 30"},
		"nothing else tells where the cycle is": {
			"status: second of the cycle", "status: second of the stage", "status: node 2 second of the cycle", "status: node 2 second of the stage",
		},
	} {
		for _, name := range names {
			reasons[name] = reason
		}
	}
	return reasons
}()
