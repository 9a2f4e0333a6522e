package rdfstore

import (
	"iter"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore/internal/block"
	"github.com/bifolium/bifolium/rdfstore/internal/termblock"
)

// Snapshot reads the store as it was at one moment. It keeps caches, so it
// belongs to one goroutine; [Snapshot.Fork] makes one for another.
type Snapshot struct {
	*session
	terms  *dictionary
	filter *graphFilter // nil if every graph is visible
	// finders is nil until a table is read. It is a pointer because snapshots can be compared.
	finders *rowFinders
}

// Err returns the first failure of a read or write, if there has been one. View
// and Update return it too; ask here before declaring streamed output complete.
func (s *Snapshot) Err() error { return s.session.Err() }

// Revision returns a number that rises with every commit and compaction, for as long
// as the store stays open. Two snapshots from View that have the same revision hold the
// same data under the same ids, so it can key a cache.
func (s *Snapshot) Revision() uint64 { return s.db.swaps<<commitBits | uint64(s.file.ID()) }

// commitBits is how many of a revision's bits count the commits to one file. The rest count the files.
const commitBits = 48

// Fork returns a snapshot of the same state for another goroutine, which must be
// done with it before this one ends. A transaction must not be written to while
// its forks are in use.
func (s *Snapshot) Fork() *Snapshot {
	fork := &Snapshot{session: s.session, terms: &dictionary{session: s.session, added: s.terms.added}}
	if s.filter != nil {
		fork.filter = newGraphFilter(fork.terms, s.filter.accept)
	}
	return fork
}

// Restrict returns a view, for the same goroutine, that holds only the graphs
// that visible accepts; it is given the zero Term for the unnamed graph. No scan
// or list of graphs shows the others. Forks may call visible concurrently.
func (s *Snapshot) Restrict(visible func(graph rdf.Term) bool) *Snapshot {
	accept := visible
	if outer := s.filter; outer != nil {
		accept = func(graph rdf.Term) bool { return outer.accept(graph) && visible(graph) }
	}
	return &Snapshot{session: s.session, terms: s.terms, filter: newGraphFilter(s.terms, accept)}
}

// Lookup returns a term's id, or false if the dictionary does not have the term.
// It may have terms that no quad uses any longer.
func (s *Snapshot) Lookup(term rdf.Term) (ID, bool) {
	id := s.terms.lookup(term)
	return id, id != 0
}

// Term returns the term that an id stands for, exactly as it was added.
func (s *Snapshot) Term(id ID) rdf.Term { return s.terms.term(id) }

// Kind returns the kind of the term that an id stands for, without copying it.
func (s *Snapshot) Kind(id ID) rdf.Kind { return termblock.Kind(s.terms.form(id)) }

// IsString reports whether an id stands for a literal of type xsd:string,
// without copying it.
func (s *Snapshot) IsString(id ID) bool { return termblock.IsString(s.terms.form(id)) }

// AppendValue appends the Value of the term that an id stands for to dst.
func (s *Snapshot) AppendValue(dst []byte, id ID) []byte {
	return append(dst, termblock.Value(s.terms.encoded(id))...)
}

// Quad returns the quad that four ids stand for.
func (s *Snapshot) Quad(ids Key) rdf.Quad {
	return rdf.Quad{Subject: s.Term(ids[0]), Predicate: s.Term(ids[1]), Object: s.Term(ids[2]), Graph: s.Term(ids[3])}
}

// Graphs returns the ids of the visible named graphs, empty ones included, in
// ascending order.
func (s *Snapshot) Graphs() []ID {
	var graphs []ID
	cursor := s.graphs.Cursor()
	for key, _ := s.seek(cursor, nil); key != nil; key, _ = s.next(cursor) {
		if id := ID(decodeNumber(key)); id != UnnamedGraph && s.filter.shows(id) {
			graphs = append(graphs, id)
		}
	}
	return graphs
}

// HasGraph reports whether a graph exists and is visible. A named graph exists
// from its first quad or [Tx.CreateGraph] until [Tx.DropGraph].
func (s *Snapshot) HasGraph(graph ID) bool {
	exists := graph == UnnamedGraph || s.get(s.graphs, encodeNumber(uint64(graph))) != nil
	return exists && s.filter.shows(graph)
}

// Estimate tells a planner how many keys of an index begin with the first n
// columns of prefix. It counts hidden graphs too, and stops counting after some
// 30,000 keys, to give a third of the predicate's total if that is more. It is
// exact for the whole store, a predicate or a graph.
func (s *Snapshot) Estimate(order Order, prefix Key, n int) int {
	const mostBlocks = 256
	total := 0
	switch {
	case n == 0:
		cursor := s.graphs.Cursor()
		for key, count := s.seek(cursor, nil); key != nil; key, count = s.next(cursor) {
			total += int(decodeNumber(count))
		}
		return total
	case order == GSPO:
		total = int(decodeNumber(s.get(s.graphs, encodeNumber(uint64(prefix[0])))))
	case order == PSOG || order == POSG:
		total = int(decodeNumber(s.get(s.predicates, encodeNumber(uint64(prefix[0])))))
	}
	if n == 1 && order != SPOG && order != OSPG {
		return total
	}
	cursor := s.indexCursor(s.indexes[order])
	cursor.Seek(prefix, n)
	count := len(cursor.Next())
	for blocks := 0; cursor.fence.less(&cursor.end); blocks++ {
		if blocks == mostBlocks {
			return max(count, total/3)
		}
		if data := cursor.step(); cursor.fence.less(&cursor.end) {
			count += block.Len(data)
		} else {
			cursor.load(data)
			count += len(cursor.Next())
		}
	}
	return count
}

// Match returns the ids of the visible quads that fit a pattern, in which zero
// fits anything. Both are ordered subject, predicate, object, graph.
func (s *Snapshot) Match(pattern Key) iter.Seq[Key] {
	return func(yield func(Key) bool) {
		order, n := bestOrder(pattern)
		wanted := order.Arrange(pattern)
		cursor := s.Cursor(order)
		cursor.Seek(wanted, n)
		for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
			for _, key := range keys {
				if fits(key, wanted) && !yield(order.Restore(key)) {
					return
				}
			}
		}
	}
}

// Quads returns the visible quads that fit a pattern, in which the zero Term
// fits anything, as the graph too.
func (s *Snapshot) Quads(pattern rdf.Quad) iter.Seq[rdf.Quad] {
	return func(yield func(rdf.Quad) bool) {
		var ids Key
		for i, term := range [...]rdf.Term{pattern.Subject, pattern.Predicate, pattern.Object, pattern.Graph} {
			if term.IsZero() {
				continue
			}
			if ids[i] = s.terms.lookup(term); ids[i] == 0 {
				return
			}
		}
		for key := range s.Match(ids) {
			if !yield(s.Quad(key)) {
				return
			}
		}
	}
}

// bestOrder returns the index in which a pattern fixes the most leading columns.
func bestOrder(pattern Key) (best Order, fixed int) {
	for order := range Order(orderCount) {
		key, n := order.Arrange(pattern), 0
		for n < len(key) && key[n] != 0 {
			n++
		}
		if n > fixed {
			best, fixed = order, n
		}
	}
	return best, fixed
}

func fits(key, pattern Key) bool {
	for i, id := range pattern {
		if id != 0 && key[i] != id {
			return false
		}
	}
	return true
}
