package telpunt

import (
	"strconv"
	"time"
)

// Command is what a request asks for.
type Command string

// The commands.
const (
	Poll  Command = "POLL"  // report counts and status
	Reset Command = "RESET" // clear the counts
	Close Command = "CLOSE" // set the periods in which the barriers stay closed
)

// A Request is a message from the collector.
//
//	1,71,1,POLL,1297418487,0x3E
//	1,71,2,RESET,0x50
//	1,71,3,CLOSE,19:00,07:00,,,0x5D
type Request struct {
	Header
	Command Command
	Time    time.Time // of a poll, sent as seconds since 1970
	Periods Periods   // of a close
}

// Marshal returns the datagram.
func (r Request) Marshal() []byte {
	data := []string{string(r.Command)}
	switch r.Command {
	case Poll:
		data = append(data, strconv.FormatInt(r.Time.Unix(), 10))
	case Close:
		for _, p := range r.Periods {
			if p.Set {
				data = append(data, p.Begin.String(), p.End.String())
			} else {
				data = append(data, "", "")
			}
		}
	case Reset:
	}
	return r.seal(data...)
}

// ParseRequest reads a datagram. The error is a [*FormatError].
func ParseRequest(message []byte) (Request, error) {
	header, f, err := open(message)
	if err != nil {
		return Request{}, err
	}
	r := Request{Header: header, Command: Command(f[dataField])}
	const first = dataField + 1
	switch arguments := f[first:]; r.Command {
	case Poll:
		if len(arguments) != 1 {
			return r, f.wrong(TimePart, first+min(len(arguments), 1), "one field, the time")
		}
		seconds, err := strconv.ParseUint(arguments[0], 10, 48)
		if err != nil {
			return r, f.wrong(TimePart, first, "whole seconds")
		}
		r.Time = time.Unix(int64(seconds), 0).UTC()
	case Reset:
		if len(arguments) > 0 {
			return r, f.wrong(CommandPart, first, "no data after RESET")
		}
	case Close:
		return r, r.Periods.read(f, first)
	default:
		return r, f.wrong(CommandPart, dataField, "POLL, RESET or CLOSE")
	}
	return r, nil
}

func (ps *Periods) read(f fields, first int) error {
	if end := first + 2*len(ps); len(f) != end {
		return f.wrong(PeriodPart, min(len(f), end), "four fields, each hh:mm or empty")
	}
	for i := range ps {
		at := first + 2*i
		if f[at] == "" && f[at+1] == "" {
			continue
		}
		ps[i].Set = true
		for j, t := range []*TimeOfDay{&ps[i].Begin, &ps[i].End} {
			if t.UnmarshalText([]byte(f[at+j])) != nil {
				return f.wrong(PeriodPart, at+j, "hh:mm")
			}
		}
	}
	return nil
}
