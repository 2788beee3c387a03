package mep

import (
	"bytes"
	"fmt"
)

// MapFormat is how a module reports its broken LEDs.
type MapFormat uint8

// The formats.
const (
	LetterMap MapFormat = iota
	GraphicMap
	ArrowMap
)

// An LEDMap has a bit for each LED of one module, which is 0 if it is broken.
type LEDMap struct {
	Element uint8
	Format  MapFormat
	Bits    []byte
}

// LEDMaps is the value of BROKEN_LEDS_MAP: count(1), each: id(1) format(1) length(2) bits.
type LEDMaps []LEDMap

// Marshal returns the field's value.
func (maps LEDMaps) Marshal() []byte {
	data := []byte{byte(len(maps))}
	for _, m := range maps {
		data = appendSized(append(data, m.Element, byte(m.Format)), m.Bits)
	}
	return data
}

// ParseLEDMaps reads the value of BROKEN_LEDS_MAP.
func ParseLEDMaps(data []byte) (LEDMaps, error) {
	r := reader{data: data}
	maps := make(LEDMaps, r.byte("the number of elements"))
	for i := range maps {
		maps[i] = LEDMap{Element: r.byte("the element's id"), Format: MapFormat(r.byte("the map's type"))}
		if maps[i].Format > ArrowMap {
			r.failf("map type %d is not 0, 1 or 2", maps[i].Format)
		}
		maps[i].Bits = r.sized("the map")
	}
	return maps, r.finish()
}

// A Layout says how the LEDs of a module are arranged, which the map itself does not.
type Layout struct {
	Format MapFormat
	// Columns and Rows count letters of 5 by 8 dots, or boards of 16 by 8 dots, and
	// Chains the LEDs of one dot. An arrow module needs none of them.
	Columns, Rows, Chains int
}

// An LED is one that can break. X and Y count dots from the top left, without the gaps
// between letters; the top row of a letter is not mounted. On an arrow module X is the
// board, 1 to 4, Y a bit of that board, and Chain 0 yellow, 1 green or 2 red.
type LED struct{ X, Y, Chain int }

const (
	letterWidth = 5
	boardWidth  = 16
	arrowRow    = 64
)

// arrowBoards holds, by colour, where boards 4, 3, 2 and 1 start, and where the last ends.
var arrowBoards = [3][5]int{{0, 11, 22, 34, 45}, {0, 4, 8, 12, 16}, {0, 3, 6, 9, 12}}

// Size returns the length of the map.
func (l Layout) Size() int {
	switch l.Format {
	case LetterMap:
		return l.Columns * l.Rows * letterWidth * l.Chains
	case GraphicMap:
		return l.Columns * l.Rows * boardWidth * l.Chains
	default:
		return len(arrowBoards) * arrowRow
	}
}

// at returns the LED that a bit stands for, counting from the top bit of the first byte.
func (l Layout) at(bit int) (led LED, mounted bool) {
	i, row := bit/8, bit%8
	if l.Format == ArrowMap {
		starts := arrowBoards[i/arrowRow]
		for n := range 4 {
			if place := i % arrowRow; place < starts[n+1] {
				return LED{X: 4 - n, Y: (place-starts[n])*8 + row, Chain: i / arrowRow}, true
			}
		}
		return LED{}, false
	}
	column := i / l.Chains
	if l.Format == LetterMap { // letters and their columns both run from right to left
		width := l.Columns * letterWidth
		return LED{X: width - 1 - column%width, Y: column/width*8 + row, Chain: i % l.Chains}, row > 0
	}
	board := column / boardWidth // boards run from left to right, their columns the other way
	return LED{X: (board%l.Columns+1)*boardWidth - 1 - column%boardWidth, Y: board/l.Columns*8 + row, Chain: i % l.Chains}, true
}

// Broken returns the LEDs that a map calls broken.
func (l Layout) Broken(bits []byte) ([]LED, error) {
	if len(bits) != l.Size() {
		return nil, fmt.Errorf("the map has %d bytes, and the layout needs %d", len(bits), l.Size())
	}
	var broken []LED
	for bit := range 8 * len(bits) {
		if bits[bit/8]&(0x80>>(bit%8)) != 0 {
			continue
		}
		if led, mounted := l.at(bit); mounted {
			broken = append(broken, led)
		}
	}
	return broken, nil
}

// Map returns the map of a module with these LEDs broken, or an error if it lacks one of them.
func (l Layout) Map(broken map[LED]bool) ([]byte, error) {
	bits, left := bytes.Repeat([]byte{0xFF}, l.Size()), len(broken)
	for bit := 0; left > 0 && bit < 8*len(bits); bit++ {
		led, mounted := l.at(bit)
		if isBroken, listed := broken[led]; mounted && listed {
			bits[bit/8] &^= flag(isBroken, 0x80>>(bit%8))
			left--
		}
	}
	if left > 0 {
		return bits, fmt.Errorf("the module lacks %d of those LEDs", left)
	}
	return bits, nil
}
