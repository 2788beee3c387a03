package safety_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/safety"
)

func pair(design bool) *junction.Junction {
	g := junction.Group{MinGreen: 4, MinYellow: 2, MaxYellow: 3, MinRed: 2}
	c := junction.Conflict{Time: 2}
	if design {
		g.RedYellow, g.FlashingGreen, c.Time, c.Intergreen = 2, 2, 3, true
	}
	back := c
	c.To, back.From = 1, 1
	return &junction.Junction{Groups: []junction.Group{g, g}, Conflicts: []junction.Conflict{c, back}}
}

// A letter is a tick: red, red-yellow (u), green, flashing green, yellow, flashing yellow (*),
// dark (-) or unknown. At a space the first group has no sample; at a bar there is a reset.
func TestRules(t *testing.T) {
	dutch, design := pair(false), pair(true)
	for _, c := range []struct {
		name        string
		junction    *junction.Junction
		uncertainty junction.Tenths
		a, b        string
		want        []safety.Rule
	}{
		{"every time just kept", dutch, 0, "rggggyyrrrrrrrrrrrg", "rrrrrrrrrggggyyyrrr", nil},
		{"short green", dutch, 0, "rgggyyr", "", []safety.Rule{safety.MinGreen}},
		{"short yellow", dutch, 0, "rggggyr", "", []safety.Rule{safety.MinYellow}},
		{"long yellow", dutch, 0, "gyyyyr", "", []safety.Rule{safety.MaxYellow}},
		{"endless yellow is reported once", dutch, 0, "gyyyyyyyyy", "", []safety.Rule{safety.MaxYellow}},
		{"short red", dutch, 0, "gyyrg", "", []safety.Rule{safety.MinRed}},
		{"skipped yellow", dutch, 0, "ggr", "", []safety.Rule{safety.SkippedYellow}},
		{"yellow from red", dutch, 0, "rryr", "", []safety.Rule{safety.Order}},
		{"two greens at once", dutch, 0, "rgg", "rgg", []safety.Rule{safety.Conflict}},
		{"conflict in the first sample", dutch, 0, "y", "g", []safety.Rule{safety.Conflict}},
		{"green into yellow", dutch, 0, "gyy", "rrg", []safety.Rule{safety.Conflict}},
		{"short clearance", dutch, 0, "gyyrr", "rrrrg", []safety.Rule{safety.Clearance}},
		{"no clearance at all", dutch, 0, "rrrg", "gyyr", []safety.Rule{safety.Clearance}},
		{"flashing green as yellow", dutch, 0, "gffr", "", nil},
		{"a start that was not seen", dutch, 0, "?gyyr?rg", "", nil},
		{"a gap", dutch, 0, "rg|rg|yyyyyr", "", nil},
		{"shutting down and starting up", dutch, 0, "rg**--*yyyyyrrg", "rr**--*yyyyyrrr", nil},
		{"order without a junction", nil, 0, "rugfyrgrgyg", "", []safety.Rule{safety.SkippedYellow, safety.Order}},
		{"polled past a yellow", dutch, 3, "r  g  g  r", "", nil},
		{"polled, and certainly skipped", dutch, 1, "ggr", "", []safety.Rule{safety.SkippedYellow}},
		{"polled, and maybe long enough", dutch, 1, "rgggy", "", nil},
		{"polled, and certainly short", dutch, 1, "rggy", "", []safety.Rule{safety.MinGreen}},
		{"a design kept", design, 0, "ruuggffyyrr", "rrrrrrrruug", nil},
		{"short intergreen", design, 0, "ruuggffyyr", "rrrrrrruug", []safety.Rule{safety.Intergreen}},
		{"no red-yellow", design, 0, "rg", "", []safety.Rule{safety.Order}},
		{"short red-yellow and flashing", design, 0, "rugggfy", "", []safety.Rule{safety.MinRedYellow, safety.MinFlashingGreen}},
	} {
		var got []safety.Rule
		m := safety.New(c.junction, func(v safety.Violation) { got = append(got, v.Rule) })
		m.Uncertainty = c.uncertainty
		for at := range len(c.a) {
			aspectOf := func(row string) junction.Aspect { return junction.Aspect(strings.IndexByte("?rugfy*-", row[at])) }
			if c.a[at] == '|' {
				m.Reset()
			} else if c.a[at] != ' ' {
				m.Observe(junction.Tenths(at), []junction.Aspect{aspectOf(c.a), aspectOf(c.b + strings.Repeat("?", len(c.a)))})
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func ExampleMonitor_Change() {
	j := junction.Example()
	m := safety.New(j, func(v safety.Violation) { fmt.Println(v.Describe(j.GroupNames())) })
	m.Change(100, 0, junction.Red)
	m.Change(123, 0, junction.Green)
	m.Change(162, 0, junction.Yellow)
	m.Change(50, 0, junction.Red) // the clock was set back, which is no finding
	m.Advance(60)
	// Output: group 02: green lasted 3.9 s, guaranteed 4.0 s
}
