package search

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// New indexes a catalog's records.
func New(ctx context.Context, c *records.Reader) (*Index, error) {
	return new(Index).Updated(ctx, c, nil)
}

// Updated returns the index of a later revision, in which terms have the same ids, and only the triples of
// some predicates differ. If that changes which records there are, it reads everything again.
func (x *Index) Updated(ctx context.Context, c *records.Reader, changed []rdfstore.ID) (*Index, error) {
	b := &builder{Index: &Index{facets: map[Facet][]use{}, graphs: map[rdfstore.ID]*graph{}}}
	if err := b.findGraphs(ctx, c); err != nil {
		return nil, err
	}
	b.properties = map[rdfstore.ID]*property{}
	// Ids are given in sequence, after that of the unnamed graph.
	b.numbers = make([]int32, c.Snapshot.Stats().Terms+int(rdfstore.UnnamedGraph)+1)
	aggregated, _ := c.Snapshot.Lookup(rdf.IRI(ontologies.EDMAggregatedCHO))
	if x.isLaidOutAs(b.Index) && !slices.Contains(changed, aggregated) {
		b.inherit(x)
	} else {
		b.findRecords(c.Snapshot, aggregated)
		changed = predicates(c.Snapshot)
	}
	if len(b.items) == 0 {
		return b.Index, c.Snapshot.Err()
	}
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for _, id := range changed {
		// A write that was not committed may have changed a predicate that the store never got.
		if int(id) >= len(b.numbers) {
			continue
		}
		fork, read := c.Snapshot.Fork(), new(property)
		b.properties[id] = read
		readers.Go(func() error {
			b.read(fork, id, read)
			return ctx.Err()
		})
	}
	if err := readers.Wait(); err != nil {
		return nil, err
	}
	b.arrange(c.Snapshot)
	return b.Index, c.Snapshot.Err()
}

// isLaidOutAs reports whether two indexes are of the same sources, with the same fields to search.
func (x *Index) isLaidOutAs(other *Index) bool {
	return x.properties != nil && slices.Equal(x.sources, other.sources) &&
		maps.EqualFunc(x.graphs, other.graphs, func(a, b *graph) bool {
			return a.source == b.source && maps.Equal(a.searchable, b.searchable)
		})
}

func predicates(snapshot *rdfstore.Snapshot) (ids []rdfstore.ID) {
	cursor := snapshot.Cursor(rdfstore.PSOG)
	for next := rdfstore.ID(1); ; next = ids[len(ids)-1] + 1 {
		cursor.SeekFrom(rdfstore.Key{next}, 0)
		keys := cursor.Next()
		if keys == nil {
			return ids
		}
		ids = append(ids, keys[0][0])
	}
}

type builder struct {
	*Index
	// quads is the size of the graphs that are indexed.
	quads int
}

func (b *builder) inherit(earlier *Index) {
	copy(b.numbers, earlier.numbers)
	maps.Copy(b.properties, earlier.properties)
	b.items, b.facets[Source] = earlier.items, earlier.facets[Source]
	earlier.textLock.Lock()
	defer earlier.textLock.Unlock()
	b.texts = earlier.texts
}

// arrange gives the properties' lists their roles.
func (b *builder) arrange(snapshot *rdfstore.Snapshot) {
	var dates []use
	var begins []tie
	for _, p := range b.properties {
		if p.uses == nil && p.ties == nil {
			continue
		}
		switch p.iri {
		case ontologies.SKOSPrefLabel, ontologies.DCTermsTitle:
			b.labels = append(b.labels, p.ties)
		case ontologies.SKOSExactMatch, broadMatch:
			b.matches = append(b.matches, p.ties)
		case ontologies.EDMBegin:
			begins = p.ties
		case ontologies.DC + "date":
			dates = p.uses
		}
		if facet := facetOf(p.iri); facet != "" {
			b.facets[facet] = p.uses
		}
	}
	b.findYears(snapshot, dates, begins)
}

const broadMatch = ontologies.SKOS + "broadMatch"

// graph is a source's public graph, or that of the links to authorities.
type graph struct {
	// source is the source's place in the index, or -1.
	source int
	// searchable says, of each property that the crosswalk feeds, whether any public
	// rule for it is searchable.
	searchable map[string]bool
}

func (b *builder) findGraphs(ctx context.Context, c *records.Reader) error {
	add := func(name rdf.Term, g *graph) {
		if id, ok := c.Snapshot.Lookup(name); ok {
			b.graphs[id], b.quads = g, b.quads+c.Snapshot.Estimate(rdfstore.GSPO, rdfstore.Key{id}, 1)
		}
	}
	add(c.Base.LinksGraph(), &graph{source: -1})
	sources, err := c.Sources()
	for i, source := range sources {
		crosswalk, err := c.Crosswalk(ctx, source.Name)
		if err != nil {
			return err
		}
		g := &graph{source: i, searchable: map[string]bool{}}
		for _, rule := range crosswalk.Rules() {
			if !rule.Private {
				g.searchable[rule.Property] = g.searchable[rule.Property] || rule.Searchable
			}
		}
		b.sources = append(b.sources, source.Name)
		add(c.Base.SourceGraph(source.Name), g)
	}
	return err
}

