package normalise

import (
	_ "embed"
	"strings"
	"unicode"
	"unicode/utf8"
)

//go:embed data/abbreviations.txt
var abbreviationData string

var abbreviations = wordList(abbreviationData)

// TrimISBD removes the punctuation that ends an area or element of a catalogue
// entry. An initial, an abbreviation and an ellipsis keep their stops.
func TrimISBD(text string) string {
	text = strings.TrimRight(text, " /:;,=+")
	text = strings.TrimSuffix(text, " --")
	if rest, found := strings.CutSuffix(text, "."); found && !needsStop(rest) {
		text = strings.TrimRight(rest, " ")
	}
	// Brackets may open in one subfield and close in another.
	switch opens, closes := strings.Contains(text, "["), strings.Contains(text, "]"); {
	case opens && !closes:
		return strings.TrimSpace(strings.TrimPrefix(text, "["))
	case closes && !opens:
		return strings.TrimSpace(strings.TrimSuffix(text, "]"))
	}
	return text
}

func needsStop(text string) bool {
	stem := strings.TrimRightFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) })
	word := text[len(stem):]
	first, _ := utf8.DecodeRuneInString(word)
	initial := utf8.RuneCountInString(word) == 1 && (unicode.IsUpper(first) || unicode.IsLower(first)) && !strings.HasSuffix(stem, "'")
	return initial || strings.HasSuffix(stem, ".") || abbreviations()[strings.ToLower(word)] ||
		(word == "in" && strings.ContainsAny(stem[max(len(stem)-2, 0):], "0123456789"))
}
