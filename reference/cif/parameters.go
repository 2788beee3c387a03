package cif

import (
	"fmt"
	"slices"
)

// Change is a flag of a parameter buffer: the index of the one that changed, or one of these.
type Change int16

// The values of a [Change] that are no index (§5.10).
const (
	NoChange       Change = -1
	SeveralChanges Change = -2
	InitialValues  Change = -3
)

// Add notes one more changed parameter.
func (c *Change) Add(index int) {
	if *c == NoChange || *c == Change(index) {
		*c = Change(index)
	} else {
		*c = SeveralChanges
	}
}

// Parameters is a parameter buffer with its flags, WIJZPB and WIJZAP (§5.8).
type Parameters[T int16 | int32] struct {
	Values                   []T
	ByControl, ByApplication Change
}

// A Store is the process control's own copy of a parameter buffer, which outlives a restart.
type Store[T int16 | int32] struct {
	buffer *Parameters[T]
	kept   []T
}

// Values returns the kept values. The caller must not change them.
func (s *Store[T]) Values() []T { return s.kept }

// Set changes a parameter and tells the application.
func (s *Store[T]) Set(index int, value T) error {
	if index < 0 || index >= len(s.kept) {
		return fmt.Errorf("there is no parameter %d; the buffer holds %d", index, len(s.kept))
	}
	s.kept[index], s.buffer.Values[index] = value, value
	s.buffer.ByControl.Add(index)
	return nil
}

// start takes the initial values at the very first start, and overrules them at a later one (§5.1.4).
func (s *Store[T]) start() {
	if s.kept == nil {
		s.kept = slices.Clone(s.buffer.Values)
	} else if !slices.Equal(s.kept, s.buffer.Values) {
		copy(s.buffer.Values, s.kept)
		s.buffer.ByControl = SeveralChanges
	}
	s.buffer.ByApplication = NoChange
}

// read takes over what the application changed, and reports whether its flag made sense.
func (s *Store[T]) read() bool {
	change := s.buffer.ByApplication
	s.buffer.ByApplication = NoChange
	switch {
	case change == NoChange:
	case change == SeveralChanges || change == InitialValues:
		copy(s.kept, s.buffer.Values)
	case change >= 0 && int(change) < len(s.kept):
		s.kept[change] = s.buffer.Values[change]
	default:
		return false
	}
	return true
}
