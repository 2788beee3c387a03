package fake

import "time"

// A Holder is an [Instance] that hands out the reference device inside it, brought up to now.
type Holder[T any] interface{ Reference(now time.Time) T }

// A Viewer is an [Instance] that can show itself, on a mock's live page and in its API.
type Viewer interface{ View(now time.Time) View }

// A View is what can be seen of a fake at one moment.
type View struct {
	Signals []Signal `json:"signals,omitempty"`
	Lights  []Light  `json:"lights,omitempty"`
	Values  []Value  `json:"values,omitempty"`
	// Picture is a PNG, such as the face of a sign.
	Picture []byte `json:"picture,omitempty"`
}

// Aspect is what a signal shows.
type Aspect string

// The aspects.
const (
	Red            Aspect = "red"
	RedYellow      Aspect = "red-yellow"
	Green          Aspect = "green"
	FlashingGreen  Aspect = "flashing-green"
	Yellow         Aspect = "yellow"
	FlashingYellow Aspect = "flashing-yellow"
	Dark           Aspect = "dark"
)

// A Signal is a signal group.
type Signal struct {
	Name   string `json:"name"`
	Aspect Aspect `json:"aspect"`
}

// A Light is something that is on or off, such as a detector or a barrier.
type Light struct {
	Name   string `json:"name"`
	On     bool   `json:"on"`
	Faulty bool   `json:"faulty,omitempty"`
}

// A Value is anything else, in words.
type Value struct {
	Name string `json:"name"`
	Text string `json:"text"`
}
