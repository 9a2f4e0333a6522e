package shapes

import (
	"slices"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// This file has the constraints that look at other properties (SHACL §4.5, §4.8.1).

// pairTest compares the values with those of another property of the focus node.
// Compare calls fail with each value at fault.
func pairTest(a argument, demand string, compare func(c *checker, values, others []rdfstore.ID, fail func(rdfstore.ID))) *test {
	other := a.property()
	run := func(c *checker, t *test, focus rdfstore.ID, values []rdfstore.ID) {
		compare(c, values, c.objects(other, focus), func(value rdfstore.ID) { c.fail(t, focus, value) })
	}
	return &test{Constraint: Constraint{Demand: demand + " " + brief(a.value)}, run: run}
}

func equalsTest(a argument) *test {
	return pairTest(a, "must have the same values as", func(_ *checker, values, others []rdfstore.ID, fail func(rdfstore.ID)) {
		for _, value := range slices.Concat(values, others) {
			if contains(values, value) != contains(others, value) {
				fail(value)
			}
		}
	})
}

func disjointTest(a argument) *test {
	return pairTest(a, "must share no value with", func(_ *checker, values, others []rdfstore.ID, fail func(rdfstore.ID)) {
		for _, value := range values {
			if contains(others, value) {
				fail(value)
			}
		}
	})
}

func orderTest(b bound) func(argument) *test {
	return func(a argument) *test {
		return pairTest(a, "must be "+b.words, func(c *checker, values, others []rdfstore.ID, fail func(rdfstore.ID)) {
			for _, value := range values {
				for _, other := range others {
					if c.working() && !b.holds(c.term(value), c.term(other)) {
						fail(value)
					}
				}
			}
		})
	}
}

func closedTest(a argument) *test {
	if !a.flag(a.in, a.in.node, a.parameter) {
		return nil
	}
	allowed := a.oneOf(declaredProperties(a))
	statements := a.step(rdf.Term{}, false).cursor
	run := func(c *checker, t *test, focus rdfstore.ID, values []rdfstore.ID) {
		for _, value := range values {
			cursor, last := c.cursorOn(statements, rdfstore.SPOG), rdfstore.Key{}
			cursor.Seek(rdfstore.Key{value}, 1)
			for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
				for _, key := range keys {
					if key[3] = 0; key != last && !allowed(c, key[1]) && c.fail(t, focus, key[2]) {
						c.lastResult().Path = &Path{kind: predicatePath, predicate: c.term(key[1])}
					}
					last = key
				}
			}
		}
	}
	return &test{Constraint: Constraint{Demand: "is not a property that the closed shape allows"}, run: run}
}

func declaredProperties(a argument) []rdf.Term {
	var properties []rdf.Term
	a.parameter = "ignoredProperties"
	if a.value = a.single(a.in, a.in.node, a.parameter); !a.value.IsZero() {
		properties = a.list()
	}
	for _, property := range a.graph.Objects(a.in.node, sh+"property") {
		if path := a.graph.Object(property, sh+"path"); path.IsIRI() {
			properties = append(properties, path)
		}
	}
	return properties
}
