package shapes

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/graph"
	"github.com/bifolium/bifolium/rdf/rdfs"
	"github.com/bifolium/bifolium/rdf/xsd"
)

const (
	maxTriples = 1_000_000
	// maxNesting bounds how far shapes refer to shapes, and how far a recursive
	// shape is followed through the data.
	maxNesting = 10_000
	// maxFaults is how many faults of a shapes graph are listed.
	maxFaults = 20
)

// Set is a compiled shapes graph. It is safe for concurrent use.
type Set struct {
	graph    *graph.Graph
	shapes   map[rdf.Term]*shape
	targeted []*shape
	notices  []notice
	// A validation looks each constant up once, and gives every worker a cursor
	// for each step and a memo for each costly test.
	constants    []rdf.Term
	steps, memos int
	// subclassStatements are those of the shapes graph about classes with names.
	subclassStatements []rdf.Quad
	// readsShapes is set if some query mentions $shapesGraph.
	readsShapes bool
}

// Graph returns the shapes graph, in which a result's shape can be looked up.
func (s *Set) Graph() *graph.Graph { return s.graph }

// Warnings tells of what is legal in the shapes graph but has no effect. Many of
// one kind are summed up.
func (s *Set) Warnings() []string { return summarise(s.notices) }

// Constraints returns a shape's own constraints, without those of its property
// shapes. It returns nil for a node that is not an active shape.
func (s *Set) Constraints(node rdf.Term) []Constraint {
	var constraints []Constraint
	if shape, known := s.shapes[node]; known {
		for _, t := range shape.tests {
			if t.Component != sh+"PropertyConstraintComponent" {
				constraints = append(constraints, t.Constraint)
			}
		}
	}
	return constraints
}

type shape struct {
	node     rdf.Term
	name     string // for messages
	path     *Path  // nil in a node shape
	severity string
	messages []rdf.Term
	targets  []target
	tests    []*test
	// recursive is set on at least one shape of every ring of references.
	recursive, compiling bool
}

// constant is the place of a term in Set.constants.
type constant int

// step is one property, followed in one direction.
type step struct {
	predicate constant
	inverse   bool
	cursor    int
}

// Compile reads a shapes graph. If any shape is ill-formed, the error lists the
// faults. It fetches nothing for owl:imports; see [CompileFiles].
func Compile(quads iter.Seq2[rdf.Quad, error]) (*Set, error) { return CompileFiles(File{Quads: quads}) }

// CompileFiles is [Compile] for a shapes graph that is the merge of some files. Its
// errors name the file and the line. An owl:imports is satisfied by a file that
// describes the imported IRI, or whose name is the last part of that IRI.
func CompileFiles(files ...File) (*Set, error) {
	source, err := readFiles(files)
	if err != nil {
		return nil, err
	}
	c := compiler{
		Set:    &Set{graph: graph.New(source.triples), shapes: map[rdf.Term]*shape{}},
		places: map[rdf.Term]constant{}, origins: source.origins,
	}
	c.compile()
	if len(c.faults) > maxFaults {
		c.faults = append(c.faults[:maxFaults], fmt.Sprintf("and %d more", len(c.faults)-maxFaults))
	}
	if len(c.faults) > 0 {
		return nil, errors.New("the shapes have errors:\n  " + strings.Join(c.faults, "\n  "))
	}
	return c.Set, nil
}

type compiler struct {
	*Set
	places  map[rdf.Term]constant
	origins map[rdf.Quad]origin
	holders map[rdf.Term][]rdf.Term // the shapes that have each sh:property
	// parents holds a node that mentions each blank node.
	parents    map[rdf.Term]rdf.Term
	components []component
	depth      int
	faults     []string
}

func (c *compiler) compile() {
	c.checkVocabulary()
	c.holders, c.parents = map[rdf.Term][]rdf.Term{}, map[rdf.Term]rdf.Term{}
	for _, triple := range c.graph.Quads {
		if triple.Object.IsBlank() && c.parents[triple.Object].IsZero() {
			c.parents[triple.Object] = triple.Subject
		}
		if triple.Predicate.Value() == rdfs.SubClassOf && triple.Subject.IsIRI() && triple.Object.IsIRI() {
			c.subclassStatements = append(c.subclassStatements, triple)
		}
		if triple.Predicate.Value() == sh+"property" {
			c.holders[triple.Object] = append(c.holders[triple.Object], triple.Subject)
		}
	}
	c.declareComponents()
	var declared []rdf.Term
	hasTargets := false
	for _, triple := range c.graph.Quads {
		node := triple.Subject
		if triple != c.graph.About(node)[0] {
			continue
		}
		if targets := c.targets(node); len(targets) > 0 {
			s := c.shape(node)
			s.targets, hasTargets = targets, true
			if !c.flag(s, node, "deactivated") {
				c.targeted = append(c.targeted, s)
			}
		} else if c.isDeclaredShape(node) {
			declared = append(declared, node)
		}
	}
	for _, node := range slices.DeleteFunc(declared, func(node rdf.Term) bool { return c.shapes[node] != nil }) {
		c.warn("%s has no target, and no shape with a target uses it", c.shape(node).name)
	}
	if !hasTargets {
		c.skip("no shape has a target, such as sh:targetClass, so nothing is checked")
	} else if len(c.targeted) == 0 {
		c.warn("every shape with a target is deactivated, so nothing is checked")
	}
}

func (c *compiler) isDeclaredShape(node rdf.Term) bool {
	return c.isInstance(node, sh+"NodeShape") || c.isInstance(node, sh+"PropertyShape")
}

