package cli

import (
	"context"
	"io"
)

// interruptible returns a reader of source that gives up when ctx ends, though the pipe stays
// silent. It calls waiting before each read.
func interruptible(ctx context.Context, source io.Reader, waiting func()) io.Reader {
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	return &lazyPipe{PipeReader: r, waiting: waiting, start: func() {
		_, err := io.Copy(w, source)
		w.CloseWithError(err)
	}}
}

// lazyPipe leaves its source alone until it is read.
type lazyPipe struct {
	*io.PipeReader
	start, waiting func()
}

func (p *lazyPipe) Read(buf []byte) (int, error) {
	if p.start != nil {
		go p.start()
		p.start = nil
	}
	p.waiting()
	return p.PipeReader.Read(buf)
}
