// Package controller adds the mock that speaks every controller protocol. The suites of those protocols judge it.
package controller

import (
	"github.com/roadworthy/roadworthy/fakes/controller"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/fake"
)

// Protocol is all that it adds.
var Protocol = harness.Protocol{Mocks: []*fake.Model{controller.Model}}
