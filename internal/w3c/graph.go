package w3c

import (
	"iter"

	"github.com/bifolium/bifolium/rdf"
)

// Graph is a few triples in memory, in the order in which they were read.
type Graph struct {
	Quads     []rdf.Quad
	bySubject map[rdf.Term][]rdf.Quad
}

// NewGraph indexes triples.
func NewGraph(quads []rdf.Quad) *Graph {
	g := &Graph{Quads: quads, bySubject: map[rdf.Term][]rdf.Quad{}}
	for _, quad := range quads {
		g.bySubject[quad.Subject] = append(g.bySubject[quad.Subject], quad)
	}
	return g
}

// Collect gathers what a reader yields, as far as its first error.
func Collect(quads iter.Seq2[rdf.Quad, error]) ([]rdf.Quad, error) {
	var all []rdf.Quad
	for quad, err := range quads {
		if err != nil {
			return all, err
		}
		all = append(all, quad)
	}
	return all, nil
}

// About returns the triples of a subject.
func (g *Graph) About(subject rdf.Term) []rdf.Quad { return g.bySubject[subject] }

// Objects returns the values of a property.
func (g *Graph) Objects(subject rdf.Term, predicate string) []rdf.Term {
	var objects []rdf.Term
	for _, quad := range g.bySubject[subject] {
		if quad.Predicate.Value() == predicate {
			objects = append(objects, quad.Object)
		}
	}
	return objects
}

// Object returns the first value of a property, or the zero Term.
func (g *Graph) Object(subject rdf.Term, predicate string) rdf.Term {
	if objects := g.Objects(subject, predicate); len(objects) > 0 {
		return objects[0]
	}
	return rdf.Term{}
}

// Subjects returns the nodes that have a value for a property. A zero object
// stands for any value.
func (g *Graph) Subjects(predicate string, object rdf.Term) []rdf.Term {
	var subjects []rdf.Term
	for _, quad := range g.Quads {
		if quad.Predicate.Value() == predicate && (object.IsZero() || quad.Object == object) {
			subjects = append(subjects, quad.Subject)
		}
	}
	return subjects
}

// List returns the members of an RDF list.
func (g *Graph) List(head rdf.Term) []rdf.Term {
	var members []rdf.Term
	for ; len(members) < len(g.Quads); head = g.Object(head, rdf.RDFRest) {
		first := g.Object(head, rdf.RDFFirst)
		if first.IsZero() {
			break
		}
		members = append(members, first)
	}
	return members
}
