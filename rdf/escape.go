package rdf

import "unicode/utf8"

const hexDigits = "0123456789ABCDEF"

// notInIRI marks the bytes that production IRIREF of N-Triples excludes.
var notInIRI = func() (set [256]byte) {
	for c := range ' ' + 1 {
		set[c] = 1
	}
	for _, c := range "<>\"{}|^`\\" {
		set[c] = 1
	}
	return set
}()

// mayBeNonCharacter marks the first byte of U+FFFE and U+FFFF, which canonical
// N-Triples escapes.
const mayBeNonCharacter = '?'

// stringEscapes gives the letter that follows the backslash for each byte that
// a quoted string escapes, and 0 for the others.
var stringEscapes = func() (letters [256]byte) {
	for c := range ' ' {
		letters[c] = 'u'
	}
	letters[0x7F] = 'u'
	letters[0xEF] = mayBeNonCharacter
	for i, c := range "\b\t\n\f\r\"\\" {
		letters[c] = `btnfr"\`[i]
	}
	return letters
}()

// plainLength returns a length up to which a table marks no byte of a text. It passes over most of a
// text that needs no escape, with one branch for eight bytes.
func plainLength(text string, marks *[256]byte) (n int) {
	for ; n+8 <= len(text); n += 8 {
		t := text[n : n+8]
		if marks[t[0]]|marks[t[1]]|marks[t[2]]|marks[t[3]]|marks[t[4]]|marks[t[5]]|marks[t[6]]|marks[t[7]] != 0 {
			break
		}
	}
	return n
}

func appendIRI(dst []byte, iri string) []byte {
	dst = append(dst, '<')
	start := 0
	for i := plainLength(iri, &notInIRI); i < len(iri); i++ {
		if c := iri[i]; notInIRI[c] != 0 {
			dst = append(dst, iri[start:i]...)
			dst = append(dst, '\\', 'u', '0', '0', hexDigits[c>>4], hexDigits[c&15])
			start = i + 1
		}
	}
	return append(append(dst, iri[start:]...), '>')
}

func appendQuoted(dst []byte, text string) []byte {
	dst = append(dst, '"')
	start := 0
	for i := plainLength(text, &stringEscapes); i < len(text); i++ {
		c := text[i]
		letter := stringEscapes[c]
		if letter == 0 {
			continue
		}
		if letter == mayBeNonCharacter {
			if r, size := utf8.DecodeRuneInString(text[i:]); r == 0xFFFE || r == 0xFFFF {
				dst = append(dst, text[start:i]...)
				dst = append(dst, '\\', 'u', 'F', 'F', 'F', hexDigits[r&15])
				start = i + size
			}
			continue
		}
		dst = append(append(dst, text[start:i]...), '\\', letter)
		if letter == 'u' {
			dst = append(dst, '0', '0', hexDigits[c>>4], hexDigits[c&15])
		}
		start = i + 1
	}
	return append(append(dst, text[start:]...), '"')
}
