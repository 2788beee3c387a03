package cif

import (
	"fmt"
	"slices"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/steps/internal/timing"
)

const (
	// maxFindings is how many different ones a record keeps for a requirement. The rest count towards the last.
	maxFindings = 10
	noGroup     = -1
)

// A record is what the signals did, and what was found wrong.
type record struct {
	rows     []timing.Row
	end      junction.Tenths
	findings []finding
}

type finding struct {
	id, when string
	count    int
	marks    []timing.Mark
}

func newRecord(j *junction.Junction) *record {
	r := &record{rows: make([]timing.Row, len(j.Groups))}
	for g, group := range j.Groups {
		r.rows[g].Name = group.Name
	}
	return r
}

func aspectOf(code cif.Signal) junction.Aspect {
	if code < cif.Red || code > cif.Unlit {
		return junction.Unknown
	}
	return [...]junction.Aspect{junction.Red, junction.Green, junction.Yellow, junction.Green, junction.Dark}[code]
}

func (r *record) draw(at junction.Tenths, g int, shown, asked junction.Aspect) {
	r.rows[g].Actual.Add(at, shown)
	r.rows[g].Requested.Add(at, asked)
}

// add notes a finding. One with the same message is stated once, with its first time.
func (r *record) add(id, message, when string, g int, from, to junction.Tenths) {
	mark, kept := timing.Mark{Row: g, From: from, To: to, Text: message}, 0
	for i := range r.findings {
		if f := &r.findings[i]; f.id == id {
			if kept++; f.marks[0].Text == message || kept == maxFindings {
				if f.count++; len(f.marks) < 100 {
					f.marks = append(f.marks, mark)
				}
				return
			}
		}
	}
	r.findings = append(r.findings, finding{id, when, 1, []timing.Mark{mark}})
}

func (r *record) has(id string) bool {
	return slices.ContainsFunc(r.findings, func(f finding) bool { return f.id == id })
}

// note gives the scenario the findings that are wanted, and returns their marks.
func (r *record) note(s *harness.Scenario, wanted func(id string) bool) (marks []timing.Mark) {
	for _, f := range r.findings {
		if wanted(f.id) {
			s.Note(&harness.Failure{Requirement: f.id, Message: fmt.Sprintf("%s (%s)", f.marks[0].Text, f.when), Count: f.count})
			marks = append(marks, f.marks...)
		}
	}
	return slices.DeleteFunc(marks, func(m timing.Mark) bool { return m.Row == noGroup })
}

// report is note with timing diagrams: around the first findings, or else of the beginning.
func (r *record) report(s *harness.Scenario, wanted func(id string) bool) {
	const before, window, most = 15 * junction.Second, 40 * junction.Second, 3
	marks := r.note(s, wanted)
	slices.SortStableFunc(marks, func(a, b timing.Mark) int { return int(a.To - b.To) })
	d, drawn := timing.Diagram{Title: "Signals, requested and actual", Rows: r.rows, Marks: marks}, 0
	if len(marks) == 0 {
		d.To = min(r.end, 3*window)
		s.Attach(d.Figure())
	}
	for _, m := range marks {
		if (drawn == 0 || m.To > d.To) && drawn < most {
			d.From = max(0, m.To-before)
			d.To, d.Title = min(r.end+1, d.From+window), "Signals, requested and actual, around "+m.To.String()
			s.Attach(d.Figure())
			drawn++
		}
	}
}
