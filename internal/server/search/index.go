// Package search finds records by words and by facets.
//
// Its index is a few flat lists, filled in one pass over the sources' public graphs
// and scanned whole for each search. That is quick to make again after a write, which
// an inverted index is not, and no private graph is ever read.
package search

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/catalog"
	"github.com/bifolium/bifolium/internal/server/memo"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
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

	facets map[Facet]*[]use
	// mentions are the searchable values: literals, and nodes that have labels.
	mentions []mention
	// labels ties nodes to their labels, and matches headings to their authorities.
	labels, matches []tie
	texts           memo.Value[*texts]
}

// use is a record's value for a facet: an id, a decade or the place of a source.
type use struct {
	record int32
	value  int64
}

type mention struct {
	record int32
	weight uint8
	value  rdfstore.ID
}

type tie struct{ from, to rdfstore.ID }

// role says what the index does with a property.
type role struct {
	facet *[]use
	// weight is what a word found in it counts for, or 0 if it is not searched.
	weight                   uint8
	label, match, date, year bool
}

// New indexes a catalog's records.
func New(ctx context.Context, c *catalog.Catalog) (*Index, error) {
	sources, err := c.Sources()
	if err != nil {
		return nil, err
	}
	b := builder{Index: &Index{facets: map[Facet]*[]use{}}, snapshot: c.Snapshot}
	for _, facet := range Facets() {
		b.facets[facet] = new([]use)
	}
	b.findRecords(c, sources)
	for _, source := range sources {
		crosswalk, err := c.Crosswalk(ctx, source.Name)
		if err != nil {
			return nil, err
		}
		// A property is left out if no rule that feeds it in public is searchable.
		searchable := map[string]bool{}
		for _, rule := range crosswalk.Rules() {
			searchable[rule.Property] = searchable[rule.Property] || rule.Searchable && !rule.Private
		}
		b.read(c.Base.SourceGraph(source.Name), searchable)
	}
	b.read(c.Base.LinksGraph(), nil)
	b.findYears()
	return b.Index, ctx.Err()
}

type builder struct {
	*Index
	snapshot *rdfstore.Snapshot
	// dates ties records to their time spans, and begins those to their first days.
	dates  []use
	begins []tie
}

func (b *builder) findRecords(c *catalog.Catalog, sources []*catalog.Source) {
	// Ids are given in sequence, after a few that are reserved.
	b.numbers = make([]int32, b.snapshot.Stats().Terms+int(rdfstore.UnnamedGraph)+1)
	graphs := map[rdfstore.ID]int64{}
	for i, source := range sources {
		b.sources = append(b.sources, source.Name)
		if graph, ok := b.snapshot.Lookup(c.Base.SourceGraph(source.Name)); ok {
			graphs[graph] = int64(i)
		}
	}
	aggregated, ok := b.snapshot.Lookup(rdf.IRI(ontologies.EDMAggregatedCHO))
	if !ok {
		return
	}
	for quad := range b.snapshot.Match(rdfstore.Key{1: aggregated}) {
		aggregation, item := quad[0], quad[2]
		if source, ours := graphs[quad[3]]; ours && b.numbers[item] == 0 {
			*b.facets[Source] = append(*b.facets[Source], use{int32(len(b.items)), source})
			b.items = append(b.items, item)
			b.numbers[item], b.numbers[aggregation] = int32(len(b.items)), int32(len(b.items))
		}
	}
}

func (b *builder) roleOf(property string, searchable map[string]bool) *role {
	const dcterms = ontologies.DCTerms
	facet := map[string]Facet{
		dcterms + "isPartOf": Collection, dcterms + "type": Type, dcterms + "subject": Subject, dcterms + "spatial": Place,
		dcterms + "creator": Creator, ontologies.EDM + "hasType": Genre, ontologies.EDMRights: Rights,
	}[property]
	r := &role{
		facet: b.facets[facet], weight: 1,
		label: property == ontologies.SKOSPrefLabel || property == ontologies.DCTermsTitle,
		match: property == ontologies.SKOSExactMatch, date: property == ontologies.DC+"date", year: property == ontologies.EDMBegin,
	}
	wanted, ruled := searchable[property]
	switch {
	case ruled && !wanted, property == rdf.RDFType, strings.HasPrefix(property, ontologies.PCDM), slices.ContainsFunc(ontologies.Fields(),
		func(field ontologies.Field) bool {
			return field.Property == property && field.Kind == ontologies.KindURL
		}),
		property == ontologies.EDMAggregatedCHO:
		r.weight = 0
	case property == ontologies.DCTermsTitle:
		r.weight = 5
	case facet != "":
		r.weight = 2
	}
	return r
}

func (b *builder) read(graph rdf.Term, searchable map[string]bool) {
	id, ok := b.snapshot.Lookup(graph)
	if !ok {
		return
	}
	roles := map[rdfstore.ID]*role{}
	cursor := b.snapshot.Cursor(rdfstore.GSPO)
	cursor.Seek(rdfstore.Key{id}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for i := range keys {
			subject, property, object := keys[i][1], keys[i][2], keys[i][3]
			r := roles[property]
			if r == nil {
				r = b.roleOf(b.snapshot.Term(property).Value(), searchable)
				roles[property] = r
			}
			b.add(subject, r, object)
		}
	}
}

func (b *builder) add(subject rdfstore.ID, r *role, object rdfstore.ID) {
	switch record := b.numbers[subject] - 1; {
	case record >= 0:
		if r.facet != nil {
			*r.facet = grown(*r.facet, use{record, int64(object)})
		}
		if r.weight > 0 {
			b.mentions = grown(b.mentions, mention{record, r.weight, object})
		}
		if r.date {
			b.dates = grown(b.dates, use{record, int64(object)})
		}
	case r.label:
		b.labels = grown(b.labels, tie{subject, object})
	case r.match:
		b.matches = grown(b.matches, tie{subject, object})
	case r.year:
		b.begins = grown(b.begins, tie{subject, object})
	}
}

// grown is append, but doubles a long list too, which saves most of the copying.
func grown[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, item)
}

// findYears gives each record the first year of its earliest date.
func (b *builder) findYears() {
	spans, days := make(map[rdfstore.ID]int32, len(b.begins)), map[rdfstore.ID]int32{}
	for _, begin := range b.begins {
		year, known := days[begin.to]
		if !known {
			year = yearOf(b.snapshot.Term(begin.to).Value())
			days[begin.to] = year
		}
		spans[begin.from] = year
	}
	b.years = slices.Repeat([]int32{undated}, len(b.items))
	for _, date := range b.dates {
		if year, ok := spans[rdfstore.ID(date.value)]; ok {
			b.years[date.record] = min(b.years[date.record], year)
		}
	}
	for record, year := range b.years {
		if year != undated {
			*b.facets[Decade] = append(*b.facets[Decade], use{int32(record), int64(year - (year%10+10)%10)})
		}
	}
}

func yearOf(day string) int32 {
	year, err := strconv.ParseInt(day[:max(len(day)-len("-01-01"), 0)], 10, 32)
	if err != nil {
		return undated
	}
	return int32(year)
}
