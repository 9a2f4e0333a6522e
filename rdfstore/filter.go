package rdfstore

import "github.com/bifolium/bifolium/rdf"

// graphFilter remembers which graphs a restricted snapshot shows. A nil filter
// shows them all.
type graphFilter struct {
	terms  *dictionary
	accept func(graph rdf.Term) bool
	known  map[ID]bool
}

func newGraphFilter(terms *dictionary, accept func(rdf.Term) bool) *graphFilter {
	return &graphFilter{terms: terms, accept: accept, known: map[ID]bool{}}
}

func (f *graphFilter) shows(graph ID) bool {
	if f == nil {
		return true
	}
	shown, known := f.known[graph]
	if !known {
		shown = f.accept(f.terms.term(graph))
		f.known[graph] = shown
	}
	return shown
}

// keep removes the keys whose graph, in the given column, is hidden.
func (f *graphFilter) keep(keys []Key, column int) []Key {
	if f == nil {
		return keys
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
	return keys[:n]
}
