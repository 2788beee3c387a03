package harness

import "fmt"

// Impact is what a scenario or a request does to a device. Each includes those before it.
type Impact int

// The impacts.
const (
	ReadOnly   Impact = iota // changes nothing
	Writes                   // changes data, which is restored
	Disruptive               // changes what road users see, restarts, erases or upgrades
)

// Forbidden is what a suite's Classify gives a frame that no run may send, whatever it allows.
const Forbidden = Disruptive + 1

var impactNames = [...]string{ReadOnly: "read-only", Writes: "writes", Disruptive: "disruptive"}

// String returns the impact as its tag spells it.
func (i Impact) String() string { return impactNames[min(max(i, ReadOnly), Disruptive)] }

// ParseImpact reads what [Impact.String] writes.
func ParseImpact(text string) (Impact, error) {
	for i, name := range impactNames {
		if name == text {
			return Impact(i), nil
		}
	}
	return ReadOnly, fmt.Errorf("%q is no impact; want writes or disruptive", text)
}

// Permit is the safety guard. It returns an error if the scenario may not do something
// with this impact, which what describes. [Scenario.Send] asks it about every frame; a
// driver that reaches the target another way must ask it first.
func (s *Scenario) Permit(impact Impact, what string) error {
	switch allowed := s.session.job.allow; {
	case impact >= Forbidden:
		return fmt.Errorf("refused, and nothing was sent: %s is never allowed", what)
	case impact > allowed:
		return fmt.Errorf("refused, and nothing was sent: %s needs --allow %s", what, impact)
	case s.scenario.tagged && impact > s.scenario.Impact:
		return fmt.Errorf("refused, and nothing was sent: %s needs the tag @%s, but the scenario is @%s", what, impact, s.scenario.Impact)
	}
	return nil
}
