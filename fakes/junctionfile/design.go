package junctionfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/roadworthy/roadworthy/reference/design"
	"github.com/roadworthy/roadworthy/reference/junction"
)

// IsDesign reports whether path is a regular file that starts as XML does.
func IsDesign(path string) bool {
	head, err := read(path, 4096)
	return err == nil && design.Sniff(head)
}

// ReadDesign returns the bytes of a file, up to just over what [design.Read] takes.
func ReadDesign(path string) ([]byte, error) { return read(path, design.MaxSize+1) }

func read(path string, limit int64) ([]byte, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() { // opening a pipe could block for ever
		return nil, fmt.Errorf("%s: not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}

// loadDesign refuses a design whose signals are not sound.
func loadDesign(path string) (*junction.Junction, error) {
	data, err := ReadDesign(path)
	if err != nil {
		return nil, err
	}
	d, findings, err := design.Read(path, data)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(findings, design.Finding.Unsafe) {
		if findings, err = d.Check(); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	const shown = 20
	var errs []error
	for _, f := range findings {
		if f.Unsafe() && len(errs) < shown {
			errs = append(errs, fmt.Errorf("%s:%w", path, f))
		}
	}
	if errs != nil {
		return nil, errors.Join(errs...)
	}
	j, err := d.Junction()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return j, nil
}
