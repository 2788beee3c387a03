package report

import "slices"

// WaiverState is what became of a waiver in a run.
type WaiverState string

// The states. The last three fail the run.
const (
	WaiverUsed      WaiverState = "used"
	WaiverUntested  WaiverState = "untested" // its requirement was not tested everywhere
	WaiverExpired   WaiverState = "expired"
	WaiverUnmatched WaiverState = "unmatched"
	WaiverUnneeded  WaiverState = "unneeded"
)

// A Waiver excuses the failure of one requirement.
type Waiver struct {
	Requirement string `json:"requirement"`
	// Device limits it to the device of that name.
	Device string `json:"device,omitempty"`
	Reason string `json:"reason"`
	// Expires is its last day, as 2027-01-31.
	Expires string      `json:"expires"`
	State   WaiverState `json:"state"`
}

// Subject names what the waiver is for.
func (w Waiver) Subject() string {
	if w.Device == "" {
		return w.Requirement
	}
	return w.Requirement + " on " + w.Device
}

// Problem says why the waiver fails the run, or is empty.
func (w Waiver) Problem() string {
	return map[WaiverState]string{
		WaiverExpired:   "it expired on " + w.Expires,
		WaiverUnmatched: "no device of this run has that requirement",
		WaiverUnneeded:  "the requirement no longer fails",
	}[w.State]
}

// Review adds waivers to the report. Of those that are untested so far, it finds out
// whether they were used or are no longer needed.
func (r *Report) Review(waivers []Waiver) {
	for _, w := range waivers {
		var outcomes []Outcome
		for _, q := range r.Requirements {
			if q.ID == w.Requirement && (w.Device == "" || w.Device == q.Device) {
				outcomes = append(outcomes, q.Outcome)
			}
		}
		switch {
		case w.State != WaiverUntested:
		case slices.Contains(outcomes, Waived):
			w.State = WaiverUsed
		case outcomes != nil && !slices.Contains(outcomes, Skipped) && !slices.Contains(outcomes, Errored):
			w.State = WaiverUnneeded
		}
		r.Waivers = append(r.Waivers, w)
	}
}

// BadWaivers returns the waivers that fail the run.
func (r *Report) BadWaivers() []Waiver {
	return slices.DeleteFunc(slices.Clone(r.Waivers), func(w Waiver) bool { return w.Problem() == "" })
}
