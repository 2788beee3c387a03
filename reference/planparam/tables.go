package planparam

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// secondBlock is the number of Inbar's first parameter.
const secondBlock = 51

// A builder numbers parameters in the order in which they are added.
type builder struct {
	Table
	next int
}

func (b *builder) add(name string, unit Unit) *Parameter {
	b.Parameters = append(b.Parameters, Parameter{Name: name, Number: b.next, Unit: unit, Most: 255})
	b.next++
	return &b.Parameters[len(b.Parameters)-1]
}

func (b *builder) series(name string, n int, unit Unit) []Parameter {
	for i := range n {
		b.add(fmt.Sprint(name, i+1), unit)
	}
	return b.Parameters[len(b.Parameters)-n:]
}

// stages adds the minimums of n stages, and then their maximums.
func (b *builder) stages(kind string, n int) {
	for i, least := 0, b.series(kind+"Min", n, Seconds); i < n; i++ {
		least[i].Within = fmt.Sprint(kind, "Max", i+1)
	}
	b.series(kind+"Max", n, Seconds)
}

// Inbar returns the table of the Inbar planning tool: parameters 51 to 150.
func Inbar() *Table {
	b := builder{Table{Name: "inbar"}, secondBlock}
	b.add("GreenWaveOffset", Seconds)
	b.add("PedMaxRed", Seconds)
	b.add(CycleTime, Seconds)
	b.add("StructureNo", Number)
	b.add("IsCrossMaster", Number).Most = 2
	b.stages("Simple", 15)
	b.stages("Complex", 10)
	b.series("ComplexExtraMax", 10, Seconds)
	b.series("ReqCumDuration", 5, Seconds)
	b.series("CumPeriod", 5, TenSeconds)
	b.series("VehMaxRed", 5, Seconds)
	b.series("PTDirectionPriority", 3, Number)
	b.series("PlatoonPriorityFactor", 3, Number)
	b.series("AssumedTimeToTarget", 6, Seconds)
	b.series("DesiredHeadway", 5, Seconds)
	b.add("ProgPriorityType", Number)
	for _, name := range []string{"GapSet", "ModeSet"} {
		p := b.add(name, Number)
		p.Least, p.Most = 1, 4
	}
	return &b.Table
}

// InbarDetectors returns Inbar's detector program: four sets of a gap and a mode for 25 detectors.
func InbarDetectors() *Table {
	b := builder{Table{Name: "inbar-detectors"}, 1}
	for set := 1; set <= 4; set++ {
		b.series(fmt.Sprintf("GapSet%dDetector", set), 25, Number)
		b.series(fmt.Sprintf("ModeSet%dDetector", set), 25, Number)
	}
	return &b.Table
}

// lisaSize is the number of LISA's parameters.
const lisaSize = 100

// lisa returns the table of the LISA planning tool. It gives an order but no numbers,
// and no unit for rows 71 to 93: the times among them are taken as seconds, like Inbar's.
func lisa(first int) *Table {
	b := builder{Table{Name: "lisa"}, first}
	b.add("GreenWaveOffset", Seconds)
	b.add("PedMaxRed", Seconds)
	b.add(CycleTime, Seconds).Mandatory = true
	b.add("StructureNo", Number).Mandatory = true
	b.add("IsMaster", Number).Most = 1
	b.stages("Simple", 10)
	b.stages("Complex", 15)
	b.series("ComplexExtra", 15, Seconds)
	b.series("ReqCumDuration", 3, Seconds)
	b.series("VehMaxRed", 3, Seconds)
	b.series("QueueMinOccup", 2, Seconds)
	b.series("QueueDeletionTime", 2, Seconds)
	b.series("QueueMaxOccup", 2, Seconds)
	for i := range 4 {
		b.add(fmt.Sprint("PTDirectionPriority", i+1), Number).Most = 1
	}
	b.add("PTPriorityFlag", Number).Most = 2
	b.series("AssumedTimeDL", 3, Seconds)
	b.series("AssumedTimeDP", 3, Seconds)
	b.add("PreviousBuses", Number)
	b.add("StatError", Number)
	b.next += 3 // reserved
	// LISA gives the sets no range. The central's detector program has four, and 0 is none.
	b.add("GapSet", Number).Most = 4
	b.add("ModeSet", Number).Most = 4
	return &b.Table
}

