package pages

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/follow"
	"github.com/bifolium/bifolium/internal/web/oai"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/shapes/profiles"
)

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
	if data.figures, err = s.figuresOf(v, c.For(records.Public), data.Source); err != nil {
		return nil, err
	}
	return &page{
		Template: "overview", Section: "overview", Title: cmp.Or(data.Source, "Overview"), Source: data.Source,
		Tab: "overview", Data: data,
	}, nil
}
