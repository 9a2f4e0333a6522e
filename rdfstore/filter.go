package rdfstore

import "github.com/bifolium/bifolium/rdf"

// graphFilter remembers which graphs a restricted snapshot shows. A nil filter
// shows them all.
type graphFilter struct {
	terms  *dictionary
	accept func(graph rdf.Term) bool
	// known has the first few graphs, and those that have lost their place in recent.
	known map[ID]bool
	// recent spares a store of many graphs most use of the map. Each is an id times two, plus one if
	// the graph is shown.
	recent  *[1021]ID
	excerpt excerpt
}

func newGraphFilter(terms *dictionary, accept func(rdf.Term) bool) *graphFilter {
	return &graphFilter{terms: terms, accept: accept, known: map[ID]bool{}}
}

func (f *graphFilter) shows(graph ID) bool {
	if f == nil {
		return true
	}
	if f.recent != nil {
		if cached := f.recent[graph%ID(len(f.recent))]; cached>>1 == graph {
			return cached&1 == 1
		}
	}
	shown, known := f.known[graph]
	if !known {
		shown = f.accept(f.terms.graphName(graph))
	}
	if !known || f.recent != nil {
		f.remember(graph, shown)
	}
	return shown
}

func (f *graphFilter) remember(graph ID, shown bool) {
	const fewGraphs = 8
	if len(f.known) < fewGraphs {
		f.known[graph] = shown
		return
	}
	if f.recent == nil {
		f.recent = new([1021]ID)
	}
	cached := &f.recent[graph%ID(len(f.recent))]
	if *cached != 0 {
		f.known[*cached>>1] = *cached&1 == 1
	}
	*cached = graph << 1
	if shown {
		*cached++
	}
}

// keep removes the keys of an index whose graph is hidden.
func (f *graphFilter) keep(keys []Key, order Order) []Key {
	if f == nil {
		return keys
	}
	column := 3
	if order == GSPO {
		column = 0
	}
	var graph ID
	shown, n := false, 0
	for i := range keys {
		if keys[i][column] != graph {
			graph = keys[i][column]
			shown = f.shows(graph)
		}
		if !shown {
			continue
		}
		if n != i {
			keys[n] = keys[i]
		}
		n++
	}
	f.excerpt.passed += len(keys) - n
	return keys[:n]
}
