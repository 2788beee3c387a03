// Package modbus is the register part of Modbus, in TCP and RTU framing, for both ends.
//
// It follows the Modbus Application Protocol Specification V1.1b3, Modbus Messaging on
// TCP/IP V1.0b and Modbus over Serial Line V1.02. Unlike a library for production use,
// its client sends any request, legal or not, and says exactly what is wrong with a reply.
package modbus

import (
	"encoding/binary"
	"fmt"
)

// The most registers that one request may read or write.
const (
	MaxRead  = 125
	MaxWrite = 123
)

// Function is a function code.
type Function uint8

// The functions on registers.
const (
	ReadHolding   Function = 0x03
	ReadInput     Function = 0x04
	WriteSingle   Function = 0x06
	WriteMultiple Function = 0x10
)

// ExceptionBit is set in the function code of a reply that is an exception.
const ExceptionBit Function = 0x80

var functionNames = map[Function]string{
	0x01: "read coils", 0x02: "read discrete inputs", ReadHolding: "read holding registers", ReadInput: "read input registers",
	0x05: "write single coil", WriteSingle: "write single register", 0x0F: "write multiple coils", WriteMultiple: "write multiple registers",
}

func (f Function) String() string {
	if name, known := functionNames[f]; known {
		return name
	}
	return fmt.Sprintf("function %d", uint8(f))
}

// An Exception is a server's refusal of a request.
type Exception uint8

// The exception codes.
const (
	IllegalFunction Exception = 0x01
	IllegalAddress  Exception = 0x02
	IllegalValue    Exception = 0x03
	DeviceFailure   Exception = 0x04
	Acknowledge     Exception = 0x05
	DeviceBusy      Exception = 0x06
	GatewayNoPath   Exception = 0x0A
	GatewayNoReply  Exception = 0x0B
)

var exceptionNames = map[Exception]string{
	IllegalFunction: "illegal function", IllegalAddress: "illegal data address", IllegalValue: "illegal data value",
	DeviceFailure: "device failure", Acknowledge: "acknowledge", DeviceBusy: "device busy",
	GatewayNoPath: "gateway has no path", GatewayNoReply: "no reply behind the gateway",
}

func (e Exception) Error() string {
	if name, known := exceptionNames[e]; known {
		return fmt.Sprintf("exception %d (%s)", uint8(e), name)
	}
	return fmt.Sprintf("exception %d", uint8(e))
}

// Append appends the PDU that refuses a request for function f.
func (e Exception) Append(dst []byte, f Function) []byte {
	return append(dst, byte(f|ExceptionBit), byte(e))
}

// A Request reads or writes registers.
//
//	read            function  address(2)  quantity(2)
//	write single    function  address(2)  value(2)
//	write multiple  function  address(2)  quantity(2)  byte count  values
type Request struct {
	Function Function
	Address  uint16
	Quantity uint16
	// Data holds the values to write, high byte first.
	Data []byte
}

const (
	addressOffset  = 1
	quantityOffset = 3
	countOffset    = 5
	fixedPDUSize   = 5
)

// Append appends the PDU. It does not check that the request is legal.
func (r Request) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint16(append(dst, byte(r.Function)), r.Address)
	if r.Function != WriteSingle {
		dst = binary.BigEndian.AppendUint16(dst, r.Quantity)
	}
	if r.Function == WriteMultiple {
		dst = append(dst, byte(len(r.Data)))
	}
	return append(dst, r.Data...)
}

// ParseRequest reads a PDU. The error is the [Exception] that a server answers it with;
// the request then still holds what could be read. Data refers to pdu.
func ParseRequest(pdu []byte) (Request, error) {
	if len(pdu) == 0 {
		return Request{}, IllegalFunction
	}
	r := Request{Function: Function(pdu[0])}
	if r.Function != ReadHolding && r.Function != ReadInput && !r.Writes() {
		return r, IllegalFunction
	}
	if len(pdu) < fixedPDUSize {
		return r, IllegalValue
	}
	r.Address, r.Quantity = binary.BigEndian.Uint16(pdu[addressOffset:]), binary.BigEndian.Uint16(pdu[quantityOffset:])
	legal := len(pdu) == fixedPDUSize && r.Quantity <= MaxRead
	switch r.Function {
	case WriteSingle:
		r.Quantity, r.Data, legal = 1, pdu[quantityOffset:], len(pdu) == fixedPDUSize
	case WriteMultiple:
		r.Data = pdu[min(len(pdu), countOffset+1):]
		legal = len(pdu) > countOffset && r.Quantity <= MaxWrite && int(pdu[countOffset]) == len(r.Data) && len(r.Data) == 2*int(r.Quantity)
	default:
	}
	switch {
	case !legal || r.Quantity == 0:
		return r, IllegalValue
	case int(r.Address)+int(r.Quantity) > 1<<16:
		return r, IllegalAddress
	}
	return r, nil
}

// Writes reports whether the request is one to write registers.
func (r Request) Writes() bool { return r.Function == WriteSingle || r.Function == WriteMultiple }

// Words returns the registers in data, which holds each high byte first.
func Words(data []byte) []uint16 {
	words := make([]uint16, len(data)/2)
	for i := range words {
		words[i] = binary.BigEndian.Uint16(data[2*i:])
	}
	return words
}

// Bytes is the reverse of [Words].
func Bytes(words ...uint16) []byte {
	data := make([]byte, 0, 2*len(words))
	for _, word := range words {
		data = binary.BigEndian.AppendUint16(data, word)
	}
	return data
}
