package pages

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/web/protocol"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/internal/web/search"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

const (
	recordsPerPage = 20
	// A facet shows its first values at once, and the others on request.
	facetValuesShown, facetValuesListed = 6, 30
	decadesShown, decadesListed         = 12, 100
)

type searchData struct {
	// Heading is set on the page of a concept, agent, place or collection.
	Heading *headingData
	Words   string
	// Kept are the parameters that a new search for words carries on.
	Kept url.Values
	// Chosen has a link that lifts each filter.
	Chosen []link
	Orders []choice
	Total  int
	Cards  []card
	Facets []facetData
	paging
}

type headingData struct {
	Kind, IRI string
	Links     []link
}

// choice is one of several links, of which one is in force.
type choice struct {
	link
	Current bool
	Count   int
}

type facetData struct {
	Title       string
	Shown, More []choice
}

// card is a record in a list.
type card struct {
	link
	Thumbnail, Byline, Summary, PartOf string
}

func queryOf(parameters url.Values) search.Query {
	query := search.Query{Words: parameters.Get("q"), Filters: map[search.Facet][]string{}}
	for _, facet := range search.Facets() {
		query.Filters[facet] = parameters[string(facet)]
	}
	return query
}

func facetTitle(facet search.Facet) string {
	return strings.ToUpper(string(facet[:1])) + string(facet[1:])
}

func (s *Site) search(v visit, c *records.Reader) (*page, error) {
	data, err := s.list(v, c, "")
	return &page{Template: "search", Section: "search", Help: "queries", Title: "Search", Data: data}, err
}

// heading resolves the IRI of a shared node: to its triples, or to the records that use it.
func (s *Site) heading(v visit, c *records.Reader) (*page, error) {
	path := strings.TrimPrefix(v.URL.EscapedPath(), "/")
	iri, public := string(c.Base)+path, c.For(records.Public).Snapshot
	var triples []rdf.Quad
	for quad := range public.Quads(rdf.Quad{Subject: rdf.IRI(iri)}) {
		quad.Graph = rdf.Term{}
		triples = append(triples, quad)
	}
	kind, _, _ := strings.Cut(path, "/")
	triples = slices.Compact(triples)
	if triples == nil {
		return movedHeading(v, c, iri, kind)
	}
	if offer, err := negotiate(v); err != nil {
		return nil, err
	} else if offer.Name != "html" {
		return nil, protocol.SendTriples(v.w, v.Request, offer, public, slices.Values(triples))
	}
	data, err := s.list(v, c, iri)
	data.Heading = &headingData{Kind: kind, IRI: iri}
	for _, triple := range triples {
		switch object := triple.Object.Value(); triple.Predicate.Value() {
		case ontologies.SKOSExactMatch, broadMatch:
			authority := authorityLink(object)
			authority.Text += ": " + labelOf(public, object)
			data.Heading.Links = append(data.Heading.Links, authority)
		case ontologies.EDMIsShownAt:
			data.Heading.Links = append(data.Heading.Links, link{object, webAddress(object)})
		case ontologies.GeoLat:
			data.Heading.Links = append(data.Heading.Links, link{Text: coordinates(public, iri)})
		}
	}
	return &page{Template: "search", Section: "search", Title: labelOf(public, iri), Data: data}, err
}

// movedHeading redirects from a heading that no record has any longer: to the place that has taken its name or,
// if the records now show it to be several, to a search for the name.
func movedHeading(v visit, c *records.Reader, iri, kind string) (*page, error) {
	successors := reconcile.Successors(c, iri)
	switch len(successors) {
	case 0:
		return nil, reply.Errorf(http.StatusNotFound, "no record has this %s", kind)
	case 1:
		to := url.URL{Path: v.Path + strings.TrimPrefix(successors[0], string(c.Base)), RawQuery: v.URL.RawQuery}
		http.Redirect(v.w, v.Request, to.String(), http.StatusMovedPermanently)
		return nil, nil
	}
	return v.redirect("search?q=" + url.QueryEscape(labelOf(c.For(records.Public).Snapshot, successors[0])))
}

// negotiate chooses between a page and triples, which any site's script may read.
func negotiate(v visit) (reply.Offer, error) {
	v.w.Header().Set("Access-Control-Allow-Origin", "*")
	offers := append([]reply.Offer{{Name: "html", MediaType: "text/html"}}, protocol.GraphOffers()...)
	return reply.Negotiate(v.w, v.Request, v.URL.Query().Get("format"), offers)
}

