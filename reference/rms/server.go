package rms

import (
	"cmp"
	"crypto/subtle"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
)

const (
	firstCode = 10001
	// maxStored bounds the bytes that a server keeps. Past it, it takes nothing more.
	maxStored = 64 << 20
)

// A Server is an RMS. Its zero value is ready, takes anybody, and may be used by several goroutines.
type Server struct {
	Mapping Mapping
	// Credentials are demanded if they have a user.
	Credentials Credentials
	// UniqueIDs makes it refuse a fault whose id it already has.
	UniqueIDs bool

	mu      sync.Mutex
	records [][]byte       // in JSON, by code
	paths   map[string]int // the index of each, by its unescaped path
	faults  map[string]int // and by its fault id
	stored  int
}

// Refuse returns a reply with an error message.
func Refuse(status int, format string, args ...any) Reply {
	return jsonReply(status, Document{alertsKey: []any{Document{"Message": fmt.Sprintf(format, args...)}}}.Marshal())
}

func jsonReply(status int, body []byte) Reply {
	return Reply{Status: status, Header: http.Header{"Content-Type": {"application/json"}}, Body: body}
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	reply := Refuse(http.StatusBadRequest, "the body is cut off, or over %d KiB", MaxMessage>>10)
	if body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, MaxMessage)); err == nil {
		reply = s.Answer(Request{Method: r.Method, Path: r.URL.EscapedPath(), Header: r.Header, Body: body})
	}
	maps.Copy(w.Header(), reply.Header)
	w.WriteHeader(reply.Status)
	_, _ = w.Write(reply.Body) // a client that has gone needs no answer
}

func unescaped(path string) string {
	plain, _ := url.PathUnescape(strings.TrimSuffix(path, "/")) // a bad one names nothing
	return plain
}

// Answer carries out one request. A record is put to the collection, or to its own path.
func (s *Server) Answer(r Request) Reply {
	if want := s.Credentials.Authorization(); want != "" && subtle.ConstantTimeCompare([]byte(want), []byte(r.Header.Get("Authorization"))) != 1 {
		reply := Refuse(http.StatusUnauthorized, "the user or the password is wrong")
		reply.Header.Set("WWW-Authenticate", `Basic realm="RMS"`)
		return reply
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	index, isItem := s.paths[unescaped(r.Path)]
	isCollection := unescaped(r.Path) == unescaped(s.Mapping.Collection())
	switch {
	case isCollection && r.Method == http.MethodPost, (isCollection || isItem) && r.Method == http.MethodPut:
		return s.store(r, isItem)
	case isItem && r.Method == http.MethodGet:
		return jsonReply(http.StatusOK, s.Mapping.Wrap(s.document(index)))
	case isCollection || isItem:
		reply := Refuse(http.StatusMethodNotAllowed, "POST or PUT a record to %s, or GET %s", s.Mapping.Collection(), s.Mapping.ItemPath("CODE", "O1"))
		reply.Header.Set("Allow", map[bool]string{true: "POST, PUT", false: "GET, PUT"}[isCollection])
		return reply
	}
	return Refuse(http.StatusNotFound, "there is no such record; records are at %s", s.Mapping.ItemPath("CODE", "O1"))
}

func (s *Server) document(index int) Document {
	d, _ := ParseDocument(s.records[index]) // it was written here
	return d
}

func (s *Server) store(r Request, atItem bool) Reply {
	d, err := ParseDocument(r.Body)
	if err != nil {
		return Refuse(http.StatusBadRequest, "the body: %v", err)
	}
	record, isNew := s.Mapping.Record(d), r.Method == http.MethodPost
	if err := join(record.Problems(isNew)); err != nil {
		return Refuse(http.StatusBadRequest, "%v", err)
	}
	path := unescaped(s.Mapping.ItemPath(strings.TrimSpace(record[Code]), record.organization()))
	index, known := s.paths[path]
	if isNew {
		index = len(s.records)
	}
	switch other, taken := s.faults[record[FaultID]]; {
	case !isNew && (!known || atItem && path != unescaped(r.Path)):
		return Refuse(http.StatusNotFound, "there is no record %s here", record[Code])
	case s.UniqueIDs && taken && other != index:
		reply := Refuse(http.StatusConflict, "that fault already is record %d", firstCode+other)
		body, _ := ParseDocument(s.Mapping.Wrap(s.document(other)))
		alerts, _ := ParseDocument(reply.Body)
		maps.Copy(body, alerts)
		reply.Body = body.Marshal()
		return reply
	case s.stored > maxStored:
		return Refuse(http.StatusInsufficientStorage, "the server is full")
	}
	s.keep(index, d)
	return jsonReply(http.StatusOK, s.Mapping.Wrap(d))
}

// keep stores d at an index, which is the next one for a new record.
func (s *Server) keep(index int, d Document) {
	if s.paths == nil {
		s.paths, s.faults = map[string]int{}, map[string]int{}
	}
	if index == len(s.records) {
		s.Mapping.Write(d, Record{Code: strconv.Itoa(firstCode + index)})
		s.records = append(s.records, nil)
	} else {
		delete(s.faults, s.Mapping.Record(s.document(index))[FaultID])
	}
	record, data := s.Mapping.Record(d), d.Marshal()
	s.stored += len(data) - len(s.records[index])
	s.records[index], s.faults[record[FaultID]] = data, index
	s.paths[unescaped(s.Mapping.ItemPath(strconv.Itoa(firstCode+index), record.organization()))] = index
}

// Len returns how many records there are.
func (s *Server) Len() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.records)
}

// Records returns the records, oldest first, without the first skip of them.
func (s *Server) Records(skip int) (records []Record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for index := max(skip, 0); index < len(s.records); index++ {
		records = append(records, s.Mapping.Record(s.document(index)))
	}
	return records
}

func join(problems []Problem) (err error) {
	for _, p := range problems {
		if err != nil {
			err = fmt.Errorf("%w; %w", err, p)
		}
		err = cmp.Or(err, error(p))
	}
	return err
}
