package link

import "time"

// deviceClock is the time of a host's devices. The zero value is the wall clock.
type deviceClock struct {
	since time.Time // on the wall, when it was last set; zero if never
	shown time.Time // what it showed then
	speed float64
}

func (c *deviceClock) set(wall, shown time.Time, speed float64) { *c = deviceClock{wall, shown, speed} }

func (c *deviceClock) rate() float64 {
	if c.since.IsZero() {
		return 1
	}
	return c.speed
}

// at returns what the clock shows at a time on the wall.
func (c *deviceClock) at(wall time.Time) time.Time {
	if c.since.IsZero() {
		return wall
	}
	const century = 100 * 365 * 24 * time.Hour // well within what a duration holds
	return c.shown.Add(time.Duration(min(float64(wall.Sub(c.since))*c.speed, float64(century))))
}

// wall returns when, on the wall, a device's deadline comes, and at the latest the idle limit from now.
func (c *deviceClock) wall(now, deadline time.Time) time.Time {
	if deadline.IsZero() {
		return now.Add(idleLimit)
	}
	wait := max(deadline.Sub(c.at(now)), 0)
	if wait > 0 {
		wait = time.Duration(min(float64(wait)/c.rate()+1, float64(idleLimit)))
	}
	return now.Add(wait)
}
