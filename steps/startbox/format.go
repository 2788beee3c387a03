package startbox

import (
	"fmt"
	"slices"

	fakes "github.com/roadworthy/roadworthy/fakes/startbox"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/startbox"
)

var format = &decode.Format{
	Name:     "startbox",
	Summary:  "start numbers and pulses, as the timing PC reads them",
	Settings: setting.Specs{fakes.Code},
	New: func(v setting.Values, _ link.Medium) decode.Func {
		return (&decoder{code: fakes.Code.Get(v)}).decode
	},
}

// A decoder remembers a first byte, since the second comes only after a pulse.
type decoder struct {
	code  startbox.BoxCode
	first []byte
}

func (d *decoder) decode(direction link.Direction, data []byte) (messages []decode.Message, err error) {
	for i, b := range data {
		switch {
		case startbox.IsPulse(b):
			if messages = append(messages, decode.Message{Summary: startbox.Pulse(b).String()}); b == byte(startbox.Reset) {
				d.first = nil
			}
		case d.first != nil:
			c := startbox.Copy{d.first[0], b}
			d.first = nil
			n, err := c.Number()
			if err != nil {
				return messages, fmt.Errorf("byte %d: %s is no start number: %w", i, decode.Hex(c[:]), err)
			}
			m := decode.Message{Summary: "start number " + n.String()}
			m.Add("number", "%s", n)
			m.Add("box code", "%s", c.Code())
			messages = append(messages, m)
		case direction != "" && (startbox.Copy{b}).Code() != d.code: // traffic may be shown from the middle of a request
			messages = append(messages, decode.Message{Summary: fmt.Sprintf("no first byte of box %s; as a second, hundreds %X and tens %X", d.code, startbox.Translate(b>>4), startbox.Translate(b))})
		default:
			if d.first = []byte{b}; !slices.ContainsFunc(data[i+1:], func(b byte) bool { return b != byte(startbox.OK) }) || data[i+1] == byte(startbox.Reset) {
				m := decode.Message{Summary: "first byte of a start number"}
				m.Add("units", "%X", startbox.Translate(b>>4))
				m.Add("box code", "%s", startbox.Copy{b}.Code())
				messages = append(messages, m)
			}
		}
	}
	return messages, nil
}

var (
	boxAnatomy     = anatomy("echo of the ")
	programAnatomy = anatomy("")
)

// anatomy counts the bytes since the last reset, to tell the two copies apart.
func anatomy(pulsePrefix string) *harness.Anatomy {
	return &harness.Anatomy{New: func(setting.Values, link.Medium) harness.Dissect {
		count := 0
		return func(_, output []byte) (body []byte, spans []harness.Span, seal func([]byte) []byte) {
			for i, b := range output {
				if startbox.IsPulse(b) {
					if spans = append(spans, harness.Span{Name: pulsePrefix + startbox.Pulse(b).String(), At: i, Size: 1}); b == byte(startbox.Reset) {
						count = 0
					}
					continue
				}
				which, names := []string{"first copy: ", "second copy: "}[count/2%2], [][]string{{"units", "box code"}, {"hundreds", "tens"}}[count%2]
				spans = append(spans, harness.Span{Name: which + names[0], At: i, Size: 1, Mask: 0xF0}, harness.Span{Name: which + names[1], At: i, Size: 1, Mask: 0x0F})
				count++
			}
			return slices.Clone(output), spans, func(body []byte) []byte { return body }
		}
	}}
}
