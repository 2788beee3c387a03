package recording

import (
	"errors"
	"fmt"
	"io"

	"github.com/roadworthy/roadworthy/reference/vlog"
)

// A Cursor reads a series from start to end.
type Cursor struct {
	vlog.Reader
	rest   []*File
	file   *File
	source io.Closer
	config *vlog.Config
}

// Open returns a cursor before the first message.
func (s *Series) Open() *Cursor { return &Cursor{rest: s.Files} }

// Next is [vlog.Reader.Next] across the files. An error that ends the reading names its file.
func (c *Cursor) Next() (*vlog.Message, error) {
	for {
		if c.source == nil {
			if err := c.advance(); err != nil {
				return nil, err
			}
		}
		m, err := c.Reader.Next()
		if err == nil {
			return m, nil
		}
		if _, damaged := errors.AsType[*vlog.Damage](err); damaged {
			return nil, err
		}
		if c.config = c.Config(); !errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("%s: %w", c.file.Path, err)
		}
		c.Close()
	}
}

func (c *Cursor) advance() error {
	if len(c.rest) == 0 {
		return io.EOF
	}
	c.file, c.rest = c.rest[0], c.rest[1:]
	source, err := c.file.content()
	if err != nil {
		return fmt.Errorf("%s: %w", c.file.Path, err)
	}
	if c.source = source; c.file.Config != nil {
		c.config = c.file.Config
	}
	c.Reset(source)
	return nil
}

// File returns the file of the last message.
func (c *Cursor) File() *File { return c.file }

// Config returns the configuration in force, from a file of its own or from text among the data. It may be nil.
func (c *Cursor) Config() *vlog.Config {
	if own := c.Reader.Config(); own != nil {
		return own
	}
	return c.config
}

// Close releases the open file.
func (c *Cursor) Close() {
	if c.source != nil {
		_ = c.source.Close() // it was only read
		c.source = nil
	}
}
