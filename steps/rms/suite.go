// Package rms holds the suites of its protocol.
package rms

import "github.com/roadworthy/roadworthy/harness"

// Protocol is all that it adds.
var Protocol harness.Protocol
