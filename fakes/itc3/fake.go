// Package itc3 is the fake ITC-3 traffic controller.
package itc3

import (
	"slices"
	"time"

	"github.com/roadworthy/roadworthy/fakes/modbusfake"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/itc3"
	"github.com/roadworthy/roadworthy/reference/modbus"
)

var (
	groups     = setting.Int("groups", 8, 1, itc3.MaxGroups, "the fake's number of signal groups")
	detectors  = setting.Int("detectors", 16, 0, 255, "the fake's number of detector logics")
	plans      = setting.Int("plans", 4, 1, itc3.MaxPlans, "the fake's number of plans")
	situations = setting.Int("situations", 3, 1, itc3.MaxSituations, "the fake's number of situations")
	backplane  = setting.Int("backplane-id", 4711, 0, 0xFFFF, "the fake's backplane id")
	logical    = setting.Int("logical-address", 57, 0, 0xFFFF, "the fake's logical address")
)

// Model is the fake ITC-3. Its mock holds an *[itc3.Junction].
var Model = &fake.Model{
	Name:     "itc3",
	Summary:  "a Swarco ITC-3 traffic controller, on Modbus TCP or RTU",
	Medium:   link.Stream,
	Line:     modbusfake.Line,
	Settings: modbusfake.Settings.Plus(groups, detectors, plans, situations, backplane, logical),
	Quirks:   slices.Concat(modbusfake.Quirks(), quirks.Quirks()),
	Actions:  actions,
	New:      newController,
}

// controller is the reference junction behind the map, with the quirks in between.
type controller struct {
	*modbusfake.Server
	junction *itc3.Junction
	device   modbus.Registers
	quirks   *fake.Switches
	written  map[uint16]uint16 // for the fault that shows writes where they went
}

// hooks are where a quirk gets at the controller.
type hooks struct {
	// start changes the junction when it is built.
	start func(j *itc3.Junction, now time.Time) error
	// wrap gets between Modbus and the map.
	wrap func(c *controller, next modbus.Registers) modbus.Registers
}

func newController(config fake.Config) (fake.Instance, error) {
	v := config.Settings
	junction, err := itc3.NewJunction(config.Now, itc3.JunctionConfig{
		Groups: uint8(groups.Get(v)), Detectors: uint8(detectors.Get(v)), Plans: uint8(plans.Get(v)), Situations: uint8(situations.Get(v)),
		BackplaneID: uint16(backplane.Get(v)), Address: uint16(logical.Get(v)),
	})
	if err != nil {
		return nil, err
	}
	for h := range quirks.Active(config.Quirks) {
		if h.start == nil {
			continue
		}
		if err := h.start(junction, config.Now); err != nil {
			return nil, err
		}
	}
	c := &controller{junction: junction, device: itc3.Device{Controller: junction}, quirks: config.Quirks}
	c.Server = modbusfake.NewServer(config, c)
	return c, nil
}

func (c *controller) registers() modbus.Registers {
	registers := c.device
	for h := range quirks.Active(c.quirks) {
		if h.wrap != nil {
			registers = h.wrap(c, registers)
		}
	}
	return registers
}

func (c *controller) Read(now time.Time, f modbus.Function, address uint16, data []byte) error {
	return c.registers().Read(now, f, address, data)
}

func (c *controller) Write(now time.Time, address uint16, data []byte) error {
	return c.registers().Write(now, address, data)
}
