package syntax

import (
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

func (p *parser) predicate() rdf.Term {
	if p.accept("a") {
		return rdf.IRI(rdf.RDFType)
	}
	return p.iri()
}

func (p *parser) path() *algebra.Path {
	p.descend()
	defer p.ascend()
	return p.pathList(algebra.Alternative, "|", func() *algebra.Path {
		return p.pathList(algebra.Sequence, "/", p.pathElement)
	})
}

func (p *parser) pathList(op algebra.PathOp, separator string, part func() *algebra.Path) *algebra.Path {
	parts := []*algebra.Path{part()}
	for p.accept(separator) {
		p.count(&p.patterns, maxPatterns, "patterns")
		parts = append(parts, part())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return pathOf(op, parts...)
}

func pathOf(op algebra.PathOp, parts ...*algebra.Path) *algebra.Path {
	return &algebra.Path{Op: op, Parts: parts}
}

func (p *parser) pathElement() *algebra.Path {
	inverse := p.accept("^")
	var path *algebra.Path
	switch {
	case p.accept("("):
		path = p.path()
		p.expect(")")
	case p.accept("!"):
		path = p.negatedSet()
	default:
		path = &algebra.Path{Op: algebra.Link, Predicates: []rdf.Term{p.predicate()}}
	}
	switch {
	case p.accept("?"):
		path = pathOf(algebra.ZeroOrOne, path)
	case p.accept("*"):
		path = pathOf(algebra.ZeroOrMore, path)
	case p.accept("+"):
		path = pathOf(algebra.OneOrMore, path)
	}
	if inverse {
		return pathOf(algebra.Inverse, path)
	}
	return path
}

func (p *parser) negatedSet() *algebra.Path {
	forward, backward := &algebra.Path{Op: algebra.NegatedSet}, &algebra.Path{Op: algebra.NegatedSet}
	member := func() {
		set := forward
		if p.accept("^") {
			set = backward
		}
		p.count(&p.operands, maxOperands, "operands")
		set.Predicates = append(set.Predicates, p.predicate())
	}
	if p.token.is("(") {
		p.list("|", member)
	} else {
		member()
	}
	switch {
	case backward.Predicates == nil:
		return forward
	case forward.Predicates == nil:
		return pathOf(algebra.Inverse, backward)
	}
	return pathOf(algebra.Alternative, forward, pathOf(algebra.Inverse, backward))
}

// pathPattern translates a path between two nodes (§18.2.2.4).
func (p *parser) pathPattern(subject algebra.Node, path *algebra.Path, object algebra.Node) algebra.Pattern {
	if p.err != nil {
		return &algebra.Join{}
	}
	parts := make([]algebra.Pattern, len(path.Parts))
	switch path.Op {
	case algebra.Link:
		return p.counted(&algebra.Triple{Subject: subject, Predicate: algebra.Node{Term: path.Predicates[0]}, Object: object})
	case algebra.Inverse:
		return p.pathPattern(object, path.Parts[0], subject)
	case algebra.NegatedSet:
		predicate := algebra.Node{Var: p.newVariable("")}
		excluded := algebra.Call("IN", algebra.Variable(predicate.Var))
		for _, iri := range path.Predicates {
			excluded.Args = append(excluded.Args, termExpr(iri))
		}
		return &algebra.Filter{
			Input:      p.counted(&algebra.Triple{Subject: subject, Predicate: predicate, Object: object}),
			Conditions: []*algebra.Expr{algebra.Call("!", excluded)},
		}
	case algebra.Alternative:
		for i, part := range path.Parts {
			parts[i] = p.pathPattern(subject, part, object)
		}
		return &algebra.Union{Branches: parts}
	case algebra.Sequence:
		for i, part := range path.Parts {
			next := object
			if i < len(parts)-1 {
				next = algebra.Node{Var: p.newVariable("")}
			}
			parts[i], subject = p.pathPattern(subject, part, next), next
		}
		return algebra.JoinOf(parts...)
	default:
		return p.counted(&algebra.Closure{Subject: subject, Path: path, Object: object})
	}
}
