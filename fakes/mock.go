// Package fakes runs the reference devices as mocks. The folders below it hold one
// model each, with its settings, faults and variants.
package fakes

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"reflect"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
)

// Options say how to run a mock. The zero value is a plain device on a free loopback port.
type Options struct {
	// Listen is where the mock waits for a client.
	Listen link.URL
	// Connect is where it calls out to instead, as a central system does.
	Connect  link.URL
	Settings setting.Values
	// Quirks names the faults and variants to turn on.
	Quirks []string
	Seed   uint64
}

// A Mock is a fake on a real carrier, in real time. It is also the rig of its device.
// Its methods may be called from any goroutine.
type Mock struct {
	// URL is the target at which a client reaches it. It is zero if the mock calls out.
	URL link.URL
	// Ports lists all places at which it listens.
	Ports []fake.Port

	model    *fake.Model
	host     *link.Host
	instance fake.Instance
	quirks   *fake.Switches
}

// Serve starts a mock, which answers by the time that Serve returns.
func Serve(model *fake.Model, options Options) (*Mock, error) {
	values, err := model.SettingsFor(options.Quirks, options.Settings)
	if err != nil {
		return nil, err
	}
	if err := model.Settings.Check(options.Settings); err != nil {
		return nil, fmt.Errorf("%s: %w", model.Name, err)
	}
	at, err := place(model, options)
	if err != nil {
		return nil, err
	}
	m := &Mock{model: model, host: link.NewHost(), quirks: fake.NewSwitches(options.Quirks...)}
	m.instance, err = model.New(fake.Config{Now: time.Now(), Medium: at.Medium(), Settings: values, Seed: options.Seed, Quirks: m.quirks})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", model.Name, err)
	}
	if m.Ports, err = m.open(at, !options.Connect.IsZero()); err != nil {
		_ = m.Close()
		return nil, err
	}
	if len(m.Ports) > 0 {
		m.URL = m.Ports[0].URL
	}
	return m, nil
}

func (m *Mock) open(at link.URL, calls bool) ([]fake.Port, error) {
	device, isDevice := m.instance.(link.Device)
	server, isServer := m.instance.(fake.Server)
	switch {
	case calls && isDevice:
		return nil, m.host.Call(at, device)
	case isServer && !calls:
		return server.Serve(m.host, at)
	case isDevice:
		u, err := m.host.Listen(at, device)
		return []fake.Port{{Name: m.model.Name, URL: u}}, err
	}
	return nil, fmt.Errorf("%s cannot be run as a mock in that way", m.model.Name)
}

// With calls f with the reference device inside the mock, to read or set its state. T is
// what the model's documentation names. The device must not be used once f has returned.
func With[T any](m *Mock, f func(now time.Time, device T)) error {
	holder, ok := m.instance.(fake.Holder[T])
	if !ok {
		return fmt.Errorf("the mock %s does not hold a %s", m.model.Name, reflect.TypeFor[T]())
	}
	m.host.Do(func(now time.Time) { f(now, holder.Reference(now)) })
	return nil
}

// place returns where the mock listens or calls.
func place(model *fake.Model, options Options) (link.URL, error) {
	free := link.URL{Scheme: link.TCP, Address: "127.0.0.1:0"}
	if model.Medium == link.Datagram {
		free.Scheme = link.UDP
	}
	at := cmp.Or(options.Connect, options.Listen, free)
	switch {
	case !options.Connect.IsZero() && !options.Listen.IsZero():
		return at, fmt.Errorf("%s either listens or connects, not both", model.Name)
	case model.Calls && model.Medium == link.Datagram && options.Connect.IsZero():
		return at, fmt.Errorf("%s speaks first, so it needs an address to connect to", model.Name)
	case (at.Medium() == link.Datagram) != (model.Medium == link.Datagram):
		return at, fmt.Errorf("%s does not speak over %s; try %s", model.Name, at.Scheme, free)
	}
	if at.Medium() == link.Line {
		at.Line = at.Line.Or(model.Line)
	}
	return at, nil
}

// Close stops the mock and waits until it has stopped.
func (m *Mock) Close() error {
	err := m.host.Close()
	if closer, ok := m.instance.(io.Closer); ok {
		err = cmp.Or(err, closer.Close())
	}
	return err
}

// SetQuirk turns a fault or a variant on or off. Settings that it brings do not change.
func (m *Mock) SetQuirk(name string, on bool) error {
	if _, err := m.model.Quirk(name); err != nil {
		return err
	}
	m.host.Do(func(time.Time) { m.quirks.Set(name, on) })
	return nil
}

// Do plays a physical event, or makes an observation.
func (m *Mock) Do(_ context.Context, act rig.Act) (answer string, err error) {
	err = rig.ErrUnable
	m.host.Do(func(now time.Time) {
		if hand := m.instance.Hands()[act.Name]; hand != nil {
			answer, err = hand(now, act)
		}
	})
	return answer, err
}

func (m *Mock) String() string { return "mock " + m.model.Name }
