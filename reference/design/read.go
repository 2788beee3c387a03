package design

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// knownFormula is the only one in the schema.
const knownFormula = "israel-mot-1981-v1"

// Read reads a design in UTF-8, UTF-16 or a Hebrew code page, and returns it with all that
// is wrong with its structure. The error, which calls the file name, is for what is no design at all.
func Read(name string, data []byte) (*Design, []Finding, error) {
	if len(data) > MaxSize {
		return nil, nil, fmt.Errorf("%s: larger than the limit of %d MiB", name, MaxSize>>20)
	}
	var r reader
	var root *node
	data, err := toUTF8(data, &r.findings)
	if err == nil {
		root, err = parse(data)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	if root.name != "junction" {
		return nil, nil, fmt.Errorf("%s:%d: not a junction design: the root element is <%.40s>, not <junction>", name, root.line, root.name)
	}
	d := new(Design)
	r.element(root, particle{}, reflect.ValueOf(d).Elem())
	if d.SchemaVersion != SchemaVersion {
		r.addf(RuleVersion, d.Line, "the schema version is %.40q, not %q", d.SchemaVersion, SchemaVersion)
	}
	if e := d.Evacuation; e.Line != 0 && e.Formula != knownFormula {
		r.addf(RuleFormula, e.Line, "the calculation formula is %.40q; the schema knows only %s", e.Formula, knownFormula)
	}
	for _, v := range d.Volumes {
		if v.Move == "" && slices.ContainsFunc(v.Counts, func(c Count) bool { return c.Move == "" }) {
			r.addf(RuleRequired, v.Line, "<traffic-volume> lacks the attribute move")
		}
	}
	return d, r.list, nil
}

type reader struct{ findings }

// element reads n into v.
func (r *reader) element(n *node, p particle, v reflect.Value) {
	switch {
	case p.item != nil:
		v.Set(reflect.MakeSlice(v.Type(), 0, len(n.children)))
		r.content(n, []particle{*p.item}, func(particle) reflect.Value { return v })
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		r.element(n, p, v.Elem())
	case v.Kind() == reflect.Struct:
		v.Field(0).SetInt(int64(n.line))
		r.content(n, particles(v.Type()), func(p particle) reflect.Value { return v.Field(p.field) })
	default:
		r.value(n.line, "<"+n.name+">", strings.TrimSpace(string(n.text)), p, v)
		n.text = nil
		r.content(n, nil, nil)
	}
}

// content reads the attributes and children of n, each into the value that place gives.
func (r *reader) content(n *node, all []particle, place func(particle) reflect.Value) {
	seen := make([]bool, len(all))
	r.attributes(n, all, seen, place)
	if text := bytes.TrimSpace(n.text); len(text) > 0 {
		r.addf(RuleUnknown, n.line, "<%s> holds the stray text %.40q", n.name, text)
	}
	previous := 0
	for _, child := range n.children {
		i := slices.IndexFunc(all, func(p particle) bool { return !p.attribute && p.name == child.name })
		if i < 0 {
			r.addf(RuleUnknown, child.line, "the schema has no <%.40s> in <%s>", child.name, n.name)
			continue
		}
		p, v := all[i], place(all[i])
		switch {
		case seen[i] && !p.many:
			r.addf(RuleRepeated, child.line, "<%s> has a second <%s>", n.name, p.name)
			continue
		case i < previous:
			r.addf(RuleOrder, child.line, "<%s> belongs before <%s>", p.name, all[previous].name)
		}
		if seen[i], previous = true, i; p.many {
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
			v = v.Index(v.Len() - 1)
		}
		r.element(child, p, v)
	}
	for i, p := range all {
		switch {
		case seen[i] || p.optional:
		case p.attribute:
			r.addf(RuleRequired, n.line, "<%s> lacks the attribute %s", n.name, p.name)
		default:
			r.addf(RuleRequired, n.line, "<%s> lacks <%s>", n.name, p.name)
		}
	}
}

func (r *reader) attributes(n *node, all []particle, seen []bool, place func(particle) reflect.Value) {
	for _, a := range n.attrs {
		i := slices.IndexFunc(all, func(p particle) bool { return p.attribute && a.Name == xml.Name{Local: p.name} })
		if i < 0 {
			r.addf(RuleUnknown, n.line, "the schema gives <%s> no attribute %.40s", n.name, a.Name.Local)
			continue
		}
		seen[i] = true
		r.value(n.line, all[i].name+" of <"+n.name+">", strings.TrimSpace(a.Value), all[i], place(all[i]))
	}
}

var (
	decimalForm = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)
	doubleForm  = regexp.MustCompile(`^([+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-?INF|NaN)$`)
)

func (r *reader) value(line Line, what, text string, p particle, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		r.value(line, what, text, p, v.Elem())
	case reflect.Bool:
		if v.SetBool(text == "true" || text == "1"); !v.Bool() && text != "false" && text != "0" {
			r.addf(RuleType, line, "%s is %.40q; want true or false", what, text)
		}
	case reflect.Int:
		n, err := strconv.ParseInt(text, 10, 32)
		switch v.SetInt(n); {
		case errors.Is(err, strconv.ErrSyntax):
			r.addf(RuleType, line, "%s is %.40q; want a whole number", what, text)
		case err != nil:
			r.addf(RuleRange, line, "%s is %.40s, which does not fit in 32 bits", what, text)
		case p.max > 0 && n < 0:
			r.addf(RuleRange, line, "%s is %d; want 0 or more", what, n)
		case p.max > 0 && n > p.max:
			r.addf(RuleRange, line, "%s is %d; want 0 to %d", what, n, p.max)
		}
	case reflect.Float64:
		if !doubleForm.MatchString(text) || p.decimal && !decimalForm.MatchString(text) {
			r.addf(RuleType, line, "%s is %.40q; want a number, such as 1.5", what, text)
		}
		n, _ := strconv.ParseFloat(text, 64) // too large a number is infinite, as in the schema
		v.SetFloat(n)
	default:
		v.SetString(text)
		if e, closed := reflect.TypeAssert[enumeration](v); closed && !slices.Contains(e.values(), text) {
			r.addf(RuleEnumeration, line, "%s is %.40q; want one of %s", what, text, strings.Join(e.values(), ", "))
		}
	}
}
