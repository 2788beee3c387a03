package controller

import (
	"slices"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// A stage is groups that get green together, with the least green and the change that they need.
type stage struct {
	groups        []int
	green, change junction.Tenths
}

// stagesOf deals the groups into stages. Each starts with the first group that is left,
// and takes those of its kind first, from the far end: that is where the opposite arm is.
func stagesOf(j *junction.Junction) []stage {
	size := len(j.Groups)
	conflicts, dealt := make([]bool, size*size), make([]int, size) // dealt counts stages from 1
	for _, c := range j.Conflicts {
		conflicts[c.From*size+c.To] = true
	}
	var stages []stage
	for first := range size {
		if dealt[first] > 0 {
			continue
		}
		s := stage{groups: []int{first}, green: junction.Second}
		dealt[first] = len(stages) + 1
		for _, anyKind := range []bool{false, true} {
			for g := size - 1; g > first; g-- {
				fits := dealt[g] == 0 && (anyKind || j.Groups[g].Kind == j.Groups[first].Kind)
				if fits && !slices.ContainsFunc(s.groups, func(other int) bool { return conflicts[g*size+other] }) {
					s.groups, dealt[g] = append(s.groups, g), dealt[first]
				}
			}
		}
		stages = append(stages, s)
	}
	for g, times := range j.Groups {
		s := &stages[dealt[g]-1]
		s.green, s.change = max(s.green, times.MinGreen, times.FlashingGreen+1), max(s.change, times.MinYellow+times.MinRed+times.RedYellow)
	}
	for _, c := range j.Conflicts {
		s, wait := &stages[dealt[c.From]-1], c.Time
		if !c.Intergreen {
			wait = max(wait, j.Groups[c.To].RedYellow) + j.Groups[c.From].MinYellow
		}
		s.change = max(s.change, wait)
	}
	return stages
}

// plan returns the node's plan of that number. A cycle that is not zero stretches it; a plan
// made from the conflicts is never shorter than its stages need.
func (n *Node) plan(number int, cycle junction.Tenths) junction.Plan {
	j := n.Junction()
	if i := slices.IndexFunc(j.Plans, func(p junction.Plan) bool { return p.Number == number && p.Cycle > 0 }); i >= 0 {
		return stretch(j.Plans[i], cycle)
	}
	var least junction.Tenths
	for _, s := range n.stages {
		least += s.green + s.change
	}
	p := junction.Plan{Number: number, Greens: make([][]junction.Window, len(j.Groups))}
	p.Cycle = max(cycle, (least+junction.Second-1)/junction.Second*junction.Second)
	var start junction.Tenths
	for _, s := range n.stages {
		end := start + s.green + (p.Cycle-least)/junction.Tenths(len(n.stages))
		for _, g := range s.groups {
			p.Greens[g] = []junction.Window{{Start: start, End: end}}
		}
		start = end + s.change
	}
	return p
}

// stretch makes a designed plan longer. It is not made shorter, as its greens might then never come.
func stretch(p junction.Plan, cycle junction.Tenths) junction.Plan {
	if cycle <= p.Cycle {
		return p
	}
	p = p.Clone()
	for _, windows := range p.Greens {
		for i, w := range windows {
			windows[i] = junction.Window{Start: w.Start * cycle / p.Cycle, End: w.End * cycle / p.Cycle}
		}
	}
	p.Cycle = cycle
	return p
}

// A schedule is a plan made ready to run.
type schedule struct {
	// requests is when green is asked for: red-yellow comes after that begins, and flashing green after it ends.
	requests junction.Plan
	// turns marks the moments at which a request or the stage changes.
	turns []bool
	// ending marks the groups whose green has an end.
	ending []bool
	// starts holds when each stage begins, and rests when the last of its greens does.
	starts, rests []junction.Tenths
}

func newSchedule(j *junction.Junction, p junction.Plan) schedule {
	s := schedule{requests: p.Clone(), turns: make([]bool, p.Cycle), ending: make([]bool, len(j.Groups))}
	wrap := func(t junction.Tenths) junction.Tenths { return (t%p.Cycle + p.Cycle) % p.Cycle }
	var starts, ends []junction.Tenths
	for g, windows := range s.requests.Greens[:min(len(p.Greens), len(j.Groups))] {
		for i, w := range windows {
			length, times := wrap(w.End-w.Start), j.Groups[g]
			if length == 0 { // always green, or never
				continue
			}
			s.ending[g] = true
			starts, ends = append(starts, wrap(w.Start)), append(ends, wrap(w.End))
			windows[i] = junction.Window{Start: wrap(w.Start - times.RedYellow), End: wrap(w.End - min(times.FlashingGreen, length-1))}
			s.turns[wrap(w.Start)], s.turns[windows[i].Start], s.turns[windows[i].End] = true, true, true
		}
	}
	slices.Sort(starts)
	// A green that starts after another has ended opens a stage.
	for i, at := range starts {
		if i == 0 || slices.ContainsFunc(ends, func(end junction.Tenths) bool { return end > starts[i-1] && end <= at }) {
			s.starts, s.rests = append(s.starts, at), append(s.rests, at)
		}
		s.rests[len(s.rests)-1] = at
	}
	if s.starts == nil {
		s.starts, s.rests = []junction.Tenths{0}, []junction.Tenths{0}
	}
	return s
}

func (s *schedule) stageAt(position junction.Tenths) int {
	begun, _ := slices.BinarySearch(s.starts, position+1)
	return (begun + len(s.starts) - 1) % len(s.starts)
}
