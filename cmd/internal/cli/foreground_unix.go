//go:build unix

package cli

import (
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// foregroundReader reads a terminal, and waits while the process is in the background.
// A plain read would there have the shell stop the whole process.
func foregroundReader(terminal *os.File) io.Reader {
	signal.Ignore(syscall.SIGTTIN)
	return patientTerminal{terminal}
}

type patientTerminal struct{ file *os.File }

func (t patientTerminal) Read(p []byte) (int, error) {
	for {
		if n, err := t.file.Read(p); !errors.Is(err, syscall.EIO) {
			return n, err
		}
		time.Sleep(500 * time.Millisecond)
	}
}
