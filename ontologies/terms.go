package ontologies

import (
	_ "embed"
	"slices"
)

// Term describes a class or a property as the record graph uses it. Domain and
// Range are those of that use, and may be narrower than the publisher's.
type Term struct {
	IRI   string
	Label string
	// Class is false for a property.
	Class bool
	// Domain and Range are empty where there is no single one.
	Domain, Range string
}

//go:embed data/terms.tsv
var termData string

var terms = table(termData, func(c []string) Term {
	return Term{IRI: iri(c[0]), Class: c[1] == "class", Label: c[2], Domain: iri(c[3]), Range: iri(c[4])}
})

// Terms returns the classes and properties of the record graph.
func Terms() []Term { return slices.Clone(terms()) }

// Describe returns the class or property with an IRI.
func Describe(iri string) (Term, bool) {
	for _, term := range terms() {
		if term.IRI == iri {
			return term, true
		}
	}
	return Term{}, false
}
