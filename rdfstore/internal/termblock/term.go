// Package termblock is the dictionary's format: terms as bytes, and blocks of
// consecutive terms in which any one can be found without reading the others.
//
// A term is a byte for its form and then its text. A language tag, or a datatype
// that has no form of its own, comes between them, after its length as a varint.
// A triple term is its form and its three terms, the first two after their lengths.
//
// A plain block, as format 1 has them, is a 16-bit count, a 32-bit end offset for
// each term, and the terms. A checked block has the top bit of its count set. After
// the count comes the 32-bit number of the table of symbols by which each term is
// compressed (see prefixes.go), or 0 for none. The offsets follow, then the terms and
// a CRC-32C of it all. The offsets have 16 bits, unless the second bit of the count is
// set too. Numbers are little-endian.
package termblock

import (
	"encoding/binary"
	"slices"

	"github.com/bifolium/bifolium/rdf"
)

const (
	formIRI byte = iota + 1
	formBlank
	formString
	formLanguage
	formTyped
	formFirstKnown
)

// The forms of RDF 1.2, which only a store in format 2 or later may hold.
const (
	formLeftToRight byte = 0x80 + iota
	formRightToLeft
	formTriple
)

// IsRDF12 reports whether the bytes stand for a triple term or a text with a
// base direction.
func IsRDF12(data []byte) bool { return len(data) > 0 && data[0] >= formLeftToRight }

// knownDatatypes have the forms from formFirstKnown on. The list is part of the
// file format and can never change.
var knownDatatypes = []string{
	rdf.XSDDate, rdf.XSDDateTime, rdf.XSDInteger, rdf.XSDDecimal, rdf.XSDDouble, rdf.XSDBoolean,
}

// AppendTerm appends a term's bytes to dst. The zero Term has none.
func AppendTerm(dst []byte, term rdf.Term) []byte {
	switch datatype := term.Datatype(); {
	case term.IsZero():
	case term.IsIRI():
		dst = append(dst, formIRI)
	case term.IsBlank():
		dst = append(dst, formBlank)
	case datatype == rdf.XSDString:
		dst = append(dst, formString)
	case term.IsTriple():
		triple := term.Triple()
		dst = appendTag(dst, formTriple, string(AppendTerm(nil, triple.Subject)))
		predicate := AppendTerm(nil, triple.Predicate)
		dst = append(binary.AppendUvarint(dst, uint64(len(predicate))), predicate...)
		return AppendTerm(dst, triple.Object)
	case term.Direction() == rdf.LeftToRight:
		dst = appendTag(dst, formLeftToRight, term.Language())
	case term.Direction() == rdf.RightToLeft:
		dst = appendTag(dst, formRightToLeft, term.Language())
	case term.Language() != "":
		dst = appendTag(dst, formLanguage, term.Language())
	default:
		if i := slices.Index(knownDatatypes, datatype); i >= 0 {
			dst = append(dst, formFirstKnown+byte(i))
		} else {
			dst = appendTag(dst, formTyped, datatype)
		}
	}
	return append(dst, term.Value()...)
}

func appendTag(dst []byte, form byte, tag string) []byte {
	return append(binary.AppendUvarint(append(dst, form), uint64(len(tag))), tag...)
}

// Term returns a copy of the term that the bytes stand for. It reports false if
// they stand for none.
func Term(data []byte) (rdf.Term, bool) {
	if len(data) == 0 {
		return rdf.Term{}, true
	}
	switch form := data[0]; form {
	case formIRI:
		return rdf.IRI(string(data[1:])), true
	case formBlank:
		return rdf.Blank(string(data[1:])), true
	case formString:
		return rdf.String(string(data[1:])), true
	case formTriple:
		return tripleTerm(data[1:])
	case formLanguage, formTyped, formLeftToRight, formRightToLeft:
		start, end := tagBounds(data)
		both := string(data[start:])
		tag, text := both[:end-start], both[end-start:]
		switch form {
		case formLanguage:
			return rdf.LangString(text, tag), true
		case formLeftToRight:
			return rdf.DirLangString(text, tag, rdf.LeftToRight), true
		case formRightToLeft:
			return rdf.DirLangString(text, tag, rdf.RightToLeft), true
		}
		return rdf.Typed(text, tag), true
	default:
		if i := int(form - formFirstKnown); i < len(knownDatatypes) {
			return rdf.Typed(string(data[1:]), knownDatatypes[i]), true
		}
		return rdf.Term{}, false
	}
}

func tripleTerm(data []byte) (rdf.Term, bool) {
	var terms [2]rdf.Term
	for i := range terms {
		length, n := binary.Uvarint(data)
		if n <= 0 || length > uint64(len(data)-n) {
			return rdf.Term{}, false
		}
		term, ok := Term(data[n : n+int(length)])
		if !ok {
			return rdf.Term{}, false
		}
		terms[i], data = term, data[n+int(length):]
	}
	object, ok := Term(data)
	return rdf.TripleTerm(terms[0], terms[1], object), ok
}

// Kind returns the kind of a term whose bytes begin with form. The zero Term's form is 0.
func Kind(form byte) rdf.Kind {
	switch form {
	case 0:
		return rdf.KindNone
	case formIRI:
		return rdf.KindIRI
	case formBlank:
		return rdf.KindBlank
	case formTriple:
		return rdf.KindTriple
	}
	return rdf.KindLiteral
}

// IsString reports whether a form is that of a literal of type xsd:string.
func IsString(form byte) bool { return form == formString }

// Value returns the text of the term that the bytes stand for.
func Value(data []byte) []byte {
	switch {
	case len(data) == 0:
		return nil
	case data[0] == formTriple:
		term, _ := Term(data)
		return []byte(term.Value())
	case hasTag(data[0]):
		_, end := tagBounds(data)
		return data[end:]
	}
	return data[1:]
}

// Tag returns the bytes before the text of a literal that has a language, or a
// datatype without a form of its own. It returns nil for any other term.
func Tag(data []byte) []byte {
	if len(data) == 0 || !hasTag(data[0]) {
		return nil
	}
	_, end := tagBounds(data)
	return data[:end]
}

func hasTag(form byte) bool {
	return form == formLanguage || form == formTyped || form == formLeftToRight || form == formRightToLeft
}

// UntaggedForms returns what can stand before the text of an IRI or a literal that has no [Tag].
func UntaggedForms() [][]byte {
	forms := [][]byte{{formIRI}, {formString}}
	for i := range knownDatatypes {
		forms = append(forms, []byte{formFirstKnown + byte(i)})
	}
	return forms
}

func tagBounds(data []byte) (start, end int) {
	length, n := binary.Uvarint(data[1:])
	start = 1 + max(n, 0)
	return start, start + int(min(length, uint64(len(data)-start)))
}
