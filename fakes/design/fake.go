// Package design holds an example junction design, and the ways in which it can be broken.
package design

import (
	_ "embed"
	"fmt"

	"github.com/roadworthy/roadworthy/harness/fake"
)

//go:embed example.xml
var example string

// Model is a design file. Its instance is a [File].
var Model = &fake.Model{
	Name:    "junction",
	Summary: "the design of a T-junction, in the unified format",
	Quirks:  quirks.Quirks(),
	New: func(config fake.Config) (fake.Instance, error) {
		text := example
		for edit := range quirks.Active(config.Quirks) {
			var err error
			if text, err = (*edit)(text); err != nil {
				return nil, fmt.Errorf("an encoding must be the last change to the design: %w", err)
			}
		}
		return File{Name: "example.xml", Data: []byte(text)}, nil
	},
}

// A File is a design as it is stored.
type File struct {
	Name string
	Data []byte
}

// Hands returns none: a file has no physical side.
func (File) Hands() fake.Hands { return nil }
