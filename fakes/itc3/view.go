package itc3

import (
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/reference/itc3"
)

func (c *controller) Reference(now time.Time) *itc3.Junction {
	c.junction.Advance(now)
	return c.junction
}

func (c *controller) View(now time.Time) fake.View {
	j := c.Reference(now)
	status := j.Status()
	view := fake.View{Values: []fake.Value{
		{Name: "clock", Text: status.Time.Format(time.DateTime)},
		{Name: "plan", Text: itc3.Meaning(itc3.CurrentPlan, int(status.Plan))},
		{Name: "cycle", Text: fmt.Sprintf("%d of %d s", status.PlanCounter, status.Cycle)},
		{Name: "alarm", Text: itc3.Meaning(itc3.AlarmState, int(status.Alarm))},
	}}
	for n := 1; n <= int(status.Groups); n++ {
		aspect := fake.Aspect(j.Group(n).Colour())
		switch state := j.Group(n); {
		case state == itc3.StateFlashingGreen:
			aspect = fake.FlashingGreen
		case state == itc3.StateOff && status.Plan == itc3.PlanFlash:
			aspect = fake.FlashingYellow
		case state == itc3.StateOff:
			aspect = fake.Dark
		}
		view.Signals = append(view.Signals, fake.Signal{Name: fmt.Sprint(n), Aspect: aspect})
	}
	for n := 1; n <= int(status.Detectors); n++ {
		d := j.Detector(n)
		view.Lights = append(view.Lights, fake.Light{Name: fmt.Sprint("detector ", n), On: d.Active, Faulty: d.Faulty})
	}
	return view
}
