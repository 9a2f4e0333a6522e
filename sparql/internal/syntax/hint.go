package syntax

import (
	"maps"
	"slices"
	"strings"
)

const wikibase = "http://wikiba.se/ontology#"

// tutorialPrefixes are those that public endpoints declare for their users, and
// that queries copied from there therefore lack.
var tutorialPrefixes = map[string]string{
	"wd":       "http://www.wikidata.org/entity/",
	"wdt":      "http://www.wikidata.org/prop/direct/",
	"p":        "http://www.wikidata.org/prop/",
	"ps":       "http://www.wikidata.org/prop/statement/",
	"pq":       "http://www.wikidata.org/prop/qualifier/",
	"wikibase": wikibase,
	"bd":       "http://www.bigdata.com/rdf#",
	"schema":   "http://schema.org/",
	"dct":      "http://purl.org/dc/terms/",
	"fn":       xpathFunctions,
	"dbo":      "http://dbpedia.org/ontology/",
	"dbr":      "http://dbpedia.org/resource/",
	"gvp":      "http://vocab.getty.edu/ontology#",
	"aat":      "http://vocab.getty.edu/aat/",
}

func (p *parser) prefixHint(prefix, local string) string {
	if local == "" && p.lexer.peek(0) == '/' {
		return "put a full IRI in angle brackets: <" + prefix + "://...>"
	}
	if namespace, known := tutorialPrefixes[prefix]; known {
		return "begin with PREFIX " + prefix + ": <" + namespace + ">"
	}
	hint := "begin with PREFIX " + prefix + ": <http://...>"
	known := slices.Concat(slices.Sorted(maps.Keys(p.prefixes)), slices.Sorted(maps.Keys(p.options.Prefixes)))
	for _, candidate := range known {
		if prefix != "" && OneSlipApart(strings.ToLower(prefix), strings.ToLower(candidate)) {
			return `did you mean "` + candidate + `:"? If not, ` + hint
		}
	}
	return hint
}

// OneSlipApart reports whether two words differ by at most one letter that was
// added, left out, changed or swapped with the next.
func OneSlipApart(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
