package dvi35

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/roadworthy/roadworthy/harness/textfile"
	"github.com/roadworthy/roadworthy/reference/dvi35"
)

func loadINI(path string) (*dvi35.Config, error) {
	text, err := textfile.Read(path)
	if err != nil {
		var ok bool
		if text, ok = inAnyCodePage(path); !ok {
			return nil, err
		}
	}
	config, err := dvi35.ParseINI(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &config, nil
}

// inAnyCodePage reads a file of which only the ASCII matters.
func inAnyCodePage(path string) (string, bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > textfile.MaxSize {
		return "", false
	}
	file, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, textfile.MaxSize))
	if err != nil {
		return "", false
	}
	text, err := textfile.Decode(path, bytes.ToValidUTF8(data, []byte("\uFFFD")))
	return text, err == nil
}
