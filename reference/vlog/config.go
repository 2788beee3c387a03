package vlog

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Class is a list in the configuration.
type Class string

// The classes.
const (
	ClassDetector  Class = "DP"
	ClassSelective Class = "DS"
	ClassInput     Class = "IS"
	ClassGroup     Class = "FC"
	ClassOutput    Class = "US"
)

var classes = []Class{ClassDetector, ClassSelective, ClassInput, ClassGroup, ClassOutput}

// Class returns the list that names the elements of this kind, or "".
func (k Kind) Class() Class {
	switch k {
	case Detectors:
		return ClassDetector
	case Inputs, MultiInputs, Speeds, Lengths:
		return ClassInput
	case Phases, Signals, Thermometers, WaitReasons, Instructions, Priorities, Timings:
		return ClassGroup
	case WantedOutputs, Outputs, MultiWanted, MultiOutputs:
		return ClassOutput
	default:
		return ""
	}
}

// Use holds the bits that say what an element is for (§4.4.3.1 and §4.4.3.2).
type Use uint32

// The commonest uses of detectors, and those of signal groups.
const (
	Loop       Use = 1
	PushButton Use = 2

	Vehicles        Use = 1
	Pedestrians     Use = 2
	Cyclists        Use = 4
	PublicTransport Use = 8
)

// An Element is one detector, signal group, input or output.
type Element struct {
	Index int
	Name  string
	Use   Use
}

// Config is the output of VLOGCFG, which gives the indexes in messages their names.
type Config struct {
	Version Version
	System  string
	// Elements holds each list by rising index.
	Elements map[Class][]Element
}

// Find returns the element at an index. A nil Config has none.
func (c *Config) Find(class Class, index int) (Element, bool) {
	if c == nil {
		return Element{}, false
	}
	if i, found := c.search(class, index); found {
		return c.Elements[class][i], true
	}
	return Element{}, false
}

func (c *Config) search(class Class, index int) (int, bool) {
	return slices.BinarySearchFunc(c.Elements[class], index, func(e Element, index int) int { return cmp.Compare(e.Index, index) })
}

// Name returns the name of an element, or # and its index if it has none.
func (c *Config) Name(class Class, index int) string {
	if e, found := c.Find(class, index); found {
		return e.Name
	}
	return "#" + strconv.Itoa(index)
}

// Lines returns the configuration as text, from header to footer.
func (c *Config) Lines() []string {
	lines := []string{Banner{Command: CommandConfig, Version: c.Version, System: c.System}.String(), "", "//SYS", `SYS,"` + c.System + `"`, ""}
	for _, class := range classes {
		if len(c.Elements[class]) == 0 {
			continue
		}
		lines = append(lines, "//"+string(class))
		for _, e := range c.Elements[class] {
			lines = append(lines, fmt.Sprintf(`%s,%d,"%s",%d`, class, e.Index, e.Name, e.Use))
		}
		lines = append(lines, "")
	}
	return append(lines, Banner{Command: CommandConfig, End: true}.String())
}

// ParseConfig reads a configuration from its lines. Lists that later versions add are passed over.
func ParseConfig(lines []string) (*Config, error) {
	var text configText
	for i, line := range lines {
		if err := text.add(strings.TrimSpace(line)); err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	if text.whole == nil || text.open {
		return nil, errors.New("the configuration lacks its header or its footer")
	}
	return text.whole, nil
}

// configText builds configurations a line at a time.
type configText struct {
	open  bool
	lines int
	whole *Config
}

var elementLine = regexp.MustCompile(`^[A-Z]+ *, *(\d{1,4}) *, *"?([^"]*?)"? *, *(\d{1,9})(?: *,.*)?$`)

func (t *configText) add(line string) error {
	class, rest, _ := strings.Cut(line, ",")
	switch t.lines++; {
	case line == "" || strings.HasPrefix(line, "//"):
		return nil
	case strings.HasPrefix(line, "****"):
		return t.banner(line)
	case !t.open:
		return fmt.Errorf("%.40q stands outside the header and footer of VLOGCFG", line)
	case t.lines > maxConfigLines:
		return fmt.Errorf("the configuration is longer than the limit of %d lines", maxConfigLines)
	case class == "SYS":
		t.whole.System = strings.Trim(rest, ` "`)
		return nil
	case rest != "" && !slices.Contains(classes, Class(strings.TrimSpace(class))):
		return nil
	}
	match := elementLine.FindStringSubmatch(line)
	if match == nil {
		return fmt.Errorf(`%.40q is not of the form FC,0,"02",1`, line)
	}
	index, _ := strconv.Atoi(match[1]) // the pattern admits only digits
	use, _ := strconv.Atoi(match[3])
	c, list := t.whole, Class(strings.TrimSpace(class))
	i, repeated := c.search(list, index)
	if repeated {
		return fmt.Errorf("%s has index %d twice", list, index)
	}
	c.Elements[list] = slices.Insert(c.Elements[list], i, Element{Index: index, Name: match[2], Use: Use(use)})
	return nil
}

func (t *configText) banner(line string) error {
	b, err := ParseBanner(line)
	switch {
	case err != nil:
		return err
	case b.Command != CommandConfig:
		return fmt.Errorf("%.40q is not from VLOGCFG", line)
	case !b.End:
		t.whole, t.lines = &Config{Version: b.Version, System: b.System, Elements: map[Class][]Element{}}, 1
	}
	t.open = !b.End
	return nil
}

// A ConfigCollector puts [ConfigurationLine] messages together. The zero value waits for a header.
type ConfigCollector struct {
	lines    []string
	previous []string
	config   *Config
}

// ErrConfigOrder is wrapped by the error for a line that does not follow the one before it.
var ErrConfigOrder = errors.New("configuration lines are out of order")

// Add takes a line, and returns the configuration if that completes it. Lines are ignored
// until a header has been seen, as a log may start anywhere. A configuration that is sent
// again gives the same pointer.
func (c *ConfigCollector) Add(m *Message) (*Config, error) {
	due := len(c.lines) + 1
	switch {
	case m.Part == Header && m.Line == 1:
		c.lines = c.lines[:0]
	case m.Part == Header:
		c.Abandon()
		return nil, fmt.Errorf("%w: the header is line %d, not 1", ErrConfigOrder, m.Line)
	case due == 1:
		return nil, nil
	case int(m.Line) != due || m.Part == 0:
		c.Abandon()
		return nil, fmt.Errorf("%w: line %d of part %d came where line %d was due", ErrConfigOrder, m.Line, m.Part, due)
	}
	const longest = 1 << 10
	text := m.Data[:min(len(m.Data), longest)]
	if i := len(c.lines); i < len(c.previous) && c.previous[i] == string(text) {
		c.lines = append(c.lines, c.previous[i])
	} else {
		c.lines = append(c.lines, string(text))
	}
	if m.Part != Footer {
		return nil, nil
	}
	var err error
	if c.config == nil || !slices.Equal(c.lines, c.previous) {
		c.config, err = ParseConfig(c.lines)
	}
	c.lines, c.previous = c.previous[:0], c.lines
	return c.config, err
}

// Abandon drops the lines so far, as after a gap.
func (c *ConfigCollector) Abandon() { c.lines = c.lines[:0] }
