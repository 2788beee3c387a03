package telpunt

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/decode"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/telpunt"
)

var format = &decode.Format{
	Name: "telpunt", Summary: "telpunt requests and replies, one to a line", Text: true,
	New: func(setting.Values, link.Medium) decode.Func { return decodeLines },
}

func decodeLines(_ link.Direction, data []byte) ([]decode.Message, error) {
	var messages []decode.Message
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if line = bytes.TrimSpace(line); len(line) == 0 {
			continue
		}
		m, err := decodeMessage(line)
		if err != nil {
			return messages, fmt.Errorf("line %d: %w", number, err)
		}
		messages = append(messages, m)
	}
	return messages, nil
}

func decodeMessage(data []byte) (m decode.Message, err error) {
	header := func(summary string, h telpunt.Header) {
		m.Summary = summary
		m.Add("id", "%s", h.ID)
		m.Add("sequence", "%d", h.Sequence)
	}
	request, err := telpunt.ParseRequest(data)
	if isCommand(request.Command) {
		header("request: "+string(request.Command), request.Header)
		switch request.Command {
		case telpunt.Poll:
			m.Add("time", "%s", request.Time.Format(time.RFC3339))
		case telpunt.Close:
			m.Add("periods", "%s", request.Periods)
		case telpunt.Reset:
		}
		return m, err
	}
	reply, err := telpunt.ParseReply(data)
	if reply.Ack {
		header("reply: ACK", reply.Header)
		return m, err
	}
	header("reply: counts", reply.Header)
	for i, p := range reply.Counts {
		m.Add(fmt.Sprintf("gate %d in", i+1), "%s", p.In)
		m.Add(fmt.Sprintf("gate %d out", i+1), "%s", p.Out)
	}
	m.Add("status", "%s", reply.Status)
	return m, err
}

func isCommand(c telpunt.Command) bool {
	return c == telpunt.Poll || c == telpunt.Reset || c == telpunt.Close
}

// pollSlack is how far the time in a poll may be off before it counts as setting the clock.
const pollSlack = time.Minute

// classifyRequest goes by the fields alone, since a faulty telpunt may not check the rest.
func classifyRequest(s *harness.Scenario, datagram []byte) (harness.Impact, string) {
	const pollFields = 6
	fields := strings.Split(string(datagram), ",")
	upper := strings.ToUpper(string(datagram))
	if len(fields) != pollFields || fields[3] != string(telpunt.Poll) || strings.Contains(upper, "RESET,") || strings.Contains(upper, "CLOSE,") {
		return harness.Disruptive, fmt.Sprintf("sending %.60q", datagram)
	}
	seconds, err := strconv.ParseInt(fields[4], 10, 48)
	if err != nil || time.Unix(seconds, 0).Sub(s.Now()).Abs() > pollSlack {
		return harness.Disruptive, "a poll with a wrong time, by which a telpunt may move its barriers,"
	}
	return harness.ReadOnly, "a poll"
}

// blame turns a damaged message into a failure of the requirement that ids gives for the part.
func blame(err error, what string, ids map[telpunt.Part]string) error {
	wrong, damaged := errors.AsType[*telpunt.FormatError](err)
	if !damaged {
		return err
	}
	return harness.Failf("%s has a wrong %s", what, wrong.Part).
		Want(wrong.Expected, fmt.Sprintf("%s at byte %d", wrong.Actual, wrong.Offset)).Under(ids[wrong.Part])
}

// damage returns message with one part wrong. Unless that is the checksum, the checksum is right.
func damage(message []byte, part string) []byte {
	fields := strings.Split(string(message), ",")
	fields = fields[:len(fields)-1]
	switch part {
	case "version":
		fields[0] = "9"
	case "id":
		fields[1] += "9"
	case "sequence number":
		n, _ := strconv.Atoi(fields[2]) // we wrote it
		fields[2] = strconv.Itoa((n + 500) % 1000)
	default:
		body := strings.Join(fields, ",") + ","
		return fmt.Appendf(nil, "%s0x%02X", body, telpunt.LRC([]byte(body))^0x21)
	}
	return telpunt.Seal(fields...)
}

// lowerFooter returns message with its checksum in lower case, and whether that changes it.
func lowerFooter(message []byte) ([]byte, bool) {
	at := len(message) - 2
	lowered := slices.Concat(message[:at], bytes.ToLower(message[at:]))
	return lowered, !bytes.Equal(lowered, message)
}
