package mep

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"sync"
)

// zipOverhead is more than gzip adds to a frame's worth of data that does not compress.
const zipOverhead = 64

// ErrExpansion reports gzip data that holds more than its reader would take.
var ErrExpansion = errors.New("the gzip data expands too far")

// A gzip writer is about a megabyte, too much to make for each part.
var zippers = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

// Zip compresses the data of a part. No data stays no data, as nice-start and nice-end need.
func Zip(data []byte) []byte {
	if len(data) == 0 {
		return nil
	}
	var out bytes.Buffer
	w := zippers.Get().(*gzip.Writer)
	defer zippers.Put(w)
	w.Reset(&out)
	_, _ = w.Write(data) // a buffer takes everything
	_ = w.Close()
	return out.Bytes()
}

// Unzip undoes [Zip], for at most limit bytes.
func Unzip(data []byte, limit int) ([]byte, error) {
	if len(data) == 0 {
		return nil, nil
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(r, int64(limit)+1))
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("not gzip: %w", err)
	case len(data) > limit:
		return nil, fmt.Errorf("%w: past %d bytes", ErrExpansion, limit)
	}
	return data, nil
}
