package vlog

import (
	"fmt"
	"time"
)

// Tenths is a length of time in the log's resolution, 0.1 s.
type Tenths int64

// Cycle is the time from one time reference to the next.
const Cycle Tenths = 3000

const tick = 100 * time.Millisecond

// Duration returns t as a duration.
func (t Tenths) Duration() time.Duration { return time.Duration(t) * tick }

func (t Tenths) String() string { return fmt.Sprintf("%.1f s", float64(t)/10) }

// Time is a reading of the controller's clock, which has no zone, in tenths of a second
// since 1 January of the year 1. The zero Time is one that is not known.
type Time int64

// unixEpoch is 1 January 1970.
const unixEpoch Time = 621355968000

// TimeOf returns what a clock in t's zone reads at t.
func TimeOf(t time.Time) Time {
	_, offset := t.Zone()
	return unixEpoch + Time(t.Unix()+int64(offset))*10 + Time(t.Nanosecond()/int(tick))
}

// Add returns the time d later.
func (t Time) Add(d Tenths) Time { return t + Time(d) }

// Sub returns the time since earlier.
func (t Time) Sub(earlier Time) Tenths { return Tenths(t - earlier) }

// UTC returns the time at which a clock in UTC has this reading.
func (t Time) UTC() time.Time { return time.UnixMilli(int64(t-unixEpoch) * 100).UTC() }

func (t Time) String() string {
	if t == 0 {
		return "time unknown"
	}
	return t.UTC().Format("2006-01-02 15:04:05.0")
}

// A Stamp is a date and time as messages hold it, a decimal digit in each nibble:
//
//	YYYY MM DD hh mm ss, tenths, a reserved nibble
type Stamp uint64

// Stamp returns t as messages hold it.
func (t Time) Stamp() Stamp {
	u := t.UTC()
	var s Stamp
	for _, n := range [...]int{u.Year() / 100, u.Year() % 100, int(u.Month()), u.Day(), u.Hour(), u.Minute(), u.Second(), int(t%10) * 10} {
		s = s<<8 | Stamp(n/10<<4|n%10)
	}
	return s
}

// Time returns the time that s stands for. As some controllers write them, a year below
// 100 counts from 2000, and 24:00:00 is the start of the next day.
func (s Stamp) Time() (Time, error) {
	var n [8]int
	for i := range n {
		b := int(s &^ 0xF >> (56 - 8*i) & 0xFF)
		if b>>4 > 9 || b&0xF > 9 {
			return 0, fmt.Errorf("the time %016X has a digit that is not decimal", uint64(s))
		}
		n[i] = b>>4*10 + b&0xF
	}
	if n[0] == 0 {
		n[0] = 20
	}
	day := time.Date(n[0]*100+n[1], time.Month(n[2]), n[3], 0, 0, 0, 0, time.UTC)
	if int(day.Month()) != n[2] || n[4] > 24 || n[4] == 24 && n[5] > 0 || n[5] > 59 || n[6] > 59 {
		return 0, fmt.Errorf("the time %016X is not on the calendar", uint64(s))
	}
	return TimeOf(day) + Time(n[4]*36000+n[5]*600+n[6]*10+n[7]/10), nil
}
