// Package hierarchy holds the suites of its protocol.
package hierarchy

import "github.com/roadworthy/roadworthy/harness"

// Protocol is all that it adds.
var Protocol harness.Protocol
