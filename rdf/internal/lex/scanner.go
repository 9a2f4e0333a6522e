package lex

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bifolium/bifolium/rdf"
)

const (
	// MaxLine is the greatest length in bytes of a line, or of a string that
	// runs over several.
	MaxLine = 64 << 20

	// MaxTripleDepth bounds the nesting of triple terms.
	MaxTripleDepth = 100

	firstChunk = 4 << 10
	usualChunk = 256 << 10
)

// Scanner moves through a text, some whole lines at a time. Since only a long
// string may hold a line end, no other token is ever cut in two.
type Scanner struct {
	// Text is the lines at hand, and Pos the first byte of it not yet read.
	Text string
	Pos  int
	// Skip, if it is set, makes reading lenient: it is told of each faulty
	// statement, and the parser goes on with the next.
	Skip func(*rdf.SyntaxError)

	input       io.Reader
	pending     []byte // read from the input, but not yet in Text
	ended       bool
	linesBefore int
	// counted is how far into Text the line ends are counted, and lines their number.
	counted, lines int
	// unchecked is where the statement's part of Text begins, if Text is not all
	// UTF-8, and else -1. misencoded is a fault in its earlier lines.
	unchecked  int
	misencoded error
}

// NewScanner returns a scanner with no text at hand; see [Scanner.Fill].
func NewScanner(input io.Reader) *Scanner {
	return &Scanner{input: input, pending: make([]byte, 0, firstChunk), unchecked: -1}
}

// Peek returns the byte at Pos, or 0 at the end of the text at hand.
func (s *Scanner) Peek() byte {
	if s.Pos < len(s.Text) {
		return s.Text[s.Pos]
	}
	return 0
}

// Rest returns what is unread of the text at hand.
func (s *Scanner) Rest() string { return s.Text[s.Pos:] }

// Fill replaces the text at hand with the next lines. At the end of the input
// it reports false and leaves the text, so that an error can still quote it.
func (s *Scanner) Fill() (bool, error) {
	end, err := s.readLines()
	if end == 0 || err != nil {
		return false, err
	}
	first := s.Text == ""
	s.misencoded = s.checkEncoding(len(s.Text))
	s.counted, s.lines, s.unchecked = 0, 0, -1
	s.linesBefore += countLines(s.Text)
	s.Text, s.Pos = string(s.pending[:end]), 0
	s.pending = s.pending[:copy(s.pending, s.pending[end:])]
	if first {
		s.Text = strings.TrimPrefix(s.Text, "\uFEFF")
	}
	if utf8.ValidString(s.Text) {
		return true, nil
	}
	s.unchecked = 0
	if s.Skip == nil {
		return false, s.checkEncoding(len(s.Text))
	}
	return true, nil
}

// Line returns the number of the line that Pos is on.
func (s *Scanner) Line() int { return s.lineAt(s.lineStart(s.Pos)) }

func (s *Scanner) lineStart(pos int) int { return strings.LastIndexAny(s.Text[:pos], "\r\n") + 1 }

// lineAt returns the number of the line that begins at a position. It counts
// from the last line asked for, so that asking for every line takes linear time.
func (s *Scanner) lineAt(start int) int {
	if start < s.counted {
		s.lines -= countLines(s.Text[start:s.counted])
	} else {
		s.lines += countLines(s.Text[s.counted:start])
	}
	s.counted = start
	return s.linesBefore + s.lines + 1
}

