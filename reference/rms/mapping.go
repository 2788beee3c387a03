package rms

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The defaults of a [Mapping].
const (
	DefaultPath     = "/axis/restservices/contactrecords"
	DefaultItem     = "{code}%23{org}"
	DefaultEnvelope = "Result.ResultData"
)

// TimeFormat is how the event time is written.
type TimeFormat string

// The time formats.
const (
	Zoned        TimeFormat = "zoned"  // 2026-03-10T11:41:17+02:00
	Unzoned      TimeFormat = "plain"  // 2026-03-10T11:41:17
	Milliseconds TimeFormat = "millis" // a number, since 1970
)

// A Mapping holds what the specification leaves open. The zero value has the defaults.
type Mapping struct {
	// Path is the collection, and Item what follows it and a slash in the path of one record.
	Path, Item string
	// Envelope is where the record lies in a reply, as keys with dots between; "." is the top.
	Envelope string
	// Places says, in the same way, where fields lie in a record. The others lie at its top.
	Places map[Field]string
	Time   TimeFormat
}

// Collection returns the path to which records are posted and put.
func (m Mapping) Collection() string { return "/" + strings.Trim(cmp.Or(m.Path, DefaultPath), "/") }

// ItemPath returns the escaped path of one record.
func (m Mapping) ItemPath(code, organization string) string {
	item := strings.NewReplacer("{code}", url.PathEscape(code), "{org}", url.PathEscape(organization)).Replace(cmp.Or(m.Item, DefaultItem))
	return strings.TrimSuffix(m.Collection(), "/") + "/" + item
}

// A Document is a JSON object, with all that is in it beside the fields.
type Document map[string]any

// ParseDocument reads one JSON object. Numbers keep their digits.
func ParseDocument(data []byte) (Document, error) {
	if !utf8.Valid(data) {
		return nil, errors.New("it is not UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(data, []byte("\uFEFF"))))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return nil, fmt.Errorf("it is not JSON: %w", err)
	}
	object, isObject := value.(map[string]any)
	if _, err := decoder.Token(); !isObject || !errors.Is(err, io.EOF) {
		return nil, errors.New("it is not one JSON object")
	}
	return object, nil
}

// Marshal returns the JSON.
func (d Document) Marshal() []byte {
	data, _ := json.Marshal(d) // it holds only what JSON has
	return data
}

func keys(place string) []string {
	return strings.FieldsFunc(place, func(r rune) bool { return r == '.' })
}

func (d Document) at(place string) any {
	var value any = map[string]any(d)
	for _, key := range keys(place) {
		object, _ := value.(map[string]any)
		value = object[key]
	}
	return value
}

func (d Document) put(place string, value any) {
	path := keys(place)
	for i, key := range path {
		inner, isObject := d[key].(map[string]any)
		if i == len(path)-1 {
			d[key] = value
		} else if !isObject {
			inner = map[string]any{}
			d[key] = inner
		}
		d = inner
	}
}

func (m Mapping) place(f Field) string { return cmp.Or(m.Places[f], string(f)) }

// Record returns the fields that d has. One that is not text is given as its JSON.
func (m Mapping) Record(d Document) Record {
	r := Record{}
	for _, c := range columns {
		switch value := d.at(m.place(c.field)).(type) {
		case nil:
		case string:
			r[c.field] = value
		default:
			text, _ := json.Marshal(value) // it came from JSON
			r[c.field] = string(text)
		}
	}
	return r
}

// Write puts the fields of r into d, and returns d.
func (m Mapping) Write(d Document, r Record) Document {
	for field, text := range r {
		var value any = text
		if t, _, ok := ParseTime(text); ok && field == AlertTime && m.Time == Milliseconds {
			value = json.Number(strconv.FormatInt(t.UnixMilli(), 10))
		} else if ok && field == AlertTime && m.Time == Unzoned {
			value = t.Format("2006-01-02T15:04:05")
		}
		d.put(m.place(field), value)
	}
	return d
}

const alertsKey = "ErrorAlert"

// Wrap returns the body of a reply that holds a record.
func (m Mapping) Wrap(record Document) []byte {
	envelope := cmp.Or(m.Envelope, DefaultEnvelope)
	if len(keys(envelope)) == 0 {
		return record.Marshal()
	}
	reply := Document{alertsKey: []any{}}
	reply.put(envelope, record)
	return reply.Marshal()
}

// Unwrap returns the record in a reply: in its envelope, in the only object within that, or
// at the top. It returns nil if none of these has a code.
func (m Mapping) Unwrap(reply Document) Document {
	inner, _ := reply.at(cmp.Or(m.Envelope, DefaultEnvelope)).(map[string]any)
	candidates := []Document{inner, reply}
	if len(inner) == 1 {
		for _, only := range inner {
			object, _ := only.(map[string]any)
			candidates = append(candidates, object)
		}
	}
	for _, d := range candidates {
		if strings.TrimSpace(m.Record(d)[Code]) != "" {
			return d
		}
	}
	return nil
}

// Alerts returns the error messages in a reply, as one text.
func (d Document) Alerts() string {
	list, _ := d[alertsKey].([]any)
	var messages []string
	for _, item := range list {
		object, _ := item.(map[string]any)
		message, _ := object["Message"].(string)
		messages = append(messages, cmp.Or(message, fmt.Sprint(item)))
	}
	return strings.Join(messages, "; ")
}
