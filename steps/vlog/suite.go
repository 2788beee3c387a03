// Package vlog holds the suites of its protocol.
package vlog

import "github.com/roadworthy/roadworthy/harness"

// Protocol is all that it adds.
var Protocol harness.Protocol
