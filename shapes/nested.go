package shapes

import (
	"cmp"
	"slices"

	"github.com/bifolium/bifolium/rdfstore"
)

// This file has the constraints that refer to other shapes (SHACL §4.6, §4.7).

func nodeTest(a argument) *test {
	inner := a.shapeAt(a.value)
	t := eachValue("must conform to "+inner.name, a.conformsTo(inner))
	t.inner = []*shape{inner}
	return t
}

func notTest(a argument) *test {
	inner := a.shapeAt(a.value)
	conforms := a.conformsTo(inner)
	return eachValue("must not conform to "+inner.name, func(c *checker, value rdfstore.ID) bool { return !conforms(c, value) })
}

func andTest(a argument) *test {
	members := a.shapeList()
	t := eachValue("must conform to all the shapes of sh:and", a.remembered(func(c *checker, value rdfstore.ID) bool {
		return !slices.ContainsFunc(members, func(s *shape) bool { return !c.conforms(s, value) })
	}))
	t.inner = members
	return t
}

func orTest(a argument) *test {
	members := a.shapeList()
	return eachValue("must conform to at least one shape of sh:or", a.remembered(func(c *checker, value rdfstore.ID) bool {
		return slices.ContainsFunc(members, func(s *shape) bool { return c.conforms(s, value) })
	}))
}

func exactlyOneTest(a argument) *test {
	members := a.shapeList()
	return eachValue("must conform to exactly one shape of sh:xone", a.remembered(func(c *checker, value rdfstore.ID) bool {
		count := 0
		for _, s := range members {
			if c.conforms(s, value) {
				count++
			}
		}
		return count == 1
	}))
}

// propertyTest has no results of its own: those of the inner shape stand.
func propertyTest(a argument) *test {
	inner := a.shapeAt(a.value)
	if a.graph.About(a.value) != nil && a.graph.Object(a.value, sh+"path").IsZero() && !a.flag(inner, a.value, "deactivated") {
		a.fault(inner, "a property shape needs an sh:path")
	}
	return &test{run: func(c *checker, _ *test, _ rdfstore.ID, values []rdfstore.ID) {
		for _, value := range values {
			if !c.reporting {
				c.failed = c.failed || !c.conforms(inner, value)
			} else if !inner.recursive || c.firstVisit(inner, value) {
				c.check(inner, value)
			}
		}
	}}
}

func qualifiedTest(b bound) func(argument) *test {
	return func(a argument) *test {
		limit, node := a.number(), a.single(a.in, a.in.node, "qualifiedValueShape")
		if node.IsZero() {
			a.warn("%s has sh:%s without sh:qualifiedValueShape, so it checks nothing", a.in.name, a.parameter)
			return nil
		}
		inner := a.shapeAt(node)
		conforms, siblings := a.conformsTo(inner), siblingShapes(a, inner)
		return allValues("must have "+b.of(limit, "value")+" conforming to "+inner.name, func(c *checker, values []rdfstore.ID) bool {
			count := 0
			for _, value := range values {
				if conforms(c, value) && !slices.ContainsFunc(siblings, func(s *shape) bool { return c.conforms(s, value) }) {
					count++
				}
			}
			return b.allows(cmp.Compare(count, limit))
		})
	}
}

// siblingShapes returns the shapes that a qualifying value must not conform to.
func siblingShapes(a argument, own *shape) []*shape {
	if !a.flag(a.in, a.in.node, "qualifiedValueShapesDisjoint") {
		return nil
	}
	var siblings []*shape
	for _, holder := range a.holders[a.in.node] {
		for _, property := range a.graph.Objects(holder, sh+"property") {
			if node := a.graph.Object(property, sh+"qualifiedValueShape"); !node.IsZero() && node != own.node {
				siblings = append(siblings, a.shapeAt(node))
			}
		}
	}
	return siblings
}

func (c *compiler) conformsTo(s *shape) predicate {
	return c.remembered(func(c *checker, node rdfstore.ID) bool { return c.conforms(s, node) })
}
