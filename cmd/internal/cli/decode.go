package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/textfile"
)

func (a *app) decodeCommand() *cobra.Command {
	var asJSON bool
	var set []string
	cmd := &cobra.Command{
		Use:   "decode PROTOCOL [HEX|FILE|-]",
		Short: "Show what bytes mean",
		Long: `Decode frames into named fields. The input is hex, a file or standard input; a file
may hold hex or the bytes themselves. For a text protocol it may be the message itself.
A reply is explained best when its request comes before it.

Exit status: 0 if all was decoded, 1 if a frame is damaged, 2 if the input could not be read.` +
			catalog("Protocols", a.registry.Formats(), func(f *decode.Format) (string, string) { return f.Name, f.Summary }),
		Example: `  roadworthy decode telpunt 1,71,1,1276,1259,OK,0x0F
  roadworthy decode itc3 '01 04 FF FF 00 01 31 EE  01 04 02 02 00 B8 50'`,
		Args: arguments(1 << 16),
		RunE: func(_ *cobra.Command, args []string) error {
			return a.decode(args[0], strings.Join(args[1:], " "), set, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a line of JSON for each message")
	cmd.Flags().StringArrayVar(&set, "set", nil, "a setting, as `KEY=VALUE`, such as framing=rtu")
	return cmd
}

func (a *app) decode(protocol, source string, set []string, asJSON bool) error {
	format, err := a.registry.Format(protocol)
	if err != nil {
		return err
	}
	settings, err := parseSettings(set)
	if err == nil {
		err = format.Settings.Check(settings)
	}
	if err != nil {
		return err
	}
	name, data, err := a.readInput(source, format.Text)
	if err != nil {
		return err
	}
	if len(bytes.TrimSpace(data)) == 0 && (format.Text || len(data) == 0) {
		return fmt.Errorf("%s: there is nothing to decode", name)
	}
	messages, damage := format.New(settings, "")("", data)
	for _, m := range messages {
		if err := decode.Write(a.stdout, m, asJSON); err != nil {
			return err
		}
	}
	if damage != nil {
		fmt.Fprintln(a.stderr, "roadworthy:", textfile.Printable(name+": "+damage.Error()))
		return exitFailed
	}
	return nil
}

// readInput returns the bytes that source stands for, and what to call it.
func (a *app) readInput(source string, isText bool) (name string, data []byte, err error) {
	input := a.stdin
	if name = "standard input"; source != "" && source != "-" {
		file, err := os.Open(source)
		if err != nil {
			data, err = readArgument(source, isText, err)
			return "the argument", data, err
		}
		defer file.Close()
		name, input = source, file
	}
	if data, err = io.ReadAll(io.LimitReader(input, textfile.MaxSize+1)); err != nil {
		return name, nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(data) > textfile.MaxSize {
		return name, nil, fmt.Errorf("%s: larger than the limit of %d MiB", name, textfile.MaxSize>>20)
	}
	text, textErr := textfile.Decode(name, data)
	fromHex, hexErr := decode.ParseHex(text)
	switch {
	case textErr == nil && hexErr == nil && len(fromHex) > 0:
		return name, fromHex, nil
	case isText:
		return name, []byte(text), textErr
	case textErr == nil && len(text) > 8 && textfile.Printable(text) == text: // no frame is all printable
		return name, nil, fmt.Errorf("%s: %w", name, hexErr)
	}
	return name, data, nil
}

func readArgument(argument string, isText bool, openErr error) ([]byte, error) {
	data, err := decode.ParseHex(argument)
	switch {
	case isText && strings.Contains(argument, ",") && !strings.HasPrefix(argument, "0x"):
		return []byte(argument), nil
	case err != nil:
		return nil, errors.Join(fmt.Errorf("the argument is not hex: %w", err), fmt.Errorf("nor a file: %w", openErr))
	}
	return data, nil
}
