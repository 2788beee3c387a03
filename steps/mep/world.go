package mep

import (
	"bytes"
	"errors"
	"slices"
	"time"

	fakemep "github.com/roadworthy/roadworthy/fakes/mep"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/reference/mep"
)

// The requirements that are checked in passing.
const (
	reqLayout      = "MEP-1-1"
	reqTransaction = "MEP-1-2"
	reqReplySize   = "MEP-1-4"
	reqAddress     = "MEP-1-8"
	reqUnasked     = "MEP-1-9"
	reqMarkers     = "MEP-2-1"
	reqEscaping    = "MEP-2-2"
	reqUnescaping  = "MEP-2-3"
	reqCRC         = "MEP-2-4"
	reqDAT         = "MEP-4-1"
	reqEachField   = "MEP-4-2"
	reqOffset      = "MEP-4-3"
	reqP           = "MEP-4-7"
	reqF           = "MEP-4-8"
	reqM           = "MEP-4-9"
	reqSET         = "MEP-4-12"
	reqNoData      = "MEP-4-14"
	reqDATZ        = "MEP-4-17"
	reqStatus      = "MEP-4-19"
	reqNiceEnd     = "MEP-7-2"
	reqSize        = "MEP-8-1"
	reqEncoding    = "MEP-8-3"
	reqStringSize  = "MEP-9-3"
	reqFirstFree   = "MEP-9-4"
	reqClock       = "MEP-9-7"
	reqRange       = "MEP-9-8"
	reqPublish     = "MEP-10-6"
	reqLEDMap      = "MEP-10-17"
)

const (
	// unknown is a reserved code, which no sign has.
	unknown mep.Code = 65000
	// byteTime is added to the time-out for each byte either way. It is a byte at 9600 baud.
	byteTime = 1200 * time.Microsecond
	// maxReply is more than an echo and a reply together, both wholly escaped.
	maxReply = 40 << 10
	// pollPause lies between two looks at something that may take its time.
	pollPause = 500 * time.Millisecond
)

// lasting is what stays with a sign from one scenario to the next.
type lasting struct {
	table       mep.Table
	transaction uint16
	spare       map[mep.Code]bool // buffers that were found empty
	readable    map[mep.Code]bool // fields that were answered without an error
}

type world struct {
	*harness.Scenario
	*lasting
	framing mep.Framing
	address mep.Address

	sent    []byte
	request mep.Request
	frame   mep.Frame
	reply   mep.Reply
	kept    map[mep.Code]bool // fields that will be put back

	changed     time.Time // when a field was last set
	survey      []mep.Part
	buffer      mep.Code
	old, fresh  []byte // what a field held, and what it was then sent
	level       []byte
	module      mep.LEDMap
	received    int64 // COMM_RX before an upgrade was applied, or -1
	element     uint8
	expected    mep.Show
	displayKept bool
	powered     bool          // a rig can switch the sign on
	image       int           // the length of the firmware that was written
	patience    time.Duration // for a reply, if more than the time-out
}

func open(s *harness.Scenario) *world {
	l := harness.Lasting[lasting](s)
	if l.spare == nil {
		*l = lasting{table: fakemep.Fields.Get(s.Settings()), spare: map[mep.Code]bool{}, readable: map[mep.Code]bool{}}
	}
	return &world{
		Scenario: s, lasting: l, kept: map[mep.Code]bool{},
		framing: fakemep.FramingFor(s.Settings(), s.Medium()), address: mep.Address(fakemep.Address.Get(s.Settings())),
	}
}

func (w *world) field(code mep.Code) mep.Field {
	f, _ := w.table.Field(code)
	return f
}

func (w *world) client() *mep.Client { return &mep.Client{Transport: w, Fields: w.table} }

// frameFor numbers a request. Its id needs no escaping, which has scenarios of its own.
func (w *world) frameFor(request mep.Request) mep.Frame {
	w.transaction++
	id := 0x2020 + w.transaction/0x80%0x80<<8 + w.transaction%0x80
	return mep.Frame{Address: w.address, Transaction: id, Command: request.Command, Data: request.Marshal()}
}

// harmless returns a request that any sign answers, and none acts on.
func (w *world) harmless() mep.Frame {
	return w.frameFor(mep.Request{Command: mep.GET, Parts: []mep.Part{{Code: unknown}}})
}

func (w *world) ping() error { return w.exchange(w.harmless()) }

func (w *world) send(data []byte) error {
	w.sent = data
	return w.Send(data)
}

// RoundTrip lets the reference client work through the scenario, with every reply checked.
func (w *world) RoundTrip(request mep.Request) (mep.Reply, error) {
	err := w.exchange(w.frameFor(request))
	reply := w.reply
	reply.Parts = slices.Clone(reply.Parts)
	return reply, err
}

func (w *world) exchange(request mep.Frame) error {
	if err := w.send(w.framing.Append(nil, request)); err != nil {
		return err
	}
	return w.await(request)
}

