package lex

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bifolium/bifolium/rdf"
)

// stopsIRI is 1 for each byte that production IRIREF does not take as it stands.
var stopsIRI = func() (stops [256]uint8) {
	for c := range ' ' + 1 {
		stops[c] = 1
	}
	for _, c := range "<>\"{}|^`\\" {
		stops[c] = 1
	}
	return stops
}()

// plainIRILength returns how many bytes of text can stand in an IRI. Most of a
// dump is IRIs, so it looks at eight bytes for each branch it takes.
func plainIRILength(text string) int {
	rest := text
	for len(rest) >= 8 && stopsIRI[rest[0]]|stopsIRI[rest[1]]|stopsIRI[rest[2]]|stopsIRI[rest[3]]|
		stopsIRI[rest[4]]|stopsIRI[rest[5]]|stopsIRI[rest[6]]|stopsIRI[rest[7]] == 0 {
		rest = rest[8:]
	}
	n := len(text) - len(rest)
	for n < len(text) && stopsIRI[text[n]] == 0 {
		n++
	}
	return n
}

// IRI reads an IRIREF, from its '<'. The result may be relative. Like the readers
// of strings, it passes over the rest of a faulty token, so that reading can go on.
func (s *Scanner) IRI() (string, error) {
	start := s.Pos + 1
	s.Pos = start + plainIRILength(s.Text[start:])
	if s.Peek() == '>' {
		s.Pos++
		return s.Text[start : s.Pos-1], nil
	}
	iri, err := s.escapedIRI(start)
	if err == nil {
		return iri, nil
	}
	if end := strings.IndexAny(s.Rest(), ">\r\n"); end >= 0 && s.Rest()[end] == '>' {
		s.Pos += end + 1
	}
	return "", err
}

// escapedIRI reads on from the first byte that an IRI does not take as it stands.
func (s *Scanner) escapedIRI(start int) (string, error) {
	iri := []byte(s.Text[start:s.Pos])
	for s.Peek() == '\\' {
		at := s.Pos
		r, err := s.codePoint()
		if err != nil {
			return "", err
		}
		if r < utf8.RuneSelf && stopsIRI[r] == 1 {
			return "", s.notInIRI(at, byte(r))
		}
		n := plainIRILength(s.Rest())
		iri = append(utf8.AppendRune(iri, r), s.Rest()[:n]...)
		s.Pos += n
	}
	switch c := s.Peek(); {
	case c == '>':
		s.Pos++
		return string(iri), nil
	case c == '\n' || c == '\r' || s.Rest() == "":
		return "", s.ErrorAt(start-1, "the IRI is not closed", "end it with '>'")
	case c == '<' && s.Pos == start:
		return "", s.ErrorAt(start-1, "a triple is not allowed here",
			"a triple term is written <<( s p o )>>, and only as an object")
	default:
		return "", s.notInIRI(s.Pos, c)
	}
}

func (s *Scanner) notInIRI(pos int, c byte) error {
	return s.ErrorAt(pos, fmt.Sprintf("an IRI cannot hold %q", c), fmt.Sprintf("write it as %%%02X", c))
}

// codePoint reads a UCHAR, from its backslash.
func (s *Scanner) codePoint() (rune, error) {
	rest, length := s.Rest(), 0
	switch {
	case strings.HasPrefix(rest, `\u`):
		length = 6
	case strings.HasPrefix(rest, `\U`):
		length = 10
	default:
		return 0, s.ErrorAt(s.Pos, "unknown escape", `write a backslash as \\ in a string, and as %5C in an IRI`)
	}
	value, err := strconv.ParseUint(rest[2:min(length, len(rest))], 16, 32)
	if err != nil || len(rest) < length {
		return 0, s.ErrorAt(s.Pos, fmt.Sprintf("%s must be followed by %d hexadecimal digits", rest[:2], length-2), "")
	}
	if value > utf8.MaxRune || !utf8.ValidRune(rune(value)) {
		return 0, s.ErrorAt(s.Pos, rest[:length]+" is not a character", `write a character beyond U+FFFF as one \U escape`)
	}
	s.Pos += length
	return rune(value), nil
}

