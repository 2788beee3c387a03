// Package dvi35 holds the suites of its protocol.
package dvi35

import "github.com/roadworthy/roadworthy/harness"

// Protocol is all that it adds.
var Protocol harness.Protocol