// await reads the reply to a request that was sent, and checks all that holds for any reply.
func (w *world) await(request mep.Frame) error {
	timeout := max(harness.Timeout.Get(w.Settings()), w.patience)
	frame, heard, err := w.listen(timeout)
	if err != nil {
		return err
	}
	if !heard {
		return w.explainSilence(request, harness.Failf("%s got no reply within %s", request.Command, timeout))
	}
	if frame.Transaction != request.Transaction {
		w.Note(harness.Failf("a reply has the wrong transaction id").Want(hex16(request.Transaction), hex16(frame.Transaction)).Under(reqTransaction))
	}
	if err := w.checkAddress(frame); err != nil {
		w.Note(err.Under(reqAddress))
	}
	w.frame = frame
	w.request, _ = mep.ParseRequest(request) // a user's own data may be no request
	if w.reply, err = mep.ParseReply(frame); err != nil {
		return harness.Failf("the reply to %s is no DAT: %v", request.Command, err).Under(reqDAT)
	}
	return w.checkReply()
}

// explainSilence finds out whether it was the escaping that a sign stumbled over, so that
// the scenario's own requirement is not blamed for it.
func (w *world) explainSilence(request mep.Frame, failure *harness.Failure) error {
	plain, escaped := w.harmless(), w.harmless()
	at := bytes.Index(w.sent, []byte{mep.DLE, 0x90})
	if at < 0 {
		at = bytes.IndexByte(w.sent, mep.DLE)
	}
	if w.framing != mep.UoPTB || at < 0 || bytes.Equal(request.Data, plain.Data) {
		return failure
	}
	escaped.Transaction = 0x4000 | uint16(w.sent[at+1]-0x80)
	answered := func(probe mep.Frame) bool {
		if w.send(w.framing.Append(nil, probe)) != nil {
			return false
		}
		_, heard, _ := w.listen(harness.Timeout.Get(w.Settings())) // any byte will do
		return heard
	}
	if answered(plain) && !answered(escaped) {
		return harness.Failf("a request with an escaped byte gets no reply, although one without does").Under(reqUnescaping)
	}
	return failure
}

func (w *world) checkAddress(reply mep.Frame) *harness.Failure {
	if w.framing == mep.UoPTB && w.address != mep.AnySign && reply.Address != w.address {
		return harness.Failf("a reply has another address than the sign's").Want(hex16(uint16(w.address)), hex16(uint16(reply.Address)))
	}
	return nil
}

// listen returns the next frame, if any byte comes in time. It passes over the echo of a two-wire line.
func (w *world) listen(limit time.Duration) (frame mep.Frame, heard bool, err error) {
	var got []byte
	echo := w.sent
	for deadline, total := w.Now().Add(limit+byteTime*time.Duration(len(echo))), 0; total < maxReply; {
		chunk, err := w.Receive(deadline)
		if errors.Is(err, link.ErrTimeout) {
			break
		} else if err != nil {
			return frame, false, err
		}
		got, total, deadline = append(got, chunk.Data...), total+len(chunk.Data), deadline.Add(byteTime*time.Duration(len(chunk.Data)))
		if rest, echoed := bytes.CutPrefix(got, echo); echoed {
			got, echo = rest, nil
		}
		if bytes.HasPrefix(echo, got) {
			continue
		}
		if frame, err = w.cut(got); !errors.Is(err, mep.ErrShort) {
			return frame, true, err
		}
	}
	switch {
	case len(got) == 0:
		return frame, false, nil
	case w.framing == mep.UoPTB:
		return frame, true, harness.Failf("the reply does not lie between STX and ETX").Want("02 … 03", decode.Hex(got)).Under(reqMarkers)
	}
	return frame, true, harness.Failf("the reply is shorter than its DLEN says").Want("a whole frame", decode.Hex(got)).Under(reqLayout)
}

// cut finds the frame in got, and charges any damage to the rule that it breaks.
func (w *world) cut(got []byte) (mep.Frame, error) {
	start := 0
	frame, size, err := w.framing.Cut(got)
	for errors.Is(err, mep.ErrNoise) {
		start += size
		frame, size, err = w.framing.Cut(got[start:])
	}
	w.concealPassword(frame)
	id := reqLayout
	switch {
	case errors.Is(err, mep.ErrShort):
		return frame, err
	case err == nil:
		if size < len(got) {
			w.Note(harness.Failf("other bytes came with a reply").Want("one frame", decode.Hex(slices.Concat(got[:start], got[start+size:]))).Under(reqUnasked))
		}
		return frame, nil
	case errors.Is(err, mep.ErrEscape), slices.Contains(got[:start], mep.STX):
		id = reqEscaping
	case errors.Is(err, mep.ErrCRC):
		id = reqCRC
	case errors.Is(err, mep.ErrTooLong) && frame.Command.Answers():
		id = reqReplySize
	}
	return frame, harness.Failf("the reply is damaged: %v", err).Under(id)
}
