package cif_test

import (
	"os"
	"testing"

	"github.com/roadworthy/roadworthy/fakes"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/steps/cif"
	"github.com/roadworthy/roadworthy/steps/internal/suitetest"
)

func TestTheWholeSuiteInRealTime(t *testing.T) {
	if os.Getenv("ROADWORTHY_LONG") == "" {
		t.Skip("it takes four minutes; set ROADWORTHY_LONG=1")
	}
	for _, place := range []string{"pty:", "tcp://:0"} {
		t.Run(place, func(t *testing.T) {
			t.Parallel()
			settings := setting.Values{"junction": junctionFile("brisk")}
			own := settings.With(setting.Values{"probe": "c", "start-flashing": "1s", "start-yellow": "1s", "all-red": "1s"})
			mock := suitetest.Serve(t, cif.Suite.Fake, fakes.Options{Listen: suitetest.URL(t, place), Settings: own})
			// The mock's counters wrap half a minute after it starts, so that scenario goes first.
			job := harness.Job{Suite: cif.Suite, Target: mock.URL, Rig: mock, Settings: settings.With(setting.Values{"features": "state-requests,error-bits"})}
			allPass(t, suitetest.Run(t, job, harness.Options{Allow: harness.Disruptive}, harness.Hooks{}), 44)
		})
	}
}
