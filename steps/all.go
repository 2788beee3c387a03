// Package steps lists the protocols. Each folder below it holds the suites of one.
package steps

import (
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/steps/itc3"
	"github.com/roadworthy/roadworthy/steps/telpunt"
)

// All returns every protocol, in the order in which their suites run.
func All() harness.Registry {
	return harness.Registry{
		itc3.Protocol,
		telpunt.Protocol,
	}
}
