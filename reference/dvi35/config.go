package dvi35

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Config is how a controller is set up.
type Config struct {
	Type    Type
	Address uint8
	// Feedback is the form of a type B controller's status. The default is [IDStatus].
	Feedback ID
	// IgnoreFCV takes every request for a new one.
	IgnoreFCV bool
}

// ParseINI reads the dvi35.ini of a type B controller. Its three timers have no stated
// unit, so they are only checked to be numbers; other keys and sections are passed over.
func ParseINI(text string) (Config, error) {
	c := Config{Type: B, Address: 1, Feedback: IDStatus}
	section, found := "", false
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\uFEFF")), "\n") {
		if comment := strings.IndexAny(line, ";#"); comment >= 0 {
			line = line[:comment]
		}
		line = strings.ToLower(strings.TrimSpace(line))
		if strings.HasPrefix(line, "[") {
			section = strings.Trim(line, "[] \t")
		} else if line != "" && section == "dvi35-protocol" {
			if err := c.set(line); err != nil {
				return c, fmt.Errorf("line %d: %w", i+1, err)
			}
			found = true
		}
	}
	if !found {
		return c, errors.New("there is no section [dvi35-protocol] with settings")
	}
	return c, nil
}

func (c *Config) set(line string) error {
	key, value, paired := strings.Cut(line, "=")
	if !paired {
		return fmt.Errorf("%.40q is not key = value", line)
	}
	key, value = strings.TrimSpace(key), strings.Trim(strings.TrimSpace(value), `"`)
	if strings.ContainsFunc(key, func(r rune) bool { return r > unicode.MaxASCII }) { // it may be a known key, misspelt
		return fmt.Errorf("the key %.40q is not ASCII", key)
	}
	n, err := strconv.Atoi(value)
	var legal bool
	var want string
	switch key {
	case "dvi35address":
		c.Address, legal, want = uint8(n), n >= 0 && n < 255, "0 to 254"
	case "rueckmeldeid":
		c.Feedback, legal, want = ID(n), n == 10 || n == 110 || n == 120, "10, 110 or 120"
	case "ignorefcv":
		c.IgnoreFCV, legal, want = n == 1, n == 0 || n == 1, "0 or 1"
	case "sendtimer", "rxtimeouttimer", "linebreaktimer":
		legal, want = n >= 0, "a whole number"
	default:
		return nil
	}
	if err != nil || !legal {
		return fmt.Errorf("%s is %.20q; want %s", key, value, want)
	}
	return nil
}
