package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"sync"

	"github.com/cucumber/godog"
)

// runAll has godog execute the selected scenarios, in order.
//
// Steps were tied to their definitions when the plan was made, so godog gets a single
// definition, once, that calls them. Its tag filter, its counts and its exit code are
// not used: each is wrong in some case that matters.
func (r *runner) runAll() error {
	registerFormatter()
	var contents []godog.Feature
	var queue []*Case // one entry for each pickle that godog will make; nil if it is not selected
	start := 0
	for i, c := range r.job.selected {
		// godog goes through a file from top to bottom, so going back takes another copy.
		if i == 0 || c.file != r.job.selected[i-1].file || c.index < r.job.selected[i-1].index {
			start = len(queue)
			queue = append(queue, make([]*Case, len(c.file.pickles))...)
			contents = append(contents, godog.Feature{Name: strconv.Itoa(len(contents)), Contents: []byte(c.file.text)})
		}
		queue[start+c.index] = c
	}

	var current *Scenario
	next := 0
	before := func(ctx context.Context, _ *godog.Scenario) (context.Context, error) {
		if next++; queue[next-1] != nil {
			current = r.begin(queue[next-1])
		}
		if current == nil {
			return ctx, godog.ErrSkip
		}
		return ctx, nil
	}
	step := func() error {
		if current.step(); current.stopped != nil {
			return errStopped
		}
		return nil
	}
	var after godog.AfterScenarioHook = func(ctx context.Context, _ *godog.Scenario, _ error) (context.Context, error) {
		if current != nil {
			r.finish(current)
			current = nil
		}
		return ctx, nil
	}
	godog.TestSuite{
		Name:    r.job.Suite.Name,
		Options: &godog.Options{Format: formatterName, Output: io.Discard, FeatureContents: contents, Strict: true},
		TestSuiteInitializer: func(suite *godog.TestSuiteContext) {
			scenarios := suite.ScenarioContext()
			scenarios.Before(before)
			scenarios.Step(anyStep, step)
			scenarios.After(after)
		},
	}.Run()
	if r.reported != len(r.job.selected) {
		return fmt.Errorf("only %d of %d scenarios were carried out", r.reported, len(r.job.selected))
	}
	return nil
}

var (
	anyStep    = regexp.MustCompile(`^`)
	errStopped = errors.New("stopped")
)

const formatterName = "roadworthy-silent"

// registerFormatter runs once, because godog's registry is global and has no lock.
var registerFormatter = sync.OnceFunc(func() {
	godog.Format(formatterName, "prints nothing", func(string, io.Writer) godog.Formatter { return silent{} })
})

type silent struct{}

func (silent) TestRunStarted()                                                      {}
func (silent) Feature(*godog.GherkinDocument, string, []byte)                       {}
func (silent) Pickle(*godog.Scenario)                                               {}
func (silent) Defined(*godog.Scenario, *godog.Step, *godog.StepDefinition)          {}
func (silent) Failed(*godog.Scenario, *godog.Step, *godog.StepDefinition, error)    {}
func (silent) Passed(*godog.Scenario, *godog.Step, *godog.StepDefinition)           {}
func (silent) Skipped(*godog.Scenario, *godog.Step, *godog.StepDefinition)          {}
func (silent) Undefined(*godog.Scenario, *godog.Step, *godog.StepDefinition)        {}
func (silent) Pending(*godog.Scenario, *godog.Step, *godog.StepDefinition)          {}
func (silent) Ambiguous(*godog.Scenario, *godog.Step, *godog.StepDefinition, error) {}
func (silent) Summary()                                                             {}
