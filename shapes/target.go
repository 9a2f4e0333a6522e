package shapes

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// target chooses focus nodes (SHACL §2.1.3).
type target struct {
	declaration
	description string
	// all appends every node that it chooses, in any order.
	all func(c *checker, dst []rdfstore.ID) []rdfstore.ID
	// has reports whether it chooses one node, without a scan.
	has predicate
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
		default:
			continue
		}
		if local != "targetNode" && !triple.Object.IsIRI() {
			c.fault(c.shape(node), "sh:%s must be an IRI, not %s", local, brief(triple.Object))
		}
		t.declaration, t.description = declaration{local, triple.Object}, "sh:"+local+" "+brief(triple.Object)
		targets = append(targets, t)
	}
	if c.isDeclaredShape(node) && c.isInstance(node, rdf.RDFS+"Class") {
		t := c.classTarget(node)
		t.declaration, t.description = declaration{"targetClass", node}, "its own instances"
		targets = append(targets, t)
	}
	return targets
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
	for _, node := range c.candidates {
		if t.has(c.checker, node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func contains(sorted []rdfstore.ID, id rdfstore.ID) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}
