package records

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/rdf"
)

// Statement is a triple of a record, with what decides where it is stored.
type Statement struct {
	rdf.Quad
	Private bool
	// Implied marks a triple of a shared node that follows from the node's IRI: its type,
	// its label and its coordinates. Any other triple of a shared node is a claim.
	Implied bool
}

// The kinds of stored term. A term of the store's own is stored without the base, so
// that no row changes when the base does.
const (
	termNone = iota
	termIRI
	termOwn
	termBlank
	termTyped
	termTagged
	termDirected
	termTriple
)

// EncodeTerm appends a term to a row.
func (b Base) EncodeTerm(e *codec.Encoder, term rdf.Term) {
	if term.IsTriple() {
		e.Number(termTriple)
		b.EncodeQuad(e, term.Triple())
		return
	}
	kind, text, detail := uint64(termTyped), term.Value(), ""
	switch rest, own := b.Relative(term); {
	case term.IsZero():
		kind = termNone
	case own:
		kind, text = termOwn, rest
	case term.IsIRI():
		kind = termIRI
	case term.IsBlank():
		kind = termBlank
	case term.Direction() != rdf.NoDirection:
		kind, detail = termDirected, term.Language()+" "+term.Direction().String()
	case term.Language() != "":
		kind, detail = termTagged, term.Language()
	case term != rdf.String(text):
		detail = term.Datatype()
	}
	e.Number(kind)
	e.Text(text)
	e.Text(detail)
}

// DecodeTerm reads what [Base.EncodeTerm] wrote.
func (b Base) DecodeTerm(d *codec.Decoder) rdf.Term {
	kind := d.Number()
	if kind == termTriple {
		triple := b.DecodeQuad(d)
		return rdf.TripleTerm(triple.Subject, triple.Predicate, triple.Object)
	}
	switch text, detail := d.Text(), d.Text(); kind {
	case termNone:
	case termIRI:
		return rdf.IRI(text)
	case termOwn:
		return rdf.IRI(string(b) + text)
	case termBlank:
		return rdf.Blank(text)
	case termTyped:
		return rdf.Typed(text, cmp.Or(detail, rdf.XSDString))
	case termTagged:
		return rdf.LangString(text, detail)
	case termDirected:
		language, direction, _ := strings.Cut(detail, " ")
		return rdf.DirLangString(text, language, rdf.ParseDirection(direction))
	default:
		d.Failed = true
	}
	return rdf.Term{}
}

// EncodeQuad appends a quad to a row.
func (b Base) EncodeQuad(e *codec.Encoder, quad rdf.Quad) {
	for _, term := range [...]rdf.Term{quad.Subject, quad.Predicate, quad.Object, quad.Graph} {
		b.EncodeTerm(e, term)
	}
}

// DecodeQuad reads what [Base.EncodeQuad] wrote.
func (b Base) DecodeQuad(d *codec.Decoder) rdf.Quad {
	return rdf.Quad{Subject: b.DecodeTerm(d), Predicate: b.DecodeTerm(d), Object: b.DecodeTerm(d), Graph: b.DecodeTerm(d)}
}

// EncodeStatements appends a list of statements to a row.
func (b Base) EncodeStatements(e *codec.Encoder, statements []Statement) {
	e.Number(uint64(len(statements)))
	for _, s := range statements {
		e.Flags(&s.Private, &s.Implied)
		b.EncodeQuad(e, s.Quad)
	}
}

// DecodeStatements reads what [Base.EncodeStatements] wrote.
func (b Base) DecodeStatements(d *codec.Decoder) []Statement {
	return codec.List(d, func() (s Statement) {
		d.Flags(&s.Private, &s.Implied)
		s.Quad = b.DecodeQuad(d)
		return s
	})
}

// StatementsRow returns a row of notes or links. For no statements it is empty.
func (b Base) StatementsRow(statements []Statement) []byte {
	if len(statements) == 0 {
		return nil
	}
	var e codec.Encoder
	b.EncodeStatements(&e, statements)
	return e.Data
}

// LinksRow returns a row of links. The same triples always give the same row.
func (b Base) LinksRow(triples []rdf.Quad) []byte {
	var statements []Statement
	for _, triple := range slices.Compact(slices.SortedFunc(slices.Values(triples), rdf.CompareQuads)) {
		statements = append(statements, Statement{Quad: triple})
	}
	return b.StatementsRow(statements)
}

// Statements reads a row of notes or links, which need not exist.
func (c *Reader) Statements(table, key string) ([]Statement, error) {
	d := &codec.Decoder{Rest: c.Rows.Get(table, key)}
	if !d.More() {
		return nil, nil
	}
	statements := c.Base.DecodeStatements(d)
	if d.Failed {
		return nil, Damaged(table, key)
	}
	return statements, nil
}

// HashTriple returns a hash of a triple that does not depend on the base.
func (b Base) HashTriple(triple rdf.Quad) uint64 {
	return b.hashRest(b.hashSubject(triple.Subject), &triple)
}

// HashTriples returns the sum of the hashes of some triples.
func (b Base) HashTriples(triples []rdf.Quad) (sum uint64) {
	var subject uint64
	for i := range triples {
		if i == 0 || triples[i].Subject.Value() != triples[i-1].Subject.Value() {
			subject = b.hashSubject(triples[i].Subject)
		}
		sum += b.hashRest(subject, &triples[i])
	}
	return sum
}

func (b Base) hashSubject(subject rdf.Term) uint64 {
	return mix(0, xxhash.Sum64String(strings.TrimPrefix(subject.Value(), string(b))))
}

// hashTag hashes a datatype or a language. Most terms have none, or xsd:string.
func hashTag(tag string) uint64 {
	switch tag {
	case "":
		return emptyHash
	case rdf.XSDString:
		return stringHash
	}
	return xxhash.Sum64String(tag)
}

var emptyHash, stringHash = xxhash.Sum64String(""), xxhash.Sum64String(rdf.XSDString)

func (b Base) hashRest(subject uint64, triple *rdf.Quad) uint64 {
	hash := mix(subject, xxhash.Sum64String(triple.Predicate.Value()))
	hash = mix(mix(hash, hashTag(triple.Object.Datatype())), hashTag(triple.Object.Language()))
	object := triple.Object.Value()
	if triple.Object.IsIRI() {
		object = strings.TrimPrefix(object, string(b))
	} else if !triple.Object.IsLiteral() {
		object = triple.Object.String()
	}
	return mix(hash, xxhash.Sum64String(object))
}

// mix combines two hashes so that their order matters, and sums of results do not cancel.
func mix(hash, next uint64) uint64 {
	hash = (hash ^ next) * 0x9E3779B97F4A7C15
	return hash ^ hash>>29
}
