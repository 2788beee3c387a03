package junction

// Aspect is what a signal group shows.
type Aspect uint8

// The aspects.
const (
	Unknown Aspect = iota
	Red
	RedYellow
	Green
	FlashingGreen
	Yellow
	FlashingYellow
	Dark
)

var aspectNames = [...]string{"unknown", "red", "red-yellow", "green", "flashing-green", "yellow", "flashing-yellow", "dark"}

func (a Aspect) String() string {
	if a > Dark {
		a = Unknown
	}
	return aspectNames[a]
}
