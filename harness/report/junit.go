package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

type junitCounts struct {
	Name     string  `xml:"name,attr"`
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Errors   int     `xml:"errors,attr"`
	Skipped  int     `xml:"skipped,attr"`
	Time     Seconds `xml:"time,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Class   string     `xml:"classname,attr"`
	File    string     `xml:"file,attr,omitempty"`
	Line    int        `xml:"line,attr,omitempty"`
	Time    Seconds    `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Error   *junitNote `xml:"error"`
	Skipped *junitNote `xml:"skipped"`
	Output  string     `xml:"system-out,omitempty"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (c *junitCounts) add(tc junitCase) {
	c.Tests++
	c.Time = InSeconds(c.Time.Duration() + tc.Time.Duration())
	switch {
	case tc.Failure != nil:
		c.Failures++
	case tc.Error != nil:
		c.Errors++
	case tc.Skipped != nil:
		c.Skipped++
	}
}

// WriteJUnit writes a test suite for each device. A warning is a pass with output.
func (r *Report) WriteJUnit(w io.Writer) error {
	all := junitSuites{junitCounts: junitCounts{Name: "roadworthy"}}
	add := func(name string, properties []junitProperty, cases []junitCase) {
		suite := junitSuite{junitCounts{Name: name}, r.Started.Format("2006-01-02T15:04:05"), properties, cases}
		for _, tc := range cases {
			suite.add(tc)
			all.add(tc)
		}
		all.Suites = append(all.Suites, suite)
	}
	for _, d := range r.Devices {
		var cases []junitCase
		for _, result := range r.Results {
			if result.Device == d.Name {
				cases = append(cases, junitCaseOf(result, d.Simulated))
			}
		}
		add(d.Name, []junitProperty{
			{"verdict", string(d.Verdict)}, {"simulated", fmt.Sprint(d.Simulated)}, {"target", d.Target}, {"version", r.Version},
		}, cases)
	}
	var stale []junitCase
	for _, w := range r.BadWaivers() {
		stale = append(stale, junitCase{Name: w.Subject(), Class: "waivers", Failure: &junitNote{Message: w.Problem()}})
	}
	if stale != nil {
		add("waivers", []junitProperty{{"verdict", string(Fail)}}, stale)
	}
	if r.Verdict == Incomplete && all.Errors == 0 { // or CI would show a run that never started as green
		add("roadworthy", []junitProperty{{"verdict", string(r.Verdict)}}, []junitCase{{Name: "the run", Class: "roadworthy", Error: &junitNote{Message: r.Error}}})
	}
	data, err := xml.MarshalIndent(all, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	return err
}

func junitCaseOf(result Result, simulated bool) junitCase {
	tc := junitCase{Name: result.Scenario, Class: result.Device + "." + result.Feature, File: result.File, Line: result.Line}
	if !simulated { // virtual hours would mislead a CI system's timings
		tc.Time = result.Seconds
	}
	var text strings.Builder
	for _, f := range result.Findings {
		fmt.Fprintf(&text, "%s\n  %s\n", f.Heading(), f)
	}
	for _, change := range result.NotRestored {
		fmt.Fprintf(&text, "not restored: %s (%s)\n", change.What, change.Why)
	}
	note := &junitNote{Message: result.Reason, Text: text.String()}
	switch result.Outcome {
	case Failed:
		tc.Failure = note
	case Errored:
		tc.Error = note
	case Skipped, Waived:
		tc.Skipped = note
	default:
		tc.Output = note.Text
	}
	return tc
}
