//go:build !unix

package cli

import (
	"io"
	"os"
)

func foregroundReader(terminal *os.File) io.Reader { return terminal }
