package dctap

import (
	"strconv"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/shapes"
	"github.com/bifolium/bifolium/shapes/profiles"
)

const (
	sh         = shapes.Namespace
	annotation = profiles.Namespace
)

// node is a piece of a shapes graph as a tree: a term, or else a blank node with
// properties. A piece can be used in several places, and is copied to each.
type node struct {
	term       rdf.Term
	properties []property
}

type property struct {
	predicate string
	value     node
}

func leaf(term rdf.Term) node { return node{term: term} }
func iri(text string) node    { return leaf(rdf.IRI(text)) }
func text(words string) node  { return leaf(rdf.String(words)) }
func number(n int) node       { return leaf(rdf.Typed(strconv.Itoa(n), rdf.XSDInteger)) }

func blank(properties ...property) node { return node{properties: properties} }

// has is a property in the SHACL namespace.
func has(local string, value node) property { return property{sh + local, value} }

func list(members ...node) node {
	head := iri(rdf.RDFNil)
	for i := len(members) - 1; i >= 0; i-- {
		head = blank(property{rdf.RDFFirst, members[i]}, property{rdf.RDFRest, head})
	}
	return head
}

func listOf(terms []rdf.Term) node {
	members := make([]node, len(terms))
	for i, term := range terms {
		members[i] = leaf(term)
	}
	return list(members...)
}

// either is the constraint that any of several holds.
func either(constraints ...property) property {
	if len(constraints) == 1 {
		return constraints[0]
	}
	members := make([]node, len(constraints))
	for i, constraint := range constraints {
		members[i] = blank(constraint)
	}
	return has("or", list(members...))
}

// anyPath is the path that follows any of several.
func anyPath(paths ...node) node {
	if len(paths) == 1 {
		return paths[0]
	}
	return blank(has("alternativePath", list(paths...)))
}

// someValue is the constraint that a path has a value which meets another.
func someValue(path node, constraint property) property {
	return has("property", blank(has("path", path), has("qualifiedValueShape", blank(constraint)), has("qualifiedMinCount", number(1))))
}

type triples struct {
	quads  []rdf.Quad
	blanks int
}

// add flattens a tree, and returns the term at its root.
func (t *triples) add(n node) rdf.Term {
	if n.term.IsZero() {
		t.blanks++
		n.term = rdf.Blank("b" + strconv.Itoa(t.blanks))
	}
	for _, p := range n.properties {
		at := len(t.quads)
		t.quads = append(t.quads, rdf.Quad{Subject: n.term, Predicate: rdf.IRI(p.predicate)})
		object := t.add(p.value)
		t.quads[at].Object = object
	}
	return n.term
}
