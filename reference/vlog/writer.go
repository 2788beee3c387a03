package vlog

import "io"

const (
	stx = 0x02
	etx = 0x03
	syn = 0x16
)

// Framing is how messages are told apart.
type Framing uint8

// The framings.
const (
	// ASCII is a line of hex digits for each message.
	ASCII Framing = iota
	// Binary ends each message with SYN, and doubles a SYN within it.
	Binary
	// Block is Binary between STX and ETX, which are doubled too. Dumps before 3.0.0 have it.
	Block
)

func (f Framing) String() string { return word([]string{"ascii", "binary", "block"}, uint16(f)) }

// Append appends one message in this framing.
func (f Framing) Append(dst, raw []byte) []byte {
	const digits = "0123456789ABCDEF"
	if f == ASCII {
		for _, b := range raw {
			dst = append(dst, digits[b>>4], digits[b&0xF])
		}
		return append(dst, '\r', '\n')
	}
	for _, b := range raw {
		if dst = append(dst, b); f.doubles(b) {
			dst = append(dst, b)
		}
	}
	return append(dst, syn)
}

func (f Framing) doubles(b byte) bool { return b == syn || f == Block && (b == stx || b == etx) }

// A Writer writes messages, each with one call to the writer below it.
type Writer struct {
	// BareLF ends ASCII lines without the CR that the specification asks for.
	BareLF bool

	w          io.Writer
	framing    Framing
	raw, frame []byte
	open       bool // a block has been started
}

// NewWriter returns a writer in that framing.
func NewWriter(w io.Writer, framing Framing) *Writer { return &Writer{w: w, framing: framing} }

// Write writes m as it is. See [CRC.Seal] for filling in checksums.
func (w *Writer) Write(m *Message) (err error) {
	if w.raw, err = m.AppendBinary(w.raw[:0]); err != nil {
		return err
	}
	if w.frame = w.frame[:0]; w.framing == Block && !w.open {
		w.frame, w.open = append(w.frame, stx), true
	}
	if w.frame = w.framing.Append(w.frame, w.raw); w.framing == ASCII && w.BareLF {
		w.frame = append(w.frame[:len(w.frame)-2], '\n')
	}
	_, err = w.w.Write(w.frame)
	return err
}

// Close ends a block, if one was started. It leaves the writer below it open.
func (w *Writer) Close() error {
	if !w.open {
		return nil
	}
	w.open = false
	_, err := w.w.Write([]byte{etx})
	return err
}
