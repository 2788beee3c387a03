package rms_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/roadworthy/roadworthy/fakes"
	"github.com/roadworthy/roadworthy/fakes/rms"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
	reference "github.com/roadworthy/roadworthy/reference/rms"
)

func start(t *testing.T, mock *fakes.Mock, settings setting.Values, action, param, value string) *rms.Reporter {
	if _, err := mock.Do(t.Context(), rig.Action{Name: action, Params: []string{param}}.With(value)); err != nil {
		t.Fatal(err)
	}
	r := rms.NewReporter(settings.With(setting.Values{"rms": mock.URL.String()}), "K057")
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func defect(text string) rms.Defect { return rms.Defect{Incident: "LAMP", Description: text} }

func await(t *testing.T, r *rms.Reporter, want string) {
	t.Helper()
	for limit := time.Now().Add(time.Minute); !strings.Contains(r.Values()[0].Text, want); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatalf("got %v, want %s", r.Values(), want)
		}
	}
}

func records(t *testing.T, mock *fakes.Mock) (all []reference.Record) {
	if err := fakes.With(mock, func(_ time.Time, s *reference.Server) { all = s.Records(0) }); err != nil {
		t.Fatal(err)
	}
	return all
}

func TestADefectIsFiledOnceAndItsEndNoted(t *testing.T) {
	mock := fakes.Start(t, rms.Model)
	r, now := start(t, mock, setting.Values{"rms-unique-ids": "true"}, "lose-replies", "count", "1"), time.Date(2026, 3, 10, 9, 0, 0, 0, time.UTC)
	for _, present := range []bool{false, true, true, false, false} {
		r.Set(now, defect("Lamp out"), present)
	}
	await(t, r, "2 accepted, 0 waiting, 0 unconfirmed")
	got := records(t, mock)
	if len(got) != 1 || got[0][reference.Equipment] != "K057" || got[0][reference.Notes] != "Lamp out (over at 2026-03-10T09:00:00Z)" {
		t.Errorf("got %v", got)
	}
}

func TestALostReplyIsNotMadeGoodOnAnRMSThatTakesDuplicates(t *testing.T) {
	mock := fakes.Start(t, rms.Model, fakes.Options{Settings: setting.Values{"unique-ids": "false"}})
	r := start(t, mock, nil, "lose-replies", "count", "1")
	r.Set(time.Now(), defect("021"), true)
	if await(t, r, "1 unconfirmed"); len(records(t, mock)) != 1 {
		t.Errorf("got %v", records(t, mock))
	}
}

func TestAnRMSThatIsDownHoldsNothingUp(t *testing.T) {
	r := start(t, fakes.Start(t, rms.Model), setting.Values{"rms-queue": "3"}, "outage", "state", "on")
	r.Set(time.Now(), defect("first"), true)
	await(t, r, "0 waiting")
	for i := range 100 {
		r.Set(time.Now(), defect(fmt.Sprint(i)), true)
	}
	await(t, r, "0 accepted, 3 waiting, 0 unconfirmed, 97 dropped")
}
