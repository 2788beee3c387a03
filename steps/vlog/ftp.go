package vlog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"path"
	"time"

	"github.com/jlaffaye/ftp"

	fakevlog "github.com/roadworthy/roadworthy/fakes/vlog"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/reference/vlog"
)

// A shelf is the files that the account sees.
type shelf interface {
	list(w *world) ([]string, error)
	// fetch gives an error that wraps errRefused if the server will not hand the file over.
	fetch(w *world, name string) ([]byte, error)
}

var errRefused = errors.New("the server refuses")

// filing is a fake, whose files are reached without a network.
type filing interface {
	Files(now time.Time) []fakevlog.File
}

func (w *world) shelf() (shelf, error) {
	if own, _ := harness.Subject(w.Scenario, func(link.URL) (filing, error) { return nil, nil }); own != nil {
		return memoryShelf{own}, nil
	}
	return harness.Subject(w.Scenario, func(target link.URL) (shelf, error) {
		if address := fakevlog.FTP.Get(w.Settings()); address != "" {
			return ftpShelf(address), nil
		}
		host, _, err := net.SplitHostPort(target.Address)
		if err != nil || target.Scheme != link.TCP {
			return nil, errors.New("the target names no host to fetch files from; give the setting ftp")
		}
		return ftpShelf(net.JoinHostPort(host, "21")), nil
	})
}

type memoryShelf struct{ filing }

func (s memoryShelf) list(w *world) (names []string, err error) {
	for _, f := range s.Files(w.Now()) {
		names = append(names, f.Name)
	}
	return names, nil
}

func (s memoryShelf) fetch(w *world, name string) ([]byte, error) {
	for _, f := range s.Files(w.Now()) {
		if f.Name == name && f.Data != nil {
			return f.Data, nil
		}
	}
	return nil, errRefused
}

// An ftpShelf is the address of a server. It logs in for each use, as there are long waits
// between them, and only ever reads.
type ftpShelf string

func (s ftpShelf) use(w *world, f func(*ftp.ServerConn) error) error {
	v := w.Settings()
	ctx, cancel := context.WithTimeout(w.Context(), dumpTime.Get(v))
	defer cancel()
	c, err := ftp.Dial(string(s), ftp.DialWithDialFunc(func(network, address string) (net.Conn, error) {
		conn, err := (&net.Dialer{Timeout: timeout.Get(v)}).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		return &boundedConn{Conn: conn, patience: timeout.Get(v)}, nil
	}))
	if err != nil {
		return fmt.Errorf("FTP at %s: %w", s, err)
	}
	defer func() { _ = c.Quit() }() // all that was wanted is in
	if err := c.Login(vlog.Account, fakevlog.Password.Get(v)); err != nil {
		return fmt.Errorf("FTP at %s: logging in as %s: %w; see the setting password", s, vlog.Account, err)
	}
	if folder := ftpFolder.Get(v); folder != "" {
		err = c.ChangeDir(folder)
	}
	if err == nil {
		err = f(c)
	}
	if err != nil {
		return fmt.Errorf("FTP at %s: %w", s, err)
	}
	return nil
}

func unavailable(err error) bool {
	reply, said := errors.AsType[*textproto.Error](err)
	return said && reply.Code == ftp.StatusFileUnavailable
}

func (s ftpShelf) list(w *world) (names []string, err error) {
	err = s.use(w, func(c *ftp.ServerConn) error {
		listed, err := c.NameList("")
		for _, name := range listed {
			names = append(names, path.Base(name))
		}
		if unavailable(err) { // as some servers say of an empty folder
			return nil
		}
		return err
	})
	return names, err
}

func (s ftpShelf) fetch(w *world, name string) (data []byte, err error) {
	err = s.use(w, func(c *ftp.ServerConn) error {
		file, err := c.Retr(name)
		if unavailable(err) {
			return fmt.Errorf("%w: %w", errRefused, err)
		} else if err != nil {
			return err
		}
		data, err = io.ReadAll(file)
		return errors.Join(err, file.Close())
	})
	return data, err
}

// boundedConn gives each read a deadline, and all together a size limit.
type boundedConn struct {
	net.Conn
	patience time.Duration
	read     int
}

func (c *boundedConn) Read(p []byte) (int, error) {
	if c.read > maxFetched {
		return 0, fmt.Errorf("the server sends more than the limit of %d MiB", maxFetched>>20)
	}
	if err := c.SetReadDeadline(time.Now().Add(c.patience)); err != nil {
		return 0, err
	}
	n, err := c.Conn.Read(p)
	c.read += n
	return n, err
}
