package rms

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"regexp"
	"slices"
	"strings"

	fakes "github.com/roadworthy/roadworthy/fakes/rms"
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/rms"
)

var format = &decode.Format{
	Name:     "rms",
	Summary:  "an HTTP request or reply of the RMS interface",
	Settings: fakes.Interface.Specs(),
	Text:     true,
	New: func(v setting.Values, _ link.Medium) decode.Func {
		m := fakes.Interface.Options(v, "").Mapping
		return func(_ link.Direction, data []byte) ([]decode.Message, error) { return explain(m, data) }
	},
}

// explain shows no headers, as they hold the credentials.
func explain(m rms.Mapping, data []byte) (messages []decode.Message, err error) {
	add := func(summary string, body []byte) {
		message := decode.Message{Summary: summary}
		d, _ := rms.ParseDocument(body) // what is not JSON has no fields
		if inner := m.Unwrap(d); inner != nil {
			d = inner
		}
		record := m.Record(d)
		for _, field := range rms.Fields() {
			if value, has := record[field]; has {
				message.Add(string(field), "%.300s", value)
			}
		}
		messages = append(messages, message)
	}
	if bytes.HasPrefix(data, []byte("HTTP/")) {
		reply, err := rms.ParseReply(data, true)
		if err == nil {
			add(cmp.Or(reply.Refusal(), fmt.Sprint(reply.Status, " ", http.StatusText(reply.Status))), reply.Body)
		}
		return messages, err
	}
	for len(data) > 0 {
		request, n, err := rms.ParseRequest(data)
		if err != nil {
			return messages, err
		}
		add(request.Method+" "+request.Path, request.Body)
		data = data[n:]
	}
	return messages, nil
}

// classify takes only one plain GET for harmless. Nothing that is filed can be taken back.
func classify(_ *harness.Scenario, frame []byte) (harness.Impact, string) {
	request, n, err := rms.ParseRequest(frame)
	if err != nil || n < len(frame) {
		return harness.Disruptive, "sending what is not one whole HTTP request"
	}
	what := request.Method + " " + request.Path
	for name := range request.Header {
		if strings.Contains(strings.ToLower(name), "method") { // such as X-HTTP-Method-Override
			return harness.Disruptive, what
		}
	}
	if request.Method != http.MethodGet || len(request.Body) > 0 || bytes.ContainsRune(frame[:bytes.IndexByte(frame, '\n')], '?') {
		return harness.Disruptive, what
	}
	return harness.ReadOnly, what
}

// conceal keeps the credentials in the headers of a message out of the report, whoever's they are.
func conceal(s *harness.Scenario, message []byte) {
	const shortest = 4 // hiding less would garble all else
	for line := range bytes.Lines(message) {
		if !bytes.Equal(new(link.CredentialMask).Apply(line), line) {
			_, value, _ := bytes.Cut(line, []byte(":"))
			if value = bytes.TrimSpace(value); len(value) >= shortest {
				s.Conceal(string(value))
			}
		}
	}
}

func options(s *harness.Scenario, path string) rms.Options {
	o := fakes.Interface.Options(s.Settings(), path)
	s.Conceal(strings.TrimPrefix(o.Credentials.Authorization(), "Basic "))
	s.Conceal(o.Credentials.Password)
	return o
}

func labelledJSON(header http.Header) error {
	label := header.Get("Content-Type")
	if kind, _, _ := mime.ParseMediaType(label); kind != "application/json" && !strings.HasSuffix(kind, "+json") {
		return harness.Failf("the content type is not that of JSON").Want("application/json", fmt.Sprintf("%.80q", label))
	}
	return nil
}

func broke(err error) bool { return errors.Is(err, link.ErrBroken) }

const freeText = "the system chooses it"

var (
	replyAnatomy = anatomy(map[string]string{
		"status":  "one success or refusal is as good as the next",
		"Message": "the RMS chooses the words",
	})
	requestAnatomy = anatomy(map[string]string{
		"UDFCHAR08": freeText, "EQUIPMENTCODE": freeText, "UDFCHAR10": freeText, "NOTES": freeText, "SERVICEPROBLEMCODE": freeText,
		"PRIORITYCODE": "the next priority is legal too",
	})
	textValue = regexp.MustCompile(`"(\w+)":"((?:[^"\\]|\\.)+)"`)
)

func anatomy(free map[string]string) *harness.Anatomy {
	return &harness.Anatomy{Free: free, New: func(setting.Values, link.Medium) harness.Dissect { return dissect }}
}

func dissect(_, message []byte) ([]byte, []harness.Span, func([]byte) []byte) {
	first := harness.Span{Name: "method", Size: max(0, bytes.IndexByte(message, ' ')), Text: true}
	if bytes.HasPrefix(message, []byte("HTTP/1.1 ")) {
		first = harness.Span{Name: "status", At: len("HTTP/1.1 "), Size: 3, Text: true}
	}
	spans := []harness.Span{first}
	for _, m := range textValue.FindAllSubmatchIndex(message, -1) {
		spans = append(spans, harness.Span{Name: string(message[m[2]:m[3]]), At: m[4], Size: m[5] - m[4], Text: true})
	}
	return slices.Clone(message), spans, func(body []byte) []byte { return body }
}
