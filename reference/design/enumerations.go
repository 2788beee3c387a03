package design

// An enumeration is a type with a closed list of values.
type enumeration interface{ values() []string }

func texts[T ~string](values ...T) []string {
	all := make([]string, len(values))
	for i, v := range values {
		all[i] = string(v)
	}
	return all
}

// Signal is what a signal shows.
type Signal string

// The signals.
const (
	Red            Signal = "red"
	Green          Signal = "green"
	Yellow         Signal = "yellow"
	RedYellow      Signal = "red-yellow"
	FlashingRed    Signal = "flashing-red"
	FlashingYellow Signal = "flashing-yellow"
	FlashingGreen  Signal = "flashing-green"
	Blank          Signal = "blank"
)

func (Signal) values() []string {
	return texts(Red, Green, Yellow, RedYellow, FlashingRed, FlashingYellow, FlashingGreen, Blank)
}

// MoveType is who a move is for.
type MoveType string

// The types of move.
const (
	Vehicle              MoveType = "vehicle"
	VehicleFlashingGreen MoveType = "vehicle-flashing-green"
	Pedestrian           MoveType = "pedestrian"
	PublicTransport      MoveType = "public-transport"
	Bicycles             MoveType = "bicycles"
	YellowBlinker        MoveType = "yellow-blinker"
	PreemptionTriangle   MoveType = "preemption-triangle"
)

func (MoveType) values() []string {
	return texts(Vehicle, VehicleFlashingGreen, Pedestrian, PublicTransport, Bicycles, YellowBlinker, PreemptionTriangle)
}

// Turn is the way that traffic leaves.
type Turn string

// The turns.
const (
	NoTurn   Turn = "n/a"
	Left     Turn = "left"
	Right    Turn = "right"
	Straight Turn = "straight"
	UTurn    Turn = "u-turn"
)

func (Turn) values() []string {
	return texts(NoTurn, Left, Right, Straight, UTurn)
}

// ChangeType is what a move does in an inter-stage.
type ChangeType string

// The types of change.
const (
	In         ChangeType = "in"
	Out        ChangeType = "out"
	InOut      ChangeType = "in-out"
	Continuous ChangeType = "continuous"
)

func (ChangeType) values() []string {
	return texts(In, Out, InOut, Continuous)
}

// ElementType is the kind of a detector or pulse.
type ElementType string

// The types of element.
const (
	DemandDetector    ElementType = "vehicle-detector-demand"
	ExtensionDetector ElementType = "vehicle-detector-extension"
	QueueDetector     ElementType = "vehicle-detector-queue"
	PushButton        ElementType = "pedestrian-detector-push-button"
	PulseOut          ElementType = "pulse-out"
	PulseIn           ElementType = "pulse-in"
	PulseSync         ElementType = "pulse-sync"
	PulseGeneral      ElementType = "pulse-general"
	PulseInternal     ElementType = "pulse-internal"
	PulseFailure      ElementType = "pulse-failure"
	TransitFar        ElementType = "pt-detector-location-far"
	TransitNear       ElementType = "pt-detector-location-near"
	TransitDilemma    ElementType = "pt-detector-location-dilemma"
	TransitStopLine   ElementType = "pt-detector-location-stopline"
	TransitCancel     ElementType = "pt-detector-location-cancelation"
	TransitEmergency  ElementType = "pt-detector-location-emergency"
)

func (ElementType) values() []string {
	return texts(DemandDetector, ExtensionDetector, QueueDetector, PushButton, PulseOut, PulseIn, PulseSync, PulseGeneral,
		PulseInternal, PulseFailure, TransitFar, TransitNear, TransitDilemma, TransitStopLine, TransitCancel, TransitEmergency)
}

// ActionType is what an action does.
type ActionType string

// The types of action. The schema's isp looks like a slip for isg, so both are taken.
const (
	SwitchToStage        ActionType = "switch-to-stage"
	SwitchToSpecialStage ActionType = "switch-to-special-stage"
	ActivatePulse        ActionType = "activate-pulse"
	DeactivatePulse      ActionType = "deactivate-pulse"
	ActivateMove         ActionType = "activate-move"
	DeactivateMove       ActionType = "deactivate-move"
	InitiatePartial      ActionType = "initiate-partial-isp"
	initiatePartialISG   ActionType = "initiate-partial-isg"
)

func (ActionType) values() []string {
	return texts(SwitchToStage, SwitchToSpecialStage, ActivatePulse, DeactivatePulse, ActivateMove, DeactivateMove, InitiatePartial, initiatePartialISG)
}

// WhenType is the kind of time at which a rule is tried.
type WhenType string

// The kinds of time.
const (
	DuringStage WhenType = "during-stage"
	DuringMove  WhenType = "during-move"
	EverySecond WhenType = "every-second"
)

func (WhenType) values() []string {
	return texts(DuringStage, DuringMove, EverySecond)
}
