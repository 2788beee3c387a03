package rms

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// MaxMessage is the size in bytes beyond which a request or reply is refused.
const MaxMessage = 256 << 10

var (
	// ErrIncomplete reports that more bytes must come.
	ErrIncomplete = errors.New("the HTTP message is not complete")
	errTooLarge   = fmt.Errorf("the HTTP message is over %d KiB", MaxMessage>>10)
)

// A Request is an HTTP request. Its path is escaped.
type Request struct {
	Method, Path string
	Header       http.Header
	Body         []byte
	// Close is set if the connection ends after the reply.
	Close bool
}

// A Reply is an HTTP response.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
	Close  bool
}

// Marshal returns the bytes of r, for a server with that name.
func (r Request) Marshal(host string) []byte {
	return marshal(fmt.Sprintf("%s %s HTTP/1.1\r\nHost: %s", r.Method, r.Path, host), r.Header, r.Body, r.Close, len(r.Body) > 0)
}

// Marshal returns the bytes of r.
func (r Reply) Marshal() []byte {
	return marshal(fmt.Sprintf("HTTP/1.1 %d %s", r.Status, http.StatusText(r.Status)), r.Header, r.Body, r.Close, r.Status != http.StatusNoContent)
}

func marshal(start string, header http.Header, body []byte, closes, sized bool) []byte {
	b := bytes.NewBufferString(start + "\r\n")
	_ = header.Write(b) // a buffer takes everything
	if sized {
		fmt.Fprintf(b, "Content-Length: %d\r\n", len(body))
	}
	if closes {
		b.WriteString("Connection: close\r\n")
	}
	return append(append(b.Bytes(), "\r\n"...), body...)
}

// A prefix is the bytes of a stream so far. It notes whether a reader wanted more.
type prefix struct {
	*bytes.Reader
	starved bool
}

func (p *prefix) Read(b []byte) (int, error) {
	n, err := p.Reader.Read(b)
	p.starved = p.starved || err != nil
	return n, err
}

// verdict says what an error, or an end, means for a message that starts the prefix.
func (p *prefix) verdict(err error) error {
	switch {
	case p.starved && p.Size() >= MaxMessage:
		return errTooLarge
	case p.starved:
		return ErrIncomplete
	case err != nil:
		return fmt.Errorf("not HTTP: %.100s", err.Error())
	}
	return nil
}

func newPrefix(data []byte) (*prefix, *bufio.Reader) {
	p := &prefix{Reader: bytes.NewReader(data[:min(len(data), MaxMessage)])}
	return p, bufio.NewReader(p)
}

// ParseRequest reads the request that data starts with, and returns its length. If only its
// body is incomplete, the rest of it is returned with [ErrIncomplete].
func ParseRequest(data []byte) (r Request, n int, err error) {
	if len(data) > 0 && data[0] == 0x16 {
		return r, 0, errors.New("not HTTP, but the start of TLS")
	}
	p, reader := newPrefix(data)
	parsed, err := http.ReadRequest(reader)
	if err != nil {
		return r, 0, p.verdict(err)
	}
	r = Request{Method: parsed.Method, Path: parsed.URL.EscapedPath(), Header: parsed.Header, Close: parsed.Close}
	if parsed.ContentLength > MaxMessage {
		return r, 0, errTooLarge
	}
	if r.Body, err = io.ReadAll(parsed.Body); err != nil {
		return r, 0, p.verdict(err)
	}
	return r, int(p.Size()) - p.Len() - reader.Buffered(), nil
}

// ParseReply reads the final response that data starts with. ended says that no more will come.
func ParseReply(data []byte, ended bool) (Reply, error) {
	p, reader := newPrefix(data)
	for {
		parsed, err := http.ReadResponse(reader, nil)
		if err != nil {
			return Reply{}, p.verdict(err)
		}
		body, err := io.ReadAll(parsed.Body)
		_ = parsed.Body.Close() // it is in memory
		untilClosed := parsed.ContentLength < 0 && parsed.TransferEncoding == nil
		switch {
		case err != nil, untilClosed && p.starved && (!ended || len(data) >= MaxMessage):
			return Reply{}, p.verdict(err)
		case parsed.StatusCode >= http.StatusOK:
			return Reply{Status: parsed.StatusCode, Header: parsed.Header, Body: body, Close: parsed.Close}, nil
		}
	}
}

// Refusal returns why the reply is not a success, or "".
func (r Reply) Refusal() string {
	document, _ := ParseDocument(r.Body) // what is not JSON has no alerts
	alerts := document.Alerts()
	if r.Status/100 == 2 && alerts == "" {
		return ""
	}
	return strings.TrimSuffix(fmt.Sprintf("%d %s: %.300s", r.Status, http.StatusText(r.Status), alerts), ": ")
}
