package records

import (
	"cmp"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
)

// Base is the IRI, ending in a slash, with which all of a store's own IRIs begin.
type Base string

// DefaultBase is the base of a store whose first ingest gave none.
const DefaultBase Base = "http://localhost:8080/"

// ParseBase checks a base that a user gave, and adds the final slash if need be.
func ParseBase(text string) (Base, error) {
	address, err := url.Parse(text)
	if err != nil || !rdf.ValidIRI(text) || address.Host == "" || strings.ContainsAny(text, "?#") ||
		address.Scheme != "http" && address.Scheme != "https" {
		return "", fmt.Errorf("the base %q is not a web address such as https://data.example.edu/", text)
	}
	return Base(strings.TrimSuffix(text, "/") + "/"), nil
}

// Item returns the IRI of a record.
func (b Base) Item(source, id string) string { return mapping.ItemIRI(string(b), source, id) }

// ParseItem finds the record to which an IRI belongs, with or without a fragment.
func (b Base) ParseItem(iri string) (source, id string, ok bool) {
	return mapping.ParseItemIRI(string(b), iri)
}

// SourceGraph returns the graph of a source's public triples.
func (b Base) SourceGraph(source string) rdf.Term {
	return rdf.IRI(mapping.SourceGraph(string(b), source))
}

// PrivateGraph returns the graph of a source's private triples.
func (b Base) PrivateGraph(source string) rdf.Term {
	return rdf.IRI(mapping.PrivateGraph(string(b), source))
}

// LinksGraph returns the public graph that ties headings to authorities.
func (b Base) LinksGraph() rdf.Term { return rdf.IRI(string(b) + "authority/links") }

// DecisionsGraph returns the private graph that says how each heading was decided.
func (b Base) DecisionsGraph() rdf.Term { return rdf.IRI(string(b) + "authority/decisions") }

// DecisionNamespace is that of the properties in the graph of decisions. Queries know it
// as the prefix bifolium:.
const DecisionNamespace = "urn:bifolium:"

// IsOfDecision tells a decision's properties from a profile's own, which have a fragment.
func IsOfDecision(property string) bool {
	return strings.HasPrefix(property, DecisionNamespace) && !strings.Contains(property, "#")
}

// ParseGraph finds the source whose public or private graph has a name.
func (b Base) ParseGraph(graph rdf.Term) (source string, private, ok bool) {
	rest, ours := strings.CutPrefix(graph.Value(), string(b))
	kind, segment, _ := strings.Cut(rest, "/")
	source, err := url.PathUnescape(segment)
	if !ours || err != nil || source == "" || graph != b.SourceGraph(source) && graph != b.PrivateGraph(source) {
		return "", false, false
	}
	return source, kind == "private", true
}

// HeadingKind returns the kind of a heading that the store has named, such as "agent",
// or "" for any other term.
func (b Base) HeadingKind(term rdf.Term) string {
	rest, ours := strings.CutPrefix(term.Value(), string(b))
	if !ours || !term.IsIRI() {
		return ""
	}
	return headingKind(rest)
}

func headingKind(path string) string {
	const digits = 20
	kind, name, _ := strings.Cut(path, "/")
	// A place's name may go on with the code of its region, as in -us-oh.
	name, region, hasRegion := strings.Cut(name, "-")
	isRegion := kind == "place" && region != "" && strings.Trim(region, "abcdefghijklmnopqrstuvwxyz0123456789-") == ""
	if len(name) != digits || !isHex(name) || hasRegion && !isRegion {
		return ""
	}
	switch kind {
	case "agent", "concept", "place", "collection", "language":
		return kind
	}
	return ""
}

// isHex avoids branches, as letters and digits come in no order that a processor could foresee.
func isHex(text string) bool {
	const digits = 0x3FF | 0x3F<<('a'-'0')
	all := uint64(1)
	for i := range len(text) {
		all &= digits >> (text[i] - '0')
	}
	return all == 1
}

// HeadingPath returns the part of a heading's IRI that follows its base, whatever store
// named it. It returns "" if the IRI is not of that form.
func HeadingPath(iri string) string {
	segments := strings.Split(iri, "/")
	path := strings.Join(segments[max(len(segments)-2, 0):], "/")
	if headingKind(path) == "" {
		return ""
	}
	return path
}

// Relative returns what follows the base in a term that the store has named. A library's
// own pages may begin with the base too, and those are not the store's.
func (b Base) Relative(term rdf.Term) (rest string, own bool) {
	if !term.IsIRI() {
		return "", false
	}
	return b.RelativeIRI(term.Value())
}

// RelativeIRI is [Base.Relative] for the text of an IRI.
func (b Base) RelativeIRI(iri string) (rest string, own bool) {
	rest, own = strings.CutPrefix(iri, string(b))
	if !own {
		return "", false
	}
	switch kind, name, _ := strings.Cut(rest, "/"); kind {
	case "item":
		_, _, own = b.ParseItem(iri)
	case "source":
		_, _, own = b.ParseGraph(rdf.IRI(iri))
	case "private":
	case "authority":
		own = name == "links" || name == "decisions"
	default:
		own = headingKind(rest) != ""
	}
	return rest, own
}

// IsLocal reports whether only this computer can reach the base.
func (b Base) IsLocal() bool {
	address, err := url.Parse(string(b))
	if err != nil {
		return false
	}
	ip := net.ParseIP(address.Hostname())
	return strings.EqualFold(address.Hostname(), "localhost") || ip != nil && ip.IsLoopback()
}

// SourceName returns the name of the source that a file or folder is by default:
// its own, without the extension.
func SourceName(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	name := filepath.Base(path)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return name
	}
	return FileSourceName(name)
}

// FileSourceName is [SourceName] for the name of a file.
func FileSourceName(name string) string {
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
}
