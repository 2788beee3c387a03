package rig

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// UnableStatus is the exit status with which a rig command says that it cannot do an act.
const UnableStatus = 3

// A Command is a program that does the acts. It is started, never through a shell, with
// the action's name and then param=value for each argument. It prints the answer to a
// question and exits 0.
type Command struct {
	// Argv is the program and its first arguments.
	Argv []string
	// Dir is the folder in which it runs.
	Dir string
}

// String names the program alone: its arguments may hold a password.
func (c Command) String() string { return "command " + c.Argv[0] }

// Do runs the program once.
func (c Command) Do(ctx context.Context, act Act) (string, error) {
	args := append(slices.Clone(c.Argv[1:]), act.Name)
	for _, param := range act.Params {
		args = append(args, param+"="+act.Arg(param))
	}
	cmd := exec.CommandContext(ctx, c.Argv[0], args...)
	var stdout, stderr head
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = c.Dir, &stdout, &stderr, time.Second
	err := cmd.Run()
	said := strings.TrimSpace(string(stderr))
	var exit *exec.ExitError
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.As(err, &exit) && exit.ExitCode() == UnableStatus:
		return "", fmt.Errorf("%w: %s declined %s %s", ErrUnable, c, act.Name, said)
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return "", fmt.Errorf("%s: %w %s", c, err, said)
	}
	return act.Accept(string(stdout))
}

// head keeps the first 4 KiB that are written to it.
type head []byte

func (h *head) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), 4<<10-len(*h))]...)
	return len(p), nil
}
