package normalise

import (
	"cmp"
	_ "embed"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/ontologies"
)

// commonLanguages finds the languages of ISO 639-2 by code or by name. It is
// apart from rareLanguages because it is a tenth of the size, and nearly always
// enough.
var commonLanguages = sync.OnceValue(func() map[string]ontologies.Language {
	index := indexLanguages(true)
	// The Library of Congress still has records with codes that it has withdrawn.
	for old, current := range map[string]string{"scc": "srp", "scr": "hrv", "mol": "rum", "esp": "epo", "gae": "gla", "iri": "gle", "tag": "tgl"} {
		index["marc "+old] = index[current]
	}
	index["greek"], index["farsi"] = index["gre"], index["per"]
	return index
})

var rareLanguages = sync.OnceValue(func() map[string]ontologies.Language { return indexLanguages(false) })

func indexLanguages(common bool) map[string]ontologies.Language {
	index := map[string]ontologies.Language{}
	for _, l := range ontologies.Languages() {
		if (l.MARC != "") != common {
			continue
		}
		for name := range strings.SplitSeq(l.Label+"|"+l.OtherNames, "|") {
			undated, _, _ := strings.Cut(name, " (")
			for _, key := range []string{languageName(name), languageName(undated)} {
				if _, taken := index[key]; !taken {
					index[key] = l
				}
			}
		}
		index[l.Code], index[l.MARC], index[l.TwoLetter] = l, l, l
	}
	delete(index, "")
	return index
}

// languageName folds a name. MARC calls "X (Other)" what ISO calls "X languages".
func languageName(name string) string {
	return words(strings.Replace(name, "(Other)", "languages", 1))
}

// nativeNames finds the major languages by what they call themselves, and by
// their names in the main languages of cataloguing.
var nativeNames = sync.OnceValue(func() map[string]ontologies.Language {
	index := map[string]ontologies.Language{}
	for line := range strings.Lines(languageNames) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		code, names, _ := strings.Cut(strings.TrimSpace(line), "\t")
		for name := range strings.SplitSeq(names, "\t") {
			if name = words(name); name != "" && index[name].IRI == "" {
				index[name] = commonLanguages()[code]
			}
		}
	}
	return index
})

// languageNames is taken from x/text/language/display, which would slow the start of every command.
//
//go:embed data/languagenames.tsv
var languageNames string

var (
	languageURL = lazyregexp.New(`(?i)^https?://(?:www\.)?(?:lexvo\.org/(?:id|page)/iso639-\d|id\.loc\.gov/vocabulary/(?:iso639-\d|languages)|iso639-3\.sil\.org/code|publications\.europa\.eu/resource/authority/language)/([a-z]{2,3})(?:\.html)?/?$`)
	languageTag = lazyregexp.New(`(?i)^([a-z]{2,3})(?:[-_](?:[a-z]{2}|[a-z]{4}|\d{3}))+$`)
	languageAnd = lazyregexp.New(`\s*(?:[,/;|&+()\[\]]|\band\b)\s*`)
)

// Languages reads a language's code, tag, name or URI, or a list of them. It
// returns nil unless it knows them all.
func Languages(text string) []ontologies.Language {
	if l, found := oneLanguage(text); found {
		return []ontologies.Language{l}
	}
	var all []ontologies.Language
	for _, part := range languageList(text) {
		l, found := oneLanguage(part)
		if !found && part != "" {
			return nil
		}
		if found {
			all = append(all, l)
		}
	}
	return all
}

func languageList(text string) []string {
	if parts := languageAnd.Split(text, -1); len(parts) > 1 {
		return parts
	}
	// Before 2001, MARC's 041 ran codes together: "engfreger".
	var codes []string
	for ; len(text) >= 3 && commonLanguages()[text[:3]].MARC == text[:3]; text = text[3:] {
		codes = append(codes, text[:3])
	}
	if text != "" {
		return nil
	}
	return codes
}

func oneLanguage(text string) (ontologies.Language, bool) {
	if l, found := commonLanguages()[text]; found {
		return l, true
	}
	for _, pattern := range []*lazyregexp.Regexp{languageURL, languageTag} {
		if found := pattern.FindStringSubmatch(text); found != nil {
			text = found[1]
		}
	}
	key := languageName(text)
	if l, found := commonLanguages()["marc "+key]; found {
		return l, true
	}
	for _, index := range []func() map[string]ontologies.Language{commonLanguages, rareLanguages, nativeNames} {
		if l, found := index()[key]; found {
			return l, true
		}
	}
	// MARC and ISO date the older forms of a language differently.
	if name, dates, _ := strings.Cut(text, " ("); strings.ContainsAny(dates, "0123456789") {
		l, found := commonLanguages()[languageName(name)]
		return l, found && strings.Contains(name, ",")
	}
	return ontologies.Language{}, false
}

var wellFormedTag = lazyregexp.New(`^([a-zA-Z]{2,3})((?:-[a-zA-Z0-9]{2,8})*)$`)

// Tag returns the BCP 47 tag for a language as a record gives it, or "".
func Tag(text string) string {
	if text == "" {
		return ""
	}
	rest := ""
	if found := wellFormedTag.FindStringSubmatch(strings.ReplaceAll(text, "_", "-")); found != nil {
		text, rest = found[1], found[2]
	}
	l, found := oneLanguage(text)
	if !found || l.Code == "und" {
		return ""
	}
	return cmp.Or(l.TwoLetter, l.Code) + rest
}
