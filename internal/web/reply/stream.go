package reply

import (
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
)

const (
	// heldBack is how much of an answer waits, so that an early failure gets a status
	// of its own and the rest goes out in large writes.
	heldBack = 128 << 10
	// leastZipped is the size below which gzip saves no packet.
	leastZipped = 1400
	// patience is how long a client may take over one write or read.
	patience = 30 * time.Second
)

// Stream sends what write writes, compressed if the client asks for that. If write
// fails before anything has gone out, its error is returned. If it fails later, the
// error is appended, which no format allows, and the connection is broken off.
func Stream(w http.ResponseWriter, r *http.Request, mediaType string, write func(io.Writer) error) error {
	quality, _ := weigh(r.Header.Get("Accept-Encoding"), "*", "gzip")
	s := &stream{w: w, mediaType: mediaType, mayZip: quality > 0}
	err := write(s)
	if err == nil {
		err = s.finish()
	}
	if err != nil && s.out != nil {
		s.abort(err)
	}
	return err
}

// HasBegun reports whether [Stream] has sent the headers.
func HasBegun(w http.ResponseWriter) bool { return w.Header().Get("Content-Type") != "" }

// Bytes sends a whole answer.
func Bytes(w http.ResponseWriter, r *http.Request, mediaType string, data []byte) error {
	return Stream(w, r, mediaType, func(to io.Writer) error {
		_, err := to.Write(data)
		return err
	})
}

type stream struct {
	w         http.ResponseWriter
	mediaType string
	mayZip    bool
	held      []byte
	out       io.Writer // nil until the headers are set
	zip       *gzip.Writer
	broken    bool // the client has stopped reading
}

func (s *stream) Write(data []byte) (int, error) {
	s.held = append(s.held, data...)
	if len(s.held) < heldBack {
		return len(data), nil
	}
	return len(data), s.flush()
}

func (s *stream) flush() error {
	if s.out == nil {
		s.begin()
	}
	_ = http.NewResponseController(s.w).SetWriteDeadline(time.Now().Add(patience)) // a test's writer has none
	_, err := s.out.Write(s.held)
	s.held, s.broken = s.held[:0], err != nil
	return err
}

func (s *stream) begin() {
	header := s.w.Header()
	if strings.HasPrefix(s.mediaType, "text/") {
		s.mediaType += "; charset=utf-8"
	}
	header.Set("Content-Type", s.mediaType)
	header.Add("Vary", "Accept-Encoding")
	switch s.out = s.w; {
	case s.mayZip && len(s.held) >= leastZipped:
		header.Set("Content-Encoding", "gzip")
		s.zip, _ = gzip.NewWriterLevel(s.w, gzip.BestSpeed) // the level is valid
		s.out = s.zip
	case len(s.held) < heldBack:
		header.Set("Content-Length", strconv.Itoa(len(s.held)))
	}
}

func (s *stream) finish() error {
	if err := s.flush(); err != nil || s.zip == nil {
		return err
	}
	return s.zip.Close()
}

// abort also spoils the text, because a proxy that speaks HTTP/1.0 cannot tell a
// broken connection from the end of an answer.
func (s *stream) abort(err error) {
	problem := ProblemOf(err)
	note(s.w, problem)
	if !s.broken {
		reason := strings.NewReplacer(`"`, "'", "\n", "; ").Replace(problem.Error())
		s.held = fmt.Appendf(s.held, "\n\"ERROR: this answer is incomplete: %s\n", reason)
		if s.flush() == nil && s.zip != nil {
			_ = s.zip.Flush()
		}
		_ = http.NewResponseController(s.w).Flush()
	}
	panic(http.ErrAbortHandler)
}

// ExpectBody keeps a body that never arrives from holding its connection open, even
// if no route reads it.
func ExpectBody(w http.ResponseWriter) {
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(patience))
}

// LimitBody makes a request's body fail once it has given more than limit bytes, or
// has been silent for too long.
func LimitBody(w http.ResponseWriter, r *http.Request, limit int64) {
	r.Body = &impatientBody{http.MaxBytesReader(w, r.Body, limit), w}
}

type impatientBody struct {
	io.ReadCloser
	w http.ResponseWriter
}

func (b *impatientBody) Read(into []byte) (int, error) {
	ExpectBody(b.w)
	n, err := b.ReadCloser.Read(into)
	if err == io.EOF {
		// A deadline left in force would cancel the request while it is worked on.
		_ = http.NewResponseController(b.w).SetReadDeadline(time.Time{})
	}
	return n, err
}
