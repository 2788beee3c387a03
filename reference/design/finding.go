package design

import "fmt"

// A Rule is one thing that a design is held to.
type Rule string

// The rules of structure, which [Read] applies.
const (
	RuleRequired    Rule = "required"
	RuleRepeated    Rule = "repeated"
	RuleOrder       Rule = "order"
	RuleType        Rule = "type"
	RuleEnumeration Rule = "enumeration"
	RuleRange       Rule = "range"
	RuleVersion     Rule = "version"
	RuleFormula     Rule = "formula"
	RuleUnknown     Rule = "unknown"
	RuleEncoding    Rule = "encoding"
	RuleRelated     Rule = "related"
)

// The rules of sense, which [Design.Check] applies.
const (
	RuleUnique          Rule = "unique"
	RuleNames           Rule = "names"
	RuleLogicNames      Rule = "logic-names"
	RuleNegative        Rule = "negative"
	RuleTwoSided        Rule = "two-sided"
	RuleCalculated      Rule = "calculated"
	RuleRounding        Rule = "rounding"
	RuleStageConflict   Rule = "stage-conflict"
	RulePowerOn         Rule = "power-on"
	RulePowerOnMain     Rule = "power-on-main"
	RuleChanges         Rule = "changes"
	RuleSeconds         Rule = "seconds"
	RuleIntergreen      Rule = "intergreen"
	RuleUnstated        Rule = "unstated"
	RuleSkeletonEnds    Rule = "skeleton-ends"
	RuleSkeletonCycle   Rule = "skeleton-cycle"
	RulePlanCycle       Rule = "plan-cycle"
	RuleJoined          Rule = "joined"
	RuleStageMinimum    Rule = "stage-minimum"
	RuleMoveMinimum     Rule = "move-minimum"
	RuleCycleIntergreen Rule = "cycle-intergreen"
	RuleSequences       Rule = "sequences"
	RuleShifted         Rule = "shifted"
	RulePlanBasis       Rule = "plan-basis"
	RuleScheduleGap     Rule = "schedule-gap"
	RuleScheduleOverlap Rule = "schedule-overlap"
	RuleScheduleProgram Rule = "schedule-program"
)

// A Finding is one place at which a design breaks a rule.
type Finding struct {
	Rule Rule
	Line Line
	Text string
}

func (f Finding) Error() string { return fmt.Sprintf("%d: %s", f.Line, f.Text) }

// Garbles reports whether a value could not be read, so that the design's sense cannot be judged.
func (f Finding) Garbles() bool {
	return f.Rule == RuleRequired || f.Rule == RuleType || f.Rule == RuleEnumeration
}

// Unsafe reports whether signals must not be run by, or held to, a design with this finding.
func (f Finding) Unsafe() bool {
	switch f.Rule {
	case RuleOrder, RuleVersion, RuleFormula, RuleUnknown, RuleEncoding, RuleRelated, RuleLogicNames, RuleRounding, RulePowerOn, RulePowerOnMain,
		RuleUnstated, RuleShifted, RuleSkeletonEnds, RulePlanBasis, RuleScheduleGap, RuleScheduleOverlap, RuleScheduleProgram:
		return false
	default:
		return true
	}
}

// maxFindings is how many findings of one rule are kept.
const maxFindings = 1000

type findings struct {
	list  []Finding
	count map[Rule]int
}

func (f *findings) addf(rule Rule, line Line, format string, args ...any) {
	if f.count == nil {
		f.count = map[Rule]int{}
	}
	if f.count[rule]++; f.count[rule] <= maxFindings {
		f.list = append(f.list, Finding{rule, line, fmt.Sprintf(format, args...)})
	}
}
