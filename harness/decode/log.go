package decode

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/roadworthy/roadworthy/harness/textfile"
)

// An Entry is a message of a log, with when and where it stands.
type Entry struct {
	Time   string `json:"time,omitempty"`
	Device string `json:"device,omitempty"`
	Type   int    `json:"type"`
	Message
	File  string `json:"file"`
	Place string `json:"place"`
	Hex   string `json:"hex"`
}

// A LogFunc decodes a log of any size from the arguments of the decode command. It calls
// damaged for each part that it skips, and stops at the first error of emit.
type LogFunc func(args []string, stdin io.Reader, emit func(Entry) error, damaged func(error)) error

// Form is a way to print entries.
type Form uint8

// The forms.
const (
	Text      Form = iota // a line for each entry
	JSONLines             // an object for each entry
	CSV                   // a row for each field
)

// A LogWriter prints entries. It buffers them until Flush.
type LogWriter struct {
	form    Form
	out     *bufio.Writer
	json    *json.Encoder
	csv     *csv.Writer
	started bool
	device  string
}

// NewLogWriter returns a writer in that form.
func NewLogWriter(w io.Writer, form Form) *LogWriter {
	out := bufio.NewWriter(w)
	return &LogWriter{form: form, out: out, json: json.NewEncoder(out), csv: csv.NewWriter(out)}
}

// Write prints an entry.
func (w *LogWriter) Write(e Entry) error {
	switch w.form {
	case JSONLines:
		return w.json.Encode(e)
	case CSV:
		return w.rows(e)
	default:
		return w.line(e)
	}
}

func oneLine(text string) string { return strings.ReplaceAll(textfile.Printable(text), "\n", `\n`) }

func (w *LogWriter) line(e Entry) error {
	var b strings.Builder
	if e.Time != "" {
		b.WriteString(e.Time + "  ")
	}
	b.WriteString(e.Summary)
	for i, f := range e.Fields {
		b.WriteString([...]string{"  ", "; "}[min(i, 1)] + f.Name + ": " + f.Value)
	}
	text := oneLine(b.String()) + "\n"
	if e.Device != w.device {
		w.device, text = e.Device, "# "+oneLine(e.Device)+"\n"+text
	}
	_, err := w.out.WriteString(text)
	return err
}

func (w *LogWriter) rows(e Entry) error {
	var err error
	if !w.started {
		w.started, err = true, w.csv.Write([]string{"device", "time", "type", "message", "name", "value"})
	}
	if len(e.Fields) == 0 {
		e.Fields = []Field{{}}
	}
	for i := 0; i < len(e.Fields) && err == nil; i++ {
		err = w.csv.Write([]string{cell(e.Device), cell(e.Time), strconv.Itoa(e.Type), e.Summary, cell(e.Fields[i].Name), cell(e.Fields[i].Value)})
	}
	return err
}

// cell keeps a spreadsheet from taking text for a formula.
func cell(text string) string {
	if text != "" && strings.IndexByte("=+-@\t", text[0]) >= 0 {
		if _, err := strconv.ParseFloat(text, 64); err != nil {
			text = "'" + text
		}
	}
	return oneLine(text)
}

// Flush writes what is buffered.
func (w *LogWriter) Flush() error {
	w.csv.Flush()
	return w.out.Flush()
}
