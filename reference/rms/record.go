// Package rms is the interface by which an urban traffic control system files faults with a
// road management system, the RMS, as service requests: appendix 7 of the MUTC statement of work.
package rms

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// A Field is the web service's name for one value of a record.
type Field string

// The fields.
const (
	Code          Field = "CONTACTRECORDCODE"
	FaultID       Field = "UDFCHAR08"
	Equipment     Field = "EQUIPMENTCODE"
	EquipmentName Field = "UDFCHAR10"
	Notes         Field = "NOTES"
	AlertTime     Field = "AlertTime"
	Status        Field = "STATUSCODE"
	Source        Field = "CONTACTSOURCE"
	Organization  Field = "ORGANIZATIONID"
	Incident      Field = "SERVICEPROBLEMCODE"
	Priority      Field = "PRIORITYCODE"
	CopyComments  Field = "COPYCOMMENTS"
	Class         Field = "CLASSCODE"
	Type          Field = "TYPECODE"
)

// NewCode is the code of a record that the RMS has not numbered yet.
const NewCode = "1"

type column struct {
	field    Field
	length   int // in characters; 0 for a time
	optional bool
	// constant lists the values that a new record may have, the usual one first.
	constant []string
}

var columns = []column{
	{field: Code, length: 30}, {field: FaultID, length: 80}, {field: Equipment, length: 80},
	{field: EquipmentName, length: 80, optional: true}, {field: Notes, length: 200}, {field: AlertTime},
	{Status, 10, false, []string{"O"}}, {Source, 10, false, []string{"UTC"}}, {Organization, 10, false, []string{"O1"}},
	{field: Incident, length: 30}, {field: Priority, length: 8, optional: true},
	{CopyComments, 1, false, []string{"_", "-"}}, // what is printed as an underscore may be a dash
	{Class, 8, false, []string{"MAINT"}}, {Type, 10, false, []string{"ACT"}},
}

// Fields returns all fields, in the order of the specification.
func Fields() []Field {
	fields := make([]Field, len(columns))
	for i, c := range columns {
		fields[i] = c.field
	}
	return fields
}

// UnmarshalText reads the name of a field.
func (f *Field) UnmarshalText(text []byte) error {
	if *f = Field(text); !slices.Contains(Fields(), *f) {
		return fmt.Errorf("%.40q is no field; want one of %v", text, Fields())
	}
	return nil
}

// A Record is a service request, or a part of one.
type Record map[Field]string

// A Fault is what a control system has to report.
type Fault struct {
	ID                       string
	Equipment, EquipmentName string
	Description              string
	Time                     time.Time
	Incident                 string
	// Priority is from 1 to 5, or 0 for none.
	Priority int
}

// Record returns the new record for f. Its two descriptions are cut to fit; its ids never are.
func (f Fault) Record() Record {
	r := Record{Code: NewCode, FaultID: f.ID, Equipment: f.Equipment, Notes: fmt.Sprintf("%.200s", f.Description), Incident: f.Incident}
	for _, c := range columns {
		if c.constant != nil {
			r[c.field] = c.constant[0]
		}
	}
	if !f.Time.IsZero() {
		r[AlertTime] = f.Time.Format(time.RFC3339)
	}
	if f.EquipmentName != "" {
		r[EquipmentName] = fmt.Sprintf("%.80s", f.EquipmentName)
	}
	if f.Priority != 0 {
		r[Priority] = strconv.Itoa(f.Priority)
	}
	return r
}

// A Rule is a way in which a record can be wrong.
type Rule uint8

// The rules.
const (
	Missing Rule = iota
	TooLong
	NotConstant
	NotNew
	BadPriority
	BadTime
)

// A Problem is one thing wrong with a record.
type Problem struct {
	Rule  Rule
	Field Field
	Text  string
}

func (p Problem) Error() string { return string(p.Field) + " " + p.Text }

// Problems returns all that is wrong with r. The constants and the code bind only a new record.
func (r Record) Problems(isNew bool) (problems []Problem) {
	for _, c := range columns {
		add := func(rule Rule, format string, args ...any) {
			problems = append(problems, Problem{rule, c.field, fmt.Sprintf(format, args...)})
		}
		value := strings.TrimRight(r[c.field], " ") // a CHAR column pads
		switch length := utf8.RuneCountInString(value); {
		case value == "" && c.optional:
		case value == "":
			add(Missing, "is missing")
		case c.field == AlertTime:
			if _, _, ok := ParseTime(value); !ok {
				add(BadTime, "is %.60q, which is no date and time", value)
			}
		case length > c.length:
			add(TooLong, "has %d characters, and holds %d", length, c.length)
		case c.field == Priority && (length > 1 || value < "1" || value > "5"):
			add(BadPriority, "is %q; want 1 to 5", value)
		case isNew && c.field == Code && value != NewCode:
			add(NotNew, "is %q; a new record has %s", value, NewCode)
		case isNew && c.constant != nil && !slices.Contains(c.constant, value):
			add(NotConstant, "is %q; want %q", value, c.constant[0])
		}
	}
	return problems
}

func (r Record) organization() string { return cmp.Or(strings.TrimSpace(r[Organization]), "O1") }

// ParseTime reads ISO 8601, or milliseconds since 1970. A time that is not zoned is given as UTC.
func ParseTime(text string) (t time.Time, zoned, ok bool) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return time.UnixMilli(n).UTC(), true, len(text) >= 12
	}
	for i, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05"} {
		if t, err := time.Parse(layout, strings.Replace(text, " ", "T", 1)); err == nil {
			return t, i < 2, true
		}
	}
	return time.Time{}, false, false
}
