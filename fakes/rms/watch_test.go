package rms_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/roadworthy/roadworthy/fakes"
	"github.com/roadworthy/roadworthy/fakes/cabinet"
	"github.com/roadworthy/roadworthy/fakes/controller"
	"github.com/roadworthy/roadworthy/fakes/rms"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
	reference "github.com/roadworthy/roadworthy/reference/rms"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

func TestTheMockControllerFilesItsFaults(t *testing.T) {
	t.Setenv(rms.UserVariable, "utc")
	t.Setenv(rms.PasswordVariable, "made-up-password")
	server := fakes.Start(t, rms.Model)
	junction := fakes.Start(t, controller.Model, fakes.Options{Settings: setting.Values{
		"rms": server.URL.String(), "junction": testenv.Path("testdata", "designs", "dekel.xml"), "traffic": "false",
	}})
	for _, act := range []rig.Act{cabinet.LampFault.With("5", "on"), cabinet.LampFault.With("5", "off"), cabinet.Detector.With("2", "on")} {
		if _, err := junction.Do(t.Context(), act); err != nil {
			t.Fatal(err)
		}
	}
	junction.Advance(16 * time.Minute) // the loop has now been busy for too long, and nobody asks
	want := []string{"4107 LAMP A lamp of group a is out (over", "4107 DETECTOR Detector D4 is faulty"}
	for limit := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		got := records(t, server)
		if slices.EqualFunc(got, want, func(r reference.Record, start string) bool {
			return strings.HasPrefix(r[reference.Equipment]+" "+r[reference.Incident]+" "+r[reference.Notes], start)
		}) {
			return
		} else if time.Now().After(limit) {
			t.Fatalf("got %v; the controller shows %v", got, junction.View().Values)
		}
	}
}
