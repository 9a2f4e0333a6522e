// Package normalise turns values as cataloguers write them into their standard
// forms, one kind of value to a file. Dates have a package of their own.
//
// Nothing here guesses: a function that is not sure reports failure, and its
// caller keeps the value as supplied.
package normalise

import (
	"encoding/binary"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Text composes characters (NFC), removes control characters other than tabs and
// line breaks, and trims spaces.
func Text(text string) string {
	if !isPrintableASCII(text) {
		text = tidy(text)
	}
	return strings.TrimSpace(text)
}

// isPrintableASCII looks at eight bytes at a time. A byte below a space gains its top bit when a space
// is subtracted, and one above a tilde has it after 1 is added, or had it already.
func isPrintableASCII(text string) bool {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64([]byte(text[:8]))
		if (word|(word-' '*ones)|(word+ones))&tops != 0 {
			return false
		}
	}
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

func tidy(text string) string {
	// Up to the combining accents, no character changes in NFC or joins with another.
	const firstCombining = 0x300
	mayCombine := false
	for _, r := range text {
		if r >= ' ' && r <= '~' {
			continue
		}
		if r == utf8.RuneError || printable(r) != r {
			return norm.NFC.String(strings.Map(printable, strings.ReplaceAll(text, "\r\n", "\n")))
		}
		mayCombine = mayCombine || r >= firstCombining
	}
	if mayCombine {
		return norm.NFC.String(text)
	}
	return text
}

func printable(r rune) rune {
	switch {
	case r == '\r' || r == '\v' || r == '\f':
		return '\n'
	case r == '\n' || r == '\t':
		return r
	case unicode.IsControl(r) || r == '\uFEFF' || r == '\uFFFE' || r == '\uFFFF':
		return -1
	}
	return r
}

// Label makes each run of white space one space, so that headings that differ
// only there are one heading.
func Label(text string) string {
	for i := range len(text) {
		// 0xC2, 0xE2 and 0xE3 begin the spaces beyond ASCII.
		if c := text[i]; c < ' ' || c == 0xC2 || c == 0xE2 || c == 0xE3 || (c == ' ' && i > 0 && text[i-1] == ' ') {
			return strings.Join(strings.Fields(text), " ")
		}
	}
	return text
}

// words reduces text to its words, in small letters, with one space between.
func words(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(width.Fold.String(text)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), " ")
}

// wordList returns a function that gives the set of an embedded file's lines.
func wordList(data string) func() map[string]bool {
	return sync.OnceValue(func() map[string]bool {
		set := map[string]bool{}
		for line := range strings.Lines(data) {
			if !strings.HasPrefix(line, "#") {
				set[strings.TrimSpace(line)] = true
			}
		}
		return set
	})
}
