package rms

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/roadworthy/roadworthy/reference/rms"
)

// placeOf returns where in an object a key has a value, as keys with dots between, or "".
func placeOf(object map[string]any, name rms.Field) string {
	for _, key := range slices.Sorted(maps.Keys(object)) {
		switch value := object[key].(type) {
		case nil:
		case map[string]any:
			if place := placeOf(value, name); place != "" {
				return key + "." + place
			}
		default:
			if key == string(name) && strings.TrimSpace(fmt.Sprint(value)) != "" {
				return key
			}
		}
	}
	return ""
}

// misplaced returns an error if a record is nested in another way than the settings say.
// The specification gives no nesting, so that is no failure.
func misplaced(m rms.Mapping, d rms.Document) error {
	record := m.Record(d)
	var places []string
	for _, field := range rms.Fields() {
		_, has := record[field]
		_, isObject := d[string(field)].(map[string]any)
		if place := placeOf(d, field); !has && place != "" {
			places = append(places, fmt.Sprintf("%s=%.80s", field, place))
		} else if isObject && m.Places[field] == "" && field != rms.AlertTime {
			places = append(places, fmt.Sprintf("%s=%[1]s.KEY", field))
		}
	}
	if places == nil {
		return nil
	}
	return fmt.Errorf("the record is nested in another way than the setting fields says; add %s to it", strings.Join(places, ","))
}
