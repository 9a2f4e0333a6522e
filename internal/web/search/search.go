package search

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Query says which records to find. They must meet all of it.
type Query struct {
	// Words are looked for at the beginnings of words, and quoted phrases whole.
	Words   string
	Filters map[Facet][]string
	// About, if set, is an IRI that a record has as the value of any field.
	About string
}

// Order is a way of sorting records. Its value is its name in an address.
type Order string

// The orders. Ties stay in the order in which the records were added.
const (
	Best   Order = ""
	Oldest Order = "oldest"
	Newest Order = "newest"
)

// Result is the records that a search found.
type Result struct {
	Total int

	index    *Index
	snapshot *rdfstore.Snapshot
	// scores is 0 for a record that was not found.
	scores []uint16
}

// Search runs a query on a catalog of the index's revision.
func (x *Index) Search(c *records.Reader, query Query) (*Result, error) {
	r := &Result{index: x, snapshot: c.For(records.Public).Snapshot, scores: slices.Repeat([]uint16{1}, len(x.items))}
	if sought := needles(query.Words); len(sought) > 0 {
		if err := x.score(r.snapshot, sought, r.scores); err != nil {
			return nil, err
		}
	} else if strings.TrimSpace(query.Words) != "" {
		clear(r.scores)
	}
	for facet, values := range query.Filters {
		for _, text := range values[:min(len(values), mostWords)] {
			r.keep(r.having(facet, text))
		}
	}
	if query.About != "" {
		r.keep(r.about(query.About))
	}
	for _, score := range r.scores {
		r.Total += int(min(score, 1))
	}
	return r, r.snapshot.Err()
}

func (r *Result) keep(records []bool) {
	for record, kept := range records {
		if !kept {
			r.scores[record] = 0
		}
	}
}

func (r *Result) having(facet Facet, text string) []bool {
	records := make([]bool, len(r.scores))
	if value, ok := r.parse(facet, text); ok {
		for _, u := range r.index.facets[facet] {
			records[u.record] = records[u.record] || u.value == value
		}
	}
	return records
}

func (r *Result) about(iri string) []bool {
	records := make([]bool, len(r.scores))
	if node, ok := r.snapshot.Lookup(rdf.IRI(iri)); ok {
		for quad := range r.snapshot.Match(rdfstore.Key{2: node}) {
			if number := r.index.numbers[quad[0]]; number > 0 {
				records[number-1] = true
			}
		}
	}
	return records
}

func (r *Result) parse(facet Facet, text string) (value int64, ok bool) {
	switch facet {
	case Source:
		return int64(slices.Index(r.index.sources, text)), true
	case Decade:
		value, err := strconv.ParseInt(text, 10, 32)
		return value, err == nil
	}
	id, ok := r.snapshot.Lookup(rdf.IRI(text))
	return int64(id), ok
}

// Items returns the IRIs of at most n records, after skipping some.
func (r *Result) Items(order Order, skip, n int) (iris []string) {
	// A record's rank and number make one integer, which sorts fastest.
	ranked := make([]int64, 0, r.Total)
	for record, score := range r.scores {
		rank := -int64(score)
		if year := int64(r.index.years[record]); order == Oldest || order == Newest && year == undated {
			rank = year
		} else if order == Newest {
			rank = -year
		}
		if score > 0 {
			ranked = append(ranked, rank<<32|int64(record))
		}
	}
	slices.Sort(ranked)
	ranked = ranked[min(skip, len(ranked)):]
	for _, key := range ranked[:min(n, len(ranked))] {
		iris = append(iris, r.snapshot.Term(r.index.items[uint32(key)]).Value())
	}
	return iris
}

// Count is how many of the records found have a value.
type Count struct {
	Value   string
	Records int
}

func (r *Result) tally(facet Facet) map[int64]int {
	counts := map[int64]int{}
	for _, u := range r.index.facets[facet] {
		if r.scores[u.record] > 0 {
			counts[u.value]++
		}
	}
	return counts
}

// Counts returns the n commonest values of a facet, or its decades in order.
func (r *Result) Counts(facet Facet, n int) (counts []Count) {
	type counted struct {
		value   int64
		records int
	}
	var all []counted
	for value, records := range r.tally(facet) {
		all = append(all, counted{value, records})
	}
	slices.SortFunc(all, func(a, b counted) int { return cmp.Or(b.records-a.records, cmp.Compare(a.value, b.value)) })
	all = all[:min(n, len(all))]
	if facet == Decade {
		slices.SortFunc(all, func(a, b counted) int { return cmp.Compare(a.value, b.value) })
	}
	for _, c := range all {
		switch facet {
		case Source:
			counts = append(counts, Count{r.index.sources[c.value], c.records})
		case Decade:
			counts = append(counts, Count{strconv.FormatInt(c.value, 10), c.records})
		default:
			if term := r.snapshot.Term(rdfstore.ID(c.value)); term.IsIRI() {
				counts = append(counts, Count{term.Value(), c.records})
			}
		}
	}
	return counts
}

// Linked counts the headings that the records found have under a facet, and those of
// them that are linked to an authority or are themselves its URI.
func (r *Result) Linked(facet Facet, base records.Base) (linked, headings int) {
	const labelled, matched = 1, 2
	states := make([]uint8, len(r.index.numbers))
	for _, label := range slices.Concat(r.index.labels...) {
		states[label.from] = labelled
	}
	for _, match := range slices.Concat(r.index.matches...) {
		states[match.from] = matched
	}
	for value := range r.tally(facet) {
		state := states[value]
		if state == 0 {
			if term := r.snapshot.Term(rdfstore.ID(value)); !term.IsIRI() || strings.HasPrefix(term.Value(), string(base)) {
				continue // such as a place known only by its coordinates
			}
		}
		headings++
		if state != labelled {
			linked++
		}
	}
	return linked, headings
}
