// Package decode is the common form of decoded traffic, for reports and the decode command.
package decode

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/harness/textfile"
)

// A Field is one named value of a message.
type Field struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Message is one frame in words.
type Message struct {
	Summary string  `json:"summary"`
	Fields  []Field `json:"fields,omitempty"`
}

// Add appends a field.
func (m *Message) Add(name, format string, args ...any) {
	m.Fields = append(m.Fields, Field{Name: name, Value: fmt.Sprintf(format, args...)})
}

// A Func decodes the frames in data, which the tester sent or received; the direction
// is empty if it is not known. It may remember earlier calls, to explain a reply by its
// request. With an error it still returns the messages before the damage.
type Func func(direction link.Direction, data []byte) ([]Message, error)

// A Format is a protocol that can be decoded.
type Format struct {
	Name     string
	Summary  string
	Settings setting.Specs
	// Text is set if messages are lines of text, not binary.
	Text bool
	// New starts on one conversation. The medium is empty if it is not known.
	New func(settings setting.Values, medium link.Medium) Func
	// Log, if not nil, is what the decode command uses in place of New.
	Log LogFunc
}

// ParseHex reads bytes in hex as people write them: 0103, 01 03, 01:03 or 0x01, 0x03.
func ParseHex(text string) ([]byte, error) {
	var data []byte
	separator := func(r rune) bool { return unicode.IsSpace(r) || r == ':' || r == ',' || r == '-' }
	for word := range strings.FieldsFuncSeq(text, separator) {
		decoded, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(word), "0x"))
		if err != nil {
			return nil, fmt.Errorf("byte %d: %.20q is not pairs of hex digits", len(data)+len(decoded), word)
		}
		data = append(data, decoded...)
	}
	return data, nil
}

// Hex writes bytes as 01 03 00, cut short after 64 of them.
func Hex(data []byte) string {
	const most = 64
	if len(data) > most {
		return fmt.Sprintf("% X … (%d bytes)", data[:most], len(data))
	}
	return fmt.Sprintf("% X", data)
}

// Write prints a message for a person, or as one line of JSON.
func Write(w io.Writer, m Message, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(w).Encode(m)
	}
	text := m.Summary + "\n"
	for _, f := range m.Fields {
		text += fmt.Sprintf("  %s: %s\n", f.Name, f.Value)
	}
	_, err := io.WriteString(w, textfile.Printable(text))
	return err
}
