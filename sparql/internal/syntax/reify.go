package syntax

import (
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// This file reads what SPARQL 1.2 adds for speaking of triples: triple terms,
// reified triples and annotations.

// tripleNode returns the node for a triple term, which is a constant if it can be.
func tripleNode(subject, predicate, object algebra.Node) algebra.Node {
	triple := &algebra.Triple{Subject: subject, Predicate: predicate, Object: object}
	for _, node := range triple.Nodes() {
		if node.Term.IsZero() || node.Term.IsBlank() {
			return algebra.Node{Triple: triple}
		}
	}
	if !subject.Term.IsIRI() {
		return algebra.Node{Triple: triple} // RDF has no such term, so it is neither matched nor built.
	}
	return algebra.Node{Term: rdf.TripleTerm(subject.Term, predicate.Term, object.Term)}
}

func (r tripleReader) tripleTerm() algebra.Node {
	r.expect("<<(")
	term := r.innerTriple(false)
	r.expect(")>>")
	return term
}

// reifiedTriple reads a triple in << >>, and returns the node that reifies it.
func (r tripleReader) reifiedTriple() algebra.Node {
	r.expect("<<")
	reifier := r.reify(r.innerTriple(true))
	r.expect(">>")
	return reifier
}

// innerTriple reads three terms. Only a reified triple may hold another.
func (r tripleReader) innerTriple(reified bool) algebra.Node {
	subject := r.innerNode(reified)
	var predicate algebra.Node
	if r.token.kind == variableToken {
		predicate = r.variableNode()
	} else {
		predicate.Term = r.predicate()
	}
	return tripleNode(subject, predicate, r.innerNode(reified))
}

func (r tripleReader) innerNode(mayBeReified bool) algebra.Node {
	start := r.token
	node, described := r.node()
	allowed := !described || start.is("<<") && mayBeReified
	if start.is("(") || !allowed {
		r.failAt(start, "only a single term is allowed here, inside a triple",
			"use a variable, and describe it outside")
	}
	return node
}

// reify reads "~" and a name, either of which may be missing, and says that the
// node so named, or a new one, reifies a triple term.
func (r tripleReader) reify(term algebra.Node) (reifier algebra.Node) {
	tilde := r.token
	hasTilde := r.accept("~")
	name := r.token
	if hasTilde && (name.kind == variableToken || name.kind == blankToken || name.isIRI() || name.is("[")) {
		reifier = r.innerNode(false)
	} else {
		reifier = r.blank(token{start: tilde.start})
	}
	r.add(reifier, verb{node: iriNode(rdf.RDFReifies)}, term)
	return reifier
}

// annotation reads any reifiers and {| blocks |} that follow a triple. A block
// describes the reifier just before it, or else a new one.
func (r tripleReader) annotation(subject algebra.Node, predicate verb, object algebra.Node) {
	var reifier algebra.Node
	for r.token.is("~") || r.token.is("{|") {
		if r.token.is("~") || reifier.IsZero() {
			reifier = r.reify(tripleNode(subject, r.annotated(predicate), object))
			continue
		}
		r.descend()
		r.expect("{|")
		r.properties(reifier)
		r.expect("|}")
		r.ascend()
		reifier = algebra.Node{}
	}
}

// annotated returns the property of a triple that is annotated.
func (r tripleReader) annotated(predicate verb) algebra.Node {
	if predicate.path == nil {
		return predicate.node
	}
	if predicate.path.Op != algebra.Link {
		r.failAt(r.token, "a path cannot be annotated", "annotate a triple with a single property")
		return algebra.Node{}
	}
	return algebra.Node{Term: predicate.path.Predicates[0]}
}

// constant reads an IRI, a literal or a triple term without variables.
func (p *parser) constant(withBlanks bool) rdf.Term {
	if !p.accept("<<(") {
		return p.term()
	}
	p.descend()
	defer p.ascend()
	orBlank := func(read func() rdf.Term) rdf.Term {
		if withBlanks && p.token.kind == blankToken {
			return rdf.Blank(p.advance().text)
		}
		return read()
	}
	subject, predicate := orBlank(p.iri), p.predicate()
	object := orBlank(func() rdf.Term { return p.constant(withBlanks) })
	p.expect(")>>")
	return rdf.TripleTerm(subject, predicate, object)
}

// tripleExpr reads a triple term in an expression, which is short for TRIPLE.
func (p *parser) tripleExpr() *algebra.Expr {
	p.descend()
	defer p.ascend()
	p.expect("<<(")
	subject := p.variableOrIRI()
	predicate := iriNode(rdf.RDFType)
	if !p.accept("a") {
		predicate = p.variableOrIRI()
	}
	var object *algebra.Expr
	switch {
	case p.token.is("<<("):
		object = p.tripleExpr()
	case p.token.kind == variableToken:
		object = algebra.Variable(p.variable())
	default:
		object = termExpr(p.term())
	}
	p.expect(")>>")
	return algebra.Call("TRIPLE", &algebra.Expr{Node: subject}, &algebra.Expr{Node: predicate}, object)
}
