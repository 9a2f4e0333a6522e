package change

import (
	"cmp"
	"slices"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Delta is a net change to quads: true for one added, false for one removed.
type Delta map[rdfstore.Key]bool

func (d Delta) note(quad rdfstore.Key, added bool) {
	if _, undoes := d[quad]; undoes {
		delete(d, quad)
	} else {
		d[quad] = added
	}
}

// plainQuads is what a write has done to the quads that are inputs themselves.
type plainQuads struct {
	delta Delta
	// filled counts the quads of each graph that was empty. History need not list them.
	filled map[rdfstore.ID]int
	// bulk lists the other quads of a write in bulk, each as a truth value and four ids, and added and
	// removed count them.
	bulk           *scratch.Log
	added, removed int
	// graphs is the net change to which graphs exist.
	graphs map[rdfstore.ID]bool
	// total, if it is not nil, also has the changes to computed quads.
	total Delta
}

func (p *plainQuads) isEmpty() bool {
	for _, quads := range p.filled {
		if quads > 0 {
			return false
		}
	}
	return len(p.delta) == 0 && len(p.graphs) == 0 && p.bulk.Size() == 0
}

// WritePlain runs work that changes quads directly, and keeps its net effect for the history.
// Work is given that effect as of each flush, so that it can take back what belongs in other
// inputs. If bulk is set, that effect is only of computed graphs, and the work must not change any
// other quad twice with a flush in between. The quads added to a graph that was empty are then only counted.
func (w *Writer) WritePlain(bulk bool, work func(Delta) error) error {
	if err := w.Flush(); err != nil {
		return err
	}
	p := &w.plain
	if p.delta == nil {
		p.delta, p.filled, p.graphs = Delta{}, map[rdfstore.ID]int{}, map[rdfstore.ID]bool{}
	}
	before := w.Tx.Graphs()
	hadQuads, isComputed := map[rdfstore.ID]bool{}, map[rdfstore.ID]bool{}
	for _, graph := range append(slices.Clone(before), rdfstore.UnnamedGraph) {
		hadQuads[graph] = w.Tx.Estimate(rdfstore.GSPO, rdfstore.Key{graph}, 1) > 0
	}
	w.Tx.Watch(func(quad rdfstore.Key, added bool) {
		computed, known := isComputed[quad[3]]
		if !known {
			computed = w.IsComputed(w.Tx.Term(quad[3]))
			isComputed[quad[3]] = computed
		}
		switch {
		case computed || !bulk:
			p.delta.note(quad, added)
			w.noteTotal(quad, added)
		case hadQuads[quad[3]]:
			p.noteBulk(quad, added)
		case added:
			p.filled[quad[3]]++
		default:
			p.filled[quad[3]]--
		}
	})
	err := work(p.delta)
	if err == nil {
		err = w.Flush()
	}
	w.Tx.Watch(nil)
	if p.total != nil {
		w.Tx.Watch(w.noteTotal)
	}
	w.noteGraphs(before, w.Tx.Graphs())
	w.dirty = w.dirty || !p.isEmpty()
	return cmp.Or(err, p.bulk.Err())
}

func (p *plainQuads) noteBulk(quad rdfstore.Key, added bool) {
	row := codec.Encoder{Data: make([]byte, 0, 48)}
	row.Flags(&added)
	for _, id := range quad {
		row.Number(uint64(id))
	}
	p.bulk.Append(row.Data)
	if added {
		p.added++
	} else {
		p.removed++
	}
}

func (w *Writer) noteTotal(quad rdfstore.Key, added bool) {
	if w.plain.total != nil {
		w.plain.total.note(quad, added)
	}
}

// noteGraphs compares two sorted lists of graphs.
func (w *Writer) noteGraphs(before, after []rdfstore.ID) {
	for _, graph := range slices.Concat(before, after) {
		_, existed := slices.BinarySearch(before, graph)
		_, exists := slices.BinarySearch(after, graph)
		if existed != exists && !w.IsComputed(w.Tx.Term(graph)) {
			w.plain.graphs[graph] = exists
		}
	}
}

// CountQuads has the writer keep the net change to all quads, computed ones too. It must be
// called before [Writer.WritePlain].
func (w *Writer) CountQuads() { w.plain.total = Delta{} }

// QuadsChanged counts the net change to quads as of the last flush.
func (w *Writer) QuadsChanged() (added, removed int) {
	added, removed = w.plain.added, w.plain.removed
	for _, quads := range w.plain.filled {
		added += quads
	}
	for _, isAdded := range w.plain.total {
		if isAdded {
			added++
		} else {
			removed++
		}
	}
	return added, removed
}

// QuadsDelta returns the net change to quads as of the last flush, but for those written in bulk.
func (w *Writer) QuadsDelta() Delta { return w.plain.total }

func (p *plainQuads) steps(view *rdfstore.Snapshot, yield func(history.Step, error) bool) {
	ofQuad := func(quad rdfstore.Key, added bool, err error) bool {
		step := history.Step{Kind: history.QuadRemoved, Quad: view.Quad(quad)}
		if added {
			step.Kind = history.QuadAdded
		}
		return yield(step, err)
	}
	ofGraph := func(kind history.StepKind, graph rdfstore.ID) bool {
		return yield(history.Step{Kind: kind, Quad: rdf.Quad{Graph: view.Term(graph)}}, nil)
	}
	for graph, quads := range p.filled {
		if quads > 0 && !ofGraph(history.GraphFilled, graph) {
			return
		}
	}
	for graph, exists := range p.graphs {
		if exists && !ofGraph(history.GraphCreated, graph) || !exists && !ofGraph(history.GraphDropped, graph) {
			return
		}
	}
	for _, quad := range p.delta.Sorted() {
		if !ofQuad(quad, p.delta[quad], nil) {
			return
		}
	}
	for row, err := range p.bulk.All() {
		var quad rdfstore.Key
		d, added := codec.Decoder{Rest: row}, false
		d.Flags(&added)
		for i := range quad {
			quad[i] = rdfstore.ID(d.Number())
		}
		if !ofQuad(quad, added, err) {
			return
		}
	}
}

// Sorted returns the quads in order of their ids.
func (d Delta) Sorted() []rdfstore.Key {
	quads := make([]rdfstore.Key, 0, len(d))
	for quad := range d {
		quads = append(quads, quad)
	}
	slices.SortFunc(quads, func(a, b rdfstore.Key) int { return slices.Compare(a[:], b[:]) })
	return quads
}
