package telpunt

import (
	"fmt"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/reference/telpunt"
)

func (c *counter) Reference(time.Time) *telpunt.Counter     { return &c.Counter }
func (c *collector) Reference(time.Time) *telpunt.Collector { return &c.Collector }

func (c *counter) View(now time.Time) fake.View {
	return fake.View{
		Lights: []fake.Light{{Name: "barriers closed", On: c.Closed(now)}},
		Values: append(countValues(c.Counts, c.Status), fake.Value{Name: "closing periods", Text: c.Periods.String()}),
	}
}

func (c *collector) View(time.Time) fake.View {
	reading := c.Reading()
	return fake.View{
		Lights: []fake.Light{{Name: "telpunt answers", On: !reading.At.IsZero() && !reading.Unreachable, Faulty: reading.Unreachable}},
		Values: countValues(reading.Counts, reading.Status),
	}
}

func countValues(counts []telpunt.Pair, status telpunt.Status) []fake.Value {
	var values []fake.Value
	for i, p := range counts {
		values = append(values,
			fake.Value{Name: fmt.Sprintf("gate %d in", i+1), Text: p.In.String()},
			fake.Value{Name: fmt.Sprintf("gate %d out", i+1), Text: p.Out.String()})
	}
	return append(values, fake.Value{Name: "status", Text: string(status)})
}
