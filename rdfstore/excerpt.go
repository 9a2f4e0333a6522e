package rdfstore

// All indexes but GSPO mix the graphs. A view of a few small graphs among many would therefore decode a
// block for nearly every key that it shows. So once a view has passed over many keys, it finds out whether
// it is small, and if so reads all its quads and serves its cursors from memory.

const (
	// largestExcerpt is the most quads that a view holds in memory.
	largestExcerpt = 4096
	// firstPatience is how many hidden keys a view passes over before it first considers that.
	firstPatience = 1024
)

// excerpt is all the quads that a view shows.
type excerpt struct {
	// flushes is the session's count as of which the rest holds.
	flushes int
	// passed counts the hidden keys that have been decoded since the view was last measured, which
	// it has been a number of times.
	passed, measured int
	isRead           bool
	// keys has the quads in each order that has been asked for, and always in GSPO.
	keys [orderCount][]Key
}

// excerptIn returns the visible keys of an index, if the filter has them in memory.
func (f *graphFilter) excerptIn(order Order) (keys []Key, ok bool) {
	if f == nil {
		return nil, false
	}
	e := &f.excerpt
	if flushes := f.terms.flushes; e.flushes != flushes {
		*e = excerpt{flushes: flushes}
	}
	if patience := firstPatience << (2 * e.measured); !e.isRead && e.passed > patience {
		// A graph for each key passed keeps the cost of measuring in step with that of the decoding.
		e.keys[GSPO], e.isRead = f.readIfSmall(patience)
		e.passed, e.measured = 0, e.measured+1
	}
	if e.isRead && e.keys[order] == nil {
		e.keys[order] = rearrange(e.keys[GSPO], order)
	}
	return e.keys[order], e.isRead
}

// readIfSmall returns the visible keys of GSPO, unless they are many or the store has over mostGraphs.
func (f *graphFilter) readIfSmall(mostGraphs int) (keys []Key, ok bool) {
	s := f.terms.session
	var shown []ID
	var graphs, quads uint64
	counts := s.graphs.Cursor()
	for key, count := s.seek(counts, nil); key != nil; key, count = s.next(counts) {
		if graph := ID(decodeNumber(key)); f.accept(f.terms.graphName(graph)) {
			shown, quads = append(shown, graph), quads+decodeNumber(count)
		}
		graphs++
		if quads > largestExcerpt || graphs > uint64(mostGraphs) {
			return nil, false
		}
	}
	keys = make([]Key, 0, quads)
	cursor := s.indexCursor(s.indexes[GSPO])
	for _, graph := range shown {
		cursor.Seek(Key{graph}, 1)
		for part := cursor.Next(); part != nil; part = cursor.Next() {
			keys = append(keys, part...)
		}
	}
	return keys, true
}

// rearrange returns keys of GSPO as those of another index.
func rearrange(keys []Key, to Order) []Key {
	sorted := make([]Key, len(keys))
	for i, key := range keys {
		sorted[i] = to.Arrange(GSPO.Restore(key))
	}
	// The other indexes have the graph last, and the keys are in order of graph already.
	spare := make([]Key, len(keys))
	for column := 2; column >= 0; column-- {
		sorted, spare = sortByColumn(sorted, spare, column, 0)
	}
	return sorted
}
