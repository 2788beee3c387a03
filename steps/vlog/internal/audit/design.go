package audit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/reference/safety"
	"github.com/roadworthy/roadworthy/reference/vlog"
)

// design is the junction file, laid over the indexes of the log.
type design struct {
	// junction has the groups in the log's order. It is nil if there is none, or it does not fit.
	junction *junction.Junction
	byOrder  bool // there are no names to go by
	misfit   string
	// unlisted names the log's groups that the junction file lacks.
	unlisted []string

	config *vlog.Config
	size   int
	places []int // the log's index of each group of the file
}

// Fit says how the junction file was laid over the log, or else why it could not be.
func (l *Log) Fit() (how string, fits bool) {
	switch d := &l.signals.design; {
	case l.options.Junction == nil:
		return "no junction file was given, so conflicts and times are not known", false
	case d.junction == nil:
		return d.misfit, false
	case d.byOrder:
		return "groups are matched by their order, as there is no configuration", true
	case d.unlisted != nil:
		return "groups are matched by name; not in the junction file, and judged on colour order alone: " + strings.Join(d.unlisted, ", "), true
	}
	return "groups are matched by name", true
}

// bare strips what configurations and designs write differently: fc02, 02 and 2 are one group.
func bare(name string) string {
	return strings.TrimLeft(strings.TrimPrefix(strings.ToLower(name), "fc"), "0")
}

// fit makes the monitor, anew if the log's configuration has changed.
func (s *signals) fit() {
	l, size := s.log, s.size
	if n := l.sizes[vlog.Signals]; n > 0 {
		size = n
	}
	if s.monitor != nil && l.Config == s.config && size == s.size {
		return
	}
	next := design{config: l.Config, size: size}
	if l.options.Junction != nil {
		next.lay(l.options.Junction)
	}
	same := s.monitor != nil && slices.Equal(next.places, s.places)
	if s.byOrder && !same && !next.byOrder { // the order was wrong, so what it gave is void
		for _, rule := range []Rule{Conflicts, Guaranteed, Clearance, MaxYellow} {
			delete(l.findings, rule)
		}
	}
	if s.design = next; same {
		return
	}
	if s.monitor != nil {
		s.reset()
	}
	s.monitor = safety.New(s.junction, s.violated)
	s.monitor.Uncertainty = junction.TenthsOf(l.options.Jitter)
}

func (d *design) lay(given *junction.Junction) {
	j := given.ThreeColour()
	var listed []vlog.Element
	if d.config != nil {
		listed = d.config.Elements[vlog.ClassGroup]
	}
	if d.byOrder = len(listed) == 0; d.byOrder && d.size != len(j.Groups) {
		d.byOrder, d.misfit = false, fmt.Sprintf("the junction file has %d groups and the log's status %d, and there is no configuration to match them by name", len(j.Groups), d.size)
		return
	}
	size := d.size
	for i, g := range j.Groups {
		if !d.byOrder {
			at := slices.IndexFunc(listed, func(e vlog.Element) bool { return e.Name == g.Name })
			if at < 0 {
				at = slices.IndexFunc(listed, func(e vlog.Element) bool { return bare(e.Name) == bare(g.Name) })
			}
			if at < 0 || slices.Contains(d.places, listed[at].Index) {
				d.places, d.misfit = nil, fmt.Sprintf("the junction file has a group %s, which the configuration of %s lacks", g.Name, d.config.System)
				return
			}
			i = listed[at].Index
		}
		d.places, size = append(d.places, i), max(size, i+1)
	}
	for _, e := range listed {
		if !slices.Contains(d.places, e.Index) {
			d.unlisted, size = append(d.unlisted, e.Name), max(size, e.Index+1)
		}
	}
	d.junction = &junction.Junction{Name: j.Name, Groups: slices.Repeat([]junction.Group{{MinYellow: 1}}, size)}
	for i, g := range j.Groups {
		d.junction.Groups[d.places[i]] = g
	}
	for _, c := range j.Conflicts {
		c.From, c.To = d.places[c.From], d.places[c.To]
		d.junction.Conflicts = append(d.junction.Conflicts, c)
	}
}
