package mep

import (
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/reference/mep"
)

func (l *line) Reference(time.Time) *mep.Sign { return l.signs[0] }

func (l *line) View(now time.Time) fake.View {
	s := l.signs[0]
	show, elapsed := s.Showing(now, textModule)
	sheet := show.At(elapsed)
	view := fake.View{
		Picture: sheet.Drawing.Draw(s.Modules[textModule].Text, s.Time(now), elapsed).PNG(),
		Lights:  []fake.Light{{Name: "running", On: s.Hears(now, s.Address)}, {Name: "flashing lamps", On: sheet.Lamps}},
		Values:  []fake.Value{{Name: "publication", Text: s.State(now).String()}},
	}
	for _, sign := range l.signs {
		for id := range sign.Modules {
			show, _ := sign.Showing(now, uint8(id))
			view.Values = append(view.Values, fake.Value{Name: fmt.Sprintf("sign %d, element %d", sign.Address, id), Text: show.String()})
		}
	}
	for _, code := range []mep.Code{mep.Clock, mep.Brightness1, mep.TrafficLight1, mep.BrokenLEDsNumber, mep.FirmwareRelease} {
		f, _ := s.Fields.Field(code)
		view.Values = append(view.Values, fake.Value{Name: f.Name, Text: f.Format(s.Value(now, code))})
	}
	return view
}
