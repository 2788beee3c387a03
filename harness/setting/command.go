package setting

import (
	"encoding/json"
	"errors"
	"strings"
)

// A CommandKey is a setting that names a program and its arguments. As text it is a JSON
// list, or the program alone. No shell ever reads it.
type CommandKey struct{ Key[[]string] }

// Command declares a program to run. It is secret: its arguments may hold a password,
// and running a report again must not start a program that the report names.
func Command(name, help string) CommandKey {
	k := New(name, "", help, func(text string) ([]string, error) {
		argv := []string{text}
		if strings.HasPrefix(text, "[") && json.Unmarshal([]byte(text), &argv) != nil || len(argv) == 0 || argv[0] == "" {
			return nil, errors.New(`want a program, or a list such as ["./ask", "--site", "north"]`)
		}
		return argv, nil
	})
	k.info.Secret = true
	return CommandKey{k}
}

// Join returns the text of a list.
func (CommandKey) Join(argv []string) string {
	text, _ := json.Marshal(argv) // strings always can be
	return string(text)
}
