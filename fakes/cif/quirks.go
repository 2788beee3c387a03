package cif

import (
	"bytes"
	"slices"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// shows makes hooks that alter what the probe finds.
func shows(f func(m *cif.Interface)) hooks {
	return hooks{show: func(_ *controller, m *cif.Interface) { f(m) }}
}

// reads makes hooks that alter what the process control finds.
func reads(f func(m *cif.Interface)) hooks {
	return hooks{read: func(_ *controller, m *cif.Interface) { f(m) }}
}

// showsAs makes hooks that report one code of a group as another.
func showsAs(actual, shown cif.Signal) hooks {
	return shows(func(m *cif.Interface) { replace(m.WUS[:m.Groups], actual, shown) })
}

// requests makes hooks that alter the request for each group.
func requests(f func(c *controller, m *cif.Interface, g int) cif.Signal) hooks {
	return hooks{read: func(c *controller, m *cif.Interface) {
		for g := range m.Groups {
			m.GUS[g] = f(c, m, g)
		}
	}}
}

// inputs makes hooks that alter each detector.
func inputs(f func(in cif.Input) cif.Input) hooks {
	return shows(func(m *cif.Interface) {
		for i, in := range m.IS[:m.Detectors] {
			m.IS[i] = f(in)
		}
	})
}

func replace[T comparable](values []T, old, with T) {
	for i, v := range values {
		if v == old {
			values[i] = with
		}
	}
}

var quirks = slices.Concat(signalFaults, interfaceFaults, variants)

var signalFaults = fake.Table[hooks]{
	fake.Fault("green-while-flashing", "CIF-4.1-1", "realises a green request outside the state of control", shows(func(m *cif.Interface) {
		if g := slices.Index(m.GUS[:m.Groups], cif.Green); g >= 0 && m.State() != cif.Control {
			m.WUS[g] = cif.Green
		}
	})),
	fake.Fault("last-output-dead", "CIF-4.1-2", "never realises the last output", reads(func(m *cif.Interface) { m.GUS[len(m.GUS)-1] = 0 })),
	fake.Fault("green-held-back", "CIF-4.2-1", "takes 0.3 s longer over a green request", requests(func(c *controller, m *cif.Interface, g int) cif.Signal {
		if m.GUS[g] == cif.Green && c.ago(3, g) != cif.Green {
			return cif.Red
		}
		return m.GUS[g]
	})),
	fake.Fault("green-ends-late", "CIF-4.2-2", "holds green a second beyond its guaranteed time", hooks{group: func(g *junction.Group) { g.MinGreen += junction.Second }}),
	fake.Fault("trips-on-conflict", "CIF-4.3-1", "goes to flashing when conflicting greens are asked for", hooks{read: func(c *controller, m *cif.Interface) {
		if slices.ContainsFunc(c.design.Conflicts, func(x junction.Conflict) bool { return m.GUS[x.From] == cif.Green && m.GUS[x.To] == cif.Green }) {
			c.Trip()
		}
	}}),
	fake.Fault("trips-and-recovers", "CIF-4.3-1", "reports flashing for as long as conflicting greens are asked for, and then goes on", hooks{show: func(c *controller, m *cif.Interface) {
		if slices.ContainsFunc(c.design.Conflicts, func(x junction.Conflict) bool { return m.GUS[x.From] == cif.Green && m.GUS[x.To] == cif.Green }) {
			m.WPS[cif.StateElement] = int16(cif.Flashing)
		}
	}}),
	fake.Fault("short-green", "CIF-4.3.1-1", "ends guaranteed green one tick early", hooks{group: func(g *junction.Group) { g.MinGreen-- }}),
	fake.Fault("skips-yellow", "CIF-4.3.1-2", "goes from green to red", hooks{group: func(g *junction.Group) { g.MinYellow = 0 }}),
	fake.Fault("short-yellow", "CIF-4.3.1-3", "ends guaranteed yellow one tick early", hooks{group: func(g *junction.Group) { g.MinYellow-- }}),
	fake.Fault("long-yellow", "CIF-4.3.1-4", "ends maximum yellow one tick late", hooks{group: func(g *junction.Group) { g.MaxYellow++ }}),
	fake.Fault("short-red", "CIF-4.3.1-5", "ends guaranteed red one tick early", hooks{group: func(g *junction.Group) { g.MinRed-- }}),
	fake.Fault("conflicting-green", "CIF-4.3.1-6", "lacks one pair in its conflict matrix", hooks{read: func(c *controller, _ *cif.Interface) {
		if n := len(c.run.Conflicts); n > 0 {
			last := &c.run.Conflicts[n-1]
			*last = junction.Conflict{From: last.To, To: last.To} // waiting for itself, a group waits for nothing
		}
	}}),
	fake.Fault("short-clearance", "CIF-4.3.1-7", "ends clearance one tick early", hooks{conflict: func(c *junction.Conflict, _ junction.Group) {
		if c.Time >= c.Guaranteed {
			c.Time--
			c.Guaranteed = min(c.Guaranteed, c.Time)
		}
	}}),
	fake.Fault("short-guaranteed-clearance", "CIF-4.3.1-8", "ends guaranteed clearance one tick early", hooks{conflict: func(c *junction.Conflict, _ junction.Group) { c.Guaranteed-- }}),
	fake.Fault("drops-green", "CIF-4.3.1-9", "ends green after its guaranteed time although it is still asked for", requests(func(_ *controller, m *cif.Interface, g int) cif.Signal {
		if m.WUS[g] == cif.Green {
			return cif.Red
		}
		return m.GUS[g]
	})),
	fake.Fault("fixed-yellow", "CIF-4.3.1-10", "does not let the application extend yellow", hooks{group: func(g *junction.Group) { g.MaxYellow = g.MinYellow }}),
	fake.Fault("yellow-request-starts-green", "CIF-4.3.1-11", "takes any request but red as one for green", requests(func(_ *controller, m *cif.Interface, g int) cif.Signal {
		if m.GUS[g] == cif.Yellow && m.WUS[g] == cif.Red {
			return cif.Green
		}
		return m.GUS[g]
	})),
	fake.Fault("intergreens", "CIF-4.3.2-1", "times clearance from the end of green, so that a longer yellow eats into it", hooks{conflict: func(c *junction.Conflict, from junction.Group) {
		c.Time, c.Intergreen = max(c.Time, c.Guaranteed)+from.MinYellow, true
	}}),
	fake.Fault("own-yellow-code", "CIF-5.2.2-1", "reports yellow with a code of its own", showsAs(cif.Yellow, 8)),
	fake.Fault("ignores-ot", "CIF-5.11-1", "keeps its own clearance times although CIF_OT is 1", reads(func(m *cif.Interface) { m.OT = false })),
	fake.Fault("always-ot", "CIF-5.11-1", "uses the interface's clearance times although CIF_OT is 0", reads(func(m *cif.Interface) { m.OT = true })).With("ot", "false"),
}

var interfaceFaults = fake.Table[hooks]{
	fake.Fault("no-init", "CIF-5.1.4-1", "never passes CIF_INIT", hooks{call: func(c *controller, m *cif.Interface, _ cif.Call) cif.Result { return c.probe.Run(m, cif.Normal) }}),
	fake.Fault("ignores-result", "CIF-5.1.4-2", "calls the application again after an error", hooks{call: func(c *controller, m *cif.Interface, call cif.Call) cif.Result {
		c.probe.Run(m, call)
		return cif.OK
	}}),
	fake.Fault("forgets-parameters", "CIF-5.1.4-3", "takes the initial values at every start", hooks{call: func(c *controller, m *cif.Interface, call cif.Call) cif.Result {
		if call == cif.Init && c.Controller != nil {
			_ = c.Parm2.Set(0, 0) // every probe has this one
		}
		return c.probe.Run(m, call)
	}}),
	fake.Fault("occupied-in-bit-1", "CIF-5.2.3-1", "puts occupancy in the wrong bit", inputs(func(in cif.Input) cif.Input { return in&^cif.Occupied | in&cif.Occupied<<1 })),
	fake.Fault("fault-without-bit-1", "CIF-5.2.3-2", "reports a detector fault as too long free, without the fault bit", inputs(func(in cif.Input) cif.Input { return in&^cif.Faulty | in&cif.Faulty<<2 })),
	fake.Fault("speed-bytes-swapped", "CIF-5.2.3-3", "swaps the bytes of a speed report", shows(func(m *cif.Interface) {
		m.IS[m.Detectors] = m.IS[m.Detectors]<<8 | m.IS[m.Detectors]>>8&0xFF
	})),
	fake.Fault("ignores-state-request", "CIF-5.3.1-1", "does not act on CIF_GPS", reads(func(m *cif.Interface) { m.GPSWijz = cif.Read })),
	fake.Fault("flashing-as-dark", "CIF-5.3.2-1", "reports flashing as dark", shows(func(m *cif.Interface) { replace(m.WPS[:1], int16(cif.Flashing), int16(cif.Dark)) })),
	fake.Fault("no-start-yellow", "CIF-5.3.2-2", "starts up without the yellow state", shows(func(m *cif.Interface) { replace(m.WPS[:1], int16(cif.StartYellow), int16(cif.Flashing)) })),
	fake.Fault("no-error-bits", "CIF-5.3.2-3", "never sets an error bit", shows(func(m *cif.Interface) { m.WPS[cif.ErrorElement] = 0 })),
	fake.Fault("drops-nul", "CIF-5.4.1-1", "treats outgoing data as C strings", hooks{line: func(in, out []byte) ([]byte, []byte) { return in, bytes.ReplaceAll(out, []byte{0}, nil) }}),
	fake.Fault("eats-xon", "CIF-5.4.2-1", "takes XON out of incoming data", hooks{line: func(in, out []byte) ([]byte, []byte) { return bytes.ReplaceAll(in, []byte{0x11}, nil), out }}),
	fake.Fault("monitoring-unconnected", "CIF-5.5-1", "throws monitoring data away", reads(func(m *cif.Interface) { m.MonUBER.Read = m.MonUBER.Write })),
	fake.Fault("file-loses-byte", "CIF-5.6.1-1", "stores all but the last byte", reads(func(m *cif.Interface) {
		if r := &m.FileUBER; r.Len() > 0 {
			r.Write = (r.Write + len(r.Data) - 1) % len(r.Data)
		}
	})),
	fake.Fault("switch-point-stays", "CIF-5.6.2-1", "does not reset the file switch pointer", hooks{
		show: func(c *controller, m *cif.Interface) { m.FileSwitch = c.fileSwitch },
		read: func(c *controller, m *cif.Interface) { c.fileSwitch = m.FileSwitch },
	}),
	fake.Fault("own-extension", "CIF-5.6.3-1", "names every file .log", reads(func(m *cif.Interface) { m.FileExtension = "log" })),
	fake.Fault("week-from-monday", "CIF-5.7-1", "counts weekdays from Monday", shows(func(m *cif.Interface) { m.Klok[cif.Weekday] = (m.Klok[cif.Weekday] + 6) % 7 })),
	fake.Fault("fast-counter", "CIF-5.7-2", "counts tenths an eighth too fast", hooks{show: func(c *controller, m *cif.Interface) { m.Klok[cif.TenthCounter] = int16(c.Ticks() * 9 / 8 % 32768) }}),
	fake.Fault("counter-goes-negative", "CIF-5.7-3", "lets the tenths counter overflow", hooks{show: func(c *controller, m *cif.Interface) { m.Klok[cif.TenthCounter] = int16(c.Ticks() + uptime%32768) }}),
	fake.Fault("parameter-flag-from-1", "CIF-5.8-1", "numbers a changed parameter from 1", hooks{flags: func(m *cif.Interface) {
		if m.Parm1.ByControl >= 0 {
			m.Parm1.ByControl++
		}
	}}),
	fake.Fault("line-in-duty", "CIF-5.9-1", "puts the line number one element too far", shows(func(m *cif.Interface) {
		if m.DSIWijz == cif.Written {
			m.DSI[cif.DSILine], m.DSI[cif.DSILine+1] = 0, m.DSI[cif.DSILine]
		}
	})),
	fake.Fault("drops-selective-message", "CIF-5.9-2", "loses the third of the messages that come together", shows(func(m *cif.Interface) {
		if m.DSI[cif.DSIVehicle] == 3 {
			m.DSI, m.DSIWijz = cif.NoVehicle(), cif.Read
		}
	})),
	fake.Fault("zeroes-for-no-vehicle", "CIF-5.9-3", "clears CIF_DSI with zeros", shows(func(m *cif.Interface) {
		if m.DSIWijz == cif.Read {
			m.DSI = cif.Selective{}
		}
	})),
	fake.Fault("no-iswijz", "CIF-5.10-1", "does not set CIF_ISWIJZ", hooks{flags: func(m *cif.Interface) { m.ISWijz = cif.Read }}),
	fake.Fault("loses-pulse", "CIF-5.10-2", "clears a detector bit that was not read yet", hooks{show: func(c *controller, m *cif.Interface) { copy(m.IS, c.Inputs()) }}),
	fake.Fault("no-wuswijz", "CIF-5.10-3", "does not set CIF_WUSWIJZ", hooks{flags: func(m *cif.Interface) { m.WUSWijz = cif.Read }}),
	fake.Fault("no-wpswijz", "CIF-5.10-4", "does not set CIF_WPSWIJZ", hooks{flags: func(m *cif.Interface) { m.WPSWijz = cif.Read }}),
	fake.Fault("guswijz-stays", "CIF-5.10-5", "does not reset CIF_GUSWIJZ", hooks{show: func(c *controller, m *cif.Interface) {
		if c.outputsAsked {
			m.GUSWijz = cif.Written
		}
	}}),
	fake.Fault("gpswijz-stays", "CIF-5.10-6", "does not reset CIF_GPSWIJZ", hooks{show: func(c *controller, m *cif.Interface) {
		if c.stateAsked {
			m.GPSWijz = cif.Written
		}
	}}),
	fake.Fault("no-dsiwijz", "CIF-5.10-7", "does not set CIF_DSIWIJZ", hooks{flags: func(m *cif.Interface) { m.DSIWijz = cif.Read }}),
	fake.Fault("parameter-flag-stays", "CIF-5.10-8", "does not reset CIF_PARM2WIJZAP", hooks{
		show: func(c *controller, m *cif.Interface) { m.Parm2.ByApplication = c.parmAsked },
		read: func(c *controller, m *cif.Interface) { c.parmAsked = m.Parm2.ByApplication },
	}),
	fake.Fault("only-last-parameter", "CIF-5.10-9", "names one parameter when several changed", hooks{flags: func(m *cif.Interface) {
		if m.Parm1.ByControl == cif.SeveralChanges {
			m.Parm1.ByControl = 1
		}
	}}),
	fake.Fault("slow-rounds", "CIF-6.2-1", "calls the application five times a second", hooks{call: func(c *controller, m *cif.Interface, call cif.Call) cif.Result {
		if m.DSIWijz == cif.Written {
			c.vehicles, m.DSI, m.DSIWijz = append(c.vehicles, m.DSI), cif.NoVehicle(), cif.Read
		}
		if call == cif.Normal && c.Ticks()%2 == 1 {
			return cif.OK
		}
		if m.DSI = cif.NoVehicle(); len(c.vehicles) > 0 {
			m.DSI, m.DSIWijz, c.vehicles = c.vehicles[0], cif.Written, c.vehicles[1:]
		}
		return c.probe.Run(m, call)
	}}),
}

var variants = fake.Table[hooks]{
	fake.Variant("separate-clearance", "has its clearance times apart from the interface", hooks{}).With("ot", "false"),
	fake.Variant("one-round-late", "acts on requests a round later", requests(func(c *controller, _ *cif.Interface, g int) cif.Signal { return c.ago(1, g) })),
	fake.Variant("fast-rounds", "calls the application three times a tick", hooks{call: func(c *controller, m *cif.Interface, call cif.Call) cif.Result {
		result := c.probe.Run(m, call)
		for i := 0; i < 2 && call == cif.Normal && result == cif.OK; i++ {
			m.DSI = cif.NoVehicle()
			result = c.probe.Run(m, call)
		}
		return result
	}}),
	fake.Variant("flags-every-round", "sets its change flags whether or not anything changed", hooks{flags: func(m *cif.Interface) { m.WUSWijz, m.WPSWijz = cif.Written, cif.Written }}),
	fake.Variant("red-while-flashing", "reports groups as red while they flash", showsAs(cif.Unlit, cif.Red)),
	fake.Variant("own-detector-bits", "uses the free bits of a detector", inputs(func(in cif.Input) cif.Input { return in | 0x100 })),
	fake.Variant("no-speed-default", "gives 0 for no speed, as CIF.INC has no value for it", shows(func(m *cif.Interface) { m.DSI[cif.DSISpeed] = 0 })).Warning("CIF-5.9-4"),
	fake.Variant("no-reserved-codes", "acts on none of the codes that the specification reserves", hooks{
		show: func(_ *controller, m *cif.Interface) { m.WPS[cif.ErrorElement] = 0 },
		read: func(_ *controller, m *cif.Interface) { m.GPSWijz = cif.Read },
	}).With("features", "none"),
}
