package startbox

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Volts is a voltage.
type Volts float64

func (v Volts) String() string { return fmt.Sprintf("%.2f V", float64(v)) }

// UnmarshalText reads 4.6, 4,6 or 4.6 V.
func (v *Volts) UnmarshalText(text []byte) error {
	digits := strings.Replace(strings.TrimRight(string(text), " Vv"), ",", ".", 1)
	value, err := strconv.ParseFloat(digits, 64)
	if within := value >= 0 && value < 1000; err != nil || !within {
		return fmt.Errorf("%.20q is no voltage, such as 4.6", text)
	}
	*v = Volts(value)
	return nil
}

const (
	// SensorLevel is the supply above which the coupling box reports a box as connected.
	SensorLevel Volts = 4.6
	// meterLevel is the capacitor's voltage at which CD goes high. Its R times C is one second.
	meterLevel Volts = 2.5
)

// Voltage returns the supply that charges the meter in that time, which must be over zero.
func Voltage(t time.Duration) Volts { return meterLevel / Volts(-math.Expm1(-t.Seconds())) }

// ChargeTime is the inverse of [Voltage]. It reports false for a supply that never gets there.
func ChargeTime(supply Volts) (time.Duration, bool) {
	if supply <= meterLevel {
		return 0, false
	}
	return timeToLevel(0, supply), true
}

// timeToLevel is how long the capacitor takes from a charge to the meter's level, which lies towards supply.
func timeToLevel(charge, supply Volts) time.Duration {
	return time.Duration(math.Log(float64((supply-charge)/(supply-meterLevel))) * float64(time.Second))
}

// A Station is one of the two boxes on the course.
type Station int

// The stations.
const (
	StartPost Station = iota
	FinishPost
)

func (s Station) String() string {
	if s == FinishPost {
		return "finish"
	}
	return "start"
}

// UnmarshalText reads "start" or "finish".
func (s *Station) UnmarshalText(text []byte) error {
	switch string(text) {
	case "start":
		*s = StartPost
	case "finish":
		*s = FinishPost
	default:
		return fmt.Errorf("%.20q is no box; want start or finish", text)
	}
	return nil
}

// Status is the modem lines that the coupling box drives.
type Status struct {
	DSR bool // the start box has power
	CTS bool // the finish box has
	CD  bool // the meter is charged
}

// Connected returns the line of a station's power sensor.
func (s Status) Connected(station Station) bool {
	return station == StartPost && s.DSR || station == FinishPost && s.CTS
}

// Control is the modem lines that the PC drives.
type Control struct {
	RTS bool // the meter charges; while low, it is discharged
	DTR bool // from the finish box, not the start box
}

// A Coupling is the power sensors and the battery meter of a coupling box. In the zero
// value no box is connected.
type Coupling struct {
	supply  [2]Volts
	control Control
	charge  Volts // of the capacitor, at since
	since   time.Time
}

// Supply returns the voltage that arrives from a box.
func (c *Coupling) Supply(s Station) Volts { return c.supply[s] }

// SetSupply sets it. A box that is not connected has 0 V.
func (c *Coupling) SetSupply(now time.Time, s Station, v Volts) {
	c.settle(now)
	c.supply[s] = v
}

// SetControl takes the levels of the PC's lines.
func (c *Coupling) SetControl(now time.Time, control Control) {
	c.settle(now)
	if c.control = control; !control.RTS {
		c.charge = 0
	}
}

func (c *Coupling) selected() Volts {
	if c.control.DTR {
		return c.supply[FinishPost]
	}
	return c.supply[StartPost]
}

func (c *Coupling) chargeAt(now time.Time) Volts {
	if !c.control.RTS {
		return 0
	}
	return c.selected() + (c.charge-c.selected())*Volts(math.Exp(-now.Sub(c.since).Seconds()))
}

func (c *Coupling) settle(now time.Time) { c.charge, c.since = c.chargeAt(now), now }

// Status returns the levels of its lines, and when CD will change by itself, if ever.
func (c *Coupling) Status(now time.Time) (status Status, next time.Time) {
	charge, supply := c.chargeAt(now), c.selected()
	status = Status{DSR: c.supply[StartPost] > SensorLevel, CTS: c.supply[FinishPost] > SensorLevel, CD: charge >= meterLevel}
	if c.control.RTS && status.CD != (supply >= meterLevel) && supply != meterLevel {
		// A microsecond more, so that rounding cannot leave it just short.
		next = now.Add(timeToLevel(charge, supply) + time.Microsecond)
	}
	return status, next
}
