package controller

import (
	"slices"

	"github.com/roadworthy/roadworthy/reference/cif"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// Operation is whether a node controls traffic.
type Operation uint8

// The operations.
const (
	On Operation = iota
	Flashing
	Dark
)

func (o Operation) String() string { return [...]string{"on", "flashing", "dark"}[min(o, Dark)] }

const (
	// earlyPulse is how long before the end of a cycle a pulse counts for the next.
	earlyPulse = 3 * junction.Second
	// longestWait is how long a node waits for a pulse, so that a silent central stops no traffic for good.
	longestWait = 120 * junction.Second
)

// A Node is one junction of a controller.
type Node struct {
	c          *Controller
	process    *cif.Controller
	design     *junction.Junction
	pending    []junction.Group // times that are yet to be taken, or nil
	cut        []bool           // by group: its green has been ended early
	firstGroup int
	stages     []stage
	schedule   schedule
	ordered    Operation

	position, stageAge, waited junction.Tenths
	stage                      int
	waiting, released, pulsed  bool
	// stale is set when the requests must be worked out anew.
	stale bool
	// coast is how many ticks the process control still sits out.
	coast junction.Tenths
}

func (c *Controller) addNode(j *junction.Junction) (err error) {
	n := &Node{c: c, design: j, firstGroup: c.Groups(), cut: make([]bool, len(j.Groups))}
	own := *j        // its Groups are replaced when times are set
	const unused = 2 // the smallest ring
	n.process, err = cif.New(cif.Config{
		Junction: &own, Application: cif.ApplicationFunc(n.request), Now: c.start.UTC(), Running: true,
		Sizes: cif.Sizes{UBER: unused, IBER: unused, MonUBER: unused, MonIBER: unused, FileUBER: unused},
	})
	if err != nil {
		return err
	}
	n.stages = stagesOf(j)
	c.nodes, c.lampFaults = append(c.nodes, n), append(c.lampFaults, make([]bool, len(j.Groups))...)
	for i, d := range j.Detectors {
		c.detectors = append(c.detectors, detector{node: n, index: i, button: d.Button})
	}
	return nil
}

// request is the application of the process control.
func (n *Node) request(shared *cif.Interface, call cif.Call) cif.Result {
	shared.Acknowledge()
	if call == cif.Init {
		n.stale = true
	} else if n.stale {
		n.stale = false
		for g := range shared.Groups {
			signal := cif.Red
			if !n.schedule.requests.Green(g, n.position) || !n.schedule.ending[g] || n.c.hand {
				n.cut[g] = false
			}
			if n.schedule.requests.Green(g, n.position) && !n.cut[g] {
				signal = cif.Green
			}
			shared.Request(g, signal)
		}
	}
	return cif.OK
}

// begin gets the red-yellow of the first stage over with.
func (n *Node) begin() {
	var lead junction.Tenths
	for _, g := range n.Junction().Groups {
		lead = max(lead, g.RedYellow)
	}
	for range lead + 1 {
		n.process.Tick()
	}
	n.setClock()
}

func (n *Node) setClock() {
	n.process.SetClock(n.c.start.Add(n.c.ticks.Duration() + n.c.skew).UTC())
}

// tick lets 0.1 s pass, with left more to come before anybody looks. Signals repeat with
// the cycle, so whole cycles that nobody sees are not played.
func (n *Node) tick(left junction.Tenths) {
	running := n.process.State() == cif.Control
	if running {
		n.move()
	} else {
		n.position, n.stageAge, n.stage, n.waiting, n.stale = 0, 0, n.schedule.stageAt(0), false, true
		clear(n.cut)
	}
	if n.coast > 0 {
		if n.coast--; n.coast == 0 {
			n.setClock()
		}
		return
	}
	if n.takeTimes(); running {
		n.cutGreens()
	}
	n.process.Tick()
	if cycle := n.Cycle(); left >= 3*cycle && n.pending == nil && running && n.ordered == On && !n.c.hand && n.c.mode != Synchronised && n.c.eachTick == nil {
		n.coast = (left/cycle - 2) * cycle
	}
}

func (n *Node) resting() bool {
	return n.c.hand && slices.Contains(n.schedule.rests, n.position)
}

func (n *Node) move() {
	n.stageAge++
	if n.waiting {
		n.waited++
		n.waiting = n.c.mode == Synchronised && !n.c.hand && n.waited < longestWait
		return
	}
	if !n.released && n.resting() {
		return
	}
	if n.position, n.released = n.position+1, false; n.position >= n.Cycle() {
		n.position, n.waited, n.waiting, n.pulsed = 0, 0, n.c.mode == Synchronised && !n.pulsed, false
		if n.firstGroup == 0 {
			n.c.endCycle()
		}
	}
	if n.schedule.turns[n.position] {
		n.stale = true
		if stage := n.schedule.stageAt(n.position); stage != n.stage {
			n.stage, n.stageAge = stage, 0
		}
	}
}

// follow changes over to a plan, at the same fraction of the cycle.
func (n *Node) follow(plan junction.Plan) {
	if old := n.Cycle(); old > 0 {
		n.position = n.position * plan.Cycle / old
	}
	n.schedule = newSchedule(n.Junction(), plan)
	n.stage, n.stale = n.schedule.stageAt(n.position), true
}

// Pulse is a synchronisation pulse. It starts the cycle that the node waits for, or is about to.
func (n *Node) Pulse() {
	n.waiting, n.pulsed = false, n.Cycle()-n.position <= earlyPulse
}

// Switch orders an operation. The signals get there by way of all red.
func (n *Node) Switch(o Operation) {
	if o = min(o, Dark); o != n.ordered {
		n.ordered = o
		n.process.Command([...]cif.State{On: cif.Control, Flashing: cif.Flashing, Dark: cif.Dark}[o])
		n.c.record(SwitchedOn+Kind(o), slices.Index(n.c.nodes, n)+1)
	}
}

// Trip makes the node flash at once, as its conflict monitor would.
func (n *Node) Trip() {
	n.Switch(Flashing)
	n.process.Trip()
}

// Operation returns what the node does now. Starting up counts as flashing until all is red.
func (n *Node) Operation() Operation {
	switch n.process.State() {
	case cif.Control, cif.AllRed:
		return On
	case cif.Dark:
		return Dark
	default:
		return Flashing
	}
}

// Junction returns what the node controls, with the times that have been set.
func (n *Node) Junction() *junction.Junction { return n.process.Junction() }

// Process returns the process control, to look at.
func (n *Node) Process() *cif.Controller { return n.process }

// Aspects returns what the node's groups show. The caller must not change it.
func (n *Node) Aspects() []junction.Aspect { return n.process.Aspects() }

// Cycle returns the length of the cycle.
func (n *Node) Cycle() junction.Tenths { return n.schedule.requests.Cycle }

// Position returns how far the cycle has come.
func (n *Node) Position() junction.Tenths { return n.position }

// Stage returns the number of the stage, from 1, how long it has run, and how many there are.
func (n *Node) Stage() (number int, age junction.Tenths, of int) {
	return n.stage + 1, n.stageAge, len(n.schedule.starts)
}

// Waiting reports whether the node waits for a pulse.
func (n *Node) Waiting() bool { return n.waiting }

// LampFault reports whether a lamp of the node is broken.
func (n *Node) LampFault() bool {
	return slices.Contains(n.c.lampFaults[n.firstGroup:][:len(n.Aspects())], true)
}

// Seconds returns a time in whole seconds, held to what a byte can say.
func Seconds(t junction.Tenths) uint8 { return uint8(min(t/junction.Second, 255)) }
