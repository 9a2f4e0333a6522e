package rdfstore

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/bifolium/bifolium/rdf"
)

// Tx changes a store. Its Snapshot shows the changes to quads and graphs as of
// the last [Tx.Flush], so a scan can go on while its results are being removed.
type Tx struct {
	*Snapshot
	ctx       context.Context
	pending   pending
	discarded bool
	// heldBytes is about the memory that the rows put since the last flush take.
	heldBytes int
	watcher   func(quad Key, added bool)

	// subject and graph are those of the last quad, which the next one usually repeats.
	subject, graph recentTerm
	iris           recentIRIs
}

type recentTerm struct {
	term rdf.Term
	id   ID
}

func newTx(ctx context.Context, state *session) *Tx {
	terms := &dictionary{session: state}
	terms.added = newInterner(terms)
	state.unwritten = map[string]*heldRows{}
	tx := &Tx{Snapshot: &Snapshot{session: state, terms: terms}, ctx: ctx}
	tx.pending.runs = state.writing.store.folder.NewLog()
	return tx
}

// Intern returns a term's id, giving it one if it has none.
func (tx *Tx) Intern(term rdf.Term) ID {
	var recent *recentIRI
	if term.IsIRI() {
		recent = tx.iris.slot(term.Value())
	}
	if recent == nil {
		return tx.terms.added.intern(tx.terms, term)
	}
	if !recent.holds(term.Value()) {
		recent.set(term.Value(), tx.terms.added.intern(tx.terms, term))
	}
	return recent.id
}

// Add adds a quad, unless the store has it already.
func (tx *Tx) Add(quad rdf.Quad) {
	if quad.Subject.IsZero() || quad.Predicate.IsZero() || quad.Object.IsZero() {
		tx.fail(fmt.Errorf("cannot add %q, which lacks a term", quad))
		return
	}
	if quad.Subject.IsTriple() || quad.Predicate.IsTriple() || quad.Graph.IsTriple() {
		tx.fail(fmt.Errorf("cannot add %q: a triple term can only be an object", quad))
		return
	}
	subject := tx.internRecent(&tx.subject, quad.Subject)
	tx.AddIDs(Key{subject, tx.Intern(quad.Predicate), tx.Intern(quad.Object), tx.internRecent(&tx.graph, quad.Graph)})
}

func (tx *Tx) internRecent(recent *recentTerm, term rdf.Term) ID {
	if recent.id == 0 || recent.term != term {
		recent.term, recent.id = term, tx.Intern(term)
	}
	return recent.id
}

// Remove removes a quad, if the store has it.
func (tx *Tx) Remove(quad rdf.Quad) {
	var ids Key
	for i, term := range [...]rdf.Term{quad.Subject, quad.Predicate, quad.Object, quad.Graph} {
		if ids[i] = tx.terms.lookup(term); ids[i] == 0 {
			return
		}
	}
	tx.RemoveIDs(ids)
}

// AddIDs adds the quad with these ids: subject, predicate, object and graph.
func (tx *Tx) AddIDs(quad Key) {
	if min(quad[0], quad[1], quad[2]) <= UnnamedGraph || quad[3] == 0 ||
		max(quad[0], quad[1], quad[2], quad[3]) >= tx.terms.added.nextID() {
		tx.fail(fmt.Errorf("cannot add %v, which is not the ids of a quad", quad))
		return
	}
	tx.fail(tx.pending.record(quad, false))
}

// RemoveIDs removes the quad with these ids, if the store has it.
func (tx *Tx) RemoveIDs(quad Key) {
	if max(quad[0], quad[1], quad[2], quad[3]) < tx.terms.added.nextID() {
		tx.fail(tx.pending.record(quad, true))
	}
}

// CreateGraph makes an empty graph exist, if it does not already.
func (tx *Tx) CreateGraph(graph ID) { tx.addCount(tx.graphs, graph, 0) }

// DropGraph removes a graph and all its quads. It flushes, before and after.
func (tx *Tx) DropGraph(graph ID) error {
	if err := tx.Flush(); err != nil || graph == 0 {
		return err
	}
	for quad := range tx.Match(Key{3: graph}) {
		tx.RemoveIDs(quad)
	}
	if err := tx.Flush(); err != nil {
		return err
	}
	tx.put(tx.graphs, encodeNumber(uint64(graph)), nil)
	return tx.Err()
}

// Watch has each later flush call watcher with every quad that it really adds or
// removes, until Watch is called again. The watcher may read terms, but no quads,
// and must not write.
func (tx *Tx) Watch(watcher func(quad Key, added bool)) { tx.watcher = watcher }

// Discard makes Update commit nothing, however the transaction goes on.
func (tx *Tx) Discard() { tx.discarded = true }

// Flush makes the changes so far visible to the transaction's own reads. Others
// see nothing before the commit. A flush costs about as much for one change to a
// block as for all, so flush seldom.
func (tx *Tx) Flush() error {
	tx.flushes++
	writer := indexWriter{session: tx.session, index: tx.hashes}
	err := writer.apply(tx.ctx, tx.terms.added.flush(tx.terms))
	for order, sorted := range tx.pending.take(tx.fail) {
		if err == nil {
			err = tx.writeIndex(Order(order), sorted)
		}
	}
	tx.pending.close()
	if err == nil {
		tx.flushTables()
		err = tx.ctx.Err()
	}
	if err != nil {
		// The indexes may now disagree, so nothing can be committed.
		tx.failure.CompareAndSwap(nil, &err)
	}
	return tx.Err()
}

func (tx *Tx) writeIndex(order Order, sorted changes) error {
	writer := indexWriter{session: tx.session, index: tx.indexes[order]}
	if order == SPOG {
		writer.watch = tx.watcher
	}
	// A draft becomes another file, whose revisions are not compared with this one's.
	if order == SPOG && !tx.db.isDraft {
		writer.watch = tx.writing.store.changes.watcher(tx.Revision(), tx.watcher)
	}
	if counts := tx.countsOf(order); counts != nil {
		writer.count = func(id ID, growth int) { tx.addCount(counts, id, growth) }
	}
	return writer.apply(tx.ctx, sorted)
}

func (tx *Tx) addCount(counts *bucket, id ID, growth int) {
	key := encodeNumber(uint64(id))
	tx.put(counts, key, encodeNumber(decodeNumber(tx.get(counts, key))+uint64(growth)))
}

func (tx *Tx) commit() error {
	defer tx.guard(debug.SetPanicOnFault(true))
	tx.fail(tx.session.commit())
	return tx.Err()
}
