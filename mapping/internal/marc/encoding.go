package marc

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// The names of MARC's own encodings.
const (
	nameMARC8 = "MARC-8"
	nameUTF8  = "UTF-8"
)

// text is how one record's bytes are to be decoded.
type text struct {
	name   string
	decode func([]byte) string
}

func marc8Text() text { return text{nameMARC8, new(marc8).decode} }

func utf8Text() text {
	return text{nameUTF8, func(data []byte) string { return strings.ToValidUTF8(string(data), "\uFFFD") }}
}

func codePage(name string, page encoding.Encoding) text {
	return text{name, func(data []byte) string {
		decoded, _ := page.NewDecoder().Bytes(data) // Decoders replace what they cannot read.
		return string(decoded)
	}}
}

func namedText(name string) (text, error) {
	if strings.EqualFold(name, nameMARC8) {
		return marc8Text(), nil
	}
	page, err := charset.Named(name)
	return codePage(name, page), err
}

// detectText decides a record's encoding from its bytes, since leader/09 is so
// often wrong, and reports where the two differ.
func detectText(data []byte) (text, []record.Problem) {
	declared := marc8Text()
	if data[9] == 'a' {
		declared = utf8Text()
	}
	if isPlain(data) {
		return declared, nil
	}
	found := likeliestText(data, declared)
	if found.name == declared.name {
		return found, nil
	}
	return found, []record.Problem{{
		Rule: "marc-encoding", Message: "The leader gives the wrong encoding, " +
			"so the encoding was worked out from the record's text.",
		Value:  found.name,
		Advice: "The leader says " + declared.name + ". If the text looks wrong, choose the encoding.",
	}}
}

func likeliestText(data []byte, declared text) text {
	sequences, strays := 0, 0
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if rest = rest[size:]; size > 1 {
			sequences++
		} else if r == utf8.RuneError {
			strays++
		}
	}
	switch {
	case sequences > 0 && (strays == 0 || (sequences > strays && declared.name == nameUTF8)):
		return utf8Text()
	case bytes.IndexByte(data, escape) >= 0:
		return marc8Text()
	case charset.IsNonWestern(data):
		return codePage("Windows-1251", charmap.Windows1251)
	}
	trial := &marc8{}
	if trial.decode(data); trial.faults*4 > strays {
		return codePage("Windows-1252", charmap.Windows1252)
	}
	return marc8Text()
}

// Text gives a subfield one spelling, whichever encoding it came in: ligatures and
// double tildes as one mark, not two halves, and no marks around an initial article.
func Text(text string) string {
	// Alma and Aleph put double angle brackets around an article that is not filed on.
	if before, rest, found := strings.Cut(text, "<<"); found && strings.Contains(rest, ">>") {
		text = before + strings.Replace(rest, ">>", "", 1)
	}
	if !strings.ContainsAny(text, "\uFE20\uFE21\uFE22\uFE23\u0098\u009C") {
		return text
	}
	return strings.Map(func(r rune) rune {
		switch r {
		case '\uFE20':
			return '\u0361'
		case '\uFE22':
			return '\u0360'
		case '\uFE21', '\uFE23', '\u0098', '\u009C':
			return -1
		}
		return r
	}, text)
}
