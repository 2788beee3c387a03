package hierarchy

import (
	"fmt"
	"regexp"
	"strconv"
	"time"
)

// A Minute is a time of day, from 0 at midnight to [EndOfDay].
type Minute int

// EndOfDay is the next midnight.
const EndOfDay Minute = 24 * 60

func (m Minute) String() string { return fmt.Sprintf("%02d:%02d", m/60, m%60) }

// A Period is a part of a day, from its first minute up to but not including To.
type Period struct {
	From, To Minute
	// Run is what applies: one plan or board, or any number of configurations. With none, the period is a gap.
	Run []string
	// Line is where a file states it, or 0.
	Line int
}

func (p Period) String() string { return p.From.String() + "-" + p.To.String() }

var periodForm = regexp.MustCompile(`^(\d\d?):([0-5]\d) ?[-–] ?(\d\d?):([0-5]\d)$`)

// ParsePeriod reads 05:00-11:30. As an end, 00:00, 23:59 and 24:00 are all the next midnight.
func ParsePeriod(text string) (Period, error) {
	m := periodForm.FindStringSubmatch(text)
	if m == nil {
		return Period{}, fmt.Errorf("%.40q is no period, such as 05:00-11:30", text)
	}
	var n [5]int
	for i := 1; i < len(m); i++ {
		n[i], _ = strconv.Atoi(m[i]) // they are digits
	}
	p := Period{From: Minute(60*n[1] + n[2]), To: Minute(60*n[3] + n[4])}
	if p.To == 0 || p.To == EndOfDay-1 {
		p.To = EndOfDay
	}
	if p.From >= p.To || p.To > EndOfDay {
		return p, fmt.Errorf("the period %s does not lie within one day; split it at midnight", text)
	}
	return p, nil
}

// A Day is what runs in the course of one day: an operation layout. It may have gaps.
type Day struct {
	// Layout is its name, if it has one.
	Layout  string
	Periods []Period
}

// A Date is a day of the calendar.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

// DateOf returns the date on t's own clock.
func DateOf(t time.Time) Date {
	year, month, day := t.Date()
	return Date{year, month, day}
}

// At returns a minute of the date, as a time in UTC that stands for the local clock.
func (d Date) At(m Minute) time.Time {
	return time.Date(d.Year, d.Month, d.Day, 0, int(m), 0, 0, time.UTC)
}

// A Schedule has a day for each weekday, and special dates that replace their weekday as a whole.
type Schedule struct {
	Week  [7]Day // from Sunday
	Dates map[Date]Day
}

// Day returns what applies on the date of t, and whether that is a special date.
func (s *Schedule) Day(t time.Time) (day Day, special bool) {
	if day, special = s.Dates[DateOf(t)]; special {
		return day, true
	}
	return s.Week[t.Weekday()], false
}

// An entry is what a schedule says about one moment.
type entry struct {
	Period
	layout  string
	special bool
}

func (s *Schedule) at(t time.Time) entry {
	day, special := s.Day(t)
	hour, minute, _ := t.Clock()
	e := entry{layout: day.Layout, special: special}
	for _, p := range day.Periods {
		if m := Minute(60*hour + minute); p.From <= m && m < p.To {
			e.Period = p
		}
	}
	return e
}

// choice returns the plan or board, or "" in a gap.
func (e entry) choice() string {
	if len(e.Run) == 0 {
		return ""
	}
	return e.Run[0]
}

func (e entry) String() string {
	text := "nothing"
	if e.choice() != "" {
		text = fmt.Sprintf("%s for %s", e.choice(), e.Period)
	}
	if e.layout != "" {
		text += " in layout " + e.layout
	}
	if e.special {
		text += " on this special date"
	}
	return text
}
