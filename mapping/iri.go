package mapping

import (
	"crypto/sha256"
	"encoding/hex"
	"net/url"
	"strings"
)

// AggregationSuffix follows an item's IRI to name its ore:Aggregation.
const AggregationSuffix = "#aggregation"

// ItemIRI returns the IRI of a record. The base ends in a slash.
func ItemIRI(base, source, id string) string {
	return base + "item/" + segment(source) + "/" + segment(id)
}

// ParseItemIRI is the inverse of [ItemIRI]. It ignores a fragment, so it also
// finds the record to which a date or an aggregation belongs.
func ParseItemIRI(base, iri string) (source, id string, ok bool) {
	iri, _, _ = strings.Cut(iri, "#")
	path, ours := strings.CutPrefix(iri, base+"item/")
	source, id, _ = strings.Cut(path, "/")
	if !ours || source == "" || id == "" || strings.Contains(id, "/") {
		return "", "", false
	}
	source, sourceErr := url.PathUnescape(source)
	id, idErr := url.PathUnescape(id)
	return source, id, sourceErr == nil && idErr == nil
}

// SourceGraph returns the IRI of the graph that holds a source's public triples.
func SourceGraph(base, source string) string { return base + "source/" + segment(source) }

// PrivateGraph returns the IRI of the graph that holds a source's private triples.
func PrivateGraph(base, source string) string { return base + "private/" + segment(source) }

// segment escapes text as one segment of a path (RFC 3986 §3.3).
func segment(text string) string {
	if text == "." || text == ".." {
		return strings.Repeat("%2E", len(text))
	}
	return url.PathEscape(text)
}

// digest names a thing by its parts, in 80 bits.
func digest(parts ...string) string { return string(appendDigest(nil, parts...)) }

func appendDigest(dst []byte, parts ...string) []byte {
	var buffer [256]byte
	text := buffer[:0]
	for _, part := range parts {
		text = append(append(text, part...), 0)
	}
	sum := sha256.Sum256(text)
	return hex.AppendEncode(dst, sum[:10])
}

// headingIRI names a shared node of a kind by its parts.
func headingIRI(base, kind string, parts ...string) string {
	var buffer [128]byte
	iri := append(append(append(buffer[:0], base...), kind...), '/')
	return string(appendDigest(iri, parts...))
}