func (b *builder) findRecords(snapshot *rdfstore.Snapshot, aggregated rdfstore.ID) {
	if aggregated == 0 {
		return
	}
	var sources []use
	b.scan(snapshot, aggregated, func(aggregation, item rdfstore.ID, g *graph) {
		if g.source >= 0 && b.numbers[item] == 0 {
			sources = append(sources, use{record: int32(len(b.items)), value: int64(g.source)})
			b.items = append(b.items, item)
			b.numbers[item], b.numbers[aggregation] = int32(len(b.items)), int32(len(b.items))
		}
	})
	b.facets[Source] = sources
}

// scan visits a property's triples in the graphs that are indexed.
func (b *builder) scan(
	snapshot *rdfstore.Snapshot, property rdfstore.ID, visit func(subject, object rdfstore.ID, in *graph),
) {
	var name rdfstore.ID
	var in *graph
	cursor := snapshot.Cursor(rdfstore.PSOG)
	cursor.Seek(rdfstore.Key{property}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for i := range keys {
			if keys[i][3] != name {
				name, in = keys[i][3], b.graphs[keys[i][3]]
			}
			if in != nil {
				visit(keys[i][1], keys[i][2], in)
			}
		}
	}
}

func facetOf(property string) Facet {
	const dcterms = ontologies.DCTerms
	return map[string]Facet{
		dcterms + "isPartOf": Collection, dcterms + "type": Type, dcterms + "subject": Subject, dcterms + "spatial": Place,
		dcterms + "creator": Creator, ontologies.EDM + "hasType": Genre, ontologies.EDMRights: Rights,
	}[property]
}

// weightOf says what a word counts for in a property. Structure and addresses have no words.
func weightOf(property string) uint8 {
	isAddress := func(field ontologies.Field) bool {
		return field.Property == property && field.Kind == ontologies.KindURL
	}
	switch {
	case property == rdf.RDFType, property == ontologies.EDMAggregatedCHO, strings.HasPrefix(property, ontologies.PCDM),
		slices.ContainsFunc(ontologies.Fields(), isAddress):
		return 0
	case property == ontologies.DCTermsTitle:
		return 5
	case facetOf(property) != "":
		return 2
	}
	return 1
}

// read indexes one property.
func (b *builder) read(snapshot *rdfstore.Snapshot, id rdfstore.ID, into *property) {
	into.iri = snapshot.Term(id).Value()
	usual := weightOf(into.iri)
	if usual == 0 {
		return
	}
	// Of nodes other than records, only these properties matter.
	keepsTies := slices.Contains([]string{
		ontologies.SKOSPrefLabel, ontologies.DCTermsTitle, ontologies.EDMBegin, ontologies.SKOSExactMatch, broadMatch,
	}, into.iri)
	var last *graph
	var weight uint8
	b.scan(snapshot, id, func(subject, object rdfstore.ID, in *graph) {
		if in != last {
			last, weight = in, usual
			if !in.isSearchable(into.iri) {
				weight = 0
			}
		}
		if record := b.numbers[subject] - 1; record >= 0 {
			if into.uses == nil {
				into.uses = make([]use, 0, min(snapshot.Estimate(rdfstore.PSOG, rdfstore.Key{id}, 1), b.quads))
			}
			into.uses = append(into.uses, use{record, weight, int64(object)})
		} else if keepsTies {
			into.ties = append(into.ties, tie{subject, object})
		}
	})
}

func (g *graph) isSearchable(property string) bool {
	searchable, ruled := g.searchable[property]
	return searchable || !ruled
}

// findYears gives each record the first year of its earliest date.
func (b *builder) findYears(snapshot *rdfstore.Snapshot, dates []use, begins []tie) {
	years := slices.Repeat([]int32{undated}, len(b.numbers)) // by the id of a day or a time span
	var day []byte
	for _, begin := range begins {
		if years[begin.to] == undated {
			day = snapshot.AppendValue(day[:0], begin.to)
			if year, err := strconv.ParseInt(string(day[:max(len(day)-len("-01-01"), 0)]), 10, 32); err == nil {
				years[begin.to] = int32(year)
			}
		}
		years[begin.from] = years[begin.to]
	}
	b.years = slices.Repeat([]int32{undated}, len(b.items))
	for _, date := range dates {
		b.years[date.record] = min(b.years[date.record], years[date.value])
	}
	decades := make([]use, 0, len(b.years))
	for record, year := range b.years {
		if year != undated {
			decades = append(decades, use{record: int32(record), value: int64(year - (year%10+10)%10)})
		}
	}
	b.facets[Decade] = decades
}
