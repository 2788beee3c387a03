package junction

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Tenths is a length of time, or a moment counted from any origin, in tenths of a second.
type Tenths int64

// Second is ten tenths.
const Second Tenths = 10

// Tick is one tenth as a duration.
const Tick = 100 * time.Millisecond

// TenthsOf returns d, rounded up to whole tenths.
func TenthsOf(d time.Duration) Tenths { return Tenths((d + Tick - 1) / Tick) }

// Duration returns t as a duration.
func (t Tenths) Duration() time.Duration { return time.Duration(t) * Tick }

// Seconds returns t as a number, such as 3.5.
func (t Tenths) Seconds() string {
	if t < 0 {
		return "-" + (-t).Seconds()
	}
	return fmt.Sprintf("%d.%d", t/Second, t%Second)
}

func (t Tenths) String() string { return t.Seconds() + " s" }

// ParseSeconds reads a number of seconds that is neither negative nor finer than 0.1.
func ParseSeconds(text string) (Tenths, error) {
	digits, negative := strings.CutPrefix(text, "-")
	whole, fraction, _ := strings.Cut(digits, ".")
	switch {
	case strings.Contains(text, ","):
		return 0, fmt.Errorf("%.20q has a comma; write the decimal mark as a point", text)
	case whole+fraction == "" || strings.Trim(whole+fraction, "0123456789") != "":
		return 0, fmt.Errorf("%.20q is not a number of seconds, such as 3.5", text)
	case negative:
		return 0, fmt.Errorf("%.20s is negative", text)
	case len(strings.TrimRight(fraction, "0")) > 1:
		return 0, fmt.Errorf("%.20s is finer than 0.1 s", text)
	}
	n, err := strconv.ParseInt(whole+(fraction + "0")[:1], 10, 32)
	if err != nil {
		return 0, fmt.Errorf("%.20s is too long a time", text)
	}
	return Tenths(n), nil
}
