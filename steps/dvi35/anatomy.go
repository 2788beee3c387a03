package dvi35

import (
	"maps"
	"slices"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/dvi35"
)

// A field is the bytes from first to last, by the documents' numbers.
type field struct {
	name        string
	first, last int
}

var (
	shortStatus = []field{{"plan", 11, 11}, {"status", 12, 12}, {"second", 13, 13}, {"occupancy", 14, 35}, {"signals", 36, 54}, {"presence", 55, 57}, {"stage", 59, 59}}
	longStatus  = []field{{"plan", 11, 11}, {"status", 13, 13}, {"status of node 2", 14, 14}, {"second", 15, 15}, {"hour", 17, 17}, {"minute", 18, 18}, {"date", 20, 22},
		{"day of the week", 23, 23}, {"signals", 39, 57}, {"presence", 58, 60}, {"stage", 61, 61}, {"detector faults", 65, 67}}
	fields = map[dvi35.ID][]field{
		dvi35.IDCommand: {{"plan", 11, 11}, {"status", 13, 13}},
		dvi35.IDJournal: {{"entry number", 11, 11}, {"entry time", 12, 16}, {"entry event", 17, 29}},
		dvi35.IDUpload:  {{"uploaded plan", 11, 11}, {"block number", 12, 12}, {"block size", 13, 13}, {"parameters", 14, 63}},
		dvi35.IDGaps:    {{"gap detector", 11, 11}, {"number of gaps", 12, 12}, {"gap times", 13, 28}},
	}
	countFields = map[dvi35.Type][]field{
		dvi35.A: {{"interval", 11, 11}, {"count time", 12, 17}, {"number of detectors", 18, 18}, {"counted detector", 19, 19}, {"count", 20, 20}, {"counted occupancy", 21, 21}},
		dvi35.B: {{"counted detector", 13, 13}, {"count", 14, 14}, {"counted occupancy", 15, 15}},
	}
)

const others = "the bytes of detectors that the rig does not switch, of which nothing else tells the state"

var (
	freeInBoth = map[string]string{
		"counted occupancy": "still a percentage, of a time that the rig does not fill",
		"entry event":       "the documents do not list the events",
		"entry number":      "the documents do not say how entries are numbered",
		"entry time":        "still a real time, of an event that the test did not cause",
		"presence":          others,
		"second":            "it still runs, and nothing else tells where the cycle is",
		"stage":             "the documents do not say how stages are numbered",
	}
	free = map[dvi35.Type]map[string]string{
		dvi35.A: freeWith(map[string]string{"count time": "a second off is within what can be told", "occupancy": others}),
		dvi35.B: freeWith(map[string]string{
			"day of the week": "the document does not say where the week starts", "detector faults": others,
			"status of node 2": "the police door and the second node's lamps, which the rig does not work",
		}),
	}
)

func freeWith(own map[string]string) map[string]string {
	maps.Copy(own, freeInBoth)
	return own
}

// anatomy names the fields of single frames. The body is from the control byte to the last of the data.
func anatomy(typeOf func(setting.Values) dvi35.Type, free map[string]string) *harness.Anatomy {
	const control = 5
	seal := func(body []byte) []byte {
		return dvi35.Frame{Control: dvi35.Control(body[0]), Address: body[1], Data: body[2:]}.Append(nil)
	}
	return &harness.Anatomy{Free: free, New: func(v setting.Values, _ link.Medium) harness.Dissect {
		return func(_, output []byte) ([]byte, []harness.Span, func([]byte) []byte) {
			f, size, err := dvi35.Cut(output)
			if err != nil || size != len(output) || f.Single {
				return nil, nil, nil
			}
			spans := []harness.Span{{Name: "function", Size: 1, Mask: 0x0F}, {Name: "address", At: 1, Size: 1}}
			if m, err := typeOf(v).Parse(f.Data); err == nil {
				for _, field := range append(fieldsOf(typeOf(v), m), field{"id", 10, 10}) {
					spans = append(spans, harness.Span{Name: field.name, At: field.first - control, Size: field.last - field.first + 1})
				}
			}
			return append([]byte{byte(f.Control), f.Address}, f.Data...), spans, seal
		}
	}}
}

func fieldsOf(t dvi35.Type, m dvi35.Message) []field {
	list := fields[m.ID()]
	switch status, isStatus := m.(*dvi35.Status); {
	case isStatus && status.Form == dvi35.IDStatus:
		list = shortStatus
	case isStatus:
		list = longStatus
	case m.ID() == dvi35.IDCounts:
		list = countFields[t]
	}
	return slices.Clone(list)
}
