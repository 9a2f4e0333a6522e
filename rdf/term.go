package rdf

import (
	"cmp"
	"strings"
	"unique"
)

// Kind tells IRIs, blank nodes, literals and triple terms apart.
type Kind uint8

// The kinds of term, in the order in which SPARQL sorts them.
const (
	KindNone Kind = iota
	KindBlank
	KindIRI
	KindLiteral
	KindTriple
)

// Direction is the base direction of a text: the way in which its lines run.
type Direction uint8

// The base directions. Most texts state none.
const (
	NoDirection Direction = iota
	LeftToRight
	RightToLeft
)

// ParseDirection returns the direction that is written "ltr" or "rtl", and
// NoDirection for any other name.
func ParseDirection(name string) Direction {
	switch name {
	case "ltr":
		return LeftToRight
	case "rtl":
		return RightToLeft
	}
	return NoDirection
}

// String returns "ltr", "rtl" or "".
func (d Direction) String() string {
	switch d {
	case LeftToRight:
		return "ltr"
	case RightToLeft:
		return "rtl"
	default:
		return ""
	}
}

// Term is an IRI, a blank node, a literal or a triple term. The zero Term is no
// term at all: an unbound variable in a solution, or the unnamed graph in a quad.
type Term struct {
	// value is the term's text. A triple term packs its three terms into it.
	value string
	form  unique.Handle[form]
}

// form is all of a term but its text. Terms share their forms, which keeps a Term to three words:
// the compiler then holds one in registers, and a quad is cheap to copy.
type form struct {
	// tag is a literal's language if tagged is set, else its datatype. It is
	// empty for xsd:string, so that each literal has one representation.
	tag       string
	kind      Kind
	tagged    bool
	direction Direction
}

// The forms of most terms are made once, as finding a form takes longer than the rest of making a term.
var (
	noForm      unique.Handle[form]
	iriForm     = unique.Make(form{kind: KindIRI})
	blankForm   = unique.Make(form{kind: KindBlank})
	tripleForm  = unique.Make(form{kind: KindTriple})
	stringForm  = literalForm("")
	integerForm = literalForm(XSDInteger)
	decimalForm = literalForm(XSDDecimal)
	doubleForm  = literalForm(XSDDouble)
	booleanForm = literalForm(XSDBoolean)
	dateForm    = literalForm(XSDDate)
)

func literalForm(datatype string) unique.Handle[form] {
	return unique.Make(form{kind: KindLiteral, tag: datatype})
}

// details returns the term's form, which for the zero Term is the zero form.
func (t Term) details() form {
	if t.form == noForm {
		return form{}
	}
	return t.form.Value()
}

// IRI returns the term for an absolute IRI. It does not check the text; see
// [ValidIRI].
func IRI(iri string) Term { return Term{iri, iriForm} }

// Blank returns the blank node with a label, given without its "_:".
func Blank(label string) Term { return Term{label, blankForm} }

// String returns a literal of type xsd:string.
func String(text string) Term { return Term{text, stringForm} }

// LangString returns a literal in a language, or a plain string if language is
// empty. Tags that differ only in letter case are the same tag (RFC 5646
// §2.1.1), so the tag is put in its conventional case: en-US, zh-Hant.
func LangString(text, language string) Term { return DirLangString(text, language, NoDirection) }

// DirLangString is [LangString] for a text with a base direction. A text without
// a language has no direction.
func DirLangString(text, language string, direction Direction) Term {
	if language == "" {
		return String(text)
	}
	return Term{text, unique.Make(form{conventionalCase(language), KindLiteral, true, direction})}
}

// Typed returns a literal of a datatype. The text is kept exactly as given,
// whether or not it is valid for the datatype.
func Typed(text, datatype string) Term {
	switch datatype {
	case XSDString, "":
		return Term{text, stringForm}
	case XSDInteger:
		return Term{text, integerForm}
	case XSDDecimal:
		return Term{text, decimalForm}
	case XSDDouble:
		return Term{text, doubleForm}
	case XSDBoolean:
		return Term{text, booleanForm}
	case XSDDate:
		return Term{text, dateForm}
	}
	return Term{text, literalForm(datatype)}
}

