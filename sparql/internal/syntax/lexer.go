package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bifolium/bifolium/rdf"
)

// lexer cuts a text into tokens, one at a time. Copying it marks a place.
type lexer struct {
	source string
	at     int
}

func (l *lexer) next() token {
	l.skipSpace()
	start := l.at
	kind, text := l.scan()
	return token{kind: kind, text: text, start: int32(start), end: int32(l.at)}
}

func (l *lexer) rest() string { return l.source[l.at:] }

// peek returns the character that begins some bytes ahead, or -1 at the end.
func (l *lexer) peek(ahead int) rune {
	if l.at+ahead >= len(l.source) {
		return -1
	}
	r, _ := utf8.DecodeRuneInString(l.source[l.at+ahead:])
	return r
}

func (l *lexer) take(accept func(rune) bool) string {
	start := l.at
	for r := l.peek(0); r >= 0 && accept(r); r = l.peek(0) {
		l.at += utf8.RuneLen(r)
	}
	return l.source[start:l.at]
}

func (l *lexer) skipSpace() {
	for {
		l.take(func(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' })
		if l.peek(0) != '#' {
			return
		}
		l.take(func(r rune) bool { return r != '\n' && r != '\r' })
	}
}

func (l *lexer) scan() (tokenKind, string) {
	switch r := l.peek(0); {
	case r < 0:
		return endToken, ""
	case r == '"' || r == '\'':
		return l.quoted()
	case (r == '?' || r == '$') && isLabelStart(l.peek(1)):
		l.at++
		return variableToken, l.take(isVariablePart)
	case r == '_' && l.peek(1) == ':' && isLabelStart(l.peek(2)):
		l.at += 2
		return blankToken, l.name()
	case r == '@' && isLetter(l.peek(1)):
		return l.language()
	case r == ':' || isNameStart(r):
		return l.wordOrPrefixed()
	case l.atNumber():
		return l.number()
	case r == '<' && l.peek(1) != '<':
		if iri, ok := l.iri(); ok {
			return iriToken, iri
		}
	}
	return l.sign()
}

func (l *lexer) sign() (tokenKind, string) {
	for _, sign := range [...]string{"&&", "||", "!=", "<=", ">=", "^^", "<<(", "<<", ")>>", ">>", "{|", "|}"} {
		if strings.HasPrefix(l.rest(), sign) {
			l.at += len(sign)
			return signToken, sign
		}
	}
	r := l.peek(0)
	if !strings.ContainsRune("{}()[].,;*/+-!=<>^|?~", r) {
		return badToken, fmt.Sprintf("the character %q (%U) is not allowed here", r, r)
	}
	l.at++
	return signToken, l.source[l.at-1 : l.at]
}

// name reads a name, which may hold full stops but not end in one.
func (l *lexer) name() string {
	taken := l.take(func(r rune) bool { return isNamePart(r) || r == '.' })
	name := strings.TrimRight(taken, ".")
	l.at -= len(taken) - len(name)
	return name
}

func (l *lexer) wordOrPrefixed() (tokenKind, string) {
	start := l.at
	if prefix := l.name(); l.peek(0) == ':' {
		l.at++
		return prefixedToken, prefix + ":" + l.localName()
	}
	l.at = start
	word := l.take(isLabelStart)
	if word == "a" {
		return wordToken, word
	}
	return wordToken, strings.ToUpper(word)
}

// localName reads production PN_LOCAL.
func (l *lexer) localName() string {
	var name []byte
	stops := 0
	for {
		r, rest := l.peek(0), l.rest()
		width := utf8.RuneLen(r)
		switch {
		case r == '\\' && strings.ContainsRune("_~.-!$&'()*+,;=/?#@%", l.peek(1)):
			name, width = append(name, rest[1]), 2
		case r == '%' && len(rest) > 2 && isHex(rest[1]) && isHex(rest[2]),
			r == ':', isLabelStart(r), len(name) > 0 && (isNamePart(r) || r == '.'):
			name = append(name, rest[:width]...)
		default:
			l.at -= stops
			return string(name[:len(name)-stops])
		}
		l.at += width
		if stops++; r != '.' {
			stops = 0
		}
	}
}

func (l *lexer) language() (tokenKind, string) {
	l.at++
	start := l.at
	l.take(isLetter)
	alphanumeric := func(r rune) bool { return isLetter(r) || isDigit(r) }
	for l.peek(0) == '-' && alphanumeric(l.peek(1)) {
		l.at++
		l.take(alphanumeric)
	}
	if strings.HasPrefix(l.rest(), "--") && isLetter(l.peek(2)) {
		l.at += len("--")
		if rdf.ParseDirection(l.take(isLetter)) == rdf.NoDirection {
			return badToken, "a base direction is --ltr or --rtl"
		}
	}
	return languageToken, l.source[start:l.at]
}

func (l *lexer) signWidth(ahead int) int {
	if r := l.peek(ahead); r == '+' || r == '-' {
		return 1
	}
	return 0
}

func (l *lexer) atNumber() bool {
	ahead := l.signWidth(0)
	return isDigit(l.peek(ahead)) || l.peek(ahead) == '.' && isDigit(l.peek(ahead+1))
}

func (l *lexer) atExponent(ahead int) bool {
	return l.peek(ahead)|0x20 == 'e' && isDigit(l.peek(ahead+1+l.signWidth(ahead+1)))
}

func (l *lexer) number() (tokenKind, string) {
	start, kind := l.at, integerToken
	l.at += l.signWidth(0)
	l.take(isDigit)
	if l.peek(0) == '.' && (isDigit(l.peek(1)) || l.atExponent(1)) {
		l.at++
		l.take(isDigit)
		kind = decimalToken
	}
	if l.atExponent(0) {
		l.at += 1 + l.signWidth(1)
		l.take(isDigit)
		kind = doubleToken
	}
	return kind, l.source[start:l.at]
}

// iri reads production IRIREF. If there is none, the < is a sign.
func (l *lexer) iri() (string, bool) {
	var iri []byte
	for rest := l.rest()[1:]; rest != ""; {
		r, width := codePoint(rest)
		if width == 0 {
			if r, width = utf8.DecodeRuneInString(rest); r == '>' {
				l.at = len(l.source) - len(rest) + 1
				return string(iri), true
			}
		}
		if r <= ' ' || strings.ContainsRune("<>\"{}|^`\\", r) {
			break
		}
		iri, rest = utf8.AppendRune(iri, r), rest[width:]
	}
	return "", false
}

func (l *lexer) quoted() (tokenKind, string) {
	quote := l.rest()[:1]
	if long := strings.Repeat(quote, 3); strings.HasPrefix(l.rest(), long) {
		quote = long
	}
	l.at += len(quote)
	var text []byte
	for !strings.HasPrefix(l.rest(), quote) {
		switch r := l.peek(0); {
		case r < 0, len(quote) == 1 && (r == '\n' || r == '\r'):
			return badToken, "this string has no closing " + quote
		case r != '\\':
			text = utf8.AppendRune(text, r)
			l.at += utf8.RuneLen(r)
		default:
			r, width := escape(l.rest())
			if width == 0 {
				return badToken,
					"this string has a backslash that is not part of an escape such as \\n; " +
						"write \\\\ for a backslash"
			}
			text = utf8.AppendRune(text, r)
			l.at += width
		}
	}
	l.at += len(quote)
	return stringToken, string(text)
}

// escape reads the escape that begins a text. Its width is 0 if there is none.
func escape(text string) (r rune, width int) {
	if len(text) > 1 {
		if i := strings.IndexByte(`tbnrf"'\`, text[1]); i >= 0 {
			return rune("\t\b\n\r\f\"'\\"[i]), 2
		}
	}
	return codePoint(text)
}

// codePoint is like escape, for \u and \U alone.
func codePoint(text string) (r rune, width int) {
	switch {
	case strings.HasPrefix(text, `\u`) && len(text) >= 6:
		width = 6
	case strings.HasPrefix(text, `\U`) && len(text) >= 10:
		width = 10
	default:
		return 0, 0
	}
	n, err := strconv.ParseUint(text[2:width], 16, 31)
	if err != nil || !utf8.ValidRune(rune(n)) {
		return 0, 0
	}
	return rune(n), width
}

// decodeNames replaces the \u escapes of characters that names may hold, since
// SPARQL 1.1 allows them anywhere. Other escapes are left for strings and IRIs, so
// that an escaped quotation mark never ends a string.
func decodeNames(text string) string {
	var decoded strings.Builder
	for {
		i := strings.IndexByte(text, '\\')
		if i < 0 || i == len(text)-1 {
			return decoded.String() + text
		}
		decoded.WriteString(text[:i])
		r, width := codePoint(text[i:])
		if width > 0 && isNamePart(r) {
			decoded.WriteRune(r)
		} else {
			width = 2
			decoded.WriteString(text[i : i+width])
		}
		text = text[i+width:]
	}
}
