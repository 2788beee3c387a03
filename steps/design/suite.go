// Package design holds the suite that judges a junction design in the unified format.
package design

import (
	"fmt"
	"path/filepath"
	"slices"

	fakes "github.com/roadworthy/roadworthy/fakes/design"
	"github.com/roadworthy/roadworthy/fakes/junctionfile"
	"github.com/roadworthy/roadworthy/features"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/reference/design"
)

// Suite judges a design file.
var Suite = &harness.Suite{
	Name:    "junction",
	Title:   "a junction design in the unified format",
	Files:   features.Files,
	Dirs:    []string{"junction"},
	Steps:   steps,
	Schemes: []link.Scheme{link.File},
	Example: "file:design.xml",
	Fake:    fakes.Model,
	Probe:   func(s *harness.Scenario) error { return (&review{s: s}).read() },
}

// Protocol is all that the unified format adds.
var Protocol = harness.Protocol{Suites: []*harness.Suite{Suite}}

// judged is a design with all that is wrong with it.
type judged struct {
	*design.Design
	name     string
	findings []design.Finding
	garbled  bool
}

func judge(file fakes.File) (*judged, error) {
	d, findings, err := design.Read(file.Name, file.Data)
	if err != nil {
		return nil, err
	}
	j := &judged{Design: d, name: filepath.Base(file.Name), findings: findings, garbled: slices.ContainsFunc(findings, design.Finding.Garbles)}
	if !j.garbled {
		if findings, err = d.Check(); err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name, err)
		}
		j.findings = append(j.findings, findings...)
	}
	return j, nil
}

func open(target link.URL) (fakes.File, error) {
	data, err := junctionfile.ReadDesign(target.Address)
	return fakes.File{Name: target.Address, Data: data}, err
}

// Job reads the design at path, and returns the job that judges it and a line about it.
func Job(path string) (job harness.Job, summary string, err error) {
	target := link.URL{Scheme: link.File, Address: path}
	file, err := open(target)
	if err != nil {
		return job, "", err
	}
	d, _, err := design.Read(path, file.Data)
	if err != nil {
		return job, "", err
	}
	summary = fmt.Sprintf("%s: junction %s, %d moves, %d stages, %d timing plans", path, d.General.Number, len(d.Moves), len(d.Stages), len(d.TimingPlans))
	return harness.Job{Name: path, Suite: Suite, Target: target, Subject: file}, summary, nil
}

// A review is one scenario's look at the design.
type review struct {
	s *harness.Scenario
	*judged
}

func (r *review) read() error {
	kept := harness.Lasting[*judged](r.s)
	if *kept == nil {
		file, err := harness.Subject(r.s, open)
		if err == nil {
			*kept, err = judge(file)
		}
		if err != nil {
			return err
		}
	}
	r.judged = *kept
	return nil
}

// readWhole is for what needs every value.
func (r *review) readWhole() error {
	if err := r.read(); err != nil || !r.garbled {
		return err
	}
	return harness.Skipf("values are missing or unreadable; mend the structure first")
}

func (r *review) note(rule design.Rule) {
	for _, f := range r.findings {
		if f.Rule == rule {
			r.s.Note(harness.Failf("%s:%d: %.300s", r.name, f.Line, f.Text))
		}
	}
}

func (r *review) has(rules ...design.Rule) bool {
	return slices.ContainsFunc(r.findings, func(f design.Finding) bool { return slices.Contains(rules, f.Rule) })
}

func form(sentence string, rule design.Rule) harness.Step[*review] {
	return harness.Do(sentence, func(r *review) error {
		err := r.read()
		if err == nil {
			r.note(rule)
		}
		return err
	})
}

// timed holds the rules that need a cycle laid out.
var timed = []design.Rule{design.RuleStageMinimum, design.RuleMoveMinimum, design.RuleCycleIntergreen, design.RuleSequences, design.RuleShifted}

func sense(sentence string, rule design.Rule) harness.Step[*review] {
	return harness.Do(sentence, func(r *review) error {
		if err := r.readWhole(); err != nil {
			return err
		}
		if r.note(rule); !r.has(rule) && slices.Contains(timed, rule) && r.has(design.RuleNames, design.RuleJoined, design.RuleSkeletonCycle, design.RulePlanCycle) {
			return harness.Skipf("a name does not resolve or a cycle does not add up, so not all of it could be timed")
		}
		return nil
	})
}

func schedule(sentence string, rule design.Rule) harness.Step[*review] {
	return harness.Do(sentence, func(r *review) error {
		if err := r.readWhole(); err != nil {
			return err
		}
		if r.note(rule); len(r.Schedule) == 0 {
			return harness.NotApplicablef("the design has no schedule")
		}
		return nil
	})
}
