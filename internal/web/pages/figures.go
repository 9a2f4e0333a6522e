package pages

import (
	"cmp"
	"context"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/search"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// share is a part of a whole, drawn as a bar.
type share struct {
	link
	Part, Whole int
}

// figures is the part of the overview that takes work.
type figures struct {
	Fields, Headings []share
	// Needed has the fields without which DPLA rejects a record.
	Needed []share
	// Linked is the reconciler's count of all headings or, for one source, the sum of Headings.
	Linked   share
	Timeline []share
	// Dated counts the records with a date, and Outlying those of them that the timeline leaves out.
	Dated, Outlying int

	// revision is the store's, and the rest is kept so that the next figures need not count it again.
	revision uint64
	filled   map[string]int
	whole    share
}

// figuresOf returns the figures of a source's public records, or for "" of all.
func (s *Site) figuresOf(v visit, c *records.Reader, source string) (*figures, error) {
	if public, err := c.SourceOrNil(source); public == nil && source != "" {
		return new(figures), err // A hidden source has no public records.
	}
	earlier, revision := new(figures), c.Snapshot.Revision()
	if known, ok := s.overviews.Load(source); ok {
		earlier = known.(*figures)
	}
	if earlier.revision == revision {
		return earlier, nil
	}
	f := &figures{revision: revision, filled: map[string]int{}}
	stale := ontologies.Fields()
	hasOtherHeadings := true
	if changed, isKnown := s.Store.ChangedBetween(earlier.revision, revision); isKnown && earlier.filled != nil {
		stale, hasOtherHeadings = fieldsChangedBy(c, changed)
		f.filled, f.whole = maps.Clone(earlier.filled), earlier.whole
	}
	var beside errgroup.Group
	fork := c.Fork()
	beside.Go(func() error { return f.countFields(v.Context(), fork, source, stale) })
	if fork := c.Fork(); source == "" && hasOtherHeadings {
		beside.Go(func() error {
			f.whole.Part, f.whole.Whole = reconcile.Share(fork)
			return nil
		})
	}
	err := s.countFacets(v, c, source, f)
	if err = cmp.Or(beside.Wait(), err, c.Snapshot.Err()); err != nil {
		return nil, err
	}
	f.Linked = cmp.Or(f.whole, f.Linked)
	s.overviews.Store(source, f)
	return f, nil
}

// fieldsChangedBy returns the fields whose counts some changed predicates bear on, and reports whether they
// may bear on the headings. It errs towards more.
func fieldsChangedBy(c *records.Reader, changed []rdfstore.ID) (fields []ontologies.Field, headings bool) {
	// unclaimed loses each predicate that gives nothing but plain texts, or the bounds of dates.
	unclaimed := slices.Clone(changed)
	claim := func(property string) bool {
		id, _ := c.Snapshot.Lookup(rdf.IRI(property))
		unclaimed = slices.DeleteFunc(unclaimed, func(other rdfstore.ID) bool { return other == id })
		return slices.Contains(changed, id)
	}
	for _, property := range []string{ontologies.EDMBegin, ontologies.EDMEnd} {
		claim(property)
	}
	for _, field := range ontologies.Fields() {
		isPlain := slices.Contains([]ontologies.Kind{
			ontologies.KindText, ontologies.KindURL, ontologies.KindFormat,
		}, field.Kind)
		if isPlain && claim(field.Property) {
			fields = append(fields, field)
		}
	}
	if len(unclaimed) > 0 {
		return ontologies.Fields(), true
	}
	return fields, false
}

func (f *figures) countFields(ctx context.Context, c *records.Reader, source string, fields []ontologies.Field) error {
	total, filled, err := c.Completeness(ctx, source, fields)
	for _, field := range fields {
		f.filled[field.Name] = filled[field.Name]
	}
	f.Fields, f.Needed = fieldShares(f.filled, total), []share{
		{link{Text: "data provider"}, f.filled["data_provider"], total},
		{link{Text: "address for the item’s page"}, f.filled["is_shown_at"], total},
		{link{Text: "rights"}, f.filled["rights"], total},
	}
	return err
}

// countFacets takes the figures that the search index has.
func (s *Site) countFacets(v visit, c *records.Reader, source string, f *figures) error {
	filter := url.Values{}
	if source != "" {
		filter.Set(string(search.Source), source)
	}
	found, err := s.find(v, c, queryOf(filter))
	if err != nil {
		return err
	}
	for _, facet := range []search.Facet{search.Subject, search.Creator, search.Place, search.Genre} {
		if linked, headings := found.Linked(facet, c.Base); headings > 0 {
			f.Headings = append(f.Headings, share{link{Text: facetTitle(facet) + "s"}, linked, headings})
			f.Linked.Part, f.Linked.Whole = f.Linked.Part+linked, f.Linked.Whole+headings
		}
	}
	f.drawTimeline(found.Counts(search.Decade, math.MaxInt), func(decade string) string {
		return s.Path + "search" + changed(filter, string(search.Decade), decade)
	})
	return nil
}

// fieldShares lists the fields that any record has, and those whose absence an
// aggregator would remark on.
func fieldShares(filled map[string]int, records int) (shares []share) {
	expected := strings.Fields("title creator date description format language place subject type " +
		"rights data_provider is_shown_at preview")
	for _, field := range ontologies.Fields() {
		if field.Kind != ontologies.KindKey && (filled[field.Name] > 0 || slices.Contains(expected, field.Name)) {
			shares = append(shares, share{link{Text: field.Label}, filled[field.Name], records})
		}
	}
	return shares
}

// drawTimeline takes the run of decades that has the most records, so that a few
// stray years do not squeeze the rest.
func (f *figures) drawTimeline(counts []search.Count, href func(decade string) string) {
	const longest = 300 // years
	records, tallest := map[int]int{}, 0
	for _, count := range counts {
		decade, _ := strconv.Atoi(count.Value) // the index wrote it
		records[decade], f.Dated, tallest = count.Records, f.Dated+count.Records, max(tallest, count.Records)
	}
	first, last, most := 0, -1, 0
	for _, start := range slices.Sorted(maps.Keys(records)) {
		end, sum := start, 0
		for decade := start; decade < start+longest; decade += 10 {
			if records[decade] > 0 {
				end, sum = decade, sum+records[decade]
			}
		}
		if sum > most {
			first, last, most = start, end, sum
		}
	}
	for decade := first; decade <= last; decade += 10 {
		year := strconv.Itoa(decade)
		f.Timeline = append(f.Timeline, share{link{year, href(year)}, records[decade], tallest})
	}
	f.Outlying = f.Dated - most
}
