package graph_test

import (
	"fmt"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/graph"
)

func ExampleGraph_List() {
	cell := func(name, member string, rest rdf.Term) []rdf.Quad {
		return []rdf.Quad{
			{Subject: rdf.Blank(name), Predicate: rdf.IRI(rdf.RDFFirst), Object: rdf.String(member)},
			{Subject: rdf.Blank(name), Predicate: rdf.IRI(rdf.RDFRest), Object: rest},
		}
	}
	g := graph.New(append(cell("pages", "recto", rdf.IRI(rdf.RDFNil)), cell("ring", "verso", rdf.Blank("ring"))...))
	fmt.Println(g.List(rdf.Blank("pages")), g.List(rdf.Blank("ring")) == nil)
	// Output: ["recto"] true
}
