// Package outside_test is what a team would write in its own module. .ci/install runs it in one.
package outside_test

import (
	"testing"

	"github.com/roadworthy/roadworthy/fakes"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/harnesstest"
	"github.com/roadworthy/roadworthy/steps/telpunt"
)

func TestOurTelpunt(t *testing.T) {
	device := fakes.Start(t, telpunt.Suite.Fake) // where a team would start its own
	harnesstest.Run(t, harness.Job{Suite: telpunt.Suite, Target: device.URL}, harness.Options{Only: []string{"TEL-2-1", "TEL-6-1"}})
	if len(device.Received()) == 0 {
		t.Error("the device was not asked anything")
	}
}
