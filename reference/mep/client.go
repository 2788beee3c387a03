package mep

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"
)

// MaxValue is the most that a client reads of one field.
const MaxValue = 64 << 20

var (
	// ErrUnconfirmed reports an upload that was sent whole, with its nice-end, but whose
	// outcome could not be learnt: the field holds either the old value or the new one.
	ErrUnconfirmed = errors.New("the sign holds either the old value or the new one")
	// ErrReply reports a reply that does not fit its request.
	ErrReply = errors.New("the reply does not fit the request")
)

// A Client reads and writes whole fields. Where the sign refuses, the error wraps its [ErrorCode].
type Client struct {
	Transport Transport
	Fields    Table
	// Compress makes it use SETZ and GETZ.
	Compress bool
	// ChunkSize is how much of a long value goes in one frame; 4096 if zero.
	ChunkSize int
}

// Do sends any number of parts, with their data uncompressed, and returns the answers
// likewise. It fills frames in turn, and sends again what a reply with F left undone.
func (c *Client) Do(command Command, parts ...Part) ([]Part, error) {
	reply, err := c.do(command, parts)
	return reply.Parts, err
}

func (c *Client) do(command Command, parts []Part) (all Reply, err error) {
	parts = slices.Clone(parts)
	if c.Compress && (command == SET || command == GET) {
		command += SETZ - SET
	}
	for i := 0; command == SETZ && i < len(parts); i++ {
		parts[i].Data = Zip(parts[i].Data)
	}
	for len(parts) > 0 {
		count := fitting(command, parts)
		reply, err := c.Transport.RoundTrip(Request{Command: command, Parts: parts[:count]})
		if err == nil {
			err = open(reply)
		}
		if err != nil {
			return all, err
		}
		undone := unanswered(parts[:count], reply)
		if len(undone) == count || len(undone) > 0 && !reply.Fragmented {
			return all, fmt.Errorf("%w: it has nothing on code %d", ErrReply, undone[0].Code)
		}
		all.Parts, all.Resent = append(all.Parts, reply.Parts...), all.Resent || reply.Resent
		parts = append(undone, parts[count:]...)
	}
	return all, nil
}

// fitting returns how many of the parts go in the next frame.
func fitting(command Command, parts []Part) int {
	if command == DEL {
		return min(len(parts), MaxData/codeSize)
	} else if command.Reads() {
		return min(len(parts), MaxData/getSize)
	}
	size := 0
	for i, p := range parts {
		if size += setHeaderSize + len(p.Data); size > MaxData {
			return max(i, 1)
		}
	}
	return len(parts)
}

// open checks the status of a reply, and decompresses its parts in place.
func open(reply Reply) (err error) {
	if reply.Error != 0 && len(reply.Parts) == 0 {
		return fmt.Errorf("the sign refused the request: %w", reply.Error)
	}
	for i := 0; reply.Command == DATZ && i < len(reply.Parts) && err == nil; i++ {
		reply.Parts[i].Data, err = Unzip(reply.Parts[i].Data, MaxValue)
	}
	return err
}

func unanswered(asked []Part, reply Reply) (undone []Part) {
	answers := map[Code]int{}
	for _, p := range reply.Parts {
		answers[p.Code]++
	}
	for _, p := range asked {
		if answers[p.Code]--; answers[p.Code] < 0 && p.Code != Status { // that is answered by other codes
			undone = append(undone, p)
		}
	}
	return undone
}

func (c *Client) one(command Command, p Part) (answer Part, resent bool, err error) {
	reply, err := c.do(command, []Part{p})
	switch {
	case err != nil:
	case len(reply.Parts) != 1 || reply.Parts[0].Code != p.Code || command == GET && reply.Parts[0].Offset != p.Offset:
		err = ErrReply
	case reply.Parts[0].Error != 0:
		err = reply.Parts[0].Error
	default:
		return reply.Parts[0], reply.Resent, nil
	}
	f, _ := c.Fields.Field(p.Code)
	return Part{}, reply.Resent, fmt.Errorf("%s %s at offset %d: %w", command, f, p.Offset, err)
}

// Read returns the whole of a field, following M.
func (c *Client) Read(code Code) ([]byte, error) {
	var value []byte
	for {
		p, _, err := c.one(GET, Part{Code: code, Offset: uint32(len(value))})
		switch value = append(value, p.Data...); {
		case errors.Is(err, NoSuchOffset), err == nil && !p.More:
			return value, nil
		case err != nil:
			return nil, err
		case len(p.Data) == 0 || len(value) > MaxValue:
			return nil, fmt.Errorf("%w: code %d still has M set after %d bytes", ErrReply, code, len(value))
		}
	}
}

// Status returns the fields that the sign counts as its status.
func (c *Client) Status() ([]Part, error) { return c.Do(GET, Part{Code: Status}) }

// Delete empties a field.
func (c *Client) Delete(code Code) error {
	_, _, err := c.one(DEL, Part{Code: code})
	return err
}

