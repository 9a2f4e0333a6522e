package xsd

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"
	"unicode"
)

// maxRegexpBytes bounds a regular expression, and with it how deep it nests.
const maxRegexpBytes = 64 << 10

// TranslateRegexp rewrites a regular expression of XPath (Functions and
// Operators §5.6.1), with any of the flags s, m, i, x and q, in the syntax of
// package regexp. That package has no back-references: they come out as \k<n>,
// which it refuses. It is also left to refuse unbalanced brackets and the like.
func TranslateRegexp(pattern, flags string) (string, error) {
	if len(pattern) > maxRegexpBytes {
		return "", fmt.Errorf("it is longer than %d KiB", maxRegexpBytes>>10)
	}
	if unknown := strings.Trim(flags, "smixq"); unknown != "" {
		return "", fmt.Errorf("%.1q is not one of the flags s, m, i, x and q", unknown)
	}
	prefix := ""
	if strings.Contains(flags, "i") {
		prefix = "(?i)"
	}
	if strings.Contains(flags, "q") {
		return prefix + regexp.QuoteMeta(pattern), nil
	}
	t := translator{rest: []rune(pattern), flags: flags}
	var out strings.Builder
	for len(t.rest) > 0 && t.err == nil {
		out.WriteString(t.piece())
	}
	return prefix + out.String(), t.err
}

type translator struct {
	rest   []rune
	flags  string
	groups int
	err    error
}

func (t *translator) next() rune {
	if len(t.rest) == 0 {
		t.err = errors.New("it ends inside an escape or a class in square brackets")
		return 0
	}
	r := t.rest[0]
	t.rest = t.rest[1:]
	return r
}

func (t *translator) at(text string) bool {
	return len(t.rest) >= len(text) && string(t.rest[:len(text)]) == text
}

func (t *translator) accept(text string) bool {
	found := t.at(text)
	if found {
		t.rest = t.rest[len(text):]
	}
	return found
}

func (t *translator) byFlag(flag, with, without string) string {
	if strings.Contains(t.flags, flag) {
		return with
	}
	return without
}

func (t *translator) piece() string {
	switch r := t.next(); r {
	case ' ', '\t', '\n', '\r':
		return t.byFlag("x", "", string(r))
	case '.':
		return t.byFlag("s", `(?s:.)`, `[^\n\r]`)
	case '^':
		return t.byFlag("m", `(?m:^)`, `\A`)
	case '$':
		return t.byFlag("m", `(?m:$)`, `\z`)
	case '[':
		return t.class()
	case '(':
		if !t.at("?") {
			t.groups++
		}
		return "("
	case '\\':
		return t.escapeOutsideClass()
	default:
		return string(r)
	}
}

func (t *translator) escapeOutsideClass() string {
	switch r := t.next(); {
	case strings.ContainsRune("bBAz", r):
		// XPath lacks these boundaries, but queries written for other engines have them.
		return `\` + string(r)
	case '1' <= r && r <= '9':
		group := int(r - '0')
		for len(t.rest) > 0 && '0' <= t.rest[0] && t.rest[0] <= '9' && group*10+int(t.rest[0]-'0') <= t.groups {
			group = group*10 + int(t.next()-'0')
		}
		return fmt.Sprintf(`\k<%d>`, group)
	default:
		return "[" + t.escape(r) + "]"
	}
}

// escape returns what an escape stands for, as the inside of a class.
func (t *translator) escape(r rune) string {
	switch r {
	case 'n', 'r', 't':
		return `\` + string(r)
	case 'd':
		return `\p{Nd}`
	case 'D':
		return `\P{Nd}`
	case 'w':
		return `\p{L}\p{M}\p{N}\p{S}`
	case 'W':
		return `\p{P}\p{Z}\p{C}`
	case 's':
		return ` \t\n\r`
	case 'i':
		return ":" + nameStart
	case 'c':
		return ":" + namePart
	case 'S', 'I', 'C':
		return t.spelledOut("[^" + t.escape(unicode.ToLower(r)) + "]")
	case 'p', 'P':
		return t.property(r == 'P')
	case 'x', 'u':
		return t.codePoint(r)
	}
	if t.err == nil && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
		t.err = fmt.Errorf(`\%c is not an escape`, r)
	}
	return fmt.Sprintf(`\x{%X}`, r)
}

// braced reads a text in braces, if there is one.
func (t *translator) braced() string {
	var text []rune
	if t.accept("{") {
		for !t.accept("}") && t.err == nil {
			text = append(text, t.next())
		}
	}
	return string(text)
}

// codePoint reads the rest of \xHH, \x{H...} or \uHHHH. XPath lacks them, as it has
// XML's character references.
func (t *translator) codePoint(letter rune) string {
	width := 2
	if letter == 'u' {
		width = 4
	}
	digits := t.braced()
	if digits == "" && len(t.rest) >= width {
		digits, t.rest = string(t.rest[:width]), t.rest[width:]
	}
	code, err := strconv.ParseUint(digits, 16, 32)
	if t.err == nil && (err != nil || code > unicode.MaxRune) {
		t.err = fmt.Errorf(`\%c must be followed by a character's number, in %d hexadecimal digits`, letter, width)
	}
	return fmt.Sprintf(`\x{%X}`, code)
}

