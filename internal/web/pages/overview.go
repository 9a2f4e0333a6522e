package pages

import (
	"cmp"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/follow"
	"github.com/bifolium/bifolium/internal/web/oai"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/internal/web/search"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/shapes/profiles"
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
}

type overviewData struct {
	*figures
	// Source is set if the page is about one source, and Set is its name in the feed.
	Source, Set                     string
	Sources                         []*records.Source
	Records, Ready, Invalid, Hidden int
	Root                            string
	// Engine is set for staff, if the server keeps another engine up to date.
	Engine *follow.Status
	// Plain means that the store has triples but no records.
	Plain bool
	// Lenient means that a source has only the default profile to meet.
	Lenient bool
}

// Gaps returns the needed fields that more records lack than are held back, each with
// the number that lack it.
func (d overviewData) Gaps() (gaps []share) {
	// An aggregator's own profile has judged every record, and has excused the pages of compound objects.
	isJudged := func(source *records.Source) bool { return source.Profile == "dpla" || source.Profile == "europeana" }
	if !slices.ContainsFunc(d.Sources, func(source *records.Source) bool { return !isJudged(source) }) {
		return nil
	}
	for _, field := range d.Needed {
		if lacking := field.Whole - field.Part; lacking > d.Invalid {
			gaps = append(gaps, share{field.link, lacking, field.Whole})
		}
	}
	return gaps
}

func (s *Site) overview(v visit, c *records.Reader) (*page, error) {
	data := overviewData{Source: v.PathValue("source"), Root: v.Root}
	var err error
	if data.Sources, err = c.Select(data.Source); err != nil {
		return nil, reply.Errorf(http.StatusNotFound, "there is no source %q", data.Source)
	}
	if s.Follower != nil && v.Staff {
		data.Engine = new(s.Follower.Status(c))
	}
	for _, source := range data.Sources {
		data.Records += source.Records
		data.Invalid += source.Invalid - source.HiddenInvalid
		data.Hidden += source.Hidden
		data.Lenient = data.Lenient || source.Profile == profiles.Default
	}
	data.Ready, data.Set = data.Records-data.Invalid-data.Hidden, oai.SetSpec(data.Source)
	if data.Records == 0 {
		// Decisions outlive their records, and are nothing to query without them.
		others := c.Snapshot.Restrict(func(graph rdf.Term) bool { return graph != c.Base.DecisionsGraph() })
		for range others.Quads(rdf.Quad{}) {
			data.Plain = true
			break
		}
	}
	bySource, err := s.overviews.Of(c.Snapshot, func() (*sync.Map, error) { return new(sync.Map), nil })
	if err != nil {
		return nil, err
	}
	if public, _ := c.For(records.Public).SourceOrNil(data.Source); public == nil && data.Source != "" {
		data.figures = new(figures) // The figures are of public records, and a hidden source has none.
	} else if known, ok := bySource.Load(data.Source); ok {
		data.figures = known.(*figures)
	} else if data.figures, err = s.gatherFigures(v, c.For(records.Public), data.Source); err != nil {
		return nil, err
	}
	bySource.Store(data.Source, data.figures)
	return &page{Template: "overview", Section: "overview", Title: cmp.Or(data.Source, "Overview"), Source: data.Source, Tab: "overview", Data: data}, nil
}

func (s *Site) gatherFigures(v visit, c *records.Reader, source string) (*figures, error) {
	f, filter := &figures{}, url.Values{}
	if source != "" {
		filter.Set(string(search.Source), source)
	}
	var beside errgroup.Group
	fork := c.Fork()
	beside.Go(func() error {
		records, filled, err := fork.Completeness(v.Context(), source)
		f.Fields, f.Needed = fieldShares(filled, records), []share{
			{link{Text: "data provider"}, filled["data_provider"], records},
			{link{Text: "address for the item’s page"}, filled["is_shown_at"], records},
			{link{Text: "rights"}, filled["rights"], records},
		}
		return err
	})
	var whole share
	if fork := c.Fork(); source == "" {
		beside.Go(func() error {
			whole.Part, whole.Whole = reconcile.Share(fork)
			return nil
		})
	}
	found, err := s.find(v, c, queryOf(filter))
	if err == nil {
		for _, facet := range []search.Facet{search.Subject, search.Creator, search.Place, search.Genre} {
			if linked, headings := found.Linked(facet, c.Base); headings > 0 {
				f.Headings = append(f.Headings, share{link{Text: facetTitle(facet) + "s"}, linked, headings})
				f.Linked.Part, f.Linked.Whole = f.Linked.Part+linked, f.Linked.Whole+headings
			}
		}
		f.drawTimeline(found.Counts(search.Decade, math.MaxInt), func(decade string) string {
			return s.Path + "search" + changed(filter, string(search.Decade), decade)
		})
	}
	err = cmp.Or(beside.Wait(), err, c.Snapshot.Err())
	f.Linked = cmp.Or(whole, f.Linked)
	return f, err
}

// fieldShares lists the fields that any record has, and those whose absence an
// aggregator would remark on.
func fieldShares(filled map[string]int, records int) (shares []share) {
	expected := strings.Fields("title creator date description format language place subject type rights data_provider is_shown_at preview")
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
