package harness

import (
	"errors"
	"fmt"
	"sync"

	"github.com/roadworthy/roadworthy/harness/link"
)

// maxSilences is how many scenarios in a row may find the target gone, or making no sense, before the rest are given up.
const maxSilences = 3

// reach opens the way to a real target, and makes sure that something is there.
func (r *run) reach(one *runner) error {
	j := one.job
	if j.Target.Carried() {
		var tap link.Tap
		r.locked(func() { tap = j.tap(r.hooks) })
		endpoint, err := link.Open(j.Target, tap)
		if err != nil {
			return fmt.Errorf("target never reached: %w", err)
		}
		one.real.endpoint, one.real.closers = endpoint, append(one.real.closers, endpoint)
		if at := endpoint.Listening(); !at.IsZero() && r.hooks.Listening != nil {
			r.locked(func() { r.hooks.Listening(j.Name, at) })
		}
	}
	if _, err := one.probe(); err != nil {
		return fmt.Errorf("target never reached: %s: %w", j.Target, err)
	}
	return nil
}

func (j *job) tap(hooks Hooks) link.Tap {
	if hooks.Tap == nil {
		return nil
	}
	dissector := ""
	if j.Suite.Dissector != nil {
		dissector = j.Suite.Dissector(j.settings, j.medium)
	}
	tap := hooks.Tap(j.Name, dissector)
	// A client under test may send credentials that we do not know, in any pieces.
	masks := map[link.Direction]*link.CredentialMask{link.Sent: {}, link.Received: {}}
	redact := func(p link.Packet) []byte { return p.Data }
	if j.Suite.Redact != nil {
		redact = j.Suite.Redact(j.settings, j.medium)
	}
	var mu sync.Mutex
	return func(p link.Packet) {
		mu.Lock()
		defer mu.Unlock()
		p.Data = j.secrets.mask(masks[p.Direction].Apply(redact(p)))
		tap(p)
	}
}

// probe asks the target for a sign of life. It returns why none came, or else whether that
// made sense. What the target says is not judged.
func (r *runner) probe() (sensible bool, silence error) {
	if r.job.Suite.Probe == nil {
		return true, nil
	}
	s := &Scenario{ctx: r.ctx, session: r.real, scenario: &Case{Name: "probe", tagged: true}}
	r.real.heard = false
	err := contain(func() error { return r.job.Suite.Probe(s) })
	if err == nil {
		return true, nil
	}
	if r.real.heard {
		r.real.clear(r.ctx, true)
		return false, nil
	}
	r.real.disconnect()
	return false, errors.New(err.Error()) // no longer a Failure, if it was one
}

// excuse asks, after a failure by a wait in vain, whether the target is still there. A pulled
// cable must not count against the vendor. Nor is a target that makes no sense waited for all day.
func (r *runner) excuse(failure error) error {
	if r.real == nil {
		return failure
	}
	sensible, silence := r.probe()
	if r.silences++; sensible {
		r.silences = 0
	} else if r.silences == maxSilences {
		r.gone = fmt.Errorf("the target was given up on: %d scenarios in a row waited in vain, and it gave no usable answer in between", maxSilences)
	}
	if silence == nil {
		return failure
	}
	return fmt.Errorf("the target has stopped answering altogether, so it may be the link or the power (%s)", failure.Error())
}
