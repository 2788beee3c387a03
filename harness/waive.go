package harness

import (
	"cmp"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/report"
)

// Covers reports whether a waiver is about this device and a requirement of its suite.
func (j Job) Covers(w report.Waiver) bool {
	lib, err := j.Suite.builtIn()
	return err == nil && j.covers(w, lib)
}

func (j Job) covers(w report.Waiver, lib *library) bool {
	_, known := lib.catalogue.find(w.Requirement)
	return known && (w.Device == "" || w.Device == cmp.Or(j.Name, j.Suite.Name))
}

// waive gives each job the waivers that hold for it today.
func (p *Plan) waive(now time.Time) {
	p.waivers = slices.Clone(p.options.Waivers)
	for i := range p.waivers {
		w := &p.waivers[i]
		w.State = report.WaiverUnmatched
		for _, j := range p.jobs {
			switch {
			case !j.covers(*w, j.library):
			case w.Expires < now.Format(time.DateOnly):
				w.State = report.WaiverExpired
			default:
				if w.State = report.WaiverUntested; j.waived == nil {
					j.waived = map[string]string{}
				}
				j.waived[w.Requirement] = cmp.Or(w.Reason, "no reason given")
			}
		}
	}
}
