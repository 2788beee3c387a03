package fakes

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/rig"
)

// With calls f with the reference device inside the mock, to read or set its state. T is
// what the model's documentation names. The device must not be used once f has returned.
func With[T any](m *Mock, f func(now time.Time, device T)) error {
	holder, ok := m.instance.(fake.Holder[T])
	if !ok {
		return fmt.Errorf("%s does not hold a %s", m, reflect.TypeFor[T]())
	}
	m.host.Do(func(now time.Time) { f(now, holder.Reference(now)) })
	return nil
}

// Do plays a physical event, or makes an observation.
func (m *Mock) Do(_ context.Context, act rig.Act) (answer string, err error) {
	err = fmt.Errorf("%w: %s has no action %q", rig.ErrUnable, m, act.Name)
	m.host.Do(func(now time.Time) {
		if hand := m.instance.Hands()[act.Name]; hand != nil {
			answer, err = hand(now, act)
		}
	})
	return answer, err
}

// View returns what can be seen of the device.
func (m *Mock) View() (view fake.View) {
	if viewer, ok := m.instance.(fake.Viewer); ok {
		m.host.Look(func(now time.Time) { view = viewer.View(now) })
	}
	return view
}

// SetQuirk turns a fault or a variant on or off. Settings and a starting state that it
// brings take effect only through [Options].
func (m *Mock) SetQuirk(name string, on bool) error {
	if _, err := m.Model.Quirk(name); err != nil {
		return err
	}
	m.host.Do(func(time.Time) { m.quirks.Set(name, on) })
	return nil
}

// Quirks returns the faults and variants that are on.
func (m *Mock) Quirks() (names []string) {
	m.host.Look(func(time.Time) { names = slices.Clone(m.quirks.On()) })
	return names
}

// SetNoise changes what is wrong with the line.
func (m *Mock) SetNoise(noise link.Noise) { m.host.Do(func(time.Time) { m.noise = noise }) }

// Noise returns what is wrong with the line.
func (m *Mock) Noise() (noise link.Noise) {
	m.host.Look(func(time.Time) { noise = m.noise })
	return noise
}

// Now returns the time on the mock's clock, which starts as the wall's.
func (m *Mock) Now() (t time.Time) {
	m.host.Look(func(now time.Time) { t = now })
	return t
}

// Advance moves the mock's clock forward.
func (m *Mock) Advance(d time.Duration) { m.host.Advance(d) }

// SetSpeed makes the mock's clock run that many times as fast. At 0 only [Mock.Advance] moves it.
func (m *Mock) SetSpeed(speed float64) { m.host.SetSpeed(speed) }

// Speed returns how fast the mock's clock runs.
func (m *Mock) Speed() float64 { return m.host.Speed() }
