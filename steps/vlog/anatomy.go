package vlog

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"regexp"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/vlog"
)

var anatomy = &harness.Anatomy{
	Running: true,
	New:     func(setting.Values, link.Medium) harness.Dissect { return new(dissector).dissect },
	Free: map[string]string{
		"detector status: values":       "a detector may be occupied or free, and a change may show only in the next status",
		"phase status: values":          "other defined steps and flags, of a buffer that cannot be seen from outside",
		"program status: values":        "another error bit, which only the controller knows the truth of",
		"wanted program status: values": "another error bit, which only the application knows the truth of",
		"phase timing: mask":            "its top bit has no meaning, and fields of one size may stand for each other",
		"phase timing: state":           "another of the defined states; the profile that says which fits a signal is not at hand",
		"phase timing: times":           "they are predictions, and all ones stands for unknown",
		"header: system code":           "the road authority chooses it",
		"information: id":               "the road authority chooses it, and real ones differ from the system code",
		"time correction: time of day":  "a second off is within the silence that a stream may have",
	},
}

// A dissector takes an ASCII stream apart, and the reply that may follow it in one output.
type dissector struct {
	// sent and altered run over the messages before and after alteration. A CRC is linear, so
	// their difference is what a checksum must change by, wherever the stream was joined.
	sent, altered vlog.CRC
}

var replyFields = map[string]*regexp.Regexp{
	"VLOGVER: version":    regexp.MustCompile(`^VLOG versie ([\d.]+)`),
	"VLOGCFG: version":    regexp.MustCompile(`^\*{4} VLOGCFG / versie ([\d.]+)`),
	"dump: version":       regexp.MustCompile(`^\*{4} VLOG(?:ASCII|BIN) / versie ([\d.]+)`),
	"header: command":     regexp.MustCompile(`^\*{4} (VLOG[A-Z]+)`),
	"header: system code": regexp.MustCompile(`^\*{4} .* / (\w+) \*`),
	"footer":              regexp.MustCompile(`(EINDE VLOG[A-Z]+)`),
	"VLOGCLEAR: reply":    regexp.MustCompile(`^(buffer gewist)`),
}

func (d *dissector) dissect(_, output []byte) (body []byte, fields []harness.Span, seal func([]byte) []byte) {
	var messages [][]byte
	for {
		line, rest, ended := bytes.Cut(output, []byte("\r\n"))
		raw, err := hex.AppendDecode(nil, line)
		if !ended || err != nil || len(raw) == 0 {
			break
		}
		for _, span := range messageFields(raw) {
			span.At += len(body)
			fields = append(fields, span)
		}
		messages, body, output = append(messages, raw), append(body, raw...), rest
	}
	if len(output) > 0 {
		for name, pattern := range replyFields {
			if at := pattern.FindSubmatchIndex(output); at != nil {
				fields = append(fields, harness.Span{Name: name, At: len(body) + at[2], Size: at[3] - at[2], Text: true})
			}
		}
	}
	return append(body, output...), fields, func(body []byte) (out []byte) {
		for _, sent := range messages {
			out, body = vlog.ASCII.Append(out, d.reseal(sent, body[:len(sent)])), body[len(sent):]
		}
		return append(out, body...)
	}
}

// reseal keeps a checksum as right as it was for the messages as they were altered.
func (d *dissector) reseal(sent, altered []byte) []byte {
	if t := vlog.Type(sent[0]); t == vlog.Checksum || t == vlog.RealtimeChecksum {
		crc := altered[len(altered)-2:]
		binary.BigEndian.PutUint16(crc, binary.BigEndian.Uint16(crc)^uint16(d.sent^d.altered))
	}
	d.sent, d.altered = d.sent.Add(sent), d.altered.Add(altered)
	return altered
}

// messageFields covers the types that the fake sends by itself.
func messageFields(raw []byte) (fields []harness.Span) {
	t := vlog.Type(raw[0])
	add := func(name string, at, size int, mask byte) {
		if at+size <= len(raw) {
			fields = append(fields, harness.Span{Name: name, At: at, Size: size, Mask: mask})
		}
	}
	add("type", 0, 1, 0)
	switch t {
	case vlog.TimeReference, vlog.TimeCorrection:
		add(t.String()+": date", 1, 4, 0)
		add(t.String()+": time of day", 5, 3, 0)
	case vlog.Information:
		add("information: version", 1, 3, 0)
		fields = append(fields, harness.Span{Name: "information: id", At: 4, Size: len(bytes.TrimRight(raw[4:], " ")), Text: true})
	case vlog.Checksum:
		add("checksum: CRC", 1, 2, 0)
	case vlog.RealtimeChecksum:
		add("real-time checksum: delta time", 2, 1, 0xF0)
		add("real-time checksum: CRC", 3, 2, 0)
	case vlog.ConfigurationLine:
		add("configuration line: part", 1, 1, 0xC0)
		add("configuration line: number", 2, 1, 0)
		fields = append(fields, harness.Span{Name: "configuration line: text", At: 3, Size: len(raw) - 3, Text: true})
	default:
		elementFields(t, len(raw), add)
	}
	return fields
}

func elementFields(t vlog.Type, size int, add func(name string, at, size int, mask byte)) {
	const statusData, changeData = 4, 3
	if t.IsStatus() {
		add("status: delta time", 1, 1, 0)
		add("status: count", 3, 1, 0)
		add(t.String()+": values", statusData, size-statusData, 0)
		return
	}
	add("change: delta time", 1, 1, 0)
	add("change: count", 2, 1, 0x0F)
	switch t {
	case vlog.TimingChange:
		for i, name := range []string{"group", "number of events", "mask", "state"} {
			add("phase timing: "+name, changeData+i, 1, 0)
		}
		add("phase timing: times", changeData+4, size-changeData-4, 0)
	case vlog.DetectorChange, vlog.SignalChange, vlog.PhaseChange:
		step := 2
		if t == vlog.PhaseChange {
			step = 3
		}
		for at := changeData; at < size; at += step {
			add(t.String()+": index", at, 1, 0)
			add(t.String()+": value", at+step-1, 1, 0x0F)
		}
	default:
		add(t.String()+": elements", changeData, size-changeData, 0)
	}
}
