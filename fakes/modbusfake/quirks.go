package modbusfake

import (
	"encoding/binary"
	"errors"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

// Quirks returns the faults and variants of the Modbus layer.
func Quirks() []fake.Quirk { return quirks.Quirks() }

var quirks = fake.Table[hooks]{
	fake.Fault("loses-requests", "MB-4.1-1", "misses every seventh request",
		hooks{reply: func(c *session, _ modbus.Frame, reply *modbus.Frame) {
			if c.requests%7 == 0 {
				reply.PDU = nil
			}
		}}),
	fake.Fault("wrong-function-echo", "MB-4.1-2", "answers function 4 with the code of function 3",
		replyTo(modbus.ReadInput, func(_ modbus.Request, pdu []byte) []byte { pdu[0] = pdu[0]&0x80 | 3; return pdu })),
	fake.Fault("answers-twice", "MB-4.1-3", "sends every reply twice",
		hooks{out: func(c *session, now time.Time, data []byte) {
			c.outbox.Put(now, data)
			c.outbox.Put(now.Add(time.Millisecond), data)
		}}),
	fake.Fault("read-limit-123", "MB-6.3-1", "holds reads to the limit for writes",
		refuse(modbus.ReadHolding, modbus.IllegalValue, func(r modbus.Request) bool { return r.Quantity > modbus.MaxWrite })),
	fake.Fault("read-cut-short", "MB-6.3-1", "returns at most 64 registers, without saying so",
		replyTo(modbus.ReadHolding, func(_ modbus.Request, pdu []byte) []byte {
			if len(pdu) > 2+128 {
				pdu, pdu[1] = pdu[:2+128], 128
			}
			return pdu
		})),
	fake.Fault("read-quantity-unchecked", "MB-6.3-2", "answers a read of no registers with an empty reply",
		replyTo(modbus.ReadHolding, func(r modbus.Request, pdu []byte) []byte {
			if r.Quantity == 0 {
				return []byte{byte(r.Function), 0}
			}
			return pdu
		})),
	fake.Fault("zeros-beyond-the-map", "MB-6.3-3", "reads registers that do not exist as zero",
		replyTo(modbus.ReadHolding, func(r modbus.Request, pdu []byte) []byte {
			if pdu[0]&0x80 != 0 && modbus.Exception(pdu[1]) == modbus.IllegalAddress {
				return append([]byte{byte(r.Function), byte(2 * r.Quantity)}, make([]byte, 2*r.Quantity)...)
			}
			return pdu
		})),
	fake.Fault("input-address-checked-first", "MB-6.4-1", "calls a bad quantity of input registers a bad address",
		refuse(modbus.ReadInput, modbus.IllegalAddress, func(r modbus.Request) bool { return r.Quantity == 0 || r.Quantity > modbus.MaxRead })),
	fake.Fault("single-write-echoes-quantity", "MB-6.6-1", "answers function 6 as it does function 16",
		replyTo(modbus.WriteSingle, func(_ modbus.Request, pdu []byte) []byte { return withLastWord(pdu, 1) })),
	fake.Fault("multiple-write-echoes-bytes", "MB-6.12-1", "reports the bytes written, not the registers",
		replyTo(modbus.WriteMultiple, func(r modbus.Request, pdu []byte) []byte { return withLastWord(pdu, 2*r.Quantity) })),
	fake.Fault("byte-count-unchecked", "MB-6.12-2", "acknowledges a write whose byte count does not fit its quantity",
		replyTo(modbus.WriteMultiple, func(r modbus.Request, pdu []byte) []byte {
			if len(r.Data) != 2*int(r.Quantity) {
				return append([]byte{byte(r.Function)}, modbus.Bytes(r.Address, r.Quantity)...)
			}
			return pdu
		})),
	fake.Fault("unknown-function-fails", "MB-7-1", "answers an unknown function with exception 4",
		hooks{reply: func(_ *session, request modbus.Frame, reply *modbus.Frame) {
			if _, err := modbus.ParseRequest(request.PDU); errors.Is(err, modbus.IllegalFunction) {
				reply.PDU[1] = byte(modbus.DeviceFailure)
			}
		}}),

	fake.Fault("stale-transaction", "MB-TCP-3.1.3-1", "answers with the transaction id of the request before",
		hooks{reply: func(c *session, _ modbus.Frame, reply *modbus.Frame) {
			if c.requests > 1 {
				reply.Transaction = c.previous.Transaction
			}
		}}),
	fake.Fault("transaction-one-byte", "MB-TCP-3.1.3-1", "keeps only the low byte of the transaction id",
		hooks{reply: func(_ *session, _ modbus.Frame, reply *modbus.Frame) { reply.Transaction &= 0xFF }}),
	fake.Fault("length-without-unit", "MB-TCP-3.1.3-2", "leaves the unit byte out of the length",
		onBytes(func(data []byte) { data[min(5, len(data)-1)]-- })),
	fake.Fault("protocol-id-one", "MB-TCP-3.1.3-2", "puts 1 in the protocol id",
		hooks{reply: func(_ *session, _ modbus.Frame, reply *modbus.Frame) { reply.Protocol = 1 }}),
	fake.Fault("unit-not-echoed", "MB-TCP-3.1.3-3", "answers as unit 255, whoever was asked",
		hooks{reply: func(_ *session, _ modbus.Frame, reply *modbus.Frame) { reply.Unit = 255 }}),
	fake.Fault("needs-whole-segments", "MB-TCP-3.1.3-4", "drops a request that does not arrive in one piece",
		hooks{in: func(c *session, data []byte) []byte {
			if _, _, err := c.server.Framing.Cut(data, modbus.AsRequest); err != nil {
				return nil
			}
			return data
		}}),

	fake.Fault("answers-broadcast", "MB-RTU-2.1-1", "answers a broadcast",
		readdress(func(u modbus.Unit) bool { return u == modbus.Broadcast })).With("framing", "rtu"),
	fake.Fault("answers-any-address", "MB-RTU-2.2-1", "answers requests for other units",
		readdress(func(u modbus.Unit) bool { return u != modbus.Broadcast })).With("framing", "rtu"),
	fake.Fault("crc-bytes-swapped", "MB-RTU-2.5.1.2-1", "sends the high byte of the CRC first",
		onBytes(func(data []byte) { n := len(data); data[n-1], data[n-2] = data[n-2], data[n-1] })).With("framing", "rtu"),
	fake.Fault("crc-unchecked", "MB-RTU-2.5.1.2-2", "does not check the CRC of a request",
		hooks{in: func(_ *session, data []byte) []byte {
			body := data[:max(0, len(data)-2)]
			return binary.LittleEndian.AppendUint16(body, modbus.CRC(body))
		}}).With("framing", "rtu"),

	fake.Variant("rtu", "uses RTU framing", hooks{}).With("framing", "rtu").With("address", "17"),
	fake.Variant("slow", "takes 400 ms over every reply",
		hooks{out: func(c *session, now time.Time, data []byte) { c.outbox.Put(now.Add(400*time.Millisecond), data) }}),
	fake.Variant("fragmented", "sends its replies five bytes at a time", fragmented),
	fake.Variant("fragmented-rtu", "sends RTU replies five bytes at a time, as a USB adapter would", fragmented).With("framing", "rtu"),
	fake.Variant("often-busy", "answers every fifth request with exception 6, and does not carry it out", hooks{
		request: func(c *session, request *modbus.Frame) {
			if c.requests%5 == 0 {
				request.PDU = request.PDU[:1]
			}
		},
		reply: func(c *session, request modbus.Frame, reply *modbus.Frame) {
			if c.requests%5 == 0 {
				reply.PDU = modbus.DeviceBusy.Append(nil, modbus.Function(request.PDU[0]))
			}
		},
	}),
	fake.Variant("no-single-write", "does not have function 6", without(modbus.WriteSingle)),
	fake.Variant("no-multiple-write", "does not have function 16", without(modbus.WriteMultiple)).Warning("MB-6.12-3"),
}

var fragmented = hooks{out: func(c *session, now time.Time, data []byte) { c.outbox.PutSplit(now, data, 5, time.Millisecond) }}

func replyTo(f modbus.Function, change func(r modbus.Request, pdu []byte) []byte) hooks {
	return hooks{reply: func(_ *session, request modbus.Frame, reply *modbus.Frame) {
		if r, _ := modbus.ParseRequest(request.PDU); r.Function == f {
			reply.PDU = change(r, reply.PDU)
		}
	}}
}

func refuse(f modbus.Function, with modbus.Exception, when func(modbus.Request) bool) hooks {
	return replyTo(f, func(r modbus.Request, pdu []byte) []byte {
		if when(r) {
			return with.Append(nil, f)
		}
		return pdu
	})
}

func without(f modbus.Function) hooks {
	h := refuse(f, modbus.IllegalFunction, func(modbus.Request) bool { return true })
	h.request = func(_ *session, request *modbus.Frame) {
		if modbus.Function(request.PDU[0]) == f {
			request.PDU = request.PDU[:1] // so that nothing is written
		}
	}
	return h
}

// withLastWord changes the reply to a write, unless it is an exception.
func withLastWord(pdu []byte, word uint16) []byte {
	if len(pdu) < 5 {
		return pdu
	}
	return binary.BigEndian.AppendUint16(pdu[:3], word)
}

func onBytes(change func(data []byte)) hooks {
	return hooks{out: func(c *session, now time.Time, data []byte) { change(data); c.outbox.Put(now, data) }}
}

// readdress makes the server take some requests for its own.
func readdress(takes func(modbus.Unit) bool) hooks {
	return hooks{request: func(c *session, request *modbus.Frame) {
		if takes(request.Unit) {
			request.Unit = c.server.Unit
		}
	}}
}
