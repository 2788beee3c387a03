package itc3

import (
	"slices"
	"sync"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/setting"
	reference "github.com/roadworthy/roadworthy/reference/itc3"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

var free = func() map[string]string {
	reasons := map[string]string{
		"date and time: second":      "the clock is read to the second, so a second off is within what can be told",
		"detector counts: count":     "only its increase means anything, since the document does not say when counting starts",
		"detector counts: occupancy": "still a percentage, of an interval that the document does not give",
	}
	for reason, names := range map[string][]string{
		"another of the defined codes, and nothing outside the controller shows which one holds": {
			"coordination status: coordination", "current plan: plan source", "current situation: situation source",
			"mode and control status: control status", "mode and control status: local or central",
		},
		"the document gives it no range": {
			"cycle counters: base cycle counter", "cycle counters: plan cycle counter", "stages: current stage", "stages: next stage",
		},
		"the document does not list its values, so none is written or judged": {
			"annual tables: annual function", "annual tables: for year", "timetables: timetable function", "group configuration: signal type",
			"calendar: daylight saving", "calendar: long Saturday", "calendar: special days",
			"calendar: daylight saving begin x", "calendar: daylight saving begin y", "calendar: daylight saving begin z",
			"calendar: daylight saving end x", "calendar: daylight saving end y", "calendar: daylight saving end z",
			"plan configuration: plan type", "plan configuration: start-up stage", "plan configuration: rest stage", "plan configuration: shutdown stage",
			"plan group configuration: sequence logic", "plan group configuration: stage logic number", "plan group configuration: start/stop order mode",
		},
	} {
		for _, name := range names {
			reasons[name] = reason
		}
	}
	return reasons
}()

var spansByRegister = sync.OnceValue(func() [][]harness.Span {
	all := make([][]harness.Span, reference.ReadMap.Size())
	for register := range all {
		block := reference.ReadMap.At(uint16(register))
		title := block.Title
		if slices.Index(reference.ReadMap, block) <= int(reference.PlanLog) {
			title = "logs"
		}
		for _, cell := range block.Cells(uint16(register)) {
			span := harness.Span{Name: title + ": " + string(cell.Name), Size: 2}
			if cell.Bits < 16 {
				span.At, span.Size, span.Mask = 1-int(cell.Shift/8), 1, byte(cell.Mask()>>(cell.Shift/8*8))
			}
			all[register] = append(all[register], span)
		}
	}
	return all
})

func spans(_ setting.Values, f modbus.Function, register uint16) []harness.Span {
	if f == modbus.ReadInput {
		return []harness.Span{{Name: "major version", Size: 1}, {Name: "minor version", At: 1, Size: 1}}
	}
	return spansByRegister()[register]
}
