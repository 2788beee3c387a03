package harness

import (
	"bytes"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/textfile"
)

// secrets are the texts that must not leave a run. A capture reads them from another goroutine.
type secrets struct {
	mu    sync.Mutex
	texts []string
}

// add takes text in, with the spellings that messages give it.
func (s *secrets) add(text string) {
	if text == "" {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	quoted := strconv.Quote(text)
	for _, form := range []string{text, quoted[1 : len(quoted)-1], url.QueryEscape(text), fmt.Sprintf("% X", text)} {
		if !slices.Contains(s.texts, form) {
			s.texts = append(s.texts, form)
		}
	}
}

// mask returns data with stars for each secret, byte for byte, so that lengths still hold.
func (s *secrets) mask(data []byte) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, text := range s.texts {
		data = bytes.ReplaceAll(data, []byte(text), bytes.Repeat([]byte("*"), len(text)))
	}
	return data
}

// clean makes text from a device or a user fit to show anywhere.
func (s *secrets) clean(text string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, secret := range s.texts {
		text = strings.ReplaceAll(text, secret, report.Hidden)
	}
	return textfile.Printable(text)
}