// Kind returns the kind of the term.
func (t Term) Kind() Kind { return t.details().kind }

// IsZero reports whether t is the zero Term.
func (t Term) IsZero() bool { return t.form == noForm }

// IsIRI reports whether t is an IRI.
func (t Term) IsIRI() bool { return t.form == iriForm }

// IsBlank reports whether t is a blank node.
func (t Term) IsBlank() bool { return t.form == blankForm }

// IsLiteral reports whether t is a literal.
func (t Term) IsLiteral() bool { return t.Kind() == KindLiteral }

// Value returns an IRI's text, a blank node's label or a literal's lexical form.
// For a triple term it is the same as [Term.String].
func (t Term) Value() string {
	if t.form == tripleForm {
		return formatTriple(t.value)
	}
	return t.value
}

// Direction returns a literal's base direction.
func (t Term) Direction() Direction { return t.details().direction }

// Language returns a literal's language tag, or "" if it has none.
func (t Term) Language() string {
	if f := t.details(); f.tagged {
		return f.tag
	}
	return ""
}

// Datatype returns a literal's datatype IRI, or "" for any other term.
func (t Term) Datatype() string {
	switch f := t.details(); {
	case f.kind != KindLiteral:
		return ""
	case f.direction != NoDirection:
		return RDFDirLangString
	case f.tagged:
		return RDFLangString
	case f.tag == "":
		return XSDString
	default:
		return f.tag
	}
}

// String returns the term as N-Triples writes it, or "" for the zero Term.
func (t Term) String() string { return string(t.Append(nil)) }

// Append appends the term to dst as N-Triples writes it.
func (t Term) Append(dst []byte) []byte {
	switch f := t.details(); f.kind {
	case KindIRI:
		return appendIRI(dst, t.value)
	case KindBlank:
		return append(append(dst, "_:"...), t.value...)
	case KindLiteral:
		dst = appendQuoted(dst, t.value)
		if f.direction != NoDirection {
			return append(dst, "@"+f.tag+"--"+f.direction.String()...)
		}
		if f.tagged {
			return append(append(dst, '@'), f.tag...)
		}
		if f.tag != "" {
			return appendIRI(append(dst, "^^"...), f.tag)
		}
	case KindTriple:
		return appendTriple(dst, t.Triple())
	case KindNone:
	}
	return dst
}

// Compare puts terms in a fixed order: by kind, then text, then language or
// datatype. It knows nothing of values, so "10" comes before "9".
func Compare(a, b Term) int {
	if a.form != b.form && a.Kind() != b.Kind() {
		return int(a.Kind()) - int(b.Kind())
	}
	if a.form == tripleForm {
		return CompareQuads(a.Triple(), b.Triple())
	}
	if order := strings.Compare(a.value, b.value); order != 0 || a.form == b.form {
		return order
	}
	if order := strings.Compare(a.Datatype(), b.Datatype()); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.Language(), b.Language()), cmp.Compare(a.Direction(), b.Direction()))
}

// conventionalCase writes regions in capitals, scripts with one capital and
// all else, extensions included, in small letters.
func conventionalCase(tag string) string {
	tag = strings.ToLower(tag)
	if !strings.Contains(tag, "-") {
		return tag
	}
	subtags := strings.Split(tag, "-")
	for i := 1; i < len(subtags) && len(subtags[i-1]) > 1; i++ {
		switch subtag := subtags[i]; len(subtag) {
		case 2:
			subtags[i] = strings.ToUpper(subtag)
		case 4:
			subtags[i] = strings.ToUpper(subtag[:1]) + subtag[1:]
		}
	}
	return strings.Join(subtags, "-")
}
