package mep_test

import (
	"bytes"
	"image/png"
	"testing"
	"time"

	fakemep "github.com/roadworthy/roadworthy/fakes/mep"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/reference/mep"
)

func TestViewAndHands(t *testing.T) {
	now := time.Date(2026, time.March, 10, 9, 0, 0, 0, time.UTC)
	instance, err := fakemep.Model.New(fake.Config{Now: now, Medium: link.Stream})
	if err != nil {
		t.Fatal(err)
	}
	sign := instance.(fake.Holder[*mep.Sign]).Reference(now)
	sign.Handle(now, mep.Request{Command: mep.SET, Parts: []mep.Part{{Code: mep.VisAlpha, Data: []byte("\x17C0\x17G80\x17G")}}})
	picture, err := png.Decode(bytes.NewReader(instance.(fake.Viewer).View(now).Picture))
	if err != nil {
		t.Fatal(err)
	}
	if red, green, _, _ := picture.At(8, 8).RGBA(); red < 4*green {
		t.Errorf("the top left dot is %v, not red", picture.At(8, 8))
	}

	do := func(act rig.Act) error {
		_, err := instance.Hands()[act.Name](now, act)
		return err
	}
	if err := do(fakemep.Sensor.With("GPS_LATITUDE", "-2")); err != nil || !bytes.Equal(sign.Value(now, 10601), []byte{0x80, 0, 0, 2}) {
		t.Errorf("latitude % X, %v", sign.Value(now, 10601), err)
	}
	for _, act := range []rig.Act{
		fakemep.Sensor.With("TEMP_9", "1"), fakemep.Temperature.With("200"), fakemep.Showing.With("3"),
		fakemep.Dot.With("0", "0", "0", "broken"), fakemep.Dot.With("1", "48", "0", "broken"), fakemep.ArrowLED.With("1", "blue", "broken"),
	} {
		if do(act) == nil {
			t.Errorf("%q was taken", act)
		}
	}
}
