package shapes

import (
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
	"github.com/bifolium/bifolium/rdfstore"
)

// mostListed is how many terms a message or a result lists.
const mostListed = 12

// predicate decides something of one node.
type predicate func(c *checker, node rdfstore.ID) bool

// test is a compiled constraint.
type test struct {
	Constraint
	shape *shape
	// run calls c.fail for each breach. The values are in ascending order.
	run func(c *checker, t *test, focus rdfstore.ID, values []rdfstore.ID)
	// inner holds the shapes whose results are the causes of this one's.
	inner []*shape
}

// parameter is the main parameter of a Core constraint component (SHACL §4).
type parameter struct {
	name  string
	rules syntaxRules
	// build returns nil if the argument asks nothing, or is at fault.
	build func(argument) *test
}

type syntaxRules uint8

const (
	once syntaxRules = 1 << iota
	needsPath
)

func parameters() []parameter {
	return []parameter{
		{"class", 0, classTest},
		{"datatype", once, datatypeTest},
		{"nodeKind", once, nodeKindTest},
		{"minCount", once | needsPath, countTest(atLeast)},
		{"maxCount", once | needsPath, countTest(atMost)},
		{"minExclusive", once, rangeTest(moreThan)},
		{"minInclusive", once, rangeTest(atLeast)},
		{"maxExclusive", once, rangeTest(lessThan)},
		{"maxInclusive", once, rangeTest(atMost)},
		{"minLength", once, lengthTest(atLeast)},
		{"maxLength", once, lengthTest(atMost)},
		{"pattern", 0, patternTest},
		{"languageIn", once, languageTest},
		{"uniqueLang", once | needsPath, uniqueLanguageTest},
		{"equals", 0, equalsTest},
		{"disjoint", 0, disjointTest},
		{"lessThan", needsPath, orderTest(lessThan)},
		{"lessThanOrEquals", needsPath, orderTest(atMost)},
		{"not", 0, notTest},
		{"and", 0, andTest},
		{"or", 0, orTest},
		{"xone", 0, exactlyOneTest},
		{"node", 0, nodeTest},
		{"property", 0, propertyTest},
		{"qualifiedMinCount", once, qualifiedTest(atLeast)},
		{"qualifiedMaxCount", once, qualifiedTest(atMost)},
		{"closed", once, closedTest},
		{"hasValue", 0, hasValueTest},
		{"in", once, inTest},
		{"sparql", 0, sparqlTest},
	}
}

func (p parameter) component() string {
	if p.name == "sparql" {
		return "SPARQLConstraintComponent"
	}
	return strings.ToUpper(p.name[:1]) + p.name[1:] + "ConstraintComponent"
}

func (c *compiler) addCoreTests(s *shape) {
	for _, p := range parameters() {
		if p.rules&once != 0 {
			c.single(s, s.node, p.name)
		}
		for _, value := range c.graph.Objects(s.node, sh+p.name) {
			if p.rules&needsPath != 0 && s.path == nil {
				c.fault(s, "sh:%s needs an sh:path; put both inside an sh:property", p.name)
			}
			s.add(p.build(argument{compiler: c, in: s, parameter: p.name, value: value}), sh+p.component())
		}
	}
}

func (s *shape) add(t *test, component string) {
	if t != nil {
		t.shape, t.Shape, t.Severity, t.Component = s, s.node, s.severity, component
		s.tests = append(s.tests, t)
	}
}

// argument is a parameter's value in one shape. Its methods read it as what it
// must be, and note a fault if it is not.
type argument struct {
	*compiler
	in        *shape
	parameter string
	value     rdf.Term
}

func (a argument) must(ok bool, be string) bool {
	if !ok && a.value.IsBlank() {
		a.faultIn(a.in, a.in.node, a.parameter, "sh:%s must be %s", a.parameter, be)
	} else if !ok {
		a.faultIn(a.in, a.in.node, a.parameter, "sh:%s must be %s, not %s", a.parameter, be, brief(a.value))
	}
	return ok
}

func (a argument) iri() rdf.Term {
	a.must(a.value.IsIRI(), "an IRI")
	return a.value
}

func (a argument) number() int {
	value, _ := xsd.Parse(a.value)
	n, ok := value.Int64()
	a.must(ok && n >= 0, "a whole number without quotation marks")
	return int(n)
}

func (a argument) list() []rdf.Term {
	members := a.graph.List(a.value)
	a.must(members != nil, "a list in ( )")
	return members
}

// property returns the step that reads the values of the property named.
func (a argument) property() step { return a.step(a.iri(), false) }

func (a argument) shapeAt(node rdf.Term) *shape {
	if a.must(!node.IsLiteral(), "a shape") && node.IsIRI() && a.graph.About(node) == nil && a.shapes[node] == nil {
		a.skip("%s refers to %s, which the file does not define, so every value passes it", a.in.name, brief(node))
	}
	return a.shape(node)
}

func (a argument) shapeList() []*shape {
	var shapes []*shape
	for _, node := range a.list() {
		shapes = append(shapes, a.shapeAt(node))
	}
	return shapes
}

// bound is one side of a comparison, as words and as the orders that it allows.
type bound struct {
	words     string
	low, high int
}

var (
	atLeast  = bound{"at least", 0, 1}
	atMost   = bound{"at most", -1, 0}
	moreThan = bound{"more than", 1, 1}
	lessThan = bound{"less than", -1, -1}
)

func (b bound) allows(order int) bool { return b.low <= order && order <= b.high }

func (b bound) of(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%s %d %s", b.words, n, noun)
}

// eachValue makes a test that every value must pass by itself.
func eachValue(demand string, holds predicate) *test {
	return &test{Constraint: Constraint{Demand: demand}, run: func(c *checker, t *test, focus rdfstore.ID, values []rdfstore.ID) {
		for _, value := range values {
			if !holds(c, value) && !c.fail(t, focus, value) {
				return
			}
		}
	}}
}

// allValues makes a test that the values must pass together.
func allValues(demand string, hold func(c *checker, values []rdfstore.ID) bool) *test {
	return &test{Constraint: Constraint{Demand: demand}, run: func(c *checker, t *test, focus rdfstore.ID, values []rdfstore.ID) {
		if hold(c, values) || !c.fail(t, focus, 0) {
			return
		}
		for _, value := range values[:min(len(values), mostListed)] {
			c.lastResult().Values = append(c.lastResult().Values, c.term(value))
		}
	}}
}

// listed writes the first few terms of a list for a message.
func listed(terms []rdf.Term) string {
	var names []string
	for _, term := range terms[:min(mostListed, len(terms))] {
		names = append(names, brief(term))
	}
	if len(terms) > mostListed {
		names = append(names, fmt.Sprintf("and %d more", len(terms)-mostListed))
	}
	return strings.Join(names, ", ")
}
