package design

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// Marshal returns the design as XML in UTF-8. Optional values that are empty or false are left out.
func (d *Design) Marshal() []byte {
	w := writer{bytes.NewBufferString(xml.Header)}
	w.element(0, particle{name: "junction"}, reflect.ValueOf(d))
	return w.Bytes()
}

type writer struct{ *bytes.Buffer }

// field writes the elements of one particle.
func (w writer) field(depth int, p particle, v reflect.Value) {
	switch {
	case p.many:
		for i := range v.Len() {
			w.element(depth, p, v.Index(i))
		}
	case !p.optional || p.always || !v.IsZero():
		w.element(depth, p, v)
	}
}

func (w writer) element(depth int, p particle, v reflect.Value) {
	v = reflect.Indirect(v)
	indent := strings.Repeat("  ", depth)
	w.WriteString(indent + "<" + p.name)
	if p.item == nil && v.Kind() != reflect.Struct {
		fmt.Fprintf(w, ">%s</%s>\n", escaped(v), p.name)
		return
	}
	inner := writer{new(bytes.Buffer)}
	if p.item != nil {
		inner.field(depth+1, *p.item, v)
	} else {
		for _, p := range particles(v.Type()) {
			if value := v.Field(p.field); !p.attribute {
				inner.field(depth+1, p, value)
			} else if !p.optional || !value.IsZero() {
				fmt.Fprintf(w, ` %s="%s"`, p.name, escaped(reflect.Indirect(value)))
			}
		}
	}
	if inner.Len() == 0 {
		w.WriteString("/>\n")
	} else {
		fmt.Fprintf(w, ">\n%s%s</%s>\n", inner.Bytes(), indent, p.name)
	}
}

func escaped(v reflect.Value) string {
	if v.CanFloat() {
		return strings.NewReplacer("+Inf", "INF", "Inf", "INF").Replace(strconv.FormatFloat(v.Float(), 'f', -1, 64))
	}
	var b strings.Builder
	_ = xml.EscapeText(&b, fmt.Append(nil, v)) // a builder takes everything
	return b.String()
}
