package harness

import (
	"errors"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"

	messages "github.com/cucumber/messages/go/v34"

	"github.com/roadworthy/roadworthy/harness/textfile"
)

var errUndefined = errors.New("undefined step")

// A binding is step text that has been tied to its definition.
type binding struct {
	definition *Definition
	args       []reflect.Value
}

func (b binding) run(s *Scenario) error {
	return contain(func() error { return b.definition.call(s, b.args) })
}

// contain turns a panic into an error, so that the device is still restored and the report written.
func contain(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a bug in the suite, not in the device: %v\n%s", cause, debug.Stack())
		}
	}()
	return f()
}

type definitions []Definition

func (defs definitions) bind(text string, under *messages.PickleStepArgument) (binding, error) {
	var found *Definition
	var texts []string
	for i := range defs {
		matched, err := defs[i].match(text)
		switch {
		case err != nil:
			return binding{}, err
		case matched != nil && found != nil:
			return binding{}, fmt.Errorf("step %q fits both %q and %q", text, found.text, defs[i].text)
		case matched != nil:
			found, texts = &defs[i], matched
		}
	}
	if found == nil {
		return binding{}, defs.undefined(text)
	}
	args, err := found.arguments(texts, under)
	if err != nil {
		return binding{}, fmt.Errorf("step %.200q: %w", text, err)
	}
	return binding{found, args}, nil
}

func (defs definitions) undefined(text string) error {
	patterns := make([]string, len(defs))
	for i, d := range defs {
		patterns[i] = d.text
	}
	text = text[:min(len(text), 200)]
	nearest, _ := textfile.Nearest(text, patterns)
	return fmt.Errorf("%w %q; the nearest is %q", errUndefined, text, nearest)
}

// know reports whether text reads as one of the steps.
func (defs definitions) know(text string) bool {
	return slices.ContainsFunc(defs, func(d Definition) bool {
		matched, _ := d.match(text)
		return matched != nil
	})
}
