// Package steps lists the protocols. Each folder below it holds the suites of one.
package steps

import (
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/steps/cif"
	"github.com/roadworthy/roadworthy/steps/controller"
	"github.com/roadworthy/roadworthy/steps/design"
	"github.com/roadworthy/roadworthy/steps/dvi35"
	"github.com/roadworthy/roadworthy/steps/hierarchy"
	"github.com/roadworthy/roadworthy/steps/iorig"
	"github.com/roadworthy/roadworthy/steps/itc3"
	"github.com/roadworthy/roadworthy/steps/mep"
	"github.com/roadworthy/roadworthy/steps/rms"
	"github.com/roadworthy/roadworthy/steps/startbox"
	"github.com/roadworthy/roadworthy/steps/telpunt"
	"github.com/roadworthy/roadworthy/steps/tlcmodbus"
	"github.com/roadworthy/roadworthy/steps/vlog"
)

// All returns every protocol, in the order in which their suites run.
func All() harness.Registry {
	return harness.Registry{
		itc3.Protocol,
		cif.Protocol,
		vlog.Protocol,
		mep.Protocol,
		startbox.Protocol,
		dvi35.Protocol,
		tlcmodbus.Protocol,
		controller.Protocol,
		design.Protocol,
		rms.Protocol,
		hierarchy.Protocol,
		telpunt.Protocol,
		iorig.Protocol,
	}
}
