package function

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// keywords reports whether a literal holds every word of a search, in any order
// and whatever their case and accents. A word that ends in * is a beginning.
func keywords(_ *call, args []*Value) *Value {
	if !args[0].Term.IsLiteral() || !args[1].isString() {
		return nil
	}
	text := fold(args[0].text())
	for _, word := range searchWords(args[1].text()) {
		if !hasWord(text, word) {
			return falseValue
		}
	}
	return trueValue
}

func isWordPart(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) }

func searchWords(search string) []string {
	return strings.FieldsFunc(strings.ReplaceAll(fold(search), "*", "* "), func(r rune) bool { return !isWordPart(r) && r != '*' })
}

func hasWord(text, word string) bool {
	stem, open := strings.CutSuffix(word, "*")
	if slices.ContainsFunc([]rune(stem), isUnspaced) {
		return strings.Contains(text, stem)
	}
	for candidate := range strings.FieldsFuncSeq(text, func(r rune) bool { return !isWordPart(r) || isUnspaced(r) }) {
		if candidate == stem || open && strings.HasPrefix(candidate, stem) {
			return true
		}
	}
	return false
}

// isUnspaced tells the scripts that put no spaces between words.
func isUnspaced(r rune) bool {
	return r >= 0xE00 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer)
}

// plainLetters respells the letters that Unicode does not decompose, and drops
// the primes and half rings of library romanisation.
var plainLetters = strings.NewReplacer(
	"ø", "o", "ł", "l", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th",
	"ʹ", "", "ʺ", "", "ʻ", "", "ʼ", "",
)

// fold removes the differences of case and accent.
func fold(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	return plainLetters.Replace(strings.Map(func(r rune) rune {
		// The marks of Indic and South-East Asian scripts are vowels, not accents.
		if unicode.Is(unicode.Mn, r) && (r < 0x900 || r >= 0x1AB0) {
			return -1
		}
		return r
	}, cases.Fold().String(norm.NFKD.String(text))))
}
