package hierarchy

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"strings"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/hierarchy"
)

// Moment is the layout of a moment on the local clock, in questions and answers.
const Moment = "2006-01-02T15:04"

//go:embed example.yaml
var example string

// Example returns the network of the specification's examples.
func Example() *hierarchy.Resolver {
	r, err := Parse("example.yaml", example)
	if err != nil {
		panic(err) // it is embedded, and tested
	}
	return r
}

// Setting is the setting "network".
var Setting = setting.New("network", "", "the network file; without one, that of the specification's examples", Load).AsPath()

// Network returns the network that the settings name, or the example.
func Network(v setting.Values) *hierarchy.Resolver {
	if r := Setting.Get(v); r != nil {
		return r
	}
	return Example()
}

// A Central is a central system that can be asked what it would run.
type Central interface {
	// Network returns what it has been told.
	Network() *hierarchy.Resolver
	// Ask returns a line "MOMENT INTERSECTION PLAN" for each moment and intersection.
	Ask(ctx context.Context, moments []time.Time) (string, error)
}

// Model is the fake central system. Its instance is a [Central].
var Model = &fake.Model{
	Name:     "hierarchy",
	Summary:  "a central system that schedules plans",
	Settings: setting.Specs{Setting},
	Quirks:   quirks.Quirks(),
	New: func(config fake.Config) (fake.Instance, error) {
		c := &central{told: Network(config.Settings), quirks: config.Quirks}
		c.believed = c.told
		for h := range quirks.Active(c.quirks) {
			if h.network == nil {
				continue
			}
			if c.believed == c.told {
				c.believed = Network(config.Settings)
			}
			h.network(c.believed.Network)
			var problems []hierarchy.Problem
			if c.believed, problems = hierarchy.NewResolver(c.believed.Network); problems != nil {
				return nil, errors.Join(errors.New("the fault does not fit this network"), problems[0])
			}
		}
		return c, nil
	},
}

type central struct {
	told, believed *hierarchy.Resolver
	quirks         *fake.Switches
}

func (c *central) Hands() fake.Hands            { return nil }
func (c *central) Network() *hierarchy.Resolver { return c.told }

func (c *central) Ask(_ context.Context, moments []time.Time) (string, error) {
	var b strings.Builder
	for _, t := range moments {
		asked := t.Format(Moment)
		for h := range quirks.Active(c.quirks) {
			if h.clock != nil {
				t = h.clock(t)
			}
		}
		for _, d := range c.believed.Resolve(t) {
			b.WriteString(asked + " " + d.Intersection + " " + string(cmp.Or(d.Plan, "none")) + "\n")
		}
	}
	text := b.String()
	for h := range quirks.Active(c.quirks) {
		if h.answer != nil {
			text = h.answer(text)
		}
	}
	return text, nil
}
