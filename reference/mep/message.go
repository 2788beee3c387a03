package mep

import (
	"encoding/binary"
	"fmt"
)

// Command says what a frame is for.
type Command byte

// The commands. Those with a Z carry the data of each part as gzip.
const (
	SET Command = 0x80 + iota
	GET
	DEL
	DAT
	SETZ
	GETZ
	DATZ
)

func (c Command) String() string {
	if c < SET || c > DATZ {
		return fmt.Sprintf("command 0x%02X", byte(c))
	}
	return [...]string{"SET", "GET", "DEL", "DAT", "SETZ", "GETZ", "DATZ"}[c-SET]
}

// Reads reports whether c is GET or GETZ.
func (c Command) Reads() bool { return c == GET || c == GETZ }

// Writes reports whether c is SET or SETZ.
func (c Command) Writes() bool { return c == SET || c == SETZ }

// Answers reports whether c is DAT or DATZ.
func (c Command) Answers() bool { return c == DAT || c == DATZ }

// An ErrorCode says why a request, or one part of it, was not carried out. Zero is no error.
type ErrorCode uint8

// The error codes. Of a whole request, only Generic is known.
const (
	NoSuchCode   ErrorCode = 1
	NoSuchOffset ErrorCode = 2
	CannotAccess ErrorCode = 3
	WrongLength  ErrorCode = 4
	WrongData    ErrorCode = 5
	NotExpected  ErrorCode = 6
	Generic      ErrorCode = 15
)

var errorNames = map[ErrorCode]string{
	0: "none", NoSuchCode: "no such code", NoSuchOffset: "no such offset", CannotAccess: "cannot read or write",
	WrongLength: "wrong length", WrongData: "wrong data", NotExpected: "not expected", Generic: "generic",
}

func (e ErrorCode) Error() string {
	if name, known := errorNames[e]; known {
		return fmt.Sprintf("error %d (%s)", uint8(e), name)
	}
	return fmt.Sprintf("error %d", uint8(e))
}

// A Part is what a frame says about one field.
//
//	SET  code(2) offset(4) length(2) data
//	GET  code(2) offset(4)
//	DEL  code(2)
//	DAT  code(2) offset(4) flags(1) length(2) data
type Part struct {
	Code   Code
	Offset uint32
	Data   []byte // as on the wire: see [Zip]
	// Error and More, the M bit, are a reply's.
	Error ErrorCode
	More  bool
}

const (
	codeSize      = 2
	getSize       = 6
	setHeaderSize = 8
	datHeaderSize = 9

	errorMask = 0x0F
	bitM      = 0x10
	bitP      = 0x10
	bitF      = 0x20
)

// A Request is the content of a SET, GET, DEL, SETZ or GETZ.
type Request struct {
	Command Command
	Parts   []Part
}

// Marshal returns the frame's data.
func (r Request) Marshal() []byte {
	var data []byte
	for _, p := range r.Parts {
		data = binary.BigEndian.AppendUint16(data, uint16(p.Code))
		if r.Command != DEL {
			data = binary.BigEndian.AppendUint32(data, p.Offset)
		}
		if r.Command.Writes() {
			data = appendSized(data, p.Data)
		}
	}
	return data
}

func appendSized(dst, data []byte) []byte {
	return append(binary.BigEndian.AppendUint16(dst, uint16(len(data))), data...)
}

// ParseRequest reads a frame. With an error it still returns the parts before the damage.
func ParseRequest(frame Frame) (Request, error) {
	request, r := Request{Command: frame.Command}, reader{data: frame.Data}
	if c := frame.Command; c != DEL && !c.Reads() && !c.Writes() {
		return request, fmt.Errorf("%s is no request", c)
	}
	for r.more() {
		p := Part{Code: Code(r.uint16("the code"))}
		if frame.Command != DEL {
			p.Offset = r.uint32("the offset")
		}
		if frame.Command.Writes() {
			p.Data = r.sized("the data")
		}
		if r.err == nil {
			request.Parts = append(request.Parts, p)
		}
	}
	return request, r.err
}

// A Reply is the content of a DAT or DATZ: a status byte, and then the parts.
type Reply struct {
	Command    Command
	Error      ErrorCode
	PartErrors bool // the P bit
	Fragmented bool // the F bit: some parts of the request were left undone
	Parts      []Part
	// Resent is not on the wire. A [Master] sets it if the sign may have had the request twice.
	Resent bool
}

// Marshal returns the frame's data.
func (r Reply) Marshal() []byte {
	data := []byte{byte(r.Error)&errorMask | flag(r.PartErrors, bitP) | flag(r.Fragmented, bitF)}
	for _, p := range r.Parts {
		data = binary.BigEndian.AppendUint16(data, uint16(p.Code))
		data = binary.BigEndian.AppendUint32(data, p.Offset)
		data = appendSized(append(data, byte(p.Error)&errorMask|flag(p.More, bitM)), p.Data)
	}
	return data
}

func flag(on bool, bit byte) byte {
	if on {
		return bit
	}
	return 0
}

// ParseReply reads a frame. With an error it still returns the parts before the damage.
func ParseReply(frame Frame) (Reply, error) {
	if !frame.Command.Answers() {
		return Reply{Command: frame.Command}, fmt.Errorf("%s is no reply", frame.Command)
	}
	r := reader{data: frame.Data}
	status := r.byte("the status")
	reply := Reply{Command: frame.Command, Error: ErrorCode(status & errorMask), PartErrors: status&bitP != 0, Fragmented: status&bitF != 0}
	for r.more() {
		p := Part{Code: Code(r.uint16("the code")), Offset: r.uint32("the offset")}
		flags := r.byte("the flags")
		p.Error, p.More, p.Data = ErrorCode(flags&errorMask), flags&bitM != 0, r.sized("the data")
		if r.err == nil {
			reply.Parts = append(reply.Parts, p)
		}
	}
	return reply, r.err
}
