package syntax

import "unicode/utf8"

type tokenKind uint8

const (
	endToken tokenKind = iota
	// badToken is text that is no token. Its text says why.
	badToken
	signToken
	// wordToken is a keyword. Its text is in capitals, except for "a".
	wordToken
	iriToken
	prefixedToken
	variableToken
	blankToken
	stringToken
	languageToken
	integerToken
	decimalToken
	doubleToken
)

// token is a terminal of the grammar. Its text is without quotes, brackets,
// leading marks and escapes; start and end are offsets in the source.
type token struct {
	text       string
	start, end int32
	kind       tokenKind
}

func (t token) is(text string) bool {
	return (t.kind == signToken || t.kind == wordToken) && t.text == text
}

func (t token) isNumber() bool { return t.kind >= integerToken }

func (t token) isIRI() bool { return t.kind == iriToken || t.kind == prefixedToken }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isLetter(r rune) bool { return 'a' <= r|0x20 && r|0x20 <= 'z' }

func isHex(c byte) bool { return isDigit(rune(c)) || 'a' <= c|0x20 && c|0x20 <= 'f' }

// isNameStart is production PN_CHARS_BASE.
func isNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return isLetter(r)
	}
	for _, span := range [...][2]rune{
		{0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x2FF}, {0x370, 0x37D}, {0x37F, 0x1FFF}, {0x200C, 0x200D},
		{0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
	} {
		if span[0] <= r && r <= span[1] {
			return true
		}
	}
	return false
}

// isLabelStart tells what may begin a variable's name or a blank node's label.
func isLabelStart(r rune) bool { return isNameStart(r) || r == '_' || isDigit(r) }

// isVariablePart tells what may continue production VARNAME.
func isVariablePart(r rune) bool {
	return isLabelStart(r) || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// isNamePart is production PN_CHARS.
func isNamePart(r rune) bool { return isVariablePart(r) || r == '-' }
