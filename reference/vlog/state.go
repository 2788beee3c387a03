package vlog

import "iter"

// State is what a junction shows and senses at one moment. The zero State knows nothing.
type State struct {
	// cells holds each value with the bit known set.
	cells [kinds][]uint32
}

const known = 1 << 16

// Get returns the value of an element, and whether it is known.
func (s *State) Get(kind Kind, index int) (value uint16, ok bool) {
	if cells := s.cells[kind]; uint(index) < uint(len(cells)) {
		return uint16(cells[index]), cells[index]&known != 0
	}
	return 0, false
}

// Set gives an element a value. An index past [MaxIndex] is ignored.
func (s *State) Set(kind Kind, index int, value uint16) {
	if uint(index) > MaxIndex {
		return
	}
	for index >= len(s.cells[kind]) {
		s.cells[kind] = append(s.cells[kind], 0)
	}
	s.cells[kind][index] = known | uint32(value)
}

// Len returns one more than the highest index of that kind that has a value.
func (s *State) Len(kind Kind) int { return len(s.cells[kind]) }

// All yields the known elements of a kind, by rising index.
func (s *State) All(kind Kind) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for i, cell := range s.cells[kind] {
			if cell&known != 0 && !yield(Item{Index: uint16(i), Value: uint16(cell)}) {
				return
			}
		}
	}
}

// Apply replays one message. For a kind that has only events, such as [Speeds], the last one stays.
func (s *State) Apply(m *Message) {
	kind := m.Type.Kind()
	if m.Type.IsStatus() {
		s.cells[kind] = s.cells[kind][:0]
	}
	for _, item := range m.Items {
		s.Set(kind, int(item.Index), item.Value)
	}
}

// Forget makes everything unknown, as after a gap.
func (s *State) Forget() {
	for kind := range s.cells {
		s.cells[kind] = s.cells[kind][:0]
	}
}