func (t *translator) property(negated bool) string {
	name := t.braced()
	members := `\p{` + name + `}`
	if name, prefixed := strings.CutPrefix(name, "Is"); prefixed {
		switch span, isBlock := unicodeBlocks[name]; {
		case isBlock:
			members = fmt.Sprintf(`\x{%X}-\x{%X}`, span[0], span[1])
		case unicode.Scripts[name] != nil:
			members = `\p{` + name + `}`
		default:
			t.err = fmt.Errorf("the Unicode block or script %.40q is not known", name)
		}
	}
	if negated {
		return t.spelledOut("[^" + members + "]")
	}
	return members
}

// class translates a class whose opening bracket has been read.
func (t *translator) class() string {
	var members strings.Builder
	if t.accept("^") {
		members.WriteByte('^')
	}
	for t.err == nil && !t.accept("]") {
		if t.accept("-[") {
			// A less B is the complement of (the complement of A) and B.
			outside := t.spelledOut("[^" + t.spelledOut("["+members.String()+"]") + "]")
			class := "[^" + outside + t.spelledOut(t.class()) + "]"
			if !t.accept("]") && t.err == nil {
				t.err = errors.New("a subtraction must end its class")
			}
			return class
		}
		switch r := t.next(); r {
		case '\\':
			members.WriteString(t.escape(t.next()))
		case '[':
			members.WriteString(`\[`)
		default:
			members.WriteRune(r)
		}
	}
	return "[" + members.String() + "]"
}

// spelledOut returns the members of a class as a list of ranges.
func (t *translator) spelledOut(class string) string {
	if t.err != nil {
		return ""
	}
	parsed, err := syntax.Parse(class, syntax.Perl)
	if err != nil {
		t.err = err
		return ""
	}
	spans := parsed.Rune
	switch parsed.Op {
	case syntax.OpAnyChar:
		spans = []rune{0, unicode.MaxRune}
	case syntax.OpAnyCharNotNL:
		spans = []rune{0, '\n' - 1, '\n' + 1, unicode.MaxRune}
	case syntax.OpLiteral:
		// A class of one letter, or of its two cases, is parsed as the letter.
		first, second := spans[0], spans[0]
		if parsed.Flags&syntax.FoldCase != 0 {
			second = unicode.SimpleFold(first)
		}
		spans = []rune{first, first, second, second}
	default:
	}
	var members strings.Builder
	for i := 0; i < len(spans); i += 2 {
		fmt.Fprintf(&members, `\x{%X}-\x{%X}`, spans[i], spans[i+1])
	}
	return members.String()
}

// unicodeBlocks holds the blocks of the scripts that catalogues commonly use.
var unicodeBlocks = map[string][2]rune{
	"BasicLatin": {0x0, 0x7F}, "Latin-1Supplement": {0x80, 0xFF}, "LatinExtended-A": {0x100, 0x17F},
	"LatinExtended-B": {0x180, 0x24F}, "IPAExtensions": {0x250, 0x2AF}, "SpacingModifierLetters": {0x2B0, 0x2FF},
	"CombiningDiacriticalMarks": {0x300, 0x36F}, "Greek": {0x370, 0x3FF}, "GreekandCoptic": {0x370, 0x3FF},
	"Cyrillic": {0x400, 0x4FF}, "Armenian": {0x530, 0x58F}, "Hebrew": {0x590, 0x5FF}, "Arabic": {0x600, 0x6FF},
	"Syriac": {0x700, 0x74F}, "Devanagari": {0x900, 0x97F}, "Bengali": {0x980, 0x9FF}, "Gurmukhi": {0xA00, 0xA7F},
	"Gujarati": {0xA80, 0xAFF}, "Tamil": {0xB80, 0xBFF}, "Telugu": {0xC00, 0xC7F}, "Thai": {0xE00, 0xE7F},
	"Lao": {0xE80, 0xEFF}, "Tibetan": {0xF00, 0xFFF}, "Georgian": {0x10A0, 0x10FF}, "HangulJamo": {0x1100, 0x11FF},
	"Ethiopic": {0x1200, 0x137F}, "Cherokee": {0x13A0, 0x13FF}, "UnifiedCanadianAboriginalSyllabics": {0x1400, 0x167F},
	"Khmer": {0x1780, 0x17FF}, "LatinExtendedAdditional": {0x1E00, 0x1EFF}, "GreekExtended": {0x1F00, 0x1FFF},
	"GeneralPunctuation": {0x2000, 0x206F}, "CurrencySymbols": {0x20A0, 0x20CF}, "MathematicalOperators": {0x2200, 0x22FF},
	"CJKSymbolsandPunctuation": {0x3000, 0x303F}, "Hiragana": {0x3040, 0x309F}, "Katakana": {0x30A0, 0x30FF},
	"CJKUnifiedIdeographs": {0x4E00, 0x9FFF}, "HangulSyllables": {0xAC00, 0xD7AF}, "PrivateUseArea": {0xE000, 0xF8FF},
	"CombiningHalfMarks": {0xFE20, 0xFE2F}, "HalfwidthandFullwidthForms": {0xFF00, 0xFFEF}, "Specials": {0xFFF0, 0xFFFF},
}
