package hierarchy

import (
	"fmt"
	"time"
)

// Level is a level of the hierarchy.
type Level string

// The levels, from the top. At [NoLevel] every one of them has a gap.
const (
	ByConfiguration Level = "configuration"
	BySubNetwork    Level = "sub-network"
	ByIntersection  Level = "intersection"
	NoLevel         Level = "none"
)

// A Decision is what one intersection runs at one moment.
type Decision struct {
	Intersection string
	Plan         Plan
	Level        Level
	// Special is set if any schedule on the way had a special date.
	Special bool
	// Assumed is set if it rests on a reading of what the specification leaves open.
	Assumed bool
}

// A Resolver answers for one network, which must not change. It may be used by several goroutines.
type Resolver struct {
	*Network
	intersections  map[string]int
	subNetworks    map[string]int
	configurations map[string]int
	// homes holds the sub-networks of each intersection.
	homes [][]*SubNetwork
}

// A path is the configuration and sub-network above an intersection at one moment.
type path struct {
	configuration *Configuration
	subNetwork    *SubNetwork
}

// Resolve returns a decision for each intersection, in their order. Only t's own clock counts, not its zone.
func (r *Resolver) Resolve(t time.Time) []Decision {
	decisions, _ := r.resolve(t, false)
	return decisions
}

// Explain is [Resolver.Resolve] with, for each intersection, a sentence about each level that was asked.
func (r *Resolver) Explain(t time.Time) ([]Decision, [][]string) { return r.resolve(t, true) }

func (r *Resolver) resolve(t time.Time, explain bool) ([]Decision, [][]string) {
	paths, active := make([]path, len(r.Intersections)), r.Activation.at(t)
	for _, name := range active.Run {
		c := &r.Configurations[r.configurations[name]]
		for _, name := range c.SubNetworks {
			s := &r.SubNetworks[r.subNetworks[name]]
			for _, id := range s.Intersections {
				paths[r.intersections[id]] = path{c, s}
			}
		}
	}
	var reasons [][]string
	decisions := make([]Decision, len(paths))
	for i, p := range paths {
		w := walk{Decision: Decision{Intersection: r.Intersections[i].ID, Special: active.special}, explain: explain}
		if p.configuration == nil && len(r.homes[i]) > 0 {
			if w.Assumed = true; len(r.homes[i]) == 1 {
				p.subNetwork = r.homes[i][0]
			}
		}
		own := r.Intersections[i].at(t)
		if w.configuration(p, t) || w.subNetwork(p.subNetwork, t) {
			w.Special, w.Assumed = w.Special || own.special, w.Assumed || own.special
		} else {
			w.intersection(own)
		}
		if decisions[i] = w.Decision; explain {
			reasons = append(reasons, w.reasons)
		}
	}
	return decisions, reasons
}

// A walk goes down the levels until one decides.
type walk struct {
	Decision
	explain bool
	reasons []string
}

func (w *walk) ask(level Level, name string, e entry) string {
	if w.Special = w.Special || e.special; w.explain {
		w.reasons = append(w.reasons, fmt.Sprintf("%s %s has %s", level, name, e))
	}
	return e.choice()
}

// board decides by a board of the sub-network, if that has a plan for the intersection.
func (w *walk) board(level Level, s *SubNetwork, board string) bool {
	if w.Plan, w.Level = Adaptive, level; board == string(Adaptive) {
		return true
	}
	w.Plan = s.Boards[board][w.Intersection]
	switch w.Assumed = w.Assumed || w.Plan == ""; {
	case w.explain && w.Plan == "":
		w.reasons = append(w.reasons, "that gives it no plan")
	case w.explain:
		w.reasons = append(w.reasons, fmt.Sprintf("board %s of sub-network %s gives it %s", board, s.Name, w.Plan))
	}
	return w.Plan != ""
}

func (w *walk) configuration(p path, t time.Time) bool {
	if p.configuration == nil {
		if w.explain {
			w.reasons = append(w.reasons, "no active configuration holds it")
		}
		return false
	}
	board := w.ask(ByConfiguration, p.configuration.Name, p.configuration.at(t))
	if board == "" {
		return false
	}
	if board != string(Adaptive) {
		board = p.configuration.Boards[board][p.subNetwork.Name]
	}
	return w.board(ByConfiguration, p.subNetwork, board)
}

func (w *walk) subNetwork(s *SubNetwork, t time.Time) bool {
	if s == nil {
		return false
	}
	board := w.ask(BySubNetwork, s.Name, s.at(t))
	return board != "" && w.board(BySubNetwork, s, board)
}

func (w *walk) intersection(own entry) {
	if w.Plan, w.Level = Plan(w.ask(ByIntersection, w.Intersection, own)), ByIntersection; w.Plan == "" {
		w.Level = NoLevel
	}
}
