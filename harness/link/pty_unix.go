//go:build unix

package link

import (
	"errors"
	"fmt"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// ptyConn is the master side of a pseudo-terminal. It keeps the other side open, so
// that programs can come and go there.
type ptyConn struct {
	*os.File
	peer *os.File
}

// openPTY returns a raw pseudo-terminal and the name by which a peer opens it.
func openPTY() (conn, string, error) {
	master, peer, err := pty.Open()
	if err != nil {
		return nil, "", fmt.Errorf("open a pseudo-terminal: %w", err)
	}
	defer master.Close()
	// Deadlines need a descriptor that is non-blocking when Go first sees it.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err == nil {
		_, rawErr := term.MakeRaw(int(peer.Fd()))
		if err = errors.Join(rawErr, unix.SetNonblock(fd, true)); err != nil {
			_ = unix.Close(fd)
		}
	}
	if err != nil {
		_ = peer.Close()
		return nil, "", fmt.Errorf("set up a pseudo-terminal: %w", err)
	}
	return &ptyConn{File: os.NewFile(uintptr(fd), master.Name()), peer: peer}, peer.Name(), nil
}

func (c *ptyConn) Close() error { return errors.Join(c.File.Close(), c.peer.Close()) }