// readLines reads until pending holds a line end, and returns the length of the
// whole lines in it.
func (s *Scanner) readLines() (int, error) {
	if size := cap(s.pending); size < usualChunk && s.Text != "" && !s.ended {
		s.pending = slices.Grow(s.pending, 2*size)
	}
	for searched := 0; !s.ended; {
		if len(s.pending) > MaxLine {
			return 0, &rdf.SyntaxError{
				Line: s.linesBefore + countLines(s.Text) + 1, Column: 1,
				Message: fmt.Sprintf("the line is longer than %d MiB", MaxLine>>20),
				Hint:    "put each statement on a line of its own",
			}
		}
		if len(s.pending) == cap(s.pending) {
			s.pending = slices.Grow(s.pending, min(len(s.pending), MaxLine+1-len(s.pending)))
		}
		n, err := s.input.Read(s.pending[len(s.pending):cap(s.pending)])
		s.pending = s.pending[:len(s.pending)+n]
		if s.ended = errors.Is(err, io.EOF); err != nil && !s.ended {
			return 0, err
		}
		if end := afterLastLine(s.pending[searched:]); end > 0 && !s.ended {
			return searched + end, nil
		}
		searched = max(0, len(s.pending)-1)
	}
	return len(s.pending), nil
}

// afterLastLine does not take a final CR for a line end: its LF may follow.
func afterLastLine(text []byte) int {
	if i := bytes.LastIndexByte(text, '\n'); i >= 0 || len(text) == 0 {
		return i + 1
	}
	return bytes.LastIndexByte(text[:len(text)-1], '\r') + 1
}

func countLines(text string) int {
	lines := strings.Count(text, "\n")
	if returns := strings.Count(text, "\r"); returns > 0 {
		lines += returns - strings.Count(text, "\r\n")
	}
	return lines
}

// SkipComment moves from a '#' to the end of its line.
func (s *Scanner) SkipComment() {
	if i := strings.IndexAny(s.Rest(), "\r\n"); i >= 0 {
		s.Pos += i
	} else {
		s.Pos = len(s.Text)
	}
}

// ErrorAt returns an error about a position in the text at hand.
func (s *Scanner) ErrorAt(pos int, message, hint string) *rdf.SyntaxError {
	if pos == len(s.Text) {
		pos = len(strings.TrimRight(s.Text, " \t\r\n"))
	}
	start := s.lineStart(pos)
	line := s.Text[start:]
	if end := strings.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	return &rdf.SyntaxError{
		Line:    s.lineAt(start),
		Column:  utf8.RuneCountInString(s.Text[start:pos]) + 1,
		Message: message,
		Source:  line,
		Hint:    hint,
	}
}

// Expected returns an error that sets what should be at Pos beside what is.
func (s *Scanner) Expected(what string) *rdf.SyntaxError {
	found, hint := "the end of the file", ""
	rest := s.Rest()
	switch r, _ := utf8.DecodeRuneInString(rest); {
	case rest == "":
	case r == '\n' || r == '\r':
		found = "the end of the line"
	default:
		if end := strings.IndexAny(rest[1:], " \t\r\n"); end >= 0 {
			rest = rest[:end+1]
		}
		found = fmt.Sprintf("%.24q", rest)
		if strings.ContainsRune("“”‘’„«»", r) {
			hint = `the quotation marks are curly, as a word processor makes them; use straight ones (")`
		}
	}
	return s.ErrorAt(s.Pos, "expected "+what+", found "+found, hint)
}

// BeginStatement marks the place from which [Scanner.EncodingError] looks.
func (s *Scanner) BeginStatement() {
	s.misencoded = nil
	if s.unchecked >= 0 {
		s.unchecked = s.Pos
	}
}

// EncodingError returns the fault of a statement that is not UTF-8. A scanner
// that is not lenient has refused such text already.
func (s *Scanner) EncodingError() error { return s.checkEncoding(s.Pos) }

func (s *Scanner) checkEncoding(end int) error {
	if s.unchecked < 0 || s.misencoded != nil {
		return s.misencoded
	}
	for pos := s.unchecked; pos < end; {
		r, size := utf8.DecodeRuneInString(s.Text[pos:])
		if r == utf8.RuneError && size == 1 {
			return s.ErrorAt(pos, fmt.Sprintf("byte 0x%02X is not UTF-8", s.Text[pos]), "save the file as UTF-8")
		}
		pos += size
	}
	return nil
}
