package harness

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/roadworthy/roadworthy/harness/link"
)

// queues divides jobs into those that must take turns, keeping their order.
func queues(jobs []*job) [][]*job {
	var all [][]*job
	for _, j := range jobs {
		queue := []*job{j}
		all = slices.DeleteFunc(all, func(other []*job) bool {
			joined := slices.ContainsFunc(other, j.sharesWith)
			if joined {
				queue = append(queue, other...)
			}
			return joined
		})
		slices.SortFunc(queue, func(a, b *job) int { return slices.Index(jobs, a) - slices.Index(jobs, b) })
		all = append(all, queue)
	}
	return all
}

func (j *job) sharesWith(other *job) bool {
	return j.line() == other.line() || j.Shares != "" && j.Shares == other.Shares
}

// line names what carries the job's traffic. Fakes and files have none, and go one after
// the other: they wait for nothing but the processor.
func (j *job) line() string {
	switch target := j.Target; {
	case target.Scheme == link.Serial:
		if resolved, err := filepath.EvalSymlinks(target.Address); err == nil {
			return resolved
		}
		return strings.ToUpper(target.Address) // COM3 is com3
	case target.Local != "":
		return "udp " + target.Local
	case target.Scheme == link.PTY, strings.HasSuffix(target.Address, ":0"):
		return "a new one for " + j.Name
	case j.simulated(), j.offline():
		return ""
	default:
		return string(target.Medium()) + " " + strings.ToLower(target.Address)
	}
}
