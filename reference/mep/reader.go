package mep

import "fmt"

// A reader takes values off the front of data. After its first error it gives zeros.
type reader struct {
	data []byte
	at   int
	err  error
}

func (r *reader) more() bool { return r.err == nil && r.at < len(r.data) }

func (r *reader) failf(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("byte %d: %s", r.at, fmt.Sprintf(format, args...))
	}
}

func (r *reader) take(n int, what string) []byte {
	if left := len(r.data) - r.at; n < 0 || n > left {
		r.failf("%s needs %d bytes, and %d are left", what, n, left)
	}
	if r.err != nil || n == 0 {
		return nil
	}
	r.at += n
	return r.data[r.at-n : r.at : r.at]
}

func (r *reader) byte(what string) byte     { return byte(unsigned(r.take(1, what))) }
func (r *reader) uint16(what string) uint16 { return uint16(unsigned(r.take(2, what))) }
func (r *reader) uint32(what string) uint32 { return uint32(unsigned(r.take(4, what))) }

// sized reads a length of two bytes, and then that many.
func (r *reader) sized(what string) []byte { return r.take(int(r.uint16("the length")), what) }

// finish returns the first error, or one for bytes that were not read.
func (r *reader) finish() error {
	if r.more() {
		r.failf("%d bytes follow the end", len(r.data)-r.at)
	}
	return r.err
}

func unsigned(data []byte) (n int64) {
	for _, b := range data {
		n = n<<8 | int64(b)
	}
	return n
}
