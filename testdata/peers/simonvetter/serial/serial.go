// Package serial lets simonvetter's Modbus client open a pseudo-terminal through go.bug.st/serial.
package serial

import (
	"errors"
	"io"
	"time"

	"go.bug.st/serial"
)

// ErrTimeout is never returned: a read that times out gives no bytes, which the client also takes.
var ErrTimeout = errors.New("timeout")

// Port is an open port.
type Port = io.ReadWriteCloser

// Config holds the fields that the client sets. A pseudo-terminal ignores most.
type Config struct {
	Address                      string
	BaudRate, DataBits, StopBits int
	Parity                       string
	Timeout                      time.Duration
}

// Open opens the port.
func Open(c *Config) (Port, error) {
	port, err := serial.Open(c.Address, &serial.Mode{BaudRate: c.BaudRate})
	if err != nil {
		return nil, err
	}
	return port, port.SetReadTimeout(c.Timeout)
}
