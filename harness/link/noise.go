package link

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/harness/textfile"
)

// Noise is what is wrong with a line. It holds for each direction, and its chances, from
// 0 to 1, for each datagram or write. The zero value is a perfect line.
type Noise struct {
	// Delay is added to all traffic, and up to Jitter more. The order is kept.
	Delay, Jitter time.Duration
	Loss          float64
	Duplicate     float64
	// Corrupt is the chance that one bit flips.
	Corrupt float64
	// Disconnect is the chance that a TCP connection drops, or that any other line is dead for two seconds.
	Disconnect float64
	// Split cuts what the device sends into pieces of that many bytes.
	Split int
	// Baud makes each byte take the time of ten bits.
	Baud int
}

type noiseField struct {
	name   string
	time   *time.Duration
	chance *float64
	number *int
}

func (n *Noise) fields() []noiseField {
	return []noiseField{
		{name: "delay", time: &n.Delay}, {name: "jitter", time: &n.Jitter}, {name: "loss", chance: &n.Loss},
		{name: "duplicate", chance: &n.Duplicate}, {name: "corrupt", chance: &n.Corrupt}, {name: "disconnect", chance: &n.Disconnect},
		{name: "split", number: &n.Split}, {name: "baud", number: &n.Baud},
	}
}

// UnmarshalText reads noise such as "delay=100ms,loss=5%,corrupt=0.01,baud=9600".
func (n *Noise) UnmarshalText(text []byte) error {
	var parsed Noise
	fields, names := map[string]noiseField{}, []string(nil)
	for _, f := range parsed.fields() {
		fields[f.name], names = f, append(names, f.name)
	}
	for part := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' || r == ' ' }) {
		name, value, _ := strings.Cut(part, "=")
		f, known := fields[name]
		if !known {
			return textfile.Unknown("line fault", name, names)
		}
		if err := f.read(value); err != nil {
			return fmt.Errorf("line fault %s is %q: %w", name, value, err)
		}
	}
	*n = parsed
	return nil
}

func (f noiseField) read(value string) (err error) {
	switch {
	case f.time != nil:
		if *f.time, err = setting.ParseDuration(value); *f.time > time.Hour {
			err = errors.New("want at most an hour")
		}
	case f.number != nil:
		if *f.number, err = strconv.Atoi(value); err != nil || *f.number < 0 {
			err = errors.New("want a whole number")
		}
	default:
		digits, percent := strings.CutSuffix(value, "%")
		if *f.chance, err = strconv.ParseFloat(digits, 64); percent {
			*f.chance /= 100
		}
		if within := *f.chance >= 0 && *f.chance <= 1; err != nil || !within {
			err = errors.New("want a chance, such as 0.05 or 5%")
		}
	}
	return err
}

// MarshalText writes what UnmarshalText reads.
func (n Noise) MarshalText() ([]byte, error) {
	var parts []string
	for _, f := range n.fields() {
		switch {
		case f.time != nil && *f.time != 0:
			parts = append(parts, fmt.Sprintf("%s=%s", f.name, *f.time))
		case f.chance != nil && *f.chance != 0:
			parts = append(parts, fmt.Sprintf("%s=%g", f.name, *f.chance))
		case f.number != nil && *f.number != 0:
			parts = append(parts, fmt.Sprintf("%s=%d", f.name, *f.number))
		}
	}
	return []byte(strings.Join(parts, ",")), nil
}
