package syntax

import (
	"io"
	"path"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/jsonld"
	"github.com/bifolium/bifolium/rdf/ntriples"
	"github.com/bifolium/bifolium/rdf/rdfxml"
	"github.com/bifolium/bifolium/rdf/turtle"
)

// Syntax is a way of writing RDF down. Its value is its name on a command line.
type Syntax string

// The syntaxes that can be read and written.
const (
	Turtle   Syntax = "turtle"
	NTriples Syntax = "ntriples"
	NQuads   Syntax = "nquads"
	TriG     Syntax = "trig"
	RDFXML   Syntax = "rdfxml"
	JSONLD   Syntax = "jsonld"
)

// The registered media type comes first.
var mediaTypes = map[Syntax][]string{
	Turtle:   {"text/turtle", "application/x-turtle", "application/turtle"},
	NTriples: {"application/n-triples"},
	NQuads:   {"application/n-quads", "text/x-nquads"},
	TriG:     {"application/trig", "application/x-trig"},
	RDFXML:   {"application/rdf+xml"},
	JSONLD:   {"application/ld+json"},
}

var extensions = map[Syntax][]string{
	Turtle:   {"ttl", "turtle"},
	NTriples: {"nt", "ntriples"},
	NQuads:   {"nq", "nquads"},
	TriG:     {"trig"},
	RDFXML:   {"rdf", "rdfxml", "xml"},
	JSONLD:   {"jsonld", "json", "jsonl", "ndjson"},
}

func lookUp(table map[Syntax][]string, key string) (Syntax, bool) {
	for syntax, keys := range table {
		if slices.Contains(keys, strings.ToLower(key)) {
			return syntax, true
		}
	}
	return "", false
}

// Named returns the syntax with a name or a usual extension, in any spelling:
// "ntriples", "N-Triples", "nt".
func Named(name string) (Syntax, bool) {
	return lookUp(extensions, strings.NewReplacer("-", "", "/", "").Replace(name))
}

// ForMediaType returns the syntax for the value of a Content-Type header.
func ForMediaType(mediaType string) (Syntax, bool) {
	mediaType, _, _ = strings.Cut(mediaType, ";")
	return lookUp(mediaTypes, strings.TrimSpace(mediaType))
}

// ForFile returns the syntax that a file's extension stands for, ignoring ".gz".
func ForFile(name string) (Syntax, bool) {
	extension := path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	return lookUp(extensions, strings.TrimPrefix(extension, "."))
}

// MediaType returns the syntax's registered media type.
func (s Syntax) MediaType() string {
	if types := mediaTypes[s]; len(types) > 0 {
		return types[0]
	}
	return ""
}

// HasGraphs reports whether the syntax can say which graph a triple is in.
func (s Syntax) HasGraphs() bool { return s == NQuads || s == TriG || s == JSONLD }

// Writer writes a document, one statement at a time.
type Writer interface {
	Write(rdf.Quad) error
	// Close ends the document. It does not close the output.
	Close() error
}

// NewWriter returns a writer of the syntax; for the zero Syntax, of Turtle.
// Prefixes gives namespaces by their prefixes, for the syntaxes that use them.
func (s Syntax) NewWriter(output io.Writer, prefixes map[string]string) Writer {
	switch s {
	case NTriples:
		return ntriples.NewWriter(output)
	case NQuads:
		return ntriples.NewQuadWriter(output)
	case TriG:
		return turtle.NewTriGWriter(output, prefixes)
	case RDFXML:
		return rdfxml.NewWriter(output, prefixes)
	case JSONLD:
		return jsonld.NewWriter(output)
	default:
		return turtle.NewWriter(output, prefixes)
	}
}
