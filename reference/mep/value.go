package mep

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"
)

// Type is the data type of a field.
type Type string

// The types. A signed integer is a sign bit and a magnitude, not two's complement.
const (
	Int8    Type = "INT8"
	Uint8   Type = "UINT8"
	Int16   Type = "INT16"
	Uint16  Type = "UINT16"
	Int32   Type = "INT32"
	Uint32  Type = "UINT32"
	Bool    Type = "BOOL"
	Binary  Type = "BINARY"
	String  Type = "STRING"  // UTF-8
	UString Type = "USTRING" // UTF-16, high byte first
	Void    Type = "VOID"
)

var typeSizes = map[Type]int{Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4, Uint32: 4, Bool: 1, Binary: 0, String: 0, UString: 0, Void: 0}

// IsText reports whether t is STRING or USTRING.
func (t Type) IsText() bool { return t == String || t == UString }

// IsNumber reports whether t is an integer or BOOL.
func (t Type) IsNumber() bool { return typeSizes[t] > 0 }

func (t Type) signBit() int64 {
	if t == Int8 || t == Int16 || t == Int32 {
		return 1 << (8*typeSizes[t] - 1)
	}
	return 0
}

// Int reads a number.
func (t Type) Int(data []byte) (int64, error) {
	if !t.IsNumber() || len(data) != typeSizes[t] {
		return 0, fmt.Errorf("%d bytes are no number of type %s", len(data), t)
	}
	n := unsigned(data)
	if sign := t.signBit(); n&sign != 0 {
		return -(n &^ sign), nil
	}
	return n, nil
}

// FromInt writes a number.
func (t Type) FromInt(n int64) ([]byte, error) {
	low, high := int64(0), int64(1)<<(8*typeSizes[t])-1
	if sign := t.signBit(); sign != 0 {
		low, high = 1-sign, sign-1
	}
	if !t.IsNumber() || n < low || n > high {
		return nil, fmt.Errorf("%d does not fit the type %s", n, t)
	}
	if n < 0 {
		n = -n | t.signBit()
	}
	return binary.BigEndian.AppendUint32(nil, uint32(n))[4-typeSizes[t]:], nil
}

// Text reads a string. It ends at a zero, if it has one.
func (t Type) Text(data []byte) (string, error) {
	if t != UString {
		text, _, _ := strings.Cut(string(data), "\x00")
		if !utf8.ValidString(text) {
			return "", errors.New("it is not UTF-8")
		}
		return text, nil
	}
	var units []uint16
	for r := (reader{data: data}); r.more(); {
		unit := r.uint16("a character")
		if unit == 0 {
			break
		}
		units = append(units, unit)
	}
	runes := utf16.Decode(units)
	if len(data)%2 != 0 || !slices.Equal(utf16.Encode(runes), units) {
		return "", errors.New("it is not UTF-16")
	}
	return string(runes), nil
}

// FromText writes a string.
func (t Type) FromText(text string) []byte {
	if t != UString {
		return []byte(text)
	}
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = binary.BigEndian.AppendUint16(data, unit)
	}
	return data
}

// ParseTime reads the six bytes of CLOCK. A sign knows no time zone, so the result is labelled UTC.
func ParseTime(data []byte) (time.Time, error) {
	if len(data) == 6 {
		t := time.Date(2000+int(data[0]), time.Month(data[1]), int(data[2]), int(data[3]), int(data[4]), int(data[5]), 0, time.UTC)
		if slices.Equal(FromTime(t), data) {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("% X is no year since 2000, month, day, hour, minute and second", data)
}

// FromTime writes t, which lies in the years 2000 to 2255, as it reads in its own zone.
func FromTime(t time.Time) []byte {
	return []byte{byte(t.Year() - 2000), byte(t.Month()), byte(t.Day()), byte(t.Hour()), byte(t.Minute()), byte(t.Second())}
}

// Check reports why data is no value of f. The error wraps [WrongLength] or [WrongData].
func (f Field) Check(data []byte) error {
	var err error
	switch {
	case f.Fixed() && len(data) != f.Length:
		return fmt.Errorf("it has %d bytes, not %d: %w", len(data), f.Length, WrongLength)
	case f.Length > 0 && len(data) > f.Length:
		return fmt.Errorf("it has %d bytes, over %d: %w", len(data), f.Length, WrongLength)
	case f.Type.IsText():
		_, err = f.Type.Text(data)
	case f.Code == Clock:
		_, err = ParseTime(data)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", err, WrongData)
	}
	return nil
}

// Format returns a value for people: a number, text, a time, or else hex.
func (f Field) Format(data []byte) string {
	if n, err := f.Type.Int(data); err == nil {
		return strconv.FormatInt(n, 10)
	}
	if f.Type.IsText() {
		if text, err := f.Type.Text(data); err == nil {
			return text
		}
	}
	if f.Code == Clock || f.Code == GPSTimestamp {
		if t, err := ParseTime(data); err == nil {
			return t.Format(time.DateTime)
		}
	}
	return fmt.Sprintf("% X", data)
}

// Parse reads what [Field.Format] writes.
func (f Field) Parse(text string) (data []byte, err error) {
	switch t, notTime := time.Parse(time.DateTime, text); {
	case f.Type.IsNumber():
		var n int64
		if n, err = strconv.ParseInt(text, 10, 64); err == nil {
			data, err = f.Type.FromInt(n)
		}
	case f.Type.IsText():
		data = f.Type.FromText(text)
	case notTime == nil && t.Year() >= 2000 && t.Year() <= 2255:
		data = FromTime(t)
	default:
		data, err = hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	}
	if err == nil {
		err = f.Check(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%.80q is no value of %s: %w", text, f, err)
	}
	return data, nil
}
