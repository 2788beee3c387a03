package harness

import (
	"errors"
	"fmt"

	"github.com/roadworthy/roadworthy/harness/link"
)

// SetModem makes some of our modem lines high or low, if the safety guard permits it.
// impact is what that does to the device. On a link without them, the error skips the scenario.
func (s *Scenario) SetModem(impact Impact, lines link.Modem, high bool) error {
	what := fmt.Sprintf("making %s %s", lines, map[bool]string{true: "high", false: "low"}[high])
	if err := s.Permit(impact, what); err != nil {
		return err
	}
	return s.withModem(func(l link.ModemLink) error {
		err := l.SetModem(lines, high)
		if err == nil {
			s.keep(exchange{at: s.Now(), note: what})
		}
		return err
	})
}

// Modem returns the latest changes of the target's modem lines, oldest first. The last
// still holds. On a link without them, the error skips the scenario.
func (s *Scenario) Modem() (past []link.Levels, err error) {
	err = s.withModem(func(l link.ModemLink) (err error) {
		past, err = l.Modem()
		return err
	})
	return past, err
}

var errNoModem = Skipf("needs modem lines, which this link does not carry; RFC 2217 does")

// Unwired reports whether err is from modem lines that the link lacks. A step that can do
// without them may go on.
func Unwired(err error) bool { return errors.Is(err, errNoModem) }

func (s *Scenario) withModem(use func(link.ModemLink) error) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	l, err := s.link()
	if err != nil {
		return err
	}
	err = link.ErrNoModem
	if wired, ok := l.(link.ModemLink); ok {
		err = use(wired)
	}
	if errors.Is(err, link.ErrNoModem) {
		return errNoModem
	}
	return s.session.watch(err)
}
