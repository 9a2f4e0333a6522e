package rdf

import (
	"encoding/binary"
	"unique"
)

// TripleTerm returns a triple as a term, so that other triples can speak of it
// without asserting it. In RDF 1.2 such a term stands only as an object.
func TripleTerm(subject, predicate, object Term) Term {
	return Term{string(pack(pack(pack(nil, subject), predicate), object)), tripleForm}
}

// IsTriple reports whether t is a triple term.
func (t Term) IsTriple() bool { return t.form == tripleForm }

// Triple returns the triple of a triple term, or the zero Quad for any other term.
func (t Term) Triple() Quad {
	if !t.IsTriple() {
		return Quad{}
	}
	subject, rest := unpack(t.value)
	predicate, rest := unpack(rest)
	object, _ := unpack(rest)
	return Quad{Subject: subject, Predicate: predicate, Object: object}
}

// ReplaceBlanks returns the term with each blank node replaced: the term itself,
// or those at any depth of a triple term.
func (t Term) ReplaceBlanks(replace func(blank Term) Term) Term {
	switch t.Kind() {
	case KindBlank:
		return replace(t)
	case KindTriple:
		triple := t.Triple()
		return TripleTerm(triple.Subject.ReplaceBlanks(replace), triple.Predicate, triple.Object.ReplaceBlanks(replace))
	default:
		return t
	}
}

// pack appends the fields of a term. Keeping a triple's terms in a string, and
// not behind a pointer, is what lets triple terms be compared with ==.
func pack(dst []byte, t Term) []byte {
	f, tagged := t.details(), byte(0)
	if f.tagged {
		tagged = 1
	}
	dst = append(dst, byte(f.kind), tagged, byte(f.direction))
	for _, text := range [...]string{t.value, f.tag} {
		dst = binary.LittleEndian.AppendUint32(dst, uint32(len(text)))
		dst = append(dst, text...)
	}
	return dst
}

func unpack(packed string) (t Term, rest string) {
	f := form{kind: Kind(packed[0]), tagged: packed[1] == 1, direction: Direction(packed[2])}
	t.value, rest = unpackText(packed[3:])
	f.tag, rest = unpackText(rest)
	if f.kind != KindNone {
		t.form = unique.Make(f)
	}
	return t, rest
}

func unpackText(packed string) (text, rest string) {
	end := 4 + int(binary.LittleEndian.Uint32([]byte(packed[:4])))
	return packed[4:end], packed[end:]
}

func formatTriple(packed string) string {
	return string(appendTriple(nil, Term{packed, tripleForm}.Triple()))
}

func appendTriple(dst []byte, triple Quad) []byte {
	dst = append(dst, "<<( "...)
	dst = append(triple.Subject.Append(dst), ' ')
	dst = append(triple.Predicate.Append(dst), ' ')
	return append(triple.Object.Append(dst), " )>>"...)
}
