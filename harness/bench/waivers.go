package bench

import (
	"strings"
	"time"

	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/textfile"
	"github.com/roadworthy/roadworthy/harness/yamlfile"
)

// ReadWaivers returns the waivers in a file, or every error in it.
func ReadWaivers(path string) ([]report.Waiver, error) {
	lines := map[string]int{}
	return readList(path, "waivers", func(node yamlfile.Node) report.Waiver {
		f := node.Fields("requirement", "device", "reason", "expires")
		w := report.Waiver{
			Requirement: textfile.Printable(f["requirement"].Required().Text()), Device: textfile.Printable(f["device"].Text()),
			Reason: textfile.Printable(strings.TrimSpace(f["reason"].Required().Text())), Expires: f["expires"].Required().Text(),
		}
		if _, err := time.Parse(time.DateOnly, w.Expires); err != nil && w.Expires != "" {
			f["expires"].Errorf("expires is %q; want year-month-day, as in 2027-01-31", w.Expires)
		}
		if line, repeated := lines[w.Subject()]; repeated {
			node.Errorf("line %d already has a waiver for %s", line, w.Subject())
		}
		lines[w.Subject()] = node.Line()
		return w
	})
}
