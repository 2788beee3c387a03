package probe_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/roadworthy/roadworthy/fakes/cif/probe"
)

func TestAnyLineComesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := probe.Line{
			Kind:    rapid.SampledFrom([]probe.Kind{probe.Hello, probe.Steps, probe.Output}).Draw(t, "kind"),
			Numbers: rapid.SliceOfN(rapid.IntRange(-math.MaxInt32, math.MaxInt32), 1, 20).Draw(t, "numbers"),
		}
		text := want.Append(nil)
		if got, err := probe.Parse(text[1 : len(text)-1]); err != nil || got.Kind != want.Kind || !slices.Equal(got.Numbers, want.Numbers) {
			t.Fatalf("%q came back as %v, %v", text, got, err)
		}
	})
}
