package shapes

import (
	"errors"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

// target chooses focus nodes (SHACL §2.1.3).
type target struct {
	declaration
	description string
	// all appends every node that it chooses, in any order.
	all func(c *checker, dst []rdfstore.ID) []rdfstore.ID
	// has reports whether it chooses one node, without a scan. It is nil if there is no such way.
	has predicate
	// inferred marks a target that counts only under inference.
	inferred bool
}

// declaration is what makes two targets the same: a term of SHACL, and its value.
type declaration struct {
	term  string
	value rdf.Term
}

func (c *compiler) targets(node rdf.Term) []target {
	var targets []target
	for _, triple := range c.graph.About(node) {
		local, ours := strings.CutPrefix(triple.Predicate.Value(), sh)
		if !ours {
			continue
		}
		var t target
		switch local {
		case "targetNode":
			t = c.nodeTarget(triple.Object)
		case "targetClass":
			t = c.classTarget(triple.Object)
		case "targetSubjectsOf", "targetObjectsOf":
			t = propertyTarget(c.step(triple.Object, local == "targetObjectsOf"))
		case "target":
			targets = append(targets, c.queryTarget(c.shape(node), triple.Object)...)
			continue
		default:
			continue
		}
		if local != "targetNode" && !triple.Object.IsIRI() {
			c.faultIn(c.shape(node), node, local, "sh:%s must be an IRI, not %s", local, brief(triple.Object))
		}
		t.declaration, t.description = declaration{local, triple.Object}, "sh:"+local+" "+brief(triple.Object)
		targets = append(targets, t)
	}
	isClass := c.isInstance(node, rdf.RDFS+"Class")
	if c.isDeclaredShape(node) && (isClass || c.isInstance(node, owl+"Class")) {
		t := c.classTarget(node)
		t.inferred = !isClass
		t.declaration, t.description = declaration{"targetClass", node}, "its own instances"
		targets = append(targets, t)
	}
	return targets
}

// queryTarget compiles a value of sh:target (SHACL Advanced Features §3): a node with
// an sh:select, or an instance of a target type that has one. It skips any other.
func (c *compiler) queryTarget(s *shape, node rdf.Term) []target {
	if c.flag(s, s.node, "deactivated") {
		return nil
	}
	holder, arguments := node, []sparql.Binding{}
	for _, class := range c.graph.Objects(node, rdf.RDFType) {
		if !c.graph.Object(class, sh+"select").IsZero() && c.graph.Object(node, sh+"select").IsZero() {
			holder, arguments = class, c.targetArguments(s, node, class)
		}
	}
	if c.graph.Object(holder, sh+"select").IsZero() {
		c.skip("%s has an sh:target without an sh:select, which is the only kind that can be run", s.name)
		return nil
	}
	prepared, err := c.prepare(&shape{node: s.node, name: s.name}, holder, "select")
	if err == nil && !slices.Contains(prepared.Variables(), "this") {
		err = errors.New("it must select ?this")
	}
	if err != nil {
		c.faultIn(s, holder, "select", "the query of sh:target cannot be used: %v", indented(err))
		return nil
	}
	for _, warning := range prepared.Warnings() {
		c.warn("%s: %s", s.name, warning)
	}
	q := &query{Query: prepared, arguments: arguments}
	all := func(c *checker, dst []rdfstore.ID) []rdfstore.ID { return q.appendFocusNodes(c, s, dst) }
	return []target{{declaration: declaration{"target", node}, description: "its sh:target", all: all}}
}

// targetArguments returns the values that a target gives to its type's parameters.
func (c *compiler) targetArguments(s *shape, node, class rdf.Term) (arguments []sparql.Binding) {
	for _, parameter := range c.declareParameters(s, class) {
		value := c.graph.Object(node, parameter.property)
		if value.IsZero() && !parameter.optional {
			c.faultIn(s, node, "", "its sh:target needs a value for %s", brief(rdf.IRI(parameter.property)))
		}
		arguments = append(arguments, sparql.Binding{Name: parameter.variable, Term: value})
	}
	return arguments
}

func (c *compiler) nodeTarget(node rdf.Term) target {
	wanted := c.constant(node)
	return target{
		all: func(c *checker, dst []rdfstore.ID) []rdfstore.ID { return append(dst, c.ids[wanted]) },
		has: func(c *checker, node rdfstore.ID) bool { return node == c.ids[wanted] },
	}
}

func propertyTarget(s step) target {
	return target{
		all: func(c *checker, dst []rdfstore.ID) []rdfstore.ID {
			return c.appendColumn(dst, s, rdfstore.Key{c.ids[s.predicate]}, 1)
		},
		has: func(c *checker, node rdfstore.ID) bool {
			if c.inference != nil {
				return len(c.objects(s, node)) > 0
			}
			cursor := c.cursor(s)
			cursor.Seek(rdfstore.Key{c.ids[s.predicate], node}, 2)
			return cursor.Next() != nil
		},
	}
}

func (c *compiler) classTarget(class rdf.Term) target {
	subclasses, instances := c.subclasses(class), c.step(rdf.IRI(rdf.RDFType), true)
	return target{
		all: func(c *checker, dst []rdfstore.ID) []rdfstore.ID {
			for _, class := range subclasses(c) {
				dst = c.appendStep(dst, instances, class)
			}
			return dst
		},
		has: c.instanceOf(class),
	}
}

// subclasses gives a class and those below it in the data graph, in ascending order.
func (c *compiler) subclasses(class rdf.Term) func(*checker) []rdfstore.ID {
	top := c.constant(class)
	below := &Path{kind: predicatePath, step: c.step(rdf.IRI(rdf.RDFS+"subClassOf"), true)}
	return func(c *checker) []rdfstore.ID {
		if c.inference != nil {
			return c.ids[top : top+1] // Each step along rdf:type already sees the subclasses.
		}
		if c.subclasses[top] == nil {
			c.subclasses[top] = sortedSet(c.appendClosure([]rdfstore.ID{c.ids[top]}, below, true, c.ids[top]))
		}
		return c.subclasses[top]
	}
}

func (c *compiler) instanceOf(class rdf.Term) predicate {
	subclasses, types := c.subclasses(class), c.step(rdf.IRI(rdf.RDFType), false)
	return func(c *checker, node rdfstore.ID) bool {
		wanted := subclasses(c)
		return slices.ContainsFunc(c.objects(types, node), func(class rdfstore.ID) bool { return contains(wanted, class) })
	}
}

// chooser finds the focus nodes of shapes: all of them, or those among candidates
// if that is not nil.
type chooser struct {
	*checker
	candidates []rdfstore.ID
	// chosen spares the shapes of a profile, which mostly have the same targets,
	// from each finding them again.
	chosen map[declaration][]rdfstore.ID
}

// focusNodes returns a shape's focus nodes in ascending order.
func (c *chooser) focusNodes(s *shape) (nodes []rdfstore.ID) {
	for _, t := range s.targets {
		if t.inferred && c.inference == nil {
			continue
		}
		if _, done := c.chosen[t.declaration]; !done {
			c.chosen[t.declaration] = c.choose(t)
		}
		nodes = union(nodes, c.chosen[t.declaration])
	}
	return nodes
}

func (c *chooser) choose(t target) (nodes []rdfstore.ID) {
	if c.candidates == nil {
		return sortedSet(t.all(c.checker, nil))
	}
	if t.has == nil || c.coversMuchOfStore() {
		return intersect(sortedSet(t.all(c.checker, nil)), c.candidates)
	}
	for _, node := range c.candidates {
		if t.has(c.checker, node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// coversMuchOfStore reports whether it is quicker to list all of a target's nodes than to ask about
// each candidate.
func (c *chooser) coversMuchOfStore() bool {
	const manyCandidates, quadsPerCandidate = 4096, 32
	n := len(c.candidates)
	return n >= manyCandidates && n*quadsPerCandidate >= c.data.Estimate(rdfstore.SPOG, rdfstore.Key{}, 0)
}

// intersect removes from a sorted set what another lacks.
func intersect(set, other []rdfstore.ID) []rdfstore.ID {
	kept := set[:0]
	for _, id := range set {
		for len(other) > 0 && other[0] < id {
			other = other[1:]
		}
		if len(other) > 0 && other[0] == id {
			kept = append(kept, id)
		}
	}
	return kept
}

func contains(sorted []rdfstore.ID, id rdfstore.ID) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}
