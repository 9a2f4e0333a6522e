package pages

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// link is text that leads somewhere, unless Href is empty.
type link struct{ Text, Href string }

// href returns where an IRI leads: to this server for one of the store's own, whatever
// its base, to its own host for any other web address, and otherwise nowhere.
func (s *Site) href(base records.Base, iri string) string {
	rest, ours := strings.CutPrefix(iri, string(base))
	kind, _, _ := strings.Cut(rest, "/")
	if ours && slices.Contains([]string{"item", "concept", "agent", "place", "collection", "source"}, kind) {
		return s.Path + rest
	}
	return webAddress(iri)
}

// sourcePath and itemPath return the addresses of pages, below the site's path.
func sourcePath(source string) string { return "source/" + url.PathEscape(source) }

func itemPath(entry *records.Entry) string { return mapping.ItemIRI("", entry.Source, entry.ID) }

// webAddress returns its argument if that is an http or https address, and else "".
func webAddress(text string) string {
	address, err := url.Parse(text)
	if err == nil && address.Host != "" && (address.Scheme == "http" || address.Scheme == "https") {
		return text
	}
	return ""
}

// changed returns the query part of an address, with one parameter set to some values
// and the paging begun again.
func changed(parameters url.Values, name string, values ...string) string {
	next := maps.Clone(parameters)
	delete(next, "page")
	delete(next, "done")
	next[name] = values
	return "?" + next.Encode()
}

var standardLabels = sync.OnceValue(func() map[string]string {
	labels := map[string]string{}
	for _, t := range ontologies.Types() {
		labels[t.IRI] = t.Label
	}
	for _, statement := range ontologies.RightsStatements() {
		labels[statement.IRI] = statement.Label
	}
	return labels
})

// labelOf returns what to call an IRI.
func labelOf(snapshot *rdfstore.Snapshot, iri string) string {
	return cmp.Or(
		standardLabels()[iri], firstValue(snapshot, iri, ontologies.SKOSPrefLabel),
		firstValue(snapshot, iri, ontologies.DCTermsTitle),
		coordinates(snapshot, iri), iri)
}

func coordinates(snapshot *rdfstore.Snapshot, iri string) string {
	if latitude := firstValue(snapshot, iri, ontologies.GeoLat); latitude != "" {
		return latitude + ", " + firstValue(snapshot, iri, ontologies.GeoLong)
	}
	return ""
}

func firstValue(snapshot *rdfstore.Snapshot, iri, property string) string {
	for quad := range snapshot.Quads(rdf.Quad{Subject: rdf.IRI(iri), Predicate: rdf.IRI(property)}) {
		return quad.Object.Value()
	}
	return ""
}

// abbreviationOf returns the short name of the vocabulary that a URI is in, if that is one of LC's.
func abbreviationOf(uri string) string {
	for _, known := range [][2]string{
		{"id.loc.gov/authorities/subjects/", "LCSH"}, {"id.loc.gov/authorities/names/", "LCNAF"},
		{"id.loc.gov/authorities/genreForms/", "LCGFT"}, {"id.loc.gov/vocabulary/graphicMaterials/", "TGM"},
	} {
		if strings.Contains(uri, "://"+known[0]) {
			return known[1]
		}
	}
	return ""
}

// authorityLink names an authority's URI by its vocabulary, or else by its host.
func authorityLink(uri string) link {
	if address, err := url.Parse(uri); err == nil && address.Host != "" {
		return link{cmp.Or(abbreviationOf(uri), strings.TrimPrefix(address.Hostname(), "www.")), webAddress(uri)}
	}
	return link{Text: uri}
}

// clip shortens a text to about n characters, at the end of a word.
func clip(text string, n int) string {
	for at := range text {
		n--
		if n < 0 {
			if space := strings.LastIndexByte(text[:at], ' '); space > at/2 {
				at = space
			}
			return text[:at] + "…"
		}
	}
	return text
}
