package main

import (
	"bytes"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/roadworthy/roadworthy/fakes"
	"github.com/roadworthy/roadworthy/fakes/itc3"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
	reference "github.com/roadworthy/roadworthy/reference/itc3"
	"github.com/roadworthy/roadworthy/reference/modbus"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"roadworthy": main}) }

// TestScripts runs the command lines in testdata/script. They have three more commands:
//
//	status N ARG...     runs roadworthy and demands that exit status
//	mock VAR ARG...     starts "roadworthy mock", and puts the URL that it prints in $VAR
//	expand FROM TO      copies a file, with its variables filled in
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", testenv.Path())
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				got := "0"
				if err := ts.Exec("roadworthy", args[1:]...); err != nil {
					got = strings.TrimPrefix(err.Error(), "exit status ")
				}
				if got != args[0] {
					ts.Fatalf("exit status %s, want %s", got, args[0])
				}
			},
			"expand": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(os.Expand(ts.ReadFile(args[0]), ts.Getenv)), 0o600))
			},
			"mock": func(ts *testscript.TestScript, _ bool, args []string) {
				line := testenv.Start(t, "roadworthy", append([]string{"mock"}, args[1:]...)...).Line()
				url, listening := strings.CutPrefix(line, "listening ")
				if !listening {
					ts.Fatalf("the mock printed %q", line)
				}
				ts.Setenv(args[0], url)
			},
		},
	})
}

func TestCtrlCRestoresAndReports(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("one process cannot interrupt another")
	}
	t.Parallel()
	mock, err := fakes.Serve(itc3.Model, fakes.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer mock.Close()
	flag := flagWatcher(t, mock.URL)

	dir := t.TempDir()
	const feature = "Feature: f\n@writes\nScenario: s\nGiven sixteen spare software flags\nAnd they have been set to 0x0001\nAnd 4 minutes pass\n"
	if err := os.WriteFile(filepath.Join(dir, "own.feature"), []byte(feature), 0o600); err != nil {
		t.Fatal(err)
	}
	run := testenv.Start(t, "roadworthy", "run", "itc3", "--target", mock.URL.String(), "--allow", "writes", "--features", dir, "--out", dir)
	for limit := time.Now().Add(time.Minute); flag() == 0; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatal("the flag was never set")
		}
	}
	if err := run.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	output, code := run.Finish()
	rep, err := report.Load(filepath.Join(dir, "report.json"))
	if err != nil || code != 2 || flag() != 0 {
		t.Fatalf("exit status %d, flag %d, %v\n%s", code, flag(), err, output)
	}
	if rep.Verdict != report.Incomplete || len(rep.Results[0].Restored) != 2 || !strings.Contains(output, "about 4 minutes") {
		t.Errorf("verdict %s, restored %q\n%s", rep.Verdict, rep.Results[0].Restored, output)
	}
}

// flagWatcher reads the first spare flag over a connection of its own.
func flagWatcher(t *testing.T, at link.URL) func() int {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", at.Address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	client := reference.Client{Modbus: &modbus.Client{Conn: conn, Timeout: time.Minute}}
	return func() int {
		value, err := client.Get(reference.Flag, 1009)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func TestATerminalGetsALiveLine(t *testing.T) {
	cmd := testenv.Command(t, "roadworthy", "run", "telpunt", "--fault", "late-reset", "--out", t.TempDir())
	cmd.Env = append(os.Environ(), "CI=", "TERM=xterm", "NO_COLOR=")
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 80})
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	defer terminal.Close()
	screen, _ := io.ReadAll(terminal) // it ends in an error when the program does
	_ = cmd.Wait()
	if !bytes.Contains(screen, []byte("\r\x1b[K[2/")) || !bytes.Contains(screen, []byte("FAIL\x1b[0m TEL-3-1 (must)")) || bytes.Contains(screen, []byte("PASS")) {
		t.Errorf("%q", screen)
	}
}
