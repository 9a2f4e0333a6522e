package hint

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

// This file has the hints about what a query names and nothing supplies.

// mostTried bounds the look-ups that go into one suggestion.
const mostTried = 1000

// unboundColumns tells of the selected variables that nothing binds.
func (a *Adviser) unboundColumns(given []string) (hints []string) {
	bound := algebra.Scopes{}.Of(a.Query.Root.Input).Possible
	for _, v := range a.Query.Root.Vars {
		if name := a.Query.Names[v]; !bound.Has(v) && !slices.Contains(given, name) {
			hints = append(hints, fmt.Sprintf("nothing in the pattern gives ?%s a value", name))
		}
	}
	return hints
}

// absences tells of the required triples that the store cannot match.
func (a *Adviser) absences() (hints []string) {
	triples := required(nil, a.Query.Root)
	for _, triple := range triples[:min(len(triples), mostTriples)] {
		hints = append(hints, a.absence(triple.Predicate.Term, triple.Object.Term))
	}
	return tidy(hints)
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

func (a *Adviser) absence(property, value rdf.Term) string {
	switch {
	case property.IsZero() || a.has(property, value):
		return ""
	case !a.has(property, rdf.Term{}):
		properties := a.column(rdfstore.PSOG, rdfstore.Key{}, 0)
		return "nothing in the store has the property " + a.term(property) + a.suggest(property, properties)
	case property.Value() == rdf.RDFType && value.IsIRI():
		id, _ := a.Snapshot.Lookup(property)
		classes := a.column(rdfstore.POSG, rdfstore.Key{id}, 1)
		return "nothing in the store is of the class " + a.term(value) + a.suggest(value, classes)
	case value.IsLiteral():
		return a.labelHint(property, value)
	}
	return ""
}

func (a *Adviser) labelHint(property, text rdf.Term) string {
	tried := 0
	for label := range a.Snapshot.Quads(rdf.Quad{Object: text}) {
		if a.has(property, label.Subject) {
			return fmt.Sprintf("the values of %[1]s are resources, not text; write %[1]s/%s %s",
				a.term(property), a.term(label.Predicate), a.term(text))
		}
		if tried++; tried == mostTried {
			break
		}
	}
	return ""
}

// suggest names those of some IRIs whose last part is like that of another.
func (a *Adviser) suggest(wanted rdf.Term, present iter.Seq[rdf.Term]) string {
	const most = 3
	local := func(iri rdf.Term) string {
		return strings.ToLower(iri.Value()[strings.LastIndexAny(iri.Value(), "/#:")+1:])
	}
	var names []string
	for iri := range present {
		if len(names) < most && iri.IsIRI() && syntax.OneSlipApart(local(wanted), local(iri)) {
			names = append(names, a.term(iri))
		}
	}
	if names == nil {
		return ""
	}
	return "; did you mean " + strings.Join(names, " or ") + "?"
}

// column returns the first of the different terms that follow n columns of an index.
func (a *Adviser) column(order rdfstore.Order, prefix rdfstore.Key, n int) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		cursor := a.Snapshot.Cursor(order)
		for range mostTried {
			cursor.SeekFrom(prefix, n)
			keys := cursor.Next()
			if keys == nil || !yield(a.Snapshot.Term(keys[0][n])) {
				return
			}
			prefix[n] = keys[0][n] + 1
		}
	}
}

func (a *Adviser) has(property, value rdf.Term) bool {
	for range a.Snapshot.Quads(rdf.Quad{Predicate: property, Object: value}) {
		return true
	}
	return false
}
