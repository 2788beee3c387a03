package telpunt

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

// TimeOfDay is minutes since midnight UTC.
type TimeOfDay int

const minutesPerDay = 24 * 60

// At returns the minute of the UTC day in which t falls.
func At(t time.Time) TimeOfDay {
	hour, minute, _ := t.UTC().Clock()
	return TimeOfDay(60*hour + minute)
}

// After returns the first moment after t at which the minute starts.
func (m TimeOfDay) After(t time.Time) time.Time {
	next := t.Truncate(24 * time.Hour).Add(time.Duration(m) * time.Minute)
	if !next.After(t) {
		next = next.Add(24 * time.Hour)
	}
	return next
}

func (m TimeOfDay) String() string { return fmt.Sprintf("%02d:%02d", int(m)/60, int(m)%60) }

// UnmarshalText reads hh:mm. It takes 24:00 as the midnight at the end of the day.
func (m *TimeOfDay) UnmarshalText(text []byte) error {
	if string(text) == "24:00" {
		*m = minutesPerDay
		return nil
	}
	t, err := time.Parse("15:04", string(text))
	if err != nil || len(text) != len("hh:mm") {
		return fmt.Errorf("%q is no time of day; want hh:mm", text)
	}
	*m = At(t)
	return nil
}

// A Period is a part of each day, from Begin up to End. If End comes first, it runs
// through midnight. The zero Period is none.
type Period struct {
	Begin, End TimeOfDay
	Set        bool
}

// Between returns the period from the minute of begin up to that of end.
func Between(begin, end time.Time) Period { return Period{At(begin), At(end), true} }

// Contains reports whether t falls in the period.
func (p Period) Contains(t time.Time) bool {
	now := At(t)
	if p.Begin > p.End {
		return p.Set && (now >= p.Begin || now < p.End)
	}
	return p.Set && now >= p.Begin && now < p.End
}

// Periods are the first and second closing period.
type Periods [2]Period

// Contains reports whether t falls in either period.
func (ps Periods) Contains(t time.Time) bool { return ps[0].Contains(t) || ps[1].Contains(t) }

// String returns the periods as "12:00-14:00 and 20:00-06:00", or "none".
func (ps Periods) String() string {
	var parts [2]string
	for i, p := range ps {
		if p.Set {
			parts[i] = p.Begin.String() + "-" + p.End.String()
		}
	}
	if parts[1] == "" {
		return cmp.Or(parts[0], "none")
	}
	return cmp.Or(parts[0], "none") + " and " + parts[1]
}

// UnmarshalText reads what String writes.
func (ps *Periods) UnmarshalText(text []byte) error {
	*ps = Periods{}
	parts := strings.Split(string(text), " and ")
	for i, part := range parts {
		if part == "none" {
			continue
		}
		begin, end, _ := strings.Cut(part, "-")
		if i >= len(ps) || ps[i].Begin.UnmarshalText([]byte(begin)) != nil || ps[i].End.UnmarshalText([]byte(end)) != nil {
			return fmt.Errorf("%q is not closing periods; want none, 19:00-07:00, or 12:00-14:00 and 20:00-06:00", text)
		}
		ps[i].Set = true
	}
	return nil
}
