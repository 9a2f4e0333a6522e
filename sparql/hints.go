package sparql

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
	"github.com/bifolium/bifolium/sparql/internal/syntax"
)

// mostTried bounds the look-ups that go into one suggestion.
const mostTried = 1000

// Hints tells a person of slips that leave the answer, or a column of it, empty: a
// variable that nothing binds, a property or class that the visible data lacks, or
// a text where the data has a node with that label. It does not run the query.
func (e *Evaluator) Hints(bindings ...Binding) (hints []string) {
	const most, mostTriples = 5, 50
	parsed := e.query.parsed
	bound := algebra.Scopes{}.Of(parsed.Root.Input).Possible
	for _, v := range parsed.Root.Vars {
		name := parsed.Names[v]
		if !bound.Has(v) && !slices.ContainsFunc(bindings, func(b Binding) bool { return b.Name == name }) {
			hints = append(hints, fmt.Sprintf("nothing in the pattern gives ?%s a value", name))
		}
	}
	triples := required(nil, parsed.Root)
	for _, triple := range triples[:min(len(triples), mostTriples)] {
		if hint := e.hint(triple.Predicate.Term, triple.Object.Term); hint != "" && !slices.Contains(hints, hint) {
			hints = append(hints, hint)
		}
	}
	return hints[:min(len(hints), most)]
}

// required appends the triples without which a pattern matches nothing.
func required(triples []*algebra.Triple, pattern algebra.Pattern) []*algebra.Triple {
	parts, _ := algebra.Operands(pattern)
	switch p := pattern.(type) {
	case *algebra.Triple:
		return append(triples, p)
	case *algebra.Union, *algebra.Service:
		return triples
	case *algebra.LeftJoin, *algebra.Minus:
		parts = parts[:1]
	}
	for _, part := range parts {
		triples = required(triples, part)
	}
	return triples
}

func (e *Evaluator) hint(property, value rdf.Term) string {
	switch {
	case property.IsZero() || e.has(property, value):
		return ""
	case !e.has(property, rdf.Term{}):
		return "nothing in the store has the property " + e.format(property) + e.suggest(property, e.column(rdfstore.PSOG, rdfstore.Key{}, 0))
	case property.Value() == rdf.RDFType && value.IsIRI():
		id, _ := e.snapshot.Lookup(property)
		return "nothing in the store is of the class " + e.format(value) + e.suggest(value, e.column(rdfstore.POSG, rdfstore.Key{id}, 1))
	case value.IsLiteral():
		return e.labelHint(property, value)
	}
	return ""
}

func (e *Evaluator) labelHint(property, text rdf.Term) string {
	tried := 0
	for label := range e.snapshot.Quads(rdf.Quad{Object: text}) {
		if e.has(property, label.Subject) {
			return fmt.Sprintf("the values of %[1]s are not texts but nodes; write %[1]s/%s %s", e.format(property), e.format(label.Predicate), e.format(text))
		}
		if tried++; tried == mostTried {
			break
		}
	}
	return ""
}

// suggest names those of some IRIs whose last part is like that of another.
func (e *Evaluator) suggest(wanted rdf.Term, present iter.Seq[rdf.Term]) string {
	const most = 3
	local := func(iri rdf.Term) string {
		return strings.ToLower(iri.Value()[strings.LastIndexAny(iri.Value(), "/#:")+1:])
	}
	var names []string
	for iri := range present {
		if len(names) < most && iri.IsIRI() && syntax.OneSlipApart(local(wanted), local(iri)) {
			names = append(names, e.format(iri))
		}
	}
	if names == nil {
		return ""
	}
	return "; did you mean " + strings.Join(names, " or ") + "?"
}

// column returns the first of the different terms that follow n columns of an index.
func (e *Evaluator) column(order rdfstore.Order, prefix rdfstore.Key, n int) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		cursor := e.snapshot.Cursor(order)
		for range mostTried {
			cursor.SeekFrom(prefix, n)
			keys := cursor.Next()
			if keys == nil || !yield(e.snapshot.Term(keys[0][n])) {
				return
			}
			prefix[n] = keys[0][n] + 1
		}
	}
}

func (e *Evaluator) has(property, value rdf.Term) bool {
	for range e.snapshot.Quads(rdf.Quad{Predicate: property, Object: value}) {
		return true
	}
	return false
}

func (e *Evaluator) format(term rdf.Term) string { return syntax.FormatTerm(term, e.query.prefixes) }
