package telpunt

import (
	"fmt"
	"strconv"
	"strings"
)

// Count is a number of cars since the last reset.
type Count int64

// Unused is a count that the telpunt leaves empty.
const Unused Count = -1

func (c Count) String() string {
	if c == Unused {
		return ""
	}
	return strconv.FormatInt(int64(c), 10)
}

// A Pair is the counts of one gate.
type Pair struct{ In, Out Count }

func (p Pair) String() string { return fmt.Sprintf("%s/%s", p.In, p.Out) }

// Total adds up the gates.
func Total(pairs []Pair) Pair {
	var total Pair
	for _, p := range pairs {
		total.In, total.Out = total.In+max(p.In, 0), total.Out+max(p.Out, 0)
	}
	return total
}

// Status is the word for a telpunt's state. Vendors may add their own.
type Status string

// The statuses that the specification names.
const (
	OK    Status = "OK"
	Fault Status = "STORING"
)

const ack = "ACK"

// A Reply is a message from the telpunt.
//
//	1,71,1,1276,1259,OK,0x0F
//	1,71,2,ACK,0x4C
type Reply struct {
	Header
	// Ack is set in the answer to a reset or a close, which has no counts or status.
	Ack    bool
	Counts []Pair
	Status Status
}

// Marshal returns the datagram.
func (r Reply) Marshal() []byte {
	if r.Ack {
		return r.seal(ack)
	}
	var data []string
	for _, p := range r.Counts {
		data = append(data, p.In.String(), p.Out.String())
	}
	return r.seal(append(data, string(r.Status))...)
}

// ParseReply reads a datagram. The error is a [*FormatError]; if only the data is wrong,
// the header comes back with it.
func ParseReply(message []byte) (Reply, error) {
	header, f, err := open(message)
	if err != nil {
		return Reply{}, err
	}
	r := Reply{Header: header}
	last := len(f) - 1
	switch counts := last - dataField; {
	case counts == 0 && f[last] == ack:
		r.Ack = true
		return r, nil
	case counts%2 == 1 && strings.Trim(f[last], "0123456789") == "":
		return r, f.wrong(StatusPart, last+1, "a status after the counts")
	case counts == 0 || counts%2 == 1:
		return r, f.wrong(CountPart, last, "counts in pairs, cars in and cars out, before the status")
	}
	counts := make([]Count, last-dataField)
	for i, text := range f[dataField:last] {
		n, err := strconv.ParseUint(text, 10, 48)
		if counts[i] = Count(n); text == "" {
			counts[i] = Unused
		} else if err != nil {
			return r, f.wrong(CountPart, dataField+i, "a whole number or nothing")
		}
	}
	for i := 0; i < len(counts); i += 2 {
		r.Counts = append(r.Counts, Pair{counts[i], counts[i+1]})
	}
	r.Status = Status(f[last])
	return r, nil
}
