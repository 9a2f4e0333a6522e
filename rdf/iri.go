package rdf

import (
	"strings"
	"unicode/utf8"
)

// ValidIRI reports whether iri is absolute, and free of the characters that no
// RDF syntax can write in one: spaces, control characters and <>"{}|^`\.
func ValidIRI(iri string) bool {
	if schemeLength(iri) == 0 {
		return false
	}
	for i := range len(iri) {
		if notInIRI[iri[i]] != 0 {
			return false
		}
	}
	return utf8.ValidString(iri)
}

// Resolve resolves a reference against a base IRI by RFC 3986 §5.2. An absolute
// reference comes back untouched, since RDF never normalises IRIs. It reports
// false if the reference is relative and the base is not absolute.
//
// net/url will not do here: it re-encodes what it parses.
func Resolve(base, reference string) (string, bool) {
	if schemeLength(reference) > 0 {
		return reference, true
	}
	if schemeLength(base) == 0 {
		return reference, false
	}
	from, to := splitIRI(base), splitIRI(reference)
	switch {
	case to.authority != "":
		from.authority, from.path, from.query = to.authority, removeDots(to.path), to.query
	case to.path == "":
		if to.query != "" {
			from.query = to.query
		}
	case to.path[0] == '/':
		from.path, from.query = removeDots(to.path), to.query
	default:
		folder := from.path[:strings.LastIndexByte(from.path, '/')+1]
		if from.authority != "" && folder == "" {
			folder = "/"
		}
		from.path, from.query = removeDots(folder+to.path), to.query
	}
	return from.scheme + from.authority + from.path + from.query + to.fragment, true
}

// iriParts holds each component with its delimiter, so that an empty query
// differs from an absent one.
type iriParts struct {
	scheme, authority, path, query, fragment string
}

func splitIRI(iri string) iriParts {
	var parts iriParts
	if i := strings.IndexByte(iri, '#'); i >= 0 {
		iri, parts.fragment = iri[:i], iri[i:]
	}
	if i := strings.IndexByte(iri, '?'); i >= 0 {
		iri, parts.query = iri[:i], iri[i:]
	}
	n := schemeLength(iri)
	parts.scheme, iri = iri[:n], iri[n:]
	if strings.HasPrefix(iri, "//") {
		end := len(iri)
		if i := strings.IndexByte(iri[2:], '/'); i >= 0 {
			end = i + 2
		}
		parts.authority, iri = iri[:end], iri[end:]
	}
	parts.path = iri
	return parts
}

// schemeLength returns the length of the scheme with its colon, or 0.
func schemeLength(iri string) int {
	for i := range len(iri) {
		switch c := iri[i]; {
		case 'a' <= c|0x20 && c|0x20 <= 'z':
		case i == 0:
			return 0
		case c == ':':
			return i + 1
		case (c < '0' || c > '9') && c != '+' && c != '-' && c != '.':
			return 0
		}
	}
	return 0
}

// removeDots is remove_dot_segments of RFC 3986 §5.2.4.
func removeDots(path string) string {
	if !strings.Contains(path, ".") {
		return path
	}
	relative, rooted := strings.CutPrefix(path, "/")
	segments := strings.Split(relative, "/")
	kept := make([]string, 0, len(segments))
	for i, segment := range segments {
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
			continue
		}
		if segment == ".." && len(kept) > 0 {
			kept = kept[:len(kept)-1]
		}
		if i == len(segments)-1 {
			kept = append(kept, "")
		}
	}
	if rooted {
		return "/" + strings.Join(kept, "/")
	}
	return strings.Join(kept, "/")
}
