// Package junction describes a signalled junction: its groups, detectors and conflicts.
package junction

import "slices"

// A Junction is the data on which the safety of its signals rests. Groups and detectors
// are referred to by their index, which is also their place in a controller's buffers.
type Junction struct {
	Name      string
	Groups    []Group
	Detectors []Detector
	// Conflicts holds both directions of every conflicting pair.
	Conflicts []Conflict
	// Plans are the fixed-time plans of the junction's design, if it has any.
	Plans []Plan
}

// Kind is who a signal group is for.
type Kind string

// The kinds of group. The empty kind means [Vehicle].
const (
	Vehicle    Kind = "vehicle"
	Cyclist    Kind = "cyclist"
	Pedestrian Kind = "pedestrian"
	Transit    Kind = "transit"
)

// A Group is a set of signals that always show the same.
type Group struct {
	Name string
	Kind Kind
	// MinGreen, MinYellow and MinRed are guaranteed. A group without MinYellow may go from
	// green to red. MinGreen includes FlashingGreen; MinRed does not include RedYellow.
	MinGreen, MinYellow, MinRed Tenths
	// MaxYellow is zero if there is no limit.
	MaxYellow Tenths
	// RedYellow is how long red-yellow precedes green. If it is zero, red-yellow counts as red.
	RedYellow Tenths
	// FlashingGreen is how long the last part of green flashes. If it is zero, flashing
	// green counts as yellow, as it does for Dutch pedestrians.
	FlashingGreen Tenths
}

// NoGroup is the group of a detector that belongs to none.
const NoGroup = -1

// A Detector is a loop or a push button.
type Detector struct {
	Name   string
	Group  int
	Button bool
}

// A Conflict says how long group To must wait for its green after group From.
type Conflict struct {
	From, To int
	// Time runs from the end of yellow of From, or with Intergreen from its end of green.
	Time Tenths
	// Guaranteed is the floor under Time, for a controller in which Time can be changed.
	Guaranteed Tenths
	Intergreen bool
}

// GroupIndex returns the index of the group with that name, or -1.
func (j *Junction) GroupIndex(name string) int {
	return slices.IndexFunc(j.Groups, func(g Group) bool { return g.Name == name })
}

// DetectorIndex returns the index of the detector with that name, or -1.
func (j *Junction) DetectorIndex(name string) int {
	return slices.IndexFunc(j.Detectors, func(d Detector) bool { return d.Name == name })
}

// GroupNames returns the names of the groups.
func (j *Junction) GroupNames() []string {
	names := make([]string, len(j.Groups))
	for i, g := range j.Groups {
		names[i] = g.Name
	}
	return names
}

// Conflict returns the conflict from one group to another, if there is one.
func (j *Junction) Conflict(from, to int) (Conflict, bool) {
	for _, c := range j.Conflicts {
		if c.From == from && c.To == to {
			return c, true
		}
	}
	return Conflict{}, false
}

// Inbound returns, for each group, the indexes in Conflicts of those that it waits for.
func (j *Junction) Inbound() [][]int {
	inbound := make([][]int, len(j.Groups))
	for i, c := range j.Conflicts {
		inbound[c.To] = append(inbound[c.To], i)
	}
	return inbound
}

// Clone returns a copy that shares nothing with j.
func (j *Junction) Clone() *Junction {
	c := &Junction{Name: j.Name, Groups: slices.Clone(j.Groups), Detectors: slices.Clone(j.Detectors), Conflicts: slices.Clone(j.Conflicts)}
	for _, p := range j.Plans {
		c.Plans = append(c.Plans, p.Clone())
	}
	return c
}

// ThreeColour returns the junction as seen through a protocol that reports red-yellow
// as red and flashing green as green.
func (j *Junction) ThreeColour() *Junction {
	plain := j.Clone()
	for i := range plain.Groups {
		g := &plain.Groups[i]
		g.MinRed, g.MinGreen = g.MinRed+g.RedYellow, max(g.MinGreen, g.FlashingGreen)
		g.RedYellow, g.FlashingGreen = 0, 0
	}
	return plain
}
