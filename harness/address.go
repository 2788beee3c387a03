package harness

import "github.com/roadworthy/roadworthy/harness/link"

// Target returns the URL of the target, for a protocol whose requests repeat it. A fake has the zero URL.
func (s *Scenario) Target() link.URL { return s.session.job.Target }
