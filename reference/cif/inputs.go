package cif

import "errors"

// Input is an element of IS.
type Input int16

// The bits of a detector (§5.2.3). The last two come together with Faulty.
const (
	Occupied Input = 1 << iota
	Faulty
	StuckOn  // bovengedrag: occupied for too long
	StuckOff // ondergedrag: free for too long
)

// VehicleClass is what a speed detector saw.
type VehicleClass uint8

// The classes.
const (
	NoPassage VehicleClass = iota
	Car
	Lorry
	Bus
	CarWithTrailer
	LorryWithTrailer
	InvalidVehicle VehicleClass = 7
)

// Speed is the report of a speed detector, which is one of the other inputs:
//
//	15        12          10..8  7..0
//	wrong way unreliable  class  km/h
type Speed struct {
	KMH                  uint8
	Class                VehicleClass
	Unreliable, WrongWay bool
}

// Input returns the report as it stands in IS.
func (s Speed) Input() Input {
	bits := uint16(s.KMH) | uint16(s.Class&7)<<8
	if s.Unreliable {
		bits |= 1 << 12
	}
	if s.WrongWay {
		bits |= 1 << 15
	}
	return Input(bits)
}

// Speed reads the input as that of a speed detector.
func (in Input) Speed() Speed {
	return Speed{KMH: uint8(in), Class: VehicleClass(in >> 8 & 7), Unreliable: in&(1<<12) != 0, WrongWay: in < 0}
}

// Selective is one message of selective detection, in the order of table 1 (§5.9).
type Selective [36]int16

// Some elements of [Selective].
const (
	DSILoop        = 0
	DSICategory    = 1
	DSILine        = 2
	DSIVehicle     = 5
	DSIDirection   = 6
	DSIPunctuality = 10
	DSISpeed       = 12
	DSIDistance    = 13
	DSIPassingTime = 14
	DSIType        = 18
)

// NoVehicle returns the message in which every element says "no information".
func NoVehicle() Selective {
	return Selective{DSIPunctuality: 3600, DSISpeed: 99, DSIDistance: 9999, DSIPassingTime: 255}
}

// maxQueued bounds the selective messages that wait, at 400 s of them.
const maxQueued = 4096

// ErrFull says that a queue of the process control holds no more.
var ErrFull = errors.New("the queue to the application is full")

// SetInput sets a detector or another input at the terminals. The application sees every
// bit of a detector that was set, however briefly.
func (c *Controller) SetInput(index int, value Input) {
	c.inputs[index], c.inputsDirty = value, true
	c.pulses[index] |= value
}

// SetDetector makes a detector occupied or free, and leaves its fault bits.
func (c *Controller) SetDetector(index int, occupied bool) {
	value := c.inputs[index] &^ Occupied
	if occupied {
		value |= Occupied
	}
	c.SetInput(index, value)
}

// Inputs returns the inputs at the terminals. The caller must not change them.
func (c *Controller) Inputs() []Input { return c.inputs }

// Announce queues a message of selective detection. The application gets one a tick.
func (c *Controller) Announce(message Selective) error {
	if len(c.vehicles) == maxQueued {
		return ErrFull
	}
	c.vehicles = append(c.vehicles, message)
	return nil
}

func (c *Controller) offerInputs() {
	cif := &c.cif
	if c.inputsDirty {
		c.inputsDirty = false
		unread := cif.ISWijz != Read
		for i, value := range c.inputs {
			if i < cif.Detectors {
				if value |= c.pulses[i]; unread {
					value |= cif.IS[i]
				}
			}
			if value != cif.IS[i] {
				cif.IS[i], cif.ISWijz = value, Written
			}
			c.inputsDirty = c.inputsDirty || value != c.inputs[i]
		}
		clear(c.pulses)
	}
	if len(c.vehicles) > 0 {
		cif.DSI, cif.DSIWijz, c.vehicles, c.vehicleShown = c.vehicles[0], Written, c.vehicles[1:], true
	} else if c.vehicleShown {
		cif.DSI, c.vehicleShown = NoVehicle(), false
	}
}
