package itc3_test

import (
	"testing"
	"time"

	"github.com/roadworthy/roadworthy/fakes/itc3"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
)

// read returns a function that asks the fake for 125 registers, with no link in between.
func read(tb testing.TB) func() {
	now := time.Now()
	instance, err := itc3.Model.New(fake.Config{Now: now, Quirks: fake.NewSwitches()})
	if err != nil {
		tb.Fatal(err)
	}
	session, request := instance.(link.Device).Open(now), []byte{0, 1, 0, 0, 0, 6, 1, 3, 0x22, 0xCC, 0, 125}
	return func() {
		if out, _ := session.Step(now, request); len(out) != 9+250 {
			tb.Fatalf("got % X", out)
		}
	}
}

func TestAReadAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(100, read(t)); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkRead(b *testing.B) {
	for step := read(b); b.Loop(); {
		step()
	}
}
