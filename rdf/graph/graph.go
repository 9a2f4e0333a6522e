// Package graph holds a small RDF graph in memory, for reading a description
// such as a shapes file or a manifest. Anything large belongs in a store.
package graph

import "github.com/bifolium/bifolium/rdf"

// Graph is a set of triples that keeps the order in which they were given.
type Graph struct {
	// Quads is the triples, each once. It must not be changed.
	Quads     []rdf.Quad
	bySubject map[rdf.Term][]rdf.Quad
}

// New indexes the triples of quads, whatever graphs they are in.
func New(quads []rdf.Quad) *Graph {
	g := &Graph{bySubject: map[rdf.Term][]rdf.Quad{}}
	seen := make(map[rdf.Quad]bool, len(quads))
	for _, triple := range quads {
		if triple.Graph = (rdf.Term{}); !seen[triple] {
			seen[triple] = true
			g.Quads = append(g.Quads, triple)
			g.bySubject[triple.Subject] = append(g.bySubject[triple.Subject], triple)
		}
	}
	return g
}

// About returns the triples of a subject. They must not be changed.
func (g *Graph) About(subject rdf.Term) []rdf.Quad { return g.bySubject[subject] }

// Objects returns the values of a property.
func (g *Graph) Objects(subject rdf.Term, predicate string) []rdf.Term {
	var objects []rdf.Term
	for _, triple := range g.bySubject[subject] {
		if triple.Predicate.Value() == predicate {
			objects = append(objects, triple.Object)
		}
	}
	return objects
}

// Object returns the first value of a property, or the zero Term.
func (g *Graph) Object(subject rdf.Term, predicate string) rdf.Term {
	for _, triple := range g.bySubject[subject] {
		if triple.Predicate.Value() == predicate {
			return triple.Object
		}
	}
	return rdf.Term{}
}

// Subjects returns the subject of each triple with a predicate and an object. A
// zero object stands for any. It looks through the whole graph.
func (g *Graph) Subjects(predicate string, object rdf.Term) []rdf.Term {
	var subjects []rdf.Term
	for _, triple := range g.Quads {
		if triple.Predicate.Value() == predicate && (object.IsZero() || triple.Object == object) {
			subjects = append(subjects, triple.Subject)
		}
	}
	return subjects
}

// List returns the members of an RDF list. It returns nil if head is not a list
// that ends, with one rdf:first and one rdf:rest to each cell; the empty list is
// not nil.
func (g *Graph) List(head rdf.Term) []rdf.Term {
	members := []rdf.Term{}
	for head != rdf.IRI(rdf.RDFNil) {
		first, rest := g.Objects(head, rdf.RDFFirst), g.Objects(head, rdf.RDFRest)
		if len(first) != 1 || len(rest) != 1 || len(members) > len(g.bySubject) {
			return nil
		}
		members, head = append(members, first[0]), rest[0]
	}
	return members
}