// appendEscape reads an ECHAR or a UCHAR, from its backslash.
func (s *Scanner) appendEscape(text []byte) ([]byte, error) {
	if rest := s.Rest(); len(rest) > 1 {
		if i := strings.IndexByte(`tbnrf"'\`, rest[1]); i >= 0 {
			s.Pos += 2
			return append(text, "\t\b\n\r\f\"'\\"[i]), nil
		}
	}
	r, err := s.codePoint()
	if err != nil {
		s.Pos++
	}
	return utf8.AppendRune(text, r), err
}

// String reads a string that stays on one line, from its opening quote.
func (s *Scanner) String() (string, error) {
	opening, quote := s.Pos, s.Peek()
	s.Pos++
	var unescaped []byte
	var fault error
	for {
		rest, n := s.Rest(), 0
		for n < len(rest) && rest[n] != quote && rest[n] != '\\' && rest[n] != '\n' && rest[n] != '\r' {
			n++
		}
		s.Pos += n
		switch s.Peek() {
		case quote:
			s.Pos++
			if unescaped == nil {
				return rest[:n], nil
			}
			return string(append(unescaped, rest[:n]...)), fault
		case '\\':
			var err error
			unescaped, err = s.appendEscape(append(unescaped, rest[:n]...))
			if err != nil && s.Skip == nil {
				return "", err
			}
			fault = cmp.Or(fault, err)
		default:
			return "", s.ErrorAt(opening, "the string is not closed on its line", `close it, or write the line break as \n`)
		}
	}
}

// LongString reads a string in tripled quotes, from the first of them.
func (s *Scanner) LongString() (string, error) {
	opening, delimiter := *s, s.Rest()[:3]
	stops := delimiter[:1] + `\`
	s.Pos += len(delimiter)
	var text []byte
	var fault error
	for len(text) <= MaxLine {
		rest := s.Rest()
		n := strings.IndexAny(rest, stops)
		if n < 0 {
			text = append(text, rest...)
			more, err := s.Fill()
			if err != nil {
				return "", err
			}
			if !more {
				return "", opening.ErrorAt(opening.Pos, "the string is not closed", "end it with "+delimiter)
			}
			continue
		}
		text = append(text, rest[:n]...)
		s.Pos += n
		switch {
		case strings.HasPrefix(rest[n:], delimiter):
			s.Pos += len(delimiter)
			return string(text), fault
		case rest[n] == '\\':
			var err error
			text, err = s.appendEscape(text)
			if err != nil && s.Skip == nil {
				return "", err
			}
			fault = cmp.Or(fault, err)
		default:
			text = append(text, rest[n])
			s.Pos++
		}
	}
	return "", opening.ErrorAt(opening.Pos, fmt.Sprintf("the string is longer than %d MiB", MaxLine>>20), "see that it ends with "+delimiter)
}

// Tagged reads a LANG_DIR, from its '@', and returns a text with that language
// and base direction.
func (s *Scanner) Tagged(text string) (rdf.Term, error) {
	rest := s.Rest()[1:]
	n := languageLength(rest)
	language, direction := rest[:n], rdf.NoDirection
	if name, directed := strings.CutPrefix(rest[n:], "--"); directed && n > 0 {
		name = name[:languageLength(name)]
		direction = rdf.ParseDirection(name)
		if direction == rdf.NoDirection {
			return rdf.Term{}, s.ErrorAt(s.Pos+1+n, "this is not a base direction", "write --ltr or --rtl")
		}
		n += len("--") + len(name)
	}
	if n == 0 || n < len(rest) && (rest[n] == '-' || rest[n] == '_') {
		return rdf.Term{}, s.ErrorAt(s.Pos, "this is not a language tag", "a tag looks like @en or @en-US")
	}
	s.Pos += 1 + n
	return rdf.DirLangString(text, language, direction), nil
}

// Typed returns a literal whose datatype has just been read.
func (s *Scanner) Typed(text, datatype string) (rdf.Term, error) {
	if datatype == rdf.RDFDirLangString {
		return rdf.Term{}, s.ErrorAt(s.Pos-1, "rdf:dirLangString needs a language and a direction", `write "text"@ar--rtl`)
	}
	return rdf.Typed(text, datatype), nil
}

// Version reads the string of a version directive. Every version is read alike.
func (s *Scanner) Version() error {
	rest := s.Rest()
	if s.Peek() != '"' && s.Peek() != '\'' || strings.HasPrefix(rest, `"""`) || strings.HasPrefix(rest, "'''") {
		return s.Expected(`a version in quotes, such as "1.2"`)
	}
	_, err := s.String()
	return err
}

// Accept reads a sign, if that is next.
func (s *Scanner) Accept(sign string) bool {
	if !strings.HasPrefix(s.Rest(), sign) {
		return false
	}
	s.Pos += len(sign)
	return true
}

// IsLanguage reports whether tag can be written after an '@'.
func IsLanguage(tag string) bool { return tag != "" && languageLength(tag) == len(tag) }

func languageLength(text string) int {
	n := 0
	for n < len(text) && isLetter(text[n]) {
		n++
	}
	for n > 0 && n+1 < len(text) && text[n] == '-' && isAlphanumeric(text[n+1]) {
		for n++; n < len(text) && isAlphanumeric(text[n]); {
			n++
		}
	}
	return n
}

// BlankLabel reads a BLANK_NODE_LABEL, from its '_', and returns what follows
// the colon.
func (s *Scanner) BlankLabel() (string, error) {
	rest, ok := strings.CutPrefix(s.Rest(), "_:")
	n := labelLength(rest)
	if !ok || n == 0 {
		return "", s.Expected("a blank node such as _:b1")
	}
	s.Pos += len("_:") + n
	return rest[:n], nil
}

func isLetter(c byte) bool       { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isAlphanumeric(c byte) bool { return isLetter(c) || '0' <= c && c <= '9' }
