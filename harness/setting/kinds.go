package setting

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Text declares a setting that takes any text.
func Text(name, byDefault, help string) Key[string] {
	return New(name, byDefault, help, func(text string) (string, error) { return text, nil })
}

// Secret declares a password or token.
func Secret(name, help string) Key[string] {
	k := Text(name, "", help)
	k.info.Secret = true
	return k
}

// Int declares a whole number from low to high.
func Int(name string, byDefault, low, high int, help string) Key[int] {
	return New(name, strconv.Itoa(byDefault), help, func(text string) (int, error) {
		n, err := ParseInt(text)
		if err != nil || n < low || n > high {
			return 0, fmt.Errorf("want a whole number from %d to %d", low, high)
		}
		return n, nil
	})
}

// Bool declares a yes or no.
func Bool(name string, byDefault bool, help string) Key[bool] {
	return New(name, strconv.FormatBool(byDefault), help, func(text string) (bool, error) {
		switch strings.ToLower(text) {
		case "true", "yes", "on":
			return true, nil
		case "false", "no", "off":
			return false, nil
		}
		return false, errors.New("want true or false")
	})
}

// Duration declares a wait, which must be longer than zero.
func Duration(name, byDefault, help string) Key[time.Duration] {
	return New(name, byDefault, help, func(text string) (time.Duration, error) {
		d, err := ParseDuration(text)
		if err == nil && d <= 0 {
			err = errors.New("want a time longer than zero")
		}
		return d, err
	})
}

// Choice declares one of a few words.
func Choice[T ~string](name string, byDefault T, help string, choices ...T) Key[T] {
	return New(name, string(byDefault), help, func(text string) (T, error) {
		if i := slices.IndexFunc(choices, func(c T) bool { return strings.EqualFold(string(c), text) }); i >= 0 {
			return choices[i], nil
		}
		return "", fmt.Errorf("want one of %v", choices)
	})
}

// ParseInt reads a decimal number, in which leading zeros mean nothing, or 0x and hex digits.
func ParseInt(text string) (int, error) {
	base := 10
	digits, hex := strings.CutPrefix(strings.ToLower(text), "0x")
	if hex {
		base = 16
	}
	n, err := strconv.ParseInt(digits, base, 0)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", text)
	}
	return int(n), nil
}

var (
	spacedDuration = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(ms|s|min|h|millisecond|second|minute|hour)s?$`)
	durationUnits  = map[string]string{"ms": "ms", "millisecond": "ms", "s": "s", "second": "s", "min": "m", "minute": "m", "h": "h", "hour": "h"}
)

// ParseDuration reads a time with its unit: 1.5s, 1m30s, 200 ms, 2 minutes.
func ParseDuration(text string) (time.Duration, error) {
	if m := spacedDuration.FindStringSubmatch(text); m != nil {
		text = m[1] + durationUnits[m[2]]
	}
	d, err := time.ParseDuration(text)
	switch {
	case err == nil && d >= 0:
		return d, nil
	case strings.Contains(text, ","):
		return 0, errors.New("write the decimal mark as a point, as in 1.5s")
	}
	return 0, errors.New("want a time with its unit, such as 500ms, 1.5s or 2m")
}