// list runs the search that an address asks for, among the records about an IRI if one is given.
func (s *Site) list(v visit, c *records.Reader, about string) (data searchData, err error) {
	parameters := v.URL.Query()
	query := queryOf(parameters)
	query.About = about
	found, err := s.find(v, c, query)
	if err != nil {
		return data, err
	}
	data = searchData{
		Words: query.Words, Kept: url.Values{}, Total: found.Total, paging: pagingOf(parameters, found.Total, recordsPerPage),
	}
	order := search.Order(parameters.Get("sort"))
	for _, o := range []option{
		{string(search.Best), "Best match"}, {string(search.Oldest), "Oldest"}, {string(search.Newest), "Newest"},
	} {
		data.Orders = append(data.Orders, choice{
			link: link{o.Text, changed(parameters, "sort", o.Value)}, Current: o.Value == string(order),
		})
	}
	if query.Words == "" {
		data.Orders[0].Text = "As added"
	}
	for _, iri := range found.Items(order, (data.Page-1)*recordsPerPage, recordsPerPage) {
		shown, err := s.cardOf(c, iri)
		if err != nil {
			return data, err
		}
		data.Cards = append(data.Cards, shown)
	}
	for _, facet := range search.Facets() {
		data.addFacet(c.For(records.Public).Snapshot, found, parameters, facet, about)
	}
	return data, nil
}

func (d *searchData) addFacet(
	public *rdfstore.Snapshot, found *search.Result, parameters url.Values, facet search.Facet, about string,
) {
	name, shown, listed := string(facet), facetValuesShown, facetValuesListed
	label := func(iri string) string { return labelOf(public, iri) }
	switch facet {
	case search.Source:
		label = func(source string) string { return source }
	case search.Decade:
		label, shown, listed = func(year string) string { return year + "s" }, decadesShown, decadesListed
	}
	chosen := parameters[name]
	chosen = chosen[:min(len(chosen), facetValuesListed)]
	for i, value := range chosen {
		d.Kept.Add(name, value)
		d.Chosen = append(d.Chosen, link{
			facetTitle(facet) + ": " + label(value), changed(parameters, name, slices.Concat(chosen[:i], chosen[i+1:])...),
		})
	}
	var values []choice
	for _, count := range found.Counts(facet, listed) {
		switch text := label(count.Value); {
		case slices.Contains(chosen, count.Value), count.Value == about, facet == search.Source &&
			count.Records == found.Total:
			// It would narrow nothing.
		case facet == search.Place && text == coordinates(public, count.Value):
			// No one would know it by its numbers.
		default:
			href := changed(parameters, name, append(slices.Clip(chosen), count.Value)...)
			values = append(values, choice{link: link{clip(text, 90), href}, Count: count.Records})
		}
	}
	if cut := min(len(values), shown); cut > 0 {
		d.Facets = append(d.Facets, facetData{facetTitle(facet), values[:cut], values[cut:]})
	}
}

func (s *Site) cardOf(c *records.Reader, iri string) (card, error) {
	entry, err := c.EntryOf(iri)
	if err != nil || !entry.Exists() {
		return card{link: link{Text: iri}}, err
	}
	record := c.Describe(entry)
	shown := card{
		link: link{clip(titleOf(record, entry), 200), s.href(c.Base, iri)}, Thumbnail: thumbnailOf(c, record),
		Summary: clip(firstLabel(record, "description"), 220),
	}
	facts := []string{
		clip(firstLabel(record, "creator"), 80), firstLabel(record, "date"), clip(firstLabel(record, "collection"), 80),
	}
	shown.Byline = strings.Join(slices.DeleteFunc(facts, func(fact string) bool { return fact == "" }), " · ")
	if entry.Parent != "" {
		shown.PartOf = parentTitle(c, entry)
	}
	return shown, nil
}

func firstLabel(record *describe.Record, field string) string {
	if values := record.Named(field); len(values) > 0 {
		return values[0].Label()
	}
	return ""
}

func titleOf(record *describe.Record, entry *records.Entry) string {
	return cmp.Or(firstLabel(record, "title"), "Untitled ("+entry.ID+")")
}

// parentTitle returns the public title of the record that an entry is part of, or else its id.
func parentTitle(c *records.Reader, entry *records.Entry) string {
	parent := c.Base.Item(entry.Source, entry.Parent)
	return cmp.Or(firstValue(c.For(records.Public).Snapshot, parent, ontologies.DCTermsTitle), entry.Parent)
}

// thumbnailOf returns the address of a record's preview, or else of its first part's.
func thumbnailOf(c *records.Reader, record *describe.Record) string {
	own := firstLabel(record, "preview")
	if members := record.Members(); own == "" && len(members) > 0 {
		own = firstValue(c.For(records.Public).Snapshot, members[0]+mapping.AggregationSuffix, ontologies.EDM+"preview")
	}
	return webAddress(own)
}
