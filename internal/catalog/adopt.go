package catalog

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// adopt moves the quads that an edit added to the unnamed graph into the graphs of
// the records that they are about. A new node goes with whatever refers to it.
func (e *edit) adopt() error {
	loose := map[rdfstore.ID][]rdfstore.Key{}
	removedFrom := map[rdfstore.ID][]rdfstore.Key{}
	for quad, added := range e.quads {
		if added && quad[3] == rdfstore.UnnamedGraph {
			loose[quad[0]] = append(loose[quad[0]], quad)
		} else if !added && e.role(quad[3]) == recordsGraph {
			removedFrom[quad[0]] = append(removedFrom[quad[0]], quad)
		}
	}
	type move struct{ quad, to rdfstore.Key }
	var queue []move
	for subject, quads := range loose {
		known := slices.Concat(removedFrom[subject], slices.Collect(e.tx.Match(rdfstore.Key{subject})))
		for _, quad := range quads {
			homes, err := e.homes(quad, known)
			if err != nil {
				return err
			}
			for _, graph := range homes {
				queue = append(queue, move{quad, rdfstore.Key{quad[0], quad[1], quad[2], graph}})
			}
		}
	}
	placed := map[rdfstore.ID]bool{}
	for _, m := range queue {
		placed[m.quad[0]] = true
	}
	for done := map[move]bool{}; len(queue) > 0; queue = queue[1:] {
		m := queue[0]
		if done[m] {
			continue
		}
		done[m] = true
		e.tx.RemoveIDs(m.quad)
		e.tx.AddIDs(m.to)
		if object := m.quad[2]; !placed[object] {
			for _, quad := range loose[object] {
				queue = append(queue, move{quad, rdfstore.Key{quad[0], quad[1], quad[2], m.to[3]}})
			}
		}
	}
	e.dropPublicTwins()
	return e.flush()
}

// dropPublicTwins keeps a value private if the edit put it in both of a source's
// graphs, as an update does that replaces a property with values in both.
func (e *edit) dropPublicTwins() {
	var twins []rdfstore.Key
	for quad, added := range e.quads {
		if !added || e.role(quad[3]) != recordsGraph {
			continue
		}
		if source, isPrivate := strings.CutPrefix(e.tx.Term(quad[3]).Value(), string(e.Base)+"private/"); isPrivate {
			if quad[3], _ = e.tx.Lookup(rdf.IRI(string(e.Base) + "source/" + source)); e.quads[quad] {
				twins = append(twins, quad)
			}
		}
	}
	for _, quad := range twins {
		e.tx.RemoveIDs(quad)
	}
}

// homes returns the graphs in which a quad belongs, given the quads that its
// subject has or had. A property that is private for a record stays so.
func (e *edit) homes(quad rdfstore.Key, known []rdfstore.Key) (graphs []rdfstore.ID, err error) {
	entry, err := e.EntryOf(e.tx.Term(quad[0]).Value())
	if err != nil {
		return nil, err
	}
	if !entry.Exists() {
		for _, other := range known {
			if e.role(other[3]) == recordsGraph && !slices.Contains(graphs, other[3]) {
				graphs = append(graphs, other[3])
			}
		}
		return graphs, nil
	}
	declared, err := e.privateProperties(entry.Source)
	if err != nil {
		return nil, err
	}
	graph := e.Base.SourceGraph(entry.Source)
	if private := e.Base.PrivateGraph(entry.Source); e.isPrivate(quad, known, private, declared) {
		graph = private
	}
	return []rdfstore.ID{e.tx.Intern(graph)}, nil
}

// privateProperties says of the properties in a source's crosswalk whether every
// rule for them is private.
func (e *edit) privateProperties(source string) (map[string]bool, error) {
	if private, known := e.private[source]; known {
		return private, nil
	}
	crosswalk, err := e.Crosswalk(e.ctx, source)
	if err != nil {
		return nil, err
	}
	private := map[string]bool{}
	for _, rule := range crosswalk.Rules() {
		soFar, seen := private[rule.Property]
		private[rule.Property] = rule.Private && (soFar || !seen)
	}
	e.private[source] = private
	return private, nil
}

// isPrivate judges by the values of the same property that the edit removed, or
// else by those that are left: only if all of them are public is the new one. A
// record's first value goes by the crosswalk.
func (e *edit) isPrivate(quad rdfstore.Key, known []rdfstore.Key, private rdf.Term, declared map[string]bool) bool {
	graph, _ := e.tx.Lookup(private)
	siblings := slices.DeleteFunc(slices.Clone(known), func(other rdfstore.Key) bool {
		return other[1] != quad[1] || e.role(other[3]) != recordsGraph
	})
	if len(siblings) == 0 {
		return declared[e.tx.Term(quad[1]).Value()]
	}
	replaced := slices.DeleteFunc(slices.Clone(siblings), func(other rdfstore.Key) bool {
		added, changed := e.quads[other]
		return added || !changed
	})
	if len(replaced) > 0 {
		siblings = replaced
	}
	return slices.ContainsFunc(siblings, func(other rdfstore.Key) bool { return other[3] == graph })
}
