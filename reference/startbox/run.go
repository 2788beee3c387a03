package startbox

import (
	"errors"
	"time"
)

// ErrStarted reports that a number has already started in this run.
var ErrStarted = errors.New("that number has already started in this run")

// A Run holds the timing program's rules (§2) for one run of a race. With an interval set, the zero value is ready.
type Run struct {
	// Interval is the least time from one start to the permission for the next.
	Interval time.Duration

	started [MaxNumber + 1]bool
	last    time.Time
}

// Permit returns from when a number that is asked for now may be given its OK.
func (r *Run) Permit(now time.Time, n Number) (time.Time, error) {
	if n > MaxNumber {
		return time.Time{}, errors.New("start numbers end at 999")
	}
	if r.started[n] {
		return time.Time{}, ErrStarted
	}
	if at := r.last.Add(r.Interval); !r.last.IsZero() && at.After(now) {
		return at, nil
	}
	return now, nil
}

// Start records a start pulse, which reaches the program through the timer and not through the driver.
func (r *Run) Start(now time.Time, n Number) {
	if r.last = now; n <= MaxNumber {
		r.started[n] = true
	}
}
