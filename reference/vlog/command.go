package vlog

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Command is a line that a central system or a terminal sends to the controller.
type Command string

// The commands of §4.4.
const (
	CommandASCII   Command = "VLOGASCII"
	CommandBinary  Command = "VLOGBIN"
	CommandConfig  Command = "VLOGCFG"
	CommandClear   Command = "VLOGCLEAR"
	CommandHelp    Command = "VLOGHELP"
	CommandStatus  Command = "VLOGSTAT"
	CommandVersion Command = "VLOGVER"
)

var commands = []Command{CommandASCII, CommandBinary, CommandConfig, CommandClear, CommandHelp, CommandStatus, CommandVersion}

// ParseCommand reads a command in any case, also in the long forms VLOGSTATUS and VLOGVERSION.
func ParseCommand(line string) (Command, bool) {
	switch c := Command(strings.ToUpper(strings.TrimSpace(line))); c {
	case CommandStatus + "US":
		return CommandStatus, true
	case CommandVersion + "SION":
		return CommandVersion, true
	default:
		return c, slices.Contains(commands, c)
	}
}

// A Banner is the line before or after a dump or a configuration.
type Banner struct {
	Command Command
	End     bool
	// A header has these.
	Version Version
	System  string
}

var bannerLine = regexp.MustCompile(`^\*{4} *(?:EINDE +(VLOG[A-Z]+)|(VLOG[A-Z]+) */ *versie +([\d.]+) */ *(.*?)) *\*{4}$`)

// ParseBanner reads a header or a footer.
func ParseBanner(line string) (Banner, error) {
	match := bannerLine.FindStringSubmatch(line)
	switch {
	case match == nil:
		return Banner{}, fmt.Errorf("%.60q is neither a header nor a footer", line)
	case match[1] != "":
		return Banner{Command: Command(match[1]), End: true}, nil
	}
	version, err := ParseVersion(match[3])
	return Banner{Command: Command(match[2]), Version: version, System: match[4]}, err
}

func (b Banner) String() string {
	if b.End {
		return fmt.Sprintf("**** EINDE %s ****", b.Command)
	}
	return fmt.Sprintf("**** %s / versie %s / %s ****", b.Command, b.Version, b.System)
}

// A Buffer keeps the latest messages, and answers the commands from them.
type Buffer struct {
	// Config gives the version and the system code too.
	Config *Config
	// Size is how many bytes of messages it keeps. The oldest go first.
	Size int

	data  []byte
	sizes []uint16
}

// Add keeps a message, given without framing.
func (b *Buffer) Add(raw []byte) {
	if len(raw) == 0 || len(raw) > MaxMessage || Type(raw[0]) == RealtimeChecksum {
		return
	}
	b.data, b.sizes = append(b.data, raw...), append(b.sizes, uint16(len(raw)))
	for len(b.data) > b.Size {
		b.data, b.sizes = b.data[b.sizes[0]:], b.sizes[1:]
	}
}

// Answer carries out a command, and appends its reply.
func (b *Buffer) Answer(dst []byte, c Command) []byte {
	switch c {
	case CommandASCII, CommandBinary:
		return b.dump(dst, c)
	case CommandConfig:
		return appendLines(dst, b.Config.Lines()...)
	case CommandClear:
		b.data, b.sizes = nil, nil
		return appendLines(dst, "buffer gewist")
	case CommandStatus:
		return appendLines(dst, fmt.Sprintf("VLOG buffer: %d berichten, %d van %d bytes", len(b.sizes), len(b.data), b.Size))
	case CommandVersion:
		return appendLines(dst, "VLOG versie "+b.Config.Version.String())
	case CommandHelp:
		return appendLines(dst, "VLOGASCII - log in ASCII", "VLOGBIN   - log binair", "VLOGCFG   - configuratie", "VLOGCLEAR - log wissen",
			"VLOGHELP  - dit overzicht", "VLOGSTAT  - toestand", "VLOGVER   - versienummer")
	}
	return dst
}

func (b *Buffer) dump(dst []byte, c Command) []byte {
	dst = appendLines(dst, Banner{Command: c, Version: b.Config.Version, System: b.Config.System}.String())
	framing := ASCII
	if c == CommandBinary {
		if framing = Binary; b.Config.Version.Major < 3 {
			framing, dst = Block, append(dst, stx)
		}
	}
	data := b.data
	for _, size := range b.sizes {
		dst, data = framing.Append(dst, data[:size]), data[size:]
	}
	if framing == Block {
		dst = append(dst, etx)
	}
	return appendLines(dst, Banner{Command: c, End: true}.String())
}

func appendLines(dst []byte, lines ...string) []byte {
	for _, line := range lines {
		dst = append(append(dst, line...), '\r', '\n')
	}
	return dst
}