// isInstance is "SHACL instance" (§1.1) within the shapes graph.
func (c *compiler) isInstance(node rdf.Term, class string) bool {
	classes, seen := c.graph.Objects(node, rdf.RDFType), map[rdf.Term]bool{}
	for i := 0; i < len(classes); i++ {
		if !seen[classes[i]] {
			seen[classes[i]] = true
			classes = append(classes, c.graph.Objects(classes[i], rdf.RDFS+"subClassOf")...)
		}
	}
	return seen[rdf.IRI(class)]
}

// fault notes that a shape is ill-formed, at the line where the shape begins.
func (c *compiler) fault(s *shape, format string, arguments ...any) {
	c.faultIn(s, s.node, "", format, arguments...)
}

// faultIn is fault at the line of one SHACL property of a node.
func (c *compiler) faultIn(s *shape, node rdf.Term, local, format string, arguments ...any) {
	var at origin
	for i, triple := range c.graph.About(node) {
		if i == 0 || triple.Predicate.Value() == sh+local {
			at = c.origins[triple]
		}
	}
	fault := at.String() + c.fullName(s) + ": " + fmt.Sprintf(format, arguments...)
	if len(c.faults) > maxFaults || !slices.Contains(c.faults, fault) {
		c.faults = append(c.faults, fault)
	}
}

func (c *compiler) constant(term rdf.Term) constant {
	place, known := c.places[term]
	if !known {
		place = constant(len(c.constants))
		c.places[term], c.constants = place, append(c.constants, term)
	}
	return place
}

func (c *compiler) step(predicate rdf.Term, inverse bool) step {
	c.steps++
	return step{predicate: c.constant(predicate), inverse: inverse, cursor: c.steps - 1}
}

// shape compiles the shape at a node, once.
func (c *compiler) shape(node rdf.Term) *shape {
	if s, known := c.shapes[node]; known {
		s.recursive = s.recursive || s.compiling
		return s
	}
	s := &shape{node: node, name: c.name(node), severity: Violation, messages: c.graph.Objects(node, sh+"message"), compiling: true}
	c.shapes[node] = s
	if c.depth++; c.depth > maxNesting {
		c.fault(s, "shapes are nested more than %d deep", maxNesting)
	} else if !c.flag(s, node, "deactivated") {
		c.describe(s)
		c.addCoreTests(s)
		c.addComponentTests(s)
	}
	c.depth--
	s.compiling = false
	return s
}

func (c *compiler) describe(s *shape) {
	if severity := c.single(s, s.node, "severity"); severity.IsIRI() {
		s.severity = severity.Value()
	} else if !severity.IsZero() {
		c.faultIn(s, s.node, "severity", "sh:severity must be an IRI such as sh:Warning, not %s", brief(severity))
	}
	has := func(local string) bool { return !c.graph.Object(s.node, sh+local).IsZero() }
	if has("qualifiedValueShape") && !has("qualifiedMinCount") && !has("qualifiedMaxCount") {
		c.warn("%s has sh:qualifiedValueShape without a count, so it checks nothing", s.name)
	}
	node, budget := c.single(s, s.node, "path"), maxPathSize
	if node.IsZero() {
		if c.isInstance(s.node, sh+"PropertyShape") {
			c.fault(s, "a property shape needs an sh:path")
		}
		return
	}
	if s.path = c.path(node, false, &budget); s.path == nil {
		c.faultIn(s, s.node, "path",
			"sh:path must be a property's IRI, or a well-formed path of at most %d parts", maxPathSize)
		s.path = &Path{kind: predicatePath, predicate: node}
	}
}

// name says which shape is meant, even if it is a blank node.
func (c *compiler) name(node rdf.Term) string {
	if holders := c.holders[node]; node.IsBlank() && len(holders) > 0 && holders[0].IsIRI() {
		return c.ownName(node) + " in " + brief(holders[0])
	}
	return c.ownName(node)
}

// fullName is a shape's name with the nearest named shape that holds it, however deep.
func (c *compiler) fullName(s *shape) string {
	const farthest = 1000 // Blank nodes may mention one another in a ring.
	named := s.node
	for steps := 0; named.IsBlank() && steps < farthest; steps++ {
		named = c.parents[named]
	}
	if named == s.node || !named.IsIRI() {
		return s.name
	}
	return c.ownName(s.node) + " in " + brief(named)
}

func (c *compiler) ownName(node rdf.Term) string {
	if !node.IsBlank() {
		return "shape " + brief(node)
	}
	name := "a shape without a name"
	for _, property := range []string{"targetClass", "path"} {
		if value := c.graph.Object(node, sh+property); !value.IsZero() && !value.IsBlank() {
			name = "the shape for " + brief(value)
		}
	}
	return name
}

// single returns the value of a SHACL property that may have only one.
func (c *compiler) single(s *shape, node rdf.Term, local string) rdf.Term {
	if values := c.graph.Objects(node, sh+local); len(values) > 1 {
		c.faultIn(s, node, local, "sh:%s has %d values, and may have only one", local, len(values))
	}
	return c.graph.Object(node, sh+local)
}

// flag reads a boolean property. Only the literal true sets it, not "1".
func (c *compiler) flag(s *shape, node rdf.Term, local string) bool {
	value := c.single(s, node, local)
	if !value.IsZero() && (value.Datatype() != rdf.XSDBoolean || !xsd.Valid(value)) {
		c.faultIn(s, node, local, "sh:%s must be true or false, not %s", local, brief(value))
	}
	return value == rdf.Typed("true", rdf.XSDBoolean)
}
