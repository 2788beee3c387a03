package audit

import (
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/vlog"
	"github.com/roadworthy/roadworthy/steps/internal/timing"
)

const (
	// margin is how much a diagram shows before and after a finding.
	margin = 20 * junction.Second
	// keptFigures is for how many findings of one rule there is a diagram, as many as a report lists.
	keptFigures = 20
)

func (s *signals) names() []string {
	names := make([]string, len(s.groups))
	for i := range names {
		if names[i] = s.log.Config.Name(vlog.ClassGroup, i); s.byOrder && i < len(s.junction.Groups) {
			names[i] = s.junction.Groups[i].Name
		}
	}
	return names
}

func (s *signals) draw(found sighting, names []string) *report.Figure {
	d := timing.Diagram{
		Title: found.Describe(names) + ", " + when(vlog.Time(found.At)),
		From:  max(max(found.Since, found.At-margin)-margin, 0), To: min(found.At+margin, max(junction.Tenths(s.now), found.At+junction.Second)),
		Marks: []timing.Mark{timing.MarkOf(found.Violation, names)},
	}
	if vlog.Time(found.At) >= anchored {
		d.Label = func(at junction.Tenths) string { return vlog.Time(at).UTC().Format("15:04:05") }
	}
	for i, name := range names {
		d.Rows = append(d.Rows, timing.Row{Name: name, Actual: s.groups[i].track})
	}
	figure := d.Figure()
	return &figure
}
