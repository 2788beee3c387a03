package design

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Limits of a file. The schema nests six deep.
const (
	MaxSize  = 16 << 20
	maxDepth = 32
	maxNodes = 200_000
)

// Sniff reports whether data starts as XML does, in any encoding that [Read] takes.
func Sniff(data []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(data, "\xEF\xBB\xBF\xFE\xFF\x00 \t\r\n"), []byte("<"))
}

var (
	declaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)`)
	codePages   = map[string]encoding.Encoding{
		"windows-1255": charmap.Windows1255, "cp1255": charmap.Windows1255, "iso-8859-8": charmap.ISO8859_8, "iso-8859-8-i": charmap.ISO8859_8,
		"windows-1252": charmap.Windows1252, "iso-8859-1": charmap.Windows1252,
	}
)

// toUTF8 goes by the bytes before the declaration, which editors leave as it was.
func toUTF8(data []byte, found *findings) ([]byte, error) {
	for i, order := range []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if len(data) >= 2 && (data[i] == 0xFE && data[1-i] == 0xFF || data[i] == 0 && data[1-i] != 0) {
			if len(data)%2 != 0 {
				return nil, errors.New("1: the UTF-16 text ends in half a character")
			}
			return unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(data)
		}
	}
	if utf8.Valid(data) {
		return data, nil
	}
	declared := "utf-8"
	if m := declaration.FindSubmatch(data); m != nil {
		declared = strings.ToLower(string(m[1]))
	}
	switch page := codePages[declared]; {
	case page != nil:
		return page.NewDecoder().Bytes(data)
	case !strings.HasPrefix(declared, "utf-"):
		return nil, fmt.Errorf("1: the encoding %.40q cannot be read; save the file as UTF-8", declared)
	case bytes.ContainsFunc(data, func(r rune) bool { return r >= 'א' && r <= 'ת' }):
		return data, nil // damaged UTF-8, of which the parser names the line
	}
	found.addf(RuleEncoding, 1, "the file is not in UTF-8 and declares no code page; it was read as windows-1255")
	return charmap.Windows1255.NewDecoder().Bytes(data)
}

// A node is an element.
type node struct {
	name string
	// space is its namespace, and newSpace the same unless its parent has that too.
	space, newSpace string
	line            Line
	attrs           []xml.Attr
	children        []*node
	text            []byte
}

// parse returns the root. Errors start with their line.
func parse(data []byte) (*node, error) {
	data = bytes.ReplaceAll(bytes.TrimLeft(data, "\uFEFF"), []byte("\r\n"), []byte("\n"))
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ReplaceAll(bytes.TrimSuffix(data, []byte("\x1a")), []byte("\r"), []byte("\n"))))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	top := &node{}
	for open, nodes := []*node{top}, 0; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		switch syntax, malformed := errors.AsType[*xml.SyntaxError](err); {
		case malformed:
			return nil, fmt.Errorf("%d: not well-formed XML: %.200s", syntax.Line, syntax.Msg)
		case errors.Is(err, io.EOF) && len(top.children) == 1:
			return top.children[0], nil
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("%d: there is no XML element in the file", line)
		case err != nil:
			return nil, fmt.Errorf("%d: %w", line, err)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			n, err := newNode(token, parent, Line(line))
			switch nodes++; {
			case err != nil:
				return nil, err
			case len(open) > maxDepth || nodes > maxNodes:
				return nil, fmt.Errorf("%d: past the limit of %d elements, nested %d deep", line, maxNodes, maxDepth)
			case parent == top && len(top.children) > 0:
				return nil, fmt.Errorf("%d: a second root element starts here", line)
			}
			parent.children, open = append(parent.children, n), append(open, n)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if parent.text = append(parent.text, token...); parent == top && len(bytes.TrimSpace(token)) > 0 {
				return nil, fmt.Errorf("%d: not well-formed XML: there is text outside the root element", line)
			}
		case xml.Directive:
			if bytes.Contains(token, []byte("ENTITY")) {
				return nil, fmt.Errorf("%d: the file declares entities, which are never read", line)
			}
		}
	}
}

// schemaInstance is the namespace of the attributes that any element may have.
const schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"

func newNode(start xml.StartElement, parent *node, line Line) (*node, error) {
	n, seen := &node{name: start.Name.Local, space: start.Name.Space, line: line}, map[xml.Name]bool{}
	if n.space != parent.space {
		n.newSpace = n.space
	}
	for _, a := range start.Attr {
		if seen[a.Name] {
			return nil, fmt.Errorf("%d: not well-formed XML: the attribute %.40s is given twice", line, a.Name.Local)
		}
		if seen[a.Name] = true; a.Name.Space != schemaInstance && a.Name.Space != "xmlns" && a.Name != (xml.Name{Local: "xmlns"}) {
			n.attrs = append(n.attrs, a)
		}
	}
	return n, nil
}
