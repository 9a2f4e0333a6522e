// Package search finds records by words and by facets.
//
// Its index is a flat list for each property, filled from the sources' public graphs and
// scanned whole for each search. After a write, only the lists of the properties that
// changed are read again. Nothing private is ever in it.
package search

import (
	"math"
	"sync"

	"github.com/bifolium/bifolium/rdfstore"
)

// Facet is a way of narrowing a search. Its value is its name in an address.
type Facet string

// The facets. A value of Source is a source's name, one of Decade its first year, and
// one of any other an IRI.
const (
	Source     Facet = "source"
	Collection Facet = "collection"
	Type       Facet = "type"
	Decade     Facet = "decade"
	Subject    Facet = "subject"
	Place      Facet = "place"
	Creator    Facet = "creator"
	Genre      Facet = "genre"
	Rights     Facet = "rights"
)

// Facets lists the facets in the order in which they are shown.
func Facets() []Facet {
	return []Facet{Collection, Type, Decade, Subject, Place, Creator, Genre, Rights, Source}
}

// undated sorts after every year.
const undated = math.MaxInt32

// Index is for the snapshots of one revision of a store.
type Index struct {
	// Records are known by their places in items.
	items []rdfstore.ID
	years []int32
	// numbers gives, by the id of an item or its aggregation, one more than that place.
	numbers []int32
	sources []string

	// graphs has the only graphs that are indexed, and properties what has been read from them.
	graphs     map[rdfstore.ID]*graph
	properties map[rdfstore.ID]*property
	// facets has the uses of each facet.
	facets map[Facet][]use
	// labels ties nodes to their labels, and matches headings to their authorities.
	labels, matches [][]tie

	// texts are read at the first search for words. Until then they may be an earlier index's, and lack some.
	textLock   sync.Mutex
	texts      texts
	hasAllText bool
}

// property has the triples of one predicate. Once it is read it never changes, so indexes can share it.
type property struct {
	iri string
	// uses are of records, and ties of other nodes.
	uses []use
	ties []tie
}

// use is one value of one record.
type use struct {
	record int32
	// weight is what a word found in the value counts for, or 0 if it is not searched.
	weight uint8
	// value is an id, a decade or the place of a source.
	value int64
}

type tie struct{ from, to rdfstore.ID }
