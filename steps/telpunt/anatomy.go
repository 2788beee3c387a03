package telpunt

import (
	"bytes"
	"slices"
	"strings"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/telpunt"
)

var (
	replyAnatomy   = anatomy(map[string]string{"status": "the vendor chooses the words"})
	requestAnatomy = anatomy(map[string]string{"time": "a second off is within the setting clock-skew"})
)

func anatomy(free map[string]string) *harness.Anatomy {
	return &harness.Anatomy{Free: free, New: func(setting.Values, link.Medium) harness.Dissect { return dissect }}
}

func dissect(_, message []byte) ([]byte, []harness.Span, func([]byte) []byte) {
	body := slices.Clone(message[:max(0, bytes.LastIndexByte(message, ','))])
	fields := strings.Split(string(body), ",")
	var spans []harness.Span
	at := 0
	for i, field := range fields {
		spans = append(spans, harness.Span{Name: fieldName(fields, i), At: at, Size: len(field), Text: true})
		at += len(field) + 1
	}
	return body, spans, func(body []byte) []byte { return telpunt.Seal(string(body)) }
}

func fieldName(fields []string, i int) string {
	const data = 3
	if i < data {
		return []string{"version", "id", "sequence number"}[i]
	}
	switch command := telpunt.Command(fields[data]); {
	case i == data && (isCommand(command) || len(fields) == data+1):
		return string(command)
	case command == telpunt.Poll:
		return "time"
	case command == telpunt.Close:
		return []string{"begin of a period", "end of a period"}[i%2]
	case i == len(fields)-1:
		return "status"
	}
	return []string{"cars out", "cars in"}[i%2]
}
