package change

import (
	"maps"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// linkGraph computes the graph of links from the table of links. The graph is public, so it has
// only the rows that public records lead to. If no public record uses a heading, its links are
// hidden. They come back when a record uses it again.
type linkGraph struct {
	// marked holds the nodes whose rows, or whose use by records, may have changed.
	marked map[rdfstore.ID]bool
	// checked is set once hasRows is known.
	checked, hasRows bool
}

func (l *linkGraph) mark(w *Writer, node rdfstore.ID) {
	if !l.checked {
		l.checked, l.hasRows = true, w.hasRows(records.TableLinks, "")
	}
	if !l.hasRows {
		return
	}
	if l.marked == nil {
		l.marked = map[rdfstore.ID]bool{}
	}
	l.marked[node] = true
}

// markRows marks the node that some versions of a row are about.
func (l *linkGraph) markRows(w *Writer, rows ...[]byte) {
	l.checked, l.hasRows = true, true
	for _, row := range rows {
		if statements := w.Base.DecodeStatements(&codec.Decoder{Rest: row}); len(statements) > 0 {
			l.mark(w, w.Tx.Intern(statements[0].Subject))
		}
	}
}

// Links returns a node's statements in the table of links, whether or not they are shown.
func (w *Writer) Links(node rdf.Term) (triples []rdf.Quad, err error) {
	statements, err := w.Statements(records.TableLinks, w.NodeKey(node.Value()))
	for _, s := range statements {
		triples = append(triples, s.Quad)
	}
	return triples, err
}

// PutLinks replaces a node's statements in the table of links.
func (w *Writer) PutLinks(node rdf.Term, triples []rdf.Quad) error {
	return w.Put(records.TableLinks, w.NodeKey(node.Value()), w.Base.LinksRow(triples))
}

// linkSync is one bringing of the graph into line with the marked nodes.
type linkSync struct {
	*Writer
	graph, broader rdfstore.ID
	// view has the graph of links and the sources' public graphs.
	view  *rdfstore.Snapshot
	shown map[rdfstore.ID]bool
	// loose are the nodes that may be in use no longer, and changed those whose links changed.
	loose, changed []rdfstore.ID
}

// syncLinks must follow a flush, and flushes if it changes anything.
func (w *Writer) syncLinks() error {
	if len(w.links.marked) == 0 {
		return nil
	}
	nodes := slices.Sorted(maps.Keys(w.links.marked))
	clear(w.links.marked)
	s := &linkSync{
		Writer: w, graph: w.Tx.Intern(w.Base.LinksGraph()), broader: w.Tx.Intern(rdf.IRI(describe.Broader)),
		shown: map[rdfstore.ID]bool{},
		view:  w.Tx.Restrict(func(graph rdf.Term) bool { return w.IsComputed(graph) && w.Base.IsPublic(graph) }),
	}
	for _, node := range nodes {
		if err := s.update(node); err != nil {
			return err
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}
	s.hideUnused()
	if err := w.Flush(); err != nil {
		return err
	}
	return w.touchUsers(s.view, s.changed)
}

func (s *linkSync) stored(node rdfstore.ID) []rdfstore.Key {
	return slices.Collect(s.Tx.Match(rdfstore.Key{0: node, 3: s.graph}))
}

func (s *linkSync) update(node rdfstore.ID) error {
	if s.Tx.Kind(node) == rdf.KindLiteral {
		return nil
	}
	hasRow := s.Tx.Get(records.TableLinks, s.NodeKey(s.Tx.Term(node).Value())) != nil
	switch {
	case !hasRow && s.stored(node) == nil:
		return nil
	case s.inUse(node):
		return s.show(node)
	}
	s.loose = append(s.loose, node)
	return nil
}

// show makes the graph say what a node's row does, and shows the nodes that this leads to.
func (s *linkSync) show(first rdfstore.ID) error {
	for nodes := []rdfstore.ID{first}; len(nodes) > 0; nodes = nodes[1:] {
		node := nodes[0]
		if s.shown[node] || s.Tx.Kind(node) == rdf.KindLiteral {
			continue
		}
		s.shown[node] = true
		triples, err := s.Links(s.Tx.Term(node))
		if err != nil {
			return err
		}
		stale, changed := s.stored(node), false
		for _, triple := range triples {
			quad := s.key(triple, s.graph)
			if i := slices.Index(stale, quad); i >= 0 {
				stale = slices.Delete(stale, i, i+1)
				continue
			}
			s.Tx.AddIDs(quad)
			s.dirty, changed = true, changed || quad[1] != s.broader
			nodes = append(nodes, quad[2])
		}
		for _, quad := range stale {
			s.Tx.RemoveIDs(quad)
			s.dirty, changed = true, changed || quad[1] != s.broader
			s.loose = append(s.loose, quad[2])
		}
		if changed {
			s.changed = append(s.changed, node)
		}
	}
	return nil
}

func (s *linkSync) hideUnused() {
	for seen := map[rdfstore.ID]bool{}; len(s.loose) > 0; s.loose = s.loose[1:] {
		node := s.loose[0]
		if seen[node] || s.Tx.Kind(node) == rdf.KindLiteral {
			continue
		}
		seen[node] = true
		if quads := s.stored(node); quads != nil && !s.inUse(node) {
			for _, quad := range quads {
				s.Tx.RemoveIDs(quad)
				s.loose = append(s.loose, quad[2])
			}
		}
	}
}

// inUse reports whether a public record leads to a node. LCSH has cycles, so counting
// references would not do.
func (s *linkSync) inUse(node rdfstore.ID) bool {
	seen := map[rdfstore.ID]bool{node: true}
	for below := []rdfstore.ID{node}; len(below) > 0; {
		node, below = below[len(below)-1], below[:len(below)-1]
		for quad := range s.view.Match(rdfstore.Key{2: node}) {
			if quad[3] != s.graph {
				return true
			}
			if !seen[quad[0]] {
				seen[quad[0]], below = true, append(below, quad[0])
			}
		}
	}
	return false
}
