// Package hierarchy decides which plan each intersection runs, from the schedules of
// configurations, sub-networks and intersections: appendix 13 of the MUTC statement of work.
package hierarchy

import (
	"fmt"
	"strconv"
	"strings"
)

// A Plan is the number of a timing plan, or [Adaptive]. It is empty if there is none.
type Plan string

// Adaptive is centralised adaptive control. A schedule at any level may name it.
const Adaptive Plan = "adaptive"

// ParsePlan reads a number, in which leading zeros mean nothing, or the word adaptive.
func ParsePlan(text string) (Plan, error) {
	if strings.EqualFold(text, string(Adaptive)) {
		return Adaptive, nil
	}
	n, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return "", fmt.Errorf("%.40q is no plan; want a number or adaptive", text)
	}
	return Plan(strconv.FormatUint(n, 10)), nil
}

// A Network is all that a central system has been told about its intersections.
type Network struct {
	Intersections  []Intersection
	SubNetworks    []SubNetwork
	Configurations []Configuration
	// Activation names the configurations that are active.
	Activation Schedule
}

// An Intersection has a schedule of plans.
type Intersection struct {
	ID string
	Schedule
	Line int
}

// A SubNetwork is intersections that are coordinated. Its schedule names its boards.
type SubNetwork struct {
	Name          string
	Intersections []string
	// Boards holds, by name, the plan for each intersection.
	Boards map[string]map[string]Plan
	Schedule
	Line int
}

// A Configuration is sub-networks that are coordinated. Its schedule names its boards.
type Configuration struct {
	Name        string
	SubNetworks []string
	// Boards holds, by name, the board for each sub-network.
	Boards map[string]map[string]string
	Schedule
	Line int
}

// Schedules returns all schedules of the network.
func (n *Network) Schedules() []*Schedule {
	all := []*Schedule{&n.Activation}
	for i := range n.Configurations {
		all = append(all, &n.Configurations[i].Schedule)
	}
	for i := range n.SubNetworks {
		all = append(all, &n.SubNetworks[i].Schedule)
	}
	for i := range n.Intersections {
		all = append(all, &n.Intersections[i].Schedule)
	}
	return all
}
