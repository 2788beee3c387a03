//go:build !unix

package link

import "errors"

func openPTY() (conn, string, error) {
	return nil, "", errors.New("this system has no pseudo-terminals; use a pair of virtual serial ports")
}