// jnet holds the forms of JNet's names. What is captured stands for a stage or a movement.
var jnet = []struct {
	name   *regexp.Regexp
	unit   Unit
	most   uint8
	within string
}{
	{regexp.MustCompile(`^(DesignVer|ParmVer)$`), Number, 255, ""},
	{regexp.MustCompile(`^PeakHourFlag$`), Number, 1, ""},
	{regexp.MustCompile(`^(OperMode|(Dm|Ex|Ped)_\w+)$`), Number, 2, ""},
	{regexp.MustCompile(`^GT_Min((Spec)?_\w+_(EndTime|Duration))$`), Seconds, 255, "GT_Max${1}"},
	{regexp.MustCompile(`^TGM_(\w+)_Min$`), Seconds, 255, "TGM_${1}_Max"},
	{regexp.MustCompile(`^(D[LP])_ETA_PT_(\w+)$`), Seconds, 255, "${1}_MaxETA_PT_${2}"},
	{regexp.MustCompile(`^(LcMax|CycleTime|GreWavOffset|CT_Qmin|GBL|Sec|X([1-9]|1[0-4]))$`), Seconds, 255, ""},
	{regexp.MustCompile(`^(GT_(Max|MaxSpec|Comf)_\w+_(EndTime|Duration)|GT_Need_\w+|TGM_\w+_Max|DQ_ETA_\w+|D[LPMS]_MaxETA_PT_\w+)$`), Seconds, 255, ""},
}

func jnetParameter(name string) (Parameter, bool) {
	for _, form := range jnet {
		if form.name.MatchString(name) {
			return Parameter{Name: name, Unit: form.unit, Most: form.most, Within: form.name.ReplaceAllString(name, form.within)}, true
		}
	}
	return Parameter{}, false
}

// Parse returns the table that text names:
//
//	inbar
//	inbar-detectors
//	lisa                       from parameter 51, as Inbar
//	lisa:1                     from parameter 1
//	jnet:CycleTime=4,LcMax=3   JNet gives no places, so each name comes with its number
func Parse(text string) (*Table, error) {
	switch name, rest, _ := strings.Cut(text, ":"); {
	case text == "inbar":
		return Inbar(), nil
	case text == "inbar-detectors":
		return InbarDetectors(), nil
	case text == "lisa":
		return lisa(secondBlock), nil
	case name == "lisa":
		first, err := strconv.Atoi(rest)
		if last := Size - lisaSize + 1; err != nil || first < 1 || first > last {
			return nil, fmt.Errorf("LISA's first parameter is a number from 1 to %d, not %.20q", last, rest)
		}
		return lisa(first), nil
	case name == "jnet":
		return parseJNet(rest)
	}
	return nil, fmt.Errorf("%.40q is no table; want inbar, inbar-detectors, lisa, lisa:FIRST or jnet:NAME=NUMBER,…", text)
}

func parseJNet(list string) (*Table, error) {
	t := &Table{Name: "jnet"}
	for pair := range strings.SplitSeq(list, ",") {
		name, number, _ := strings.Cut(strings.TrimSpace(pair), "=")
		p, known := jnetParameter(name)
		if !known {
			return nil, fmt.Errorf("%.40q is no JNet parameter; list them as in jnet:CycleTime=4,GT_Min_A_Duration=11", name)
		}
		var err error
		if p.Number, err = strconv.Atoi(number); err != nil || p.Number < 1 || p.Number > Size {
			return nil, fmt.Errorf("%s needs a number from 1 to %d, not %.20q", name, Size, number)
		}
		if other, taken := t.find(func(o Parameter) bool { return o.Name == name || o.Number == p.Number }); taken {
			return nil, fmt.Errorf("%s=%d clashes with %s=%d", name, p.Number, other.Name, other.Number)
		}
		t.Parameters = append(t.Parameters, p)
	}
	return t, nil
}
