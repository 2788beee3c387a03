package vlog

import "slices"

const (
	hour Tenths = 36000
	// heartbeat is the longest that a stream stays silent.
	heartbeat Tenths = 10
	// narrow is the number of inputs or outputs that the types of version 1 can address.
	narrow = 128
)

// A Logger turns the states of a junction into messages. It does no I/O and has no clock.
// Checksum messages leave it without a value: pass all through [CRC.Seal].
type Logger struct {
	config *Config
	lines  []string
	emit   func(*Message)

	message              Message
	last                 State
	now, reference, sent Time
	due                  int // the line of the configuration to send next, from 1
	events               []*Message
}

// NewLogger returns a logger of the version, id and names in config. It calls emit with each
// message, which is valid during the call.
func NewLogger(config *Config, emit func(*Message)) *Logger {
	return &Logger{config: config, lines: config.Lines(), emit: emit}
}

// statuses lists what a cycle starts with, each with the type for indexes past 127 if it needs one.
var statuses = [...]struct{ usual, wide Type }{
	{DetectorStatus, 0}, {InputStatus, WideInputStatus}, {PhaseStatus, 0}, {WantedOutputStatus, WideWantedStatus},
	{SignalStatus, 0}, {OutputStatus, WideOutputStatus}, {WantedProgramStatus, 0}, {ProgramStatus, 0}, {ThermometerStatus, 0},
	{WaitReasonStatus, 0}, {EnvironmentStatus, 0}, {MultiInputStatus, 0}, {MultiWantedStatus, 0}, {MultiOutputStatus, 0}, {ModuleStatus, 0},
}

// Post queues a message that is an event and no change of state, such as a selective
// detection, a timing or a user-defined one. The next tick gives it its time.
func (l *Logger) Post(m *Message) { l.events = append(l.events, m.Clone()) }

// Tick logs one round of the controller, at the time on its clock. Call it every 0.1 s: any
// other step is logged as a correction of the clock.
func (l *Logger) Tick(now Time, state *State) {
	started, expected := l.now != 0, l.now.Add(1)
	corrected := started && now != expected
	l.now = now
	if !started || corrected || Tenths(now)%Cycle == 0 {
		l.send(Message{Type: Checksum})
		if corrected {
			l.send(Message{Type: TimeCorrection, Stamp: expected.Stamp()})
		}
		l.reference = now
		l.send(Message{Type: TimeReference, Stamp: now.Stamp()})
		l.send(Message{Type: Information, Version: l.config.Version, Data: []byte(l.config.System[:min(len(l.config.System), IDLength)])})
	}
	for _, s := range statuses {
		if l.reference == now || !slices.Equal(state.cells[s.usual.Kind()], l.last.cells[s.usual.Kind()]) {
			l.log(s.usual, s.wide, state)
		}
	}
	for _, m := range l.events {
		l.send(*m)
	}
	l.events = l.events[:0]
	if l.due == 0 && (!started || Tenths(now)%hour == 0) {
		l.due = 1
	}
	l.configure()
	if l.sent == now || now.Sub(l.sent) >= heartbeat {
		l.send(Message{Type: RealtimeChecksum})
	}
}

func (l *Logger) send(m Message) {
	if l.config.Version.Before(m.Type.Since()) {
		return
	}
	if m.Type.HasDelta() {
		m.Delta = l.now.Sub(l.reference)
	}
	if m.Items == nil {
		m.Items = l.message.Items[:0]
	}
	l.message, l.sent = m, l.now
	l.emit(&l.message)
}

// log sends the status of one kind at the start of a cycle, and else its changes.
func (l *Logger) log(status, wide Type, state *State) {
	kind := status.Kind()
	cells, before := state.cells[kind], l.last.cells[kind]
	limit := 255
	switch {
	case wide != 0 && len(cells) > narrow && !l.config.Version.Before(wide.Since()):
		status, limit = wide, MaxIndex
	case wide != 0:
		limit = narrow
	case layouts[status].size == 4:
		limit = MaxIndex
	}
	t, most := status, MaxIndex
	if l.reference != l.now && len(cells) == len(before) {
		t, most = status+1, maxChanges
	}
	items := l.message.Items[:0]
	for i, cell := range cells[:min(len(cells), limit)] {
		if t == status && (cell&known != 0 || layouts[t].shape == packed) || t != status && cell != before[i] {
			items = append(items, Item{Index: uint16(i), Value: uint16(cell)})
		}
		if len(items) == most {
			l.send(Message{Type: t, Items: items})
			items = items[:0]
		}
	}
	if len(items) > 0 {
		l.send(Message{Type: t, Items: items})
	}
	l.last.cells[kind] = append(before[:0], cells...)
}

func (l *Logger) configure() {
	if l.due == 0 {
		return
	}
	m := Message{Type: ConfigurationLine, Part: Body, Line: uint16(l.due), Data: []byte(l.lines[l.due-1])}
	switch l.due++; int(m.Line) {
	case 1:
		m.Part = Header
	case len(l.lines):
		m.Part, l.due = Footer, 0
	}
	l.send(m)
}
