package vlog_test

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/roadworthy/roadworthy/reference/vlog"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

func joined(tb testing.TB, pattern string) []byte {
	tb.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		tb.Fatal("no files at", pattern, err)
	}
	var all []byte
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		all = append(all, data...)
	}
	return all
}

func each(tb testing.TB, data []byte, f func(*vlog.Reader, *vlog.Message)) {
	tb.Helper()
	for r := vlog.NewReader(bytes.NewReader(data)); ; {
		m, err := r.Next()
		if errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			tb.Fatal(err)
		}
		f(r, m)
	}
}

func rewrite(tb testing.TB, data []byte, framing vlog.Framing, bareLF bool) []byte {
	tb.Helper()
	var out bytes.Buffer
	w := vlog.NewWriter(&out, framing)
	w.BareLF = bareLF
	each(tb, data, func(_ *vlog.Reader, m *vlog.Message) {
		if err := w.Write(m); err != nil {
			tb.Fatal(err)
		}
	})
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

type totals struct {
	Messages int
	Types    map[vlog.Type]int
	CRC      struct{ Checked, Failed int }
}

// The expected counts come from a separate decoder.
func TestRealFiles(t *testing.T) {
	var expected map[string]totals
	if err := json.Unmarshal(joined(t, testenv.Data(t, "vlog", "expected.json")), &expected); err != nil || len(expected) == 0 {
		t.Fatal(err)
	}
	for name, want := range expected {
		pattern := testenv.Data(t, "vlog", name)
		if filepath.Ext(name) == "" {
			pattern = filepath.Join(pattern, "*.vlg")
		}
		data := joined(t, pattern)
		got := totals{Types: map[vlog.Type]int{}}
		var crc vlog.CRC
		each(t, data, func(r *vlog.Reader, m *vlog.Message) {
			if m.Type == vlog.Checksum {
				if got.Types[m.Type] > 0 {
					if got.CRC.Checked++; crc != m.CRC {
						got.CRC.Failed++
					}
				}
				crc = m.CRC
			}
			crc = crc.Add(r.Raw())
			got.Messages++
			got.Types[m.Type]++
		})
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
		bareLF := !bytes.Contains(data, []byte("\r"))
		for _, via := range []vlog.Framing{vlog.ASCII, vlog.Binary, vlog.Block} {
			if !bytes.Equal(rewrite(t, rewrite(t, data, via, false), vlog.ASCII, bareLF), data) {
				t.Errorf("%s is not the same after a trip through %s", name, via)
			}
		}
	}
}

// BenchmarkDecode gives the time of typed decoding as a multiple of merely undoing the hex.
func BenchmarkDecode(b *testing.B) {
	data := joined(b, filepath.Join(testenv.Data(b, "vlog", "street"), "*", "*.vlg"))
	var typed, plain time.Duration
	var messages int
	r, raw := vlog.NewReader(nil), make([]byte, vlog.MaxMessage)
	b.ReportAllocs()
	for b.Loop() {
		start := time.Now()
		for lines := bufio.NewScanner(bytes.NewReader(data)); lines.Scan(); {
			if _, err := hex.Decode(raw, lines.Bytes()); err != nil {
				b.Fatal(err)
			}
		}
		between := time.Now()
		r.Reset(bytes.NewReader(data))
		for _, err := r.Next(); err == nil; _, err = r.Next() {
			messages++
		}
		plain, typed = plain+between.Sub(start), typed+time.Since(between)
	}
	b.ReportMetric(float64(typed)/float64(plain), "×hex")
	b.ReportMetric(float64(typed)/float64(messages), "ns/message")
}
