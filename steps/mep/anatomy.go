package mep

import (
	"encoding/binary"
	"strings"

	fakemep "github.com/roadworthy/roadworthy/fakes/mep"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/mep"
)

var anatomy = &harness.Anatomy{
	New: func(settings setting.Values, medium link.Medium) harness.Dissect {
		framing := fakemep.FramingFor(settings, medium)
		return func(_, output []byte) ([]byte, []harness.Span, func([]byte) []byte) { return dissect(framing, output) }
	},
	Free: map[string]string{
		"value: BROKEN_LEDS_MAP":           "any LED may be broken already, and an arrow's map ends in bytes that are not used",
		"value: CLOCK":                     "the clock is read to the second, so a second off is within what can be told",
		"value: COMM_RX":                   "only its increase means anything, since other masters add to it",
		"value: COMM_TX":                   "only its increase means anything, since other masters add to it",
		"value: LEVEL":                     "a counter or a checksum of the vendor's choice; only that it changes means anything",
		"value: REMEMBER_LAST_PUBLICATION": "every value but zero is true",
		"value: TEMP_1":                    "a degree off is within what a rig can set",
		"value: one of a list":             "another of the defined values, and nothing outside the sign shows which one holds",
		"value: other numbers":             "the specification gives them no unit or range",
	},
}

// dissect gives a reply as ADDR DLEN TRANS CMD DATA, whatever its framing.
func dissect(framing mep.Framing, output []byte) (body []byte, fields []harness.Span, seal func([]byte) []byte) {
	const addressSize, statusAt = 2, 7
	frame, size, err := framing.Cut(output)
	reply, damage := mep.ParseReply(frame)
	if err != nil || damage != nil || size != len(output) {
		return nil, nil, nil
	}
	body = mep.PPTP.Append(binary.BigEndian.AppendUint16(nil, uint16(frame.Address)), frame)
	fields = []harness.Span{
		{Name: "DLEN", At: 2, Size: 2}, {Name: "TRANS", At: 4, Size: 2}, {Name: "command", At: 6, Size: 1},
		{Name: "status: error", At: statusAt, Size: 1, Mask: 0x0F},
		{Name: "status: P", At: statusAt, Size: 1, Mask: 0x10}, {Name: "status: F", At: statusAt, Size: 1, Mask: 0x20},
	}
	at := statusAt + 1
	for _, p := range reply.Parts {
		fields = append(fields,
			harness.Span{Name: "part: code", At: at, Size: 2}, harness.Span{Name: "part: offset", At: at + 2, Size: 4},
			harness.Span{Name: "part: error", At: at + 6, Size: 1, Mask: 0x0F}, harness.Span{Name: "part: M", At: at + 6, Size: 1, Mask: 0x10},
			harness.Span{Name: "part: length", At: at + 7, Size: 2})
		if at += datHeader; len(p.Data) > 0 {
			fields = append(fields, harness.Span{Name: "value: " + valueName(reply.Command, p.Code), At: at, Size: len(p.Data)})
		}
		at += len(p.Data)
	}
	if framing == mep.PPTP {
		return body, fields, func(body []byte) []byte { return body[addressSize:] }
	}
	return body, append(fields, harness.Span{Name: "ADDR", Size: addressSize}), func(body []byte) []byte {
		return append(mep.Escape([]byte{mep.STX}, binary.BigEndian.AppendUint16(body, mep.CRC(body))), mep.ETX)
	}
}

// valueName gives a name of its own to each field whose value a scenario relies on.
func valueName(command mep.Command, code mep.Code) string {
	f, _ := mep.Table{}.Field(code)
	if family, found := mep.FamilyOf(code); command == mep.DATZ {
		return "gzip"
	} else if found && family.Holds(code) {
		return "a buffer"
	} else if found {
		return f.Name[strings.LastIndexByte(f.Name, '_')+1:]
	}
	switch _, listed := highest[f.Name]; code {
	case mep.DeviceDescription, mep.Temperature1, mep.CommTX, mep.CommRX, mep.PublicationStatus, mep.BrokenLEDsMap, mep.Clock,
		mep.Brightness1, mep.RememberPublication, mep.TrafficLight1, mep.VisHTMLPages:
		return f.Name
	default:
		if listed {
			return "one of a list"
		} else if f.Type.IsText() {
			return "other text"
		}
		return "other numbers"
	}
}
