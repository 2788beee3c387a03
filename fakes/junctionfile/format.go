package junctionfile

import (
	"fmt"
	"strings"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// Format returns the YAML of a junction whose indexes are in range.
func Format(j *junction.Junction) string {
	var b strings.Builder
	optional := func(key string, t junction.Tenths, omit bool) {
		if !omit {
			fmt.Fprintf(&b, ", %s: %s", key, t.Seconds())
		}
	}
	fmt.Fprintf(&b, "name: %q\ngroups:\n", j.Name)
	for _, g := range j.Groups {
		fmt.Fprintf(&b, "  - {name: %q", g.Name)
		if g.Kind != "" {
			fmt.Fprintf(&b, ", kind: %s", g.Kind)
		}
		fmt.Fprintf(&b, ", min_green: %s, min_yellow: %s", g.MinGreen.Seconds(), g.MinYellow.Seconds())
		optional("max_yellow", g.MaxYellow, g.MaxYellow == 0)
		fmt.Fprintf(&b, ", min_red: %s", g.MinRed.Seconds())
		optional("red_yellow", g.RedYellow, g.RedYellow == 0)
		optional("flashing_green", g.FlashingGreen, g.FlashingGreen == 0)
		b.WriteString("}\n")
	}
	heading := "detectors:\n"
	for _, d := range j.Detectors {
		fmt.Fprintf(&b, "%s  - {name: %q", heading, d.Name)
		if heading = ""; d.Group != junction.NoGroup {
			fmt.Fprintf(&b, ", group: %q", j.Groups[d.Group].Name)
		}
		if d.Button {
			b.WriteString(", kind: button")
		}
		b.WriteString("}\n")
	}
	for i, heading := range []string{"clearance:\n", "intergreen:\n"} {
		for _, c := range j.Conflicts {
			if c.Intergreen == (i == 1) {
				fmt.Fprintf(&b, "%s  - {from: %q, to: %q, seconds: %s", heading, j.Groups[c.From].Name, j.Groups[c.To].Name, c.Time.Seconds())
				optional("guaranteed", c.Guaranteed, c.Guaranteed == c.Time)
				b.WriteString("}\n")
				heading = ""
			}
		}
	}
	return b.String()
}
