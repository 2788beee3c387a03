// Package planparam names the parameters of a timing plan, after the Inbar, LISA and JNet
// tables, and checks a plan for sense.
package planparam

import (
	"fmt"
	"slices"
)

// Size is the number of parameters in a plan: five blocks of fifty.
const Size = 250

// Values is a plan as protocols carry it. Parameter number n is at index n-1.
type Values [Size]byte

// Unit is what a parameter counts.
type Unit uint8

// The units.
const (
	Number Unit = iota
	Seconds
	TenSeconds
)

// CycleTime is the name that every table has for the length of the cycle.
const CycleTime = "CycleTime"

// A Parameter is one named value of a plan.
type Parameter struct {
	Name string
	// Number is its place in the plan, from 1.
	Number int
	Unit   Unit
	// Least and Most bound its value.
	Least, Most uint8
	// Mandatory is set if a plan must give it, which is to say that it is not 0.
	Mandatory bool
	// Within names the maximum that belongs to a minimum.
	Within string
}

// Format writes a value with its unit: "90 s".
func (p Parameter) Format(value uint8) string {
	switch p.Unit {
	case Seconds:
		return fmt.Sprintf("%d s", value)
	case TenSeconds:
		return fmt.Sprintf("%d s", 10*int(value))
	default:
		return fmt.Sprint(value)
	}
}

// A Table says what the parameters of a plan mean.
type Table struct {
	Name       string
	Parameters []Parameter
}

// Named returns the parameter with that name.
func (t *Table) Named(name string) (Parameter, bool) {
	return t.find(func(p Parameter) bool { return p.Name == name })
}

// At returns the parameter with that number.
func (t *Table) At(number int) (Parameter, bool) {
	return t.find(func(p Parameter) bool { return p.Number == number })
}

func (t *Table) find(is func(Parameter) bool) (Parameter, bool) {
	if i := slices.IndexFunc(t.Parameters, is); i >= 0 {
		return t.Parameters[i], true
	}
	return Parameter{}, false
}

// Describe returns the name of a parameter and its value in words, also for one that the table lacks.
func (t *Table) Describe(number int, value uint8) (name, text string) {
	if p, known := t.At(number); known {
		return p.Name, p.Format(value)
	}
	return fmt.Sprint("parameter ", number), fmt.Sprint(value)
}

// Check returns all that makes no sense in a plan. One in which every parameter of the
// table is 0 is not in use, and passes.
func (t *Table) Check(v *Values) []error {
	if !slices.ContainsFunc(t.Parameters, func(p Parameter) bool { return v[p.Number-1] != 0 }) {
		return nil
	}
	var problems []error
	for _, p := range t.Parameters {
		value := v[p.Number-1]
		switch most, bounded := t.Named(p.Within); {
		case p.Mandatory && value == 0:
			problems = append(problems, fmt.Errorf("%s is mandatory, and is 0", p.Name))
		case value < p.Least || value > p.Most:
			problems = append(problems, fmt.Errorf("%s is %s, not %d to %d", p.Name, p.Format(value), p.Least, p.Most))
		case bounded && value > v[most.Number-1]:
			problems = append(problems, fmt.Errorf("%s %s is above %s %s", p.Name, p.Format(value), most.Name, most.Format(v[most.Number-1])))
		}
	}
	return problems
}