// Write replaces the whole of a field, and returns the output if it is an operation. A field
// with nice-end keeps its old value on any error but [ErrUnconfirmed]. A string is deleted first.
func (c *Client) Write(code Code, value []byte) (output []byte, err error) {
	f, _ := c.Fields.Field(code)
	if err := f.Check(value); err != nil {
		return nil, fmt.Errorf("%s: %w", f, err)
	}
	switch {
	case f.Nice && len(value) == 0: // its nice-end would be a nice-start
		return nil, c.Delete(code)
	case f.Nice:
		if _, _, err = c.one(SET, Part{Code: code}); errors.Is(err, NotExpected) {
			err = nil // not every such field has nice-start
		}
	case f.Type.IsText(): // or a sign might keep the tail of a longer one
		if err = c.Delete(code); errors.Is(err, CannotAccess) {
			err = nil
		}
	}
	size := min(cmp.Or(max(c.ChunkSize, 0), 4096), MaxData-setHeaderSize-zipOverhead)
	var last Part
	for offset := 0; err == nil && (offset == 0 || offset < len(value)); offset += size {
		last, _, err = c.one(SET, Part{Code: code, Offset: uint32(offset), Data: value[offset:min(offset+size, len(value))]})
	}
	if err != nil || !f.Nice {
		return last.Data, err
	}
	return c.niceEnd(f, value)
}

// niceEnd commits an upload. A sign that had the nice-end before refuses it the second
// time, so after a lost reply only reading tells what it holds.
func (c *Client) niceEnd(f Field, value []byte) ([]byte, error) {
	answer, resent, err := c.one(SET, Part{Code: f.Code, Offset: uint32(len(value))})
	_, refused := errors.AsType[ErrorCode](err)
	if err == nil || refused && !resent {
		return answer.Data, err
	}
	if f.Access == ReadWrite {
		if same, unread := c.holds(f.Code, value); same {
			return nil, nil
		} else if unread == nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%w: %w", ErrUnconfirmed, err)
}

// holds compares a field with value. It tries harder than [Client.Read], since giving up leaves an upload in doubt.
func (c *Client) holds(code Code, value []byte) (bool, error) {
	const patience = 4
	for at, failures := 0, 0; ; {
		p, _, err := c.one(GET, Part{Code: code, Offset: uint32(at)})
		switch {
		case errors.Is(err, ErrNoReply) && failures < patience:
			failures++
		case errors.Is(err, NoSuchOffset):
			return at == len(value), nil
		case err != nil:
			return false, err
		case !bytes.HasPrefix(value[at:], p.Data):
			return false, nil
		case !p.More:
			return at+len(p.Data) == len(value), nil
		case len(p.Data) == 0:
			return false, ErrReply
		default:
			at, failures = at+len(p.Data), 0
		}
	}
}

func readAs[T any](c *Client, code Code, parse func([]byte) (T, error)) (value T, err error) {
	data, err := c.Read(code)
	if err != nil {
		return value, err
	}
	if value, err = parse(data); err != nil {
		err = fmt.Errorf("%s: %w", c.field(code), err)
	}
	return value, err
}

func (c *Client) field(code Code) Field {
	f, _ := c.Fields.Field(code)
	return f
}

func (c *Client) write(code Code, marshal func() ([]byte, error)) error {
	value, err := marshal()
	if err == nil {
		_, err = c.Write(code, value)
	}
	return err
}

// Int reads a number or a BOOL.
func (c *Client) Int(code Code) (int64, error) { return readAs(c, code, c.field(code).Type.Int) }

// Text reads a string.
func (c *Client) Text(code Code) (string, error) { return readAs(c, code, c.field(code).Type.Text) }

// Time reads the sign's clock.
func (c *Client) Time() (time.Time, error) { return readAs(c, Clock, ParseTime) }

// BrokenLEDs reads the map of each module.
func (c *Client) BrokenLEDs() (LEDMaps, error) { return readAs(c, BrokenLEDsMap, ParseLEDMaps) }

// SetInt writes a number or a BOOL.
func (c *Client) SetInt(code Code, n int64) error {
	return c.write(code, func() ([]byte, error) { return c.field(code).Type.FromInt(n) })
}

// SetText writes a string.
func (c *Client) SetText(code Code, text string) error {
	_, err := c.Write(code, c.field(code).Type.FromText(text))
	return err
}

// SetTime sets the sign's clock to what t reads in its own zone.
func (c *Client) SetTime(t time.Time) error {
	return c.write(Clock, func() ([]byte, error) { return c.field(Clock).Parse(t.Format(time.DateTime)) })
}

// Publish changes what the sign shows.
func (c *Client) Publish(p Publication) error { return c.write(VisExtensible, p.Marshal) }

// StoreFiles uploads what HTML pages refer to.
func (c *Client) StoreFiles(files Files) error { return c.write(HTMLData, files.Marshal) }

// PublishHTML shows pages that were written to buffers of [HTMLFamily].
func (c *Client) PublishHTML(pages HTMLPages) (HTMLResult, error) {
	data, err := pages.Marshal()
	if err == nil {
		data, err = c.Write(VisHTMLPages, data)
	}
	if err != nil {
		return 0, err
	}
	if len(data) != 1 {
		return 0, fmt.Errorf("%w: VIS_HTML_PAGES returned %d bytes, not 1", ErrReply, len(data))
	}
	return HTMLResult(data[0]), nil
}
