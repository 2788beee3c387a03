// Package hierarchy reads network files, and holds the fake central system that schedules plans by them.
package hierarchy

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/roadworthy/roadworthy/harness/textfile"
	"github.com/roadworthy/roadworthy/harness/yamlfile"
	"github.com/roadworthy/roadworthy/reference/hierarchy"
)

// maxItems bounds the intersections, sub-networks or configurations of a file.
const maxItems = 5000

// Load reads a network file. An error names line and cause.
func Load(path string) (*hierarchy.Resolver, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse reads the text of a network file. Errors call it name.
func Parse(name, text string) (*hierarchy.Resolver, error) {
	root, err := yamlfile.Parse(name, text)
	if err != nil {
		return nil, err
	}
	top := root.Required().Fields("version", "intersections", "sub-networks", "configurations", "activation")
	if version := top["version"].Text(); version != "" && version != "1" {
		top["version"].Errorf("the file has version %s, and this Roadworthy reads version 1", version)
	}
	n := &hierarchy.Network{
		Intersections:  list(top["intersections"], intersection),
		SubNetworks:    list(top["sub-networks"], subNetwork),
		Configurations: list(top["configurations"], configuration),
		Activation:     schedule(top["activation"].Fields(scheduleKeys...), yamlfile.Node.Text),
	}
	if len(n.Intersections) == 0 && root.Err() == nil {
		top["intersections"].Errorf("there are no intersections")
	}
	if err := root.Err(); err != nil {
		return nil, err
	}
	resolver, problems := hierarchy.NewResolver(n)
	for _, p := range problems {
		err = errors.Join(err, fmt.Errorf("%s:%d: %w", name, p.Line, p))
	}
	return resolver, err
}

func list[T any](node yamlfile.Node, read func(yamlfile.Node) T) (items []T) {
	nodes := node.List()
	if len(nodes) > maxItems {
		node.Errorf("there are over %d items here", maxItems)
		return nil
	}
	for _, item := range nodes {
		items = append(items, read(item))
	}
	return items
}

var scheduleKeys = []string{"layouts", "week", "dates"}

func intersection(node yamlfile.Node) hierarchy.Intersection {
	f := node.Fields(append([]string{"id"}, scheduleKeys...)...)
	id := f["id"].Required().Text()
	if id != strings.Join(strings.Fields(id), " ") {
		f["id"].Errorf("the id %q has other white space than single spaces within it", id)
	}
	return hierarchy.Intersection{ID: id, Schedule: schedule(f, plan[string]), Line: node.Line()}
}

func subNetwork(node yamlfile.Node) hierarchy.SubNetwork {
	f := node.Fields(append([]string{"name", "intersections", "boards"}, scheduleKeys...)...)
	return hierarchy.SubNetwork{
		Name: f["name"].Required().Text(), Intersections: f["intersections"].Texts(),
		Boards: boards(f["boards"], plan[hierarchy.Plan]), Schedule: schedule(f, board), Line: node.Line(),
	}
}

func configuration(node yamlfile.Node) hierarchy.Configuration {
	f := node.Fields(append([]string{"name", "sub-networks", "boards"}, scheduleKeys...)...)
	return hierarchy.Configuration{
		Name: f["name"].Required().Text(), SubNetworks: f["sub-networks"].Texts(),
		Boards: boards(f["boards"], board), Schedule: schedule(f, board), Line: node.Line(),
	}
}

func plan[T ~string](node yamlfile.Node) T {
	p, err := hierarchy.ParsePlan(node.Text())
	node.Check(err)
	return T(p)
}

func board(node yamlfile.Node) string {
	name := node.Required().Text()
	if strings.EqualFold(name, string(hierarchy.Adaptive)) {
		return string(hierarchy.Adaptive)
	}
	return name
}

func boards[T any](node yamlfile.Node, read func(yamlfile.Node) T) map[string]map[string]T {
	all := map[string]map[string]T{}
	for _, b := range node.Pairs() {
		all[b.Key] = map[string]T{}
		for _, member := range b.Value.Pairs() {
			all[b.Key][member.Key] = read(member.Value)
		}
	}
	return all
}

func periods(node yamlfile.Node, read func(yamlfile.Node) string) (all []hierarchy.Period) {
	for _, pair := range node.Pairs() {
		p, err := hierarchy.ParsePeriod(pair.Key)
		pair.At.Check(err)
		items := []yamlfile.Node{pair.Value}
		if !pair.Value.IsText() {
			items = pair.Value.List()
		}
		for _, item := range items {
			p.Run = append(p.Run, read(item))
		}
		p.Line = pair.At.Line()
		all = append(all, p)
	}
	return all
}

// schedule reads days that are given by the name of a layout, or by their periods.
func schedule(f map[string]yamlfile.Node, read func(yamlfile.Node) string) (s hierarchy.Schedule) {
	layouts := map[string]hierarchy.Day{}
	for _, pair := range f["layouts"].Pairs() {
		layouts[pair.Key] = hierarchy.Day{Layout: pair.Key, Periods: periods(pair.Value, read)}
	}
	day := func(node yamlfile.Node) hierarchy.Day {
		if !node.IsText() {
			return hierarchy.Day{Periods: periods(node, read)}
		}
		d, known := layouts[node.Text()]
		if !known {
			node.Check(textfile.Unknown("layout", node.Text(), slices.Sorted(maps.Keys(layouts))))
		}
		return d
	}
	var given [7]bool
	for _, pair := range f["week"].Pairs() {
		d := day(pair.Value)
		for _, weekday := range weekdays(pair) {
			if given[weekday] {
				pair.At.Errorf("%s is given twice", time.Weekday(weekday))
			}
			s.Week[weekday], given[weekday] = d, true
		}
	}
	s.Dates = map[hierarchy.Date]hierarchy.Day{}
	for _, pair := range f["dates"].Pairs() {
		t, err := time.Parse(time.DateOnly, pair.Key)
		if err != nil {
			pair.At.Errorf("%.40q is no date, such as 2026-09-21", pair.Key)
		}
		s.Dates[hierarchy.DateOf(t)] = day(pair.Value)
	}
	return s
}

var dayNames = []string{"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"}

// weekdays reads a key such as friday or sunday-thursday.
func weekdays(pair yamlfile.Pair) []int {
	var ends []int
	for _, name := range strings.SplitN(strings.ToLower(pair.Key), "-", 2) {
		if ends = append(ends, slices.Index(dayNames, name)); ends[len(ends)-1] < 0 {
			pair.At.Check(textfile.Unknown("day", name, dayNames))
			return nil
		}
	}
	days := []int{ends[0]}
	for d := ends[0]; d != ends[len(ends)-1]; {
		d = (d + 1) % 7
		days = append(days, d)
	}
	return days
}
