package textfile

import (
	"fmt"
	"strings"
)

// Nearest returns the candidate that takes the fewest slips of the keyboard to reach
// from word, and that number. Case is ignored, and swapping two letters is one slip.
func Nearest(word string, candidates []string) (nearest string, slips int) {
	slips = len(word) + 1<<20
	for _, candidate := range candidates {
		if d := distance([]rune(strings.ToLower(word)), []rune(strings.ToLower(candidate))); d < slips {
			nearest, slips = candidate, d
		}
	}
	return nearest, slips
}

// Unknown returns the error for a word that is none of the known ones, such as
// `unknown suite "telpnt"; did you mean "telpunt"?`.
func Unknown(kind, word string, known []string) error {
	const longestList = 24
	nearest, slips := Nearest(word, known)
	switch {
	case len(known) == 0:
		return fmt.Errorf("unknown %s %q; there are none here", kind, word)
	case slips <= 1+len(word)/5:
		return fmt.Errorf("unknown %s %q; did you mean %q?", kind, word, nearest)
	case len(known) > longestList:
		return fmt.Errorf("unknown %s %q; the nearest is %q", kind, word, nearest)
	}
	return fmt.Errorf("unknown %s %q; choose from %s", kind, word, strings.Join(known, ", "))
}

func distance(a, b []rune) int {
	before, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, previous, row = previous, row, before
		row[0] = i + 1
		for j := range b {
			cost := 1
			if a[i] == b[j] {
				cost = 0
			}
			row[j+1] = min(previous[j+1]+1, row[j]+1, previous[j]+cost)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
