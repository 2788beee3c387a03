package junction

import "strconv"

// Example returns a four-arm junction with Dutch numbering: a main road with left-turn
// lanes (02, 03 from the east; 08, 09 from the west), two side roads (05 from the south,
// 11 from the north), and across each arm a cycle track (22 to 28) and a footway (32 to 38).
func Example() *Junction {
	j := &Junction{Name: "K057"}
	add := func(g Group, names ...string) {
		for _, g.Name = range names {
			index := len(j.Groups)
			j.Groups = append(j.Groups, g)
			j.Detectors = append(j.Detectors,
				Detector{Name: g.Name + "1", Group: index, Button: g.Kind == Pedestrian},
				Detector{Name: g.Name + "2", Group: index, Button: g.Kind != Vehicle})
		}
	}
	add(Group{Kind: Vehicle, MinGreen: 40, MinYellow: 30, MaxYellow: 60, MinRed: 20}, "02", "03", "05", "08", "09", "11")
	j.Groups[0].MinYellow, j.Groups[3].MinYellow = 35, 35
	add(Group{Kind: Cyclist, MinGreen: 50, MinYellow: 20, MaxYellow: 40, MinRed: 20}, "22", "24", "26", "28")
	add(Group{Kind: Pedestrian, MinGreen: 60, MinYellow: 30, MaxYellow: 40, MinRed: 20}, "32", "34", "36", "38")
	for _, pair := range []struct {
		a, b        string
		there, back Tenths
	}{
		{"02", "05", 20, 15}, {"02", "09", 10, 20}, {"02", "11", 25, 5}, {"03", "05", 20, 10},
		{"03", "08", 20, 10}, {"03", "11", 15, 15}, {"05", "08", 5, 25}, {"05", "09", 15, 15},
		{"08", "11", 20, 15}, {"09", "11", 20, 10},
		{"02", "22", 0, 25}, {"02", "26", 35, 5}, {"03", "22", 0, 25}, {"03", "24", 35, 5},
		{"05", "24", 0, 20}, {"05", "28", 35, 5}, {"08", "26", 0, 25}, {"08", "22", 35, 5},
		{"09", "26", 0, 25}, {"09", "28", 35, 5}, {"11", "28", 0, 20}, {"11", "24", 35, 5},
		{"02", "32", 0, 70}, {"02", "36", 40, 45}, {"03", "32", 0, 70}, {"03", "34", 40, 35},
		{"05", "34", 0, 55}, {"05", "38", 40, 35}, {"08", "36", 0, 70}, {"08", "32", 40, 45},
		{"09", "36", 0, 70}, {"09", "38", 40, 35}, {"11", "38", 0, 55}, {"11", "34", 40, 35},
	} {
		a, b := j.GroupIndex(pair.a), j.GroupIndex(pair.b)
		j.Conflicts = append(j.Conflicts,
			Conflict{From: a, To: b, Time: pair.there, Guaranteed: max(0, pair.there-Second)},
			Conflict{From: b, To: a, Time: pair.back, Guaranteed: max(0, pair.back-Second)})
	}
	return j
}

// Staged returns a junction of numbered groups in up to four stages. Group n is in stage
// (n-1) modulo 4 and conflicts with the groups of the other stages; detector n belongs to group n.
func Staged(groups, detectors int) *Junction {
	const stages = 4
	j := &Junction{Name: "Staged"}
	for g := range groups {
		j.Groups = append(j.Groups, Group{Name: strconv.Itoa(g + 1), MinGreen: 40, MinYellow: 30, MinRed: 20, RedYellow: 10})
		for other := range groups {
			if g%stages != other%stages {
				j.Conflicts = append(j.Conflicts, Conflict{From: g, To: other, Time: 30, Guaranteed: 30})
			}
		}
	}
	for d := range detectors {
		detector := Detector{Name: strconv.Itoa(d + 1), Group: d}
		if d >= groups {
			detector.Group = NoGroup
		}
		j.Detectors = append(j.Detectors, detector)
	}
	return j
}

// Crossing returns a pedestrian crossing without detectors: group 62 for the road, and 91 across it.
func Crossing() *Junction {
	return &Junction{
		Name: "Crossing",
		Groups: []Group{
			{Name: "62", Kind: Vehicle, MinGreen: 60, MinYellow: 30, MaxYellow: 60, MinRed: 20, RedYellow: 20, FlashingGreen: 20},
			{Name: "91", Kind: Pedestrian, MinGreen: 60, MinRed: 20},
		},
		Conflicts: []Conflict{{From: 0, To: 1, Time: 50, Guaranteed: 50, Intergreen: true}, {From: 1, To: 0, Time: 80, Guaranteed: 80, Intergreen: true}},
	}
}
