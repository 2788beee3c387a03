package report

import (
	_ "embed"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"style":  func() template.CSS { return template.CSS(pageStyle) },
		"image":  imageURL,
		"bytes":  spacedHex,
		"join":   strings.Join,
		"cite":   Cite,
		"count":  Count,
		"took":   func(r *Report) string { return Roughly(r.Finished.Sub(r.Started)) },
		"anchor": anchor,
		"head":   firstLine,
		"rest":   func(text string) string { return text[len(firstLine(text)):] },
	}).Parse(pageTemplate))
})

// WriteHTML writes one page that needs no other file and runs no script.
func (r *Report) WriteHTML(w io.Writer) error {
	view := struct {
		*Report
		Sections []section
	}{Report: r}
	for i, d := range r.Devices {
		view.Sections = append(view.Sections, r.section(i+1, d))
	}
	return page().Execute(w, view)
}

// A section is the part of the page about one device.
type section struct {
	Device
	Number       int
	Must, Should Counts
	Problems     []problem
	Errors       []resultGroup
	Skips        []resultGroup
	Documents    []document
	Exhibits     []Result
	Results      []Result
}

// A problem is one broken requirement, shown by its first findings.
type problem struct {
	Requirement
	Shown []sighting
	More  []string // other scenarios that found it broken
}

type sighting struct {
	Result   Result
	Findings []Finding
}

// A resultGroup is scenarios that ended for the same reason.
type resultGroup struct {
	Reason  string
	Results []Result
}

type document struct {
	Title        string
	Requirements []Requirement
}

// shownSightings is how many scenarios a problem shows in full. One bad checksum can show in all.
const shownSightings = 2

func (r *Report) section(number int, d Device) section {
	s := section{Device: d, Number: number, Must: r.Tally(d.Name, Must), Should: r.Tally(d.Name, Should)}
	for _, result := range r.Results {
		if result.Device == d.Name {
			s.addResult(result)
		}
	}
	for _, q := range r.Requirements {
		if q.Device != d.Name {
			continue
		}
		i := slices.IndexFunc(s.Documents, func(doc document) bool { return doc.Title == q.Document })
		if i < 0 {
			i, s.Documents = len(s.Documents), append(s.Documents, document{Title: q.Document})
		}
		s.Documents[i].Requirements = append(s.Documents[i].Requirements, q)
		if p := newProblem(q, s.Results); p.Shown != nil {
			s.Problems = append(s.Problems, p)
		}
	}
	slices.SortStableFunc(s.Problems, func(a, b problem) int { return strings.Compare(string(a.Level), string(b.Level)) })
	return s
}

func (s *section) addResult(result Result) {
	s.Results = append(s.Results, result)
	group := func(groups []resultGroup) []resultGroup {
		i := slices.IndexFunc(groups, func(g resultGroup) bool { return g.Reason == result.Reason })
		if i < 0 {
			i, groups = len(groups), append(groups, resultGroup{Reason: result.Reason})
		}
		groups[i].Results = append(groups[i].Results, result)
		return groups
	}
	switch result.Outcome {
	case Errored:
		s.Errors = group(s.Errors)
	case Skipped:
		s.Skips = group(s.Skips)
	default:
	}
	if len(result.Figures)+len(result.Tables) > 0 {
		s.Exhibits = append(s.Exhibits, result)
	}
	own := Requirement{Level: Must, Outcome: result.Outcome, Text: result.Scenario}
	if p := newProblem(own, []Result{result}); p.Shown != nil {
		s.Problems = append(s.Problems, p)
	}
}

func newProblem(q Requirement, results []Result) problem {
	p := problem{Requirement: q}
	var others []sighting
	for _, result := range results {
		findings := slices.DeleteFunc(slices.Clone(result.Findings), func(f Finding) bool { return f.Requirement != q.ID })
		switch {
		case len(findings) == 0:
		case slices.Contains(result.Tests, q.ID):
			p.Shown = append(p.Shown, sighting{result, findings})
		default:
			others = append(others, sighting{result, findings})
		}
	}
	all := slices.Concat(p.Shown, others)
	shown := min(len(all), max(1, min(len(p.Shown), shownSightings)))
	for _, rest := range all[shown:] {
		p.More = append(p.More, rest.Result.Scenario)
	}
	if shown > 0 {
		p.Shown = all[:shown]
	}
	return p
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

func anchor(section int, id string) string { return fmt.Sprintf("d%d-%s", section, id) }

func imageURL(f Figure) template.URL {
	if f.MediaType != "image/png" && f.MediaType != "image/svg+xml" {
		return "data:,"
	}
	return template.URL("data:" + f.MediaType + ";base64," + base64.StdEncoding.EncodeToString(f.Data))
}

func spacedHex(digits string) string {
	const most = 96
	data, err := hex.DecodeString(digits)
	switch {
	case err != nil:
		return digits
	case len(data) > most:
		return fmt.Sprintf("% X … (%d bytes)", data[:most], len(data))
	}
	return fmt.Sprintf("% X", data)
}
