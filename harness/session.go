package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/rig"
)

// virtualStart is where every simulated clock starts, so that runs repeat exactly. It is
// a Tuesday morning, far from any change of date, and no two of its fields are equal.
var virtualStart = time.Date(2026, time.March, 10, 9, 41, 17, 0, time.UTC)

var errNoRig = errors.New("no rig")

// A session is the hold on one target: a real one for a whole run, or a fresh fake for
// one scenario.
type session struct {
	job     *job
	clock   link.Clock
	link    link.Link
	lasting memory
	closers []io.Closer
	release func() // of the rig

	endpoint *link.Endpoint // of a real target
	heard    bool           // it has sent a byte since this was last cleared
	overdue  bool           // a reply failed to come, so stray bytes may be that reply

	simulation *link.Simulation // of a fake
	instance   fake.Instance
}

func newFakeSession(j *job) *session {
	simulation := link.NewSimulation(virtualStart)
	return &session{job: j, clock: simulation, simulation: simulation}
}

// startFake builds the fake when it is first needed, which is before any time passes.
func (s *session) startFake() error {
	if s.simulation == nil || s.instance != nil {
		return nil
	}
	instance, err := s.job.Suite.Fake.New(fake.Config{
		Now: s.clock.Now(), Medium: s.job.medium, Settings: s.job.settings, Seed: s.job.seed,
		Quirks: fake.NewSwitches(s.job.Quirks...),
	})
	if err != nil {
		return err
	}
	s.instance = instance
	if closer, ok := instance.(io.Closer); ok {
		s.closers = append(s.closers, closer)
	}
	return nil
}

func (s *session) connect(ctx context.Context) (link.Link, error) {
	if s.link != nil {
		return s.link, nil
	}
	if err := s.startFake(); err != nil {
		return nil, err
	}
	if device, ok := s.instance.(link.Device); ok {
		if s.job.Wrap != nil {
			device = s.job.Wrap(device)
		}
		s.link = s.simulation.Connect(device)
		return s.link, nil
	}
	if s.endpoint == nil {
		return nil, errors.New("this target has no byte link")
	}
	ctx, cancel := context.WithTimeout(ctx, connectTime.Get(s.job.settings))
	defer cancel()
	var err error
	if s.link, err = s.endpoint.Connect(ctx); err != nil {
		return nil, fmt.Errorf("%w: %s", link.ErrBroken, err.Error())
	}
	return s.link, nil
}

// watch drops the link if err says that it broke, and returns err.
func (s *session) watch(err error) error {
	if errors.Is(err, link.ErrBroken) {
		s.disconnect()
	}
	return err
}

func (s *session) disconnect() {
	if s.link != nil {
		_ = s.link.Close() // nothing more is wanted from it
		s.link = nil
	}
}

// Disconnect closes the link. The next use of it connects again.
func (s *Scenario) Disconnect() { s.session.disconnect() }

// clear makes sure that what a spoiled scenario left on the link does not reach the next.
// A reply is owed if the scenario stopped while waiting for one.
func (s *session) clear(ctx context.Context, owed bool) {
	if s.link == nil {
		return
	}
	if s.job.Target.Redials() || s.simulation != nil && s.job.medium == link.Stream {
		s.disconnect()
		return
	}
	if s.job.Suite.Unasked == "" {
		return
	}
	silence := quietTime.Get(s.job.settings)
	if owed {
		s.overdue, silence = true, settleTime.Get(s.job.settings)
	}
	// A line that never falls silent is given up on; the next scenario reports the noise.
	for limit := s.clock.Now().Add(5 * silence); s.link != nil; {
		if _, err := s.link.Receive(ctx, link.Earliest(limit, s.clock.Now().Add(silence))); s.watch(err) != nil {
			return
		}
	}
}

func (s *session) act(ctx context.Context, act rig.Act) (answer string, err error) {
	if s.job.Rig != nil {
		ctx, cancel := context.WithTimeout(ctx, rigTime.Get(s.job.settings))
		defer cancel()
		act.Device = s.job.Name
		return s.job.Rig.Do(ctx, act)
	}
	if s.simulation == nil || s.job.handless {
		return "", errNoRig
	}
	if err := s.startFake(); err != nil {
		return "", err
	}
	hand := s.instance.Hands()[act.Name]
	if hand == nil {
		return "", rig.ErrUnable
	}
	s.simulation.Do(func(now time.Time) { answer, err = hand(now, act) })
	if err != nil {
		return "", err
	}
	return act.Accept(answer)
}

func (s *session) close() {
	s.disconnect()
	if s.release != nil {
		s.release()
	}
	for _, closer := range s.closers {
		_ = closer.Close() // the results are in; nothing is left to tell
	}
}

// Subject returns the target as a T, for a suite that reaches it, or part of it, by other
// means than a byte link: a file, a program, a web service. A fake is the T itself. For a
// real target open is called once in a run; if the T is an [io.Closer], it is closed at
// the end. Such a driver must call [Scenario.Permit] before it changes anything.
func Subject[T any](s *Scenario, open func(target link.URL) (T, error)) (T, error) {
	type opened struct {
		subject T
		err     error
	}
	o := remember(&s.session.lasting, func() (o opened) {
		if given, ok := s.session.job.Subject.(T); ok {
			return opened{subject: given}
		}
		if s.session.simulation == nil {
			o.subject, o.err = open(s.session.job.Target)
			if closer, ok := any(o.subject).(io.Closer); ok && o.err == nil {
				s.session.closers = append(s.session.closers, closer)
			}
			return o
		}
		if o.err = s.session.startFake(); o.err == nil {
			var ok bool
			if o.subject, ok = s.session.instance.(T); !ok {
				o.err = fmt.Errorf("the fake, a %T, is not what the steps need", s.session.instance)
			}
		}
		return o
	})
	return o.subject, o.err
}
