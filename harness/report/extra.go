package report

import (
	"encoding/json"
	"reflect"
	"strings"
)

// known is a Report without its JSON methods.
type known Report

// MarshalJSON writes the keys of Extra beside the others.
func (r *Report) MarshalJSON() ([]byte, error) {
	data, err := json.Marshal((*known)(r))
	if err != nil || len(r.Extra) == 0 {
		return data, err
	}
	extra, err := json.Marshal(r.Extra)
	if err != nil {
		return nil, err
	}
	return append(append(data[:len(data)-1], ','), extra[1:]...), nil
}

// UnmarshalJSON keeps in Extra the keys that are not fields.
func (r *Report) UnmarshalJSON(data []byte) error {
	if err := json.Unmarshal(data, (*known)(r)); err != nil {
		return err
	}
	if err := json.Unmarshal(data, &r.Extra); err != nil {
		return err
	}
	for field := range reflect.TypeFor[Report]().Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		delete(r.Extra, key)
	}
	if len(r.Extra) == 0 {
		r.Extra = nil
	}
	return nil
}
