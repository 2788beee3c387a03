// Package hierarchy holds the suite that judges how a central system schedules plans.
package hierarchy

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	fakes "github.com/roadworthy/roadworthy/fakes/hierarchy"
	"github.com/roadworthy/roadworthy/features"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
)

var (
	command = setting.Command("command", "the program that asks the central system, as a list such as [./ask, --site, north]; it runs in the network file's folder")
	timeout = setting.Duration("timeout", "5m", "how long the command may take over the moments of one day")
	week    = setting.New("week", "", "a date in the week to compare, such as 2026-03-10; without one, this week", func(text string) (time.Time, error) {
		t, err := time.Parse(time.DateOnly, text)
		if err != nil {
			return t, errors.New("want a date such as 2026-03-10")
		}
		return t, nil
	})
)

// Suite judges a central system. Its target is the network file that the system is set up by.
var Suite = &harness.Suite{
	Name:     "hierarchy",
	Title:    "a central system that schedules plans by configuration, sub-network and intersection",
	Files:    features.Files,
	Dirs:     []string{"hierarchy"},
	Steps:    steps,
	Settings: setting.Specs{command, week, timeout},
	Schemes:  []link.Scheme{link.File},
	Example:  "file:network.yaml",
	Fake:     fakes.Model,
	Probe: func(s *harness.Scenario) error {
		e := newEnquiry(s)
		return e.ask([]time.Time{e.sunday}, func(answer) {})
	},
}

// Protocol is all that the plan hierarchy adds.
var Protocol = harness.Protocol{Suites: []*harness.Suite{Suite}, Formats: []*decode.Format{format}}

var format = &decode.Format{
	Name:     "hierarchy",
	Summary:  "moments such as 2026-03-08T16:00, into each intersection's plan and why",
	Settings: setting.Specs{fakes.Setting},
	Text:     true,
	New: func(v setting.Values, _ link.Medium) decode.Func {
		network := fakes.Network(v)
		return func(_ link.Direction, data []byte) (messages []decode.Message, err error) {
			for line := range strings.Lines(strings.TrimSpace(string(data))) {
				t, err := time.Parse(fakes.Moment, strings.Join(strings.Fields(strings.ReplaceAll(line, ",", " ")), "T"))
				if err != nil {
					return messages, fmt.Errorf("%.40q is no moment, such as 2026-03-08T16:00", line)
				}
				m := decode.Message{Summary: t.Format("Monday 2006-01-02 15:04")}
				decisions, reasons := network.Explain(t)
				for i, d := range decisions {
					m.Add(d.Intersection, "%s (level %s): %s", cmp.Or(d.Plan, "none"), d.Level, strings.Join(reasons[i], "; "))
				}
				messages = append(messages, m)
			}
			return messages, nil
		}
	},
}
