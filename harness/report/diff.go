package report

import (
	"cmp"
	"slices"
)

// Turn is the way in which an outcome changed.
type Turn string

// The turns.
const (
	Broke    Turn = "broke"    // a regression
	Mended   Turn = "mended"   // it failed, and now holds
	Untested Turn = "untested" // it was judged, and now is not
	Gained   Turn = "gained"   // it was not judged, and now holds
)

// A Difference is a requirement, or a scenario that cites none, whose outcome changed.
type Difference struct {
	Turn   Turn   `json:"turn"`
	Device string `json:"device"`
	ID     string `json:"id"`
	Level  Level  `json:"level"`
	// Old and New are empty where a report does not have it.
	Old    Outcome `json:"old"`
	New    Outcome `json:"new"`
	Reason string  `json:"reason,omitempty"`
}

// Diff compares two reports. Devices are paired by name, or else by suite if each report has only one of it.
func Diff(before, after *Report) []Difference {
	type key struct{ device, id string }
	old := map[key]Requirement{}
	var order []key
	for _, q := range before.entries() {
		k := key{counterpart(before, after, q.Device), q.ID}
		old[k], order = q, append(order, k)
	}
	var differences []Difference
	add := func(k key, was, is Requirement) {
		if turn := turnOf(was.Outcome, is.Outcome); turn != "" {
			differences = append(differences, Difference{turn, k.device, k.id, cmp.Or(is.Level, was.Level), was.Outcome, is.Outcome, is.Reason})
		}
	}
	for _, q := range after.entries() {
		k := key{q.Device, q.ID}
		add(k, old[k], q)
		delete(old, k)
	}
	for _, k := range order {
		add(k, old[k], Requirement{})
	}
	return differences
}

func (r *Report) entries() []Requirement {
	entries := slices.Clone(r.Requirements)
	for _, result := range r.Results {
		if len(result.Tests) == 0 {
			entries = append(entries, Requirement{Device: result.Device, ID: result.Scenario, Level: Must, Outcome: result.Outcome, Reason: result.Reason})
		}
	}
	return entries
}

func counterpart(before, after *Report, name string) string {
	named := func(d Device) bool { return d.Name == name }
	i := slices.IndexFunc(before.Devices, named)
	if i < 0 || slices.ContainsFunc(after.Devices, named) {
		return name
	}
	ofSuite := func(r *Report) []Device {
		return slices.DeleteFunc(slices.Clone(r.Devices), func(d Device) bool { return d.Suite != before.Devices[i].Suite })
	}
	if len(ofSuite(before)) == 1 && len(ofSuite(after)) == 1 {
		return ofSuite(after)[0].Name
	}
	return name
}

// turnOf takes a waived failure as the failure that it is. What held and can no longer be
// carried out has broken, as far as anyone can tell.
func turnOf(before, after Outcome) Turn {
	broken := func(o Outcome) bool { return o == Failed || o == Warned || o == Waived }
	switch {
	case broken(before) && broken(after), before == after:
		return ""
	case broken(after), before == Passed && after == Errored:
		return Broke
	case after == Passed && broken(before):
		return Mended
	case after == Passed:
		return Gained
	case before == Passed || broken(before):
		return Untested
	}
	return ""
}
