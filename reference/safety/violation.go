package safety

import (
	"fmt"

	"github.com/roadworthy/roadworthy/reference/junction"
)

// Rule is a rule of signal safety.
type Rule uint8

// The rules. Only the first two are judged without a junction.
const (
	Order         Rule = iota // a colour follows one that it may not follow
	SkippedYellow             // green is followed by red
	MinGreen
	MinYellow
	MaxYellow
	MinRed
	MinRedYellow
	MinFlashingGreen
	Conflict  // green together with a conflicting green or yellow
	Clearance // green too soon after a conflicting yellow
	Intergreen
)

var ruleNames = [...]string{"colour order", "skipped yellow", "guaranteed green", "guaranteed yellow", "maximum yellow",
	"guaranteed red", "red-yellow time", "flashing green time", "conflict", "clearance", "intergreen"}

func (r Rule) String() string {
	if int(r) < len(ruleNames) {
		return ruleNames[r]
	}
	return fmt.Sprintf("rule %d", r)
}

// A Violation is one breach of a rule.
type Violation struct {
	Rule Rule
	// Group broke the rule, against Other in a conflict, clearance or intergreen. Otherwise Other is -1.
	Group, Other int
	// At is when it showed. For a time that was too short or long, Since is when that began.
	Since, At junction.Tenths
	// Limit is the time that the junction demands.
	Limit junction.Tenths
	// From and To are the aspects of Group before and after. In a conflict they are those
	// of Other and of Group.
	From, To junction.Aspect
}

// Describe says what happened, but not when. Groups beyond names go by their index.
func (v Violation) Describe(names []string) string {
	name := func(g int) string {
		if g >= 0 && g < len(names) && names[g] != "" {
			return names[g]
		}
		return fmt.Sprintf("#%d", g)
	}
	group, took := name(v.Group), v.At-v.Since
	switch v.Rule {
	case Order, SkippedYellow:
		return fmt.Sprintf("group %s: %s was followed by %s", group, v.From, v.To)
	case MaxYellow:
		return fmt.Sprintf("group %s: yellow lasted %s or more, maximum %s", group, took, v.Limit)
	case Conflict:
		return fmt.Sprintf("group %s showed %s while conflicting group %s showed %s", group, v.To, name(v.Other), v.From)
	case Clearance:
		return fmt.Sprintf("group %s: green began %s after the yellow of group %s, clearance %s", group, took, name(v.Other), v.Limit)
	case Intergreen:
		return fmt.Sprintf("group %s: green began %s after the green of group %s, intergreen %s", group, took, name(v.Other), v.Limit)
	default:
		return fmt.Sprintf("group %s: %s lasted %s, guaranteed %s", group, v.From, took, v.Limit)
	}
}
