package cli

import (
	"errors"
	"fmt"
	"net"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/roadworthy/roadworthy/fakes"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
)

type mockFlags struct {
	listen, connect string
	count           int
	set             []string
	options         fakes.Options
}

func (a *app) mockCommand() *cobra.Command {
	var f mockFlags
	cmd := &cobra.Command{
		Use:   "mock DEVICE",
		Short: "Stand in for a device until interrupted",
		Long: `Run a reference device on a real port. Once it answers, it prints "listening URL", and
that URL works as the --target of a run. An address without a host means loopback, and
port 0 a free port.` + catalog("Devices", a.registry.Mocks(), func(m *fake.Model) (string, string) { return m.Name, m.Summary }),
		Example: `  roadworthy mock itc3 --listen tcp://:5020
  roadworthy mock itc3 --listen pty: --set address=3
  roadworthy mock telpunt --listen udp://:5000 --count 10 --fault late-poll
  roadworthy mock telpunt-collector --connect udp://127.0.0.1:5000 --set interval=5s`,
		Args: arguments(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.mock(cmd, args[0], f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.listen, "listen", "", "the `URL` to listen on: tcp://, udp://, serial:// or pty: (default a free loopback port)")
	flags.StringVar(&f.connect, "connect", "", "the `URL` to call instead, for a device that opens the conversation")
	flags.IntVar(&f.count, "count", 1, "run `N` devices, on ports that count up, or each on a free one")
	flags.StringArrayVar(&f.set, "set", nil, "a setting, as `KEY=VALUE`; see \"roadworthy list settings\"")
	flags.StringArrayVar(&f.options.Quirks, "fault", nil, "turn on the fault or variant `NAME`; see \"roadworthy list faults\"")
	flags.Uint64Var(&f.options.Seed, "seed", 1, "seed all randomness with `N`")
	return cmd
}

func (a *app) mock(cmd *cobra.Command, name string, f mockFlags) error {
	model, err := a.registry.Mock(name)
	if err != nil {
		return err
	}
	if f.count < 1 {
		return errors.New("--count must be 1 or more")
	}
	options := f.options
	if options.Settings, err = parseSettings(f.set); err != nil {
		return err
	}
	for i := range f.count {
		if options.Listen, err = nthURL(f.listen, i); err != nil {
			return fmt.Errorf("--listen: %w", err)
		}
		if options.Connect, err = nthURL(f.connect, i); err != nil {
			return fmt.Errorf("--connect: %w", err)
		}
		mock, err := fakes.Serve(model, options)
		if err != nil {
			return err
		}
		defer mock.Close()
		if options.Seed++; mock.URL.IsZero() {
			fmt.Fprintln(a.stdout, "calling", options.Connect)
		}
		for _, port := range mock.Ports {
			if fmt.Fprintln(a.stdout, "listening", port.URL); len(mock.Ports) > 1 {
				fmt.Fprintln(a.stderr, "  for", port.Name)
			}
		}
	}
	<-cmd.Context().Done()
	return nil
}

// nthURL returns the place of the device with this index.
func nthURL(text string, index int) (link.URL, error) {
	if text == "" {
		return link.URL{}, nil
	}
	u, err := link.ParseURL(text)
	if err != nil || index == 0 || u.Scheme == link.PTY {
		return u, err
	}
	host, port, err := net.SplitHostPort(u.Address)
	first, _ := strconv.Atoi(port)
	switch {
	case err != nil:
		return u, fmt.Errorf("%s has room for one device only", u)
	case first+index > 0xFFFF:
		return u, errors.New("the ports run past 65535")
	case first > 0:
		u.Address = net.JoinHostPort(host, strconv.Itoa(first+index))
	}
	return u, nil
}
