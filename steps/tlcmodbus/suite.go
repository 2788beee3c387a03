// Package tlcmodbus holds the suites of its protocol.
package tlcmodbus

import "github.com/roadworthy/roadworthy/harness"

// Protocol is all that it adds.
var Protocol harness.Protocol
