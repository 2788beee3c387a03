package fake

import (
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/link"
)

// maxWaiting bounds an outbox. A device that is flooded drops replies too.
const maxWaiting = 4096

// An Outbox holds output until it is due, for quirks that delay, split or repeat it.
// The zero value is empty.
type Outbox struct{ waiting []link.Chunk }

// Put queues a copy of data, to go out at the given time and not before what is already queued.
func (o *Outbox) Put(at time.Time, data []byte) {
	if len(data) > 0 && len(o.waiting) < maxWaiting {
		o.waiting = append(o.waiting, link.Chunk{At: at, Data: slices.Clone(data)})
	}
}

// PutSplit queues data in pieces of size bytes, the first at the given time and the others gap apart.
func (o *Outbox) PutSplit(at time.Time, data []byte, size int, gap time.Duration) {
	for piece := range slices.Chunk(data, size) {
		o.Put(at, piece)
		at = at.Add(gap)
	}
}

// Empty reports whether nothing is queued.
func (o *Outbox) Empty() bool { return len(o.waiting) == 0 }

// Take returns what a session's Step returns: the output that is due, and the earlier
// of next and the time of the output after it.
func (o *Outbox) Take(now, next time.Time) ([]byte, time.Time) {
	var out []byte
	if !o.Empty() && !o.waiting[0].At.After(now) {
		out, o.waiting = o.waiting[0].Data, o.waiting[1:]
	}
	if !o.Empty() {
		next = link.Earliest(next, o.waiting[0].At)
	}
	return out, next
}
