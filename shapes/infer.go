package shapes

import (
	"slices"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/rdfs"
	"github.com/bifolium/bifolium/rdfstore"
)

// inference is what a validation knows of subclasses and subproperties.
type inference struct {
	// ontology holds the statements that come from outside the data.
	ontology            []rdf.Quad
	classes, properties *rdfs.Hierarchy
	rdfType             rdfstore.ID
}

func (v *validation) newInference(data *rdfstore.Snapshot) *inference {
	ontology := slices.Concat(ontologies.Hierarchy(), v.set.graph.Quads)
	hierarchy := func(property string) *rdfs.Hierarchy {
		return rdfs.New(property, slices.Values(ontology), data.Quads(rdf.Quad{Predicate: rdf.IRI(property)}))
	}
	in := &inference{
		ontology: ontology, classes: hierarchy(rdfs.SubClassOf), properties: hierarchy(rdfs.SubPropertyOf),
		rdfType: v.admit(data, rdf.IRI(rdf.RDFType)),
	}
	// A superclass may become a value, whether or not the store has it.
	for _, class := range in.classes.Parents() {
		v.admit(data, class)
	}
	return in
}

// relation is one direction of one hierarchy.
type relation uint8

const (
	subproperties relation = iota
	subclasses
	superclasses
)

type familyKey struct {
	relation relation
	of       rdfstore.ID
}

// family returns a class or a property with its relations, in ascending order.
func (c *checker) family(r relation, of rdfstore.ID) []rdfstore.ID {
	if known := c.families[familyKey{r, of}]; known != nil {
		return known
	}
	reach := [...]func(rdf.Term) []rdf.Term{
		subproperties: c.inference.properties.Below,
		subclasses:    c.inference.classes.Below,
		superclasses:  c.inference.classes.Above,
	}[r]
	ids := []rdfstore.ID{of}
	for _, term := range reach(c.term(of)) {
		if id, stored := c.data.Lookup(term); stored {
			ids = append(ids, id)
		} else if c.foreignIDs[term] != 0 {
			ids = append(ids, c.foreignIDs[term])
		}
	}
	c.families[familyKey{r, of}] = sortedSet(ids)
	return c.families[familyKey{r, of}]
}

// appendInferred is appendColumn for the data with all that follows from it.
func (c *checker) appendInferred(dst []rdfstore.ID, s step, prefix rdfstore.Key, n int) []rdfstore.ID {
	start, properties := len(dst), c.family(subproperties, prefix[0])
	for _, prefix[0] = range properties {
		dst = c.appendStated(dst, s, prefix, n)
	}
	if contains(properties, c.inference.rdfType) {
		for _, prefix[0] = range c.family(subproperties, c.inference.rdfType) {
			dst = c.appendTypes(dst, s, prefix, n)
		}
	}
	return dst[:start+len(sortedSet(dst[start:]))]
}

// appendTypes is appendStated for a property that gives classes, with their superclasses.
func (c *checker) appendTypes(dst []rdfstore.ID, s step, prefix rdfstore.Key, n int) []rdfstore.ID {
	if s.inverse && n == 2 {
		for _, prefix[1] = range c.family(subclasses, prefix[1]) {
			dst = c.appendStated(dst, s, prefix, n)
		}
		return dst
	}
	start := len(dst)
	dst = c.appendStated(dst, s, prefix, n)
	if areClasses := s.inverse || n == 2; areClasses {
		for _, class := range dst[start:] {
			dst = append(dst, c.family(superclasses, class)...)
		}
	}
	return dst
}

// needsInference tells of what the shapes ask that a run without inference passes over.
func (v *validation) needsInference(data *rdfstore.Snapshot) (notices []notice) {
	for _, s := range v.set.targeted {
		if slices.ContainsFunc(s.targets, func(t target) bool { return t.inferred && !s.targetsClass(t.value) }) {
			notices = append(notices, newNotice(true,
				"%s is an owl:Class, so its instances are checked only with RDFS inference", s.name))
		}
	}
	for _, statement := range v.set.subclassStatements {
		if has(data, rdf.Quad{Predicate: rdf.IRI(rdf.RDFType), Object: statement.Subject}) && !has(data, statement) {
			notices = append(notices, newNotice(false,
				"only the shapes say that %s is a subclass of %s, so that is used only with RDFS inference",
				brief(statement.Subject), brief(statement.Object)))
		}
	}
	return notices
}

// targetsClass reports whether a shape has a class as a target even without inference.
func (s *shape) targetsClass(class rdf.Term) bool {
	wanted := declaration{"targetClass", class}
	return slices.ContainsFunc(s.targets, func(t target) bool { return !t.inferred && t.declaration == wanted })
}

func has(data *rdfstore.Snapshot, pattern rdf.Quad) bool {
	for range data.Quads(pattern) {
		return true
	}
	return false
}
