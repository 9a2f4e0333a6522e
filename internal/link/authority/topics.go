package authority

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/internal/link/internal/naco"
)

// vetTopic doubts the records that are no headings, and the plurals that may not mean what the term does.
func (t *term) vetTopic(h *hit, f form, from shelf) {
	isLCSH := IsLCSH(h.URI)
	isWhole := t.query.Field != subdivisionField
	switch {
	case h.Subdivision && isWhole:
		h.suspect("the record is only a subdivision")
	case isLCSH && (strings.HasSuffix(h.Label, ". . .") || strings.HasSuffix(h.Label, "...")):
		// A record such as "Native American . . ." only sends the reader to other headings.
		h.suspect("the record only refers to other headings")
	case h.Type == "" && seniority(h.URI) > 0 && isWhole && f.singular != "":
		if sense := qualifiedSense(from, h.Label); sense != "" {
			h.suspect("the record may be only a subdivision, beside the heading " + quote(sense))
		}
	}
	if f.singular == "" {
		return
	}
	if sense := qualifiedSense(from, f.singular); sense != "" {
		h.suspect("the term may mean " + quote(sense))
	}
	if isNationality(f.singular, from) {
		h.suspect("the term may be an adjective or a language, and not the people")
	}
}

// qualifiedSense returns a heading such as "Bridge (Game)" for "Bridge", or "". A place is no such sense.
func qualifiedSense(from shelf, text string) string {
	for _, other := range namesakes(text, from) {
		if len(gazetteer.Parse(other.Label).Regions) == 0 {
			return other.Label
		}
	}
	return ""
}

// adjectiveUses are headings that LCSH makes with the adjective for a people, which "*" stands for.
var adjectiveUses = []string{"* LANGUAGE", "ART *", "AUTHORS *", "WOMEN *", "* WOMEN", "COOKING *"}

// isNationality reports whether a singular is the adjective for a people. The vocabulary may use it as one,
// or it may be made from the name of a place, as "Asian" and "Iraqi" are.
func isNationality(singular string, from shelf) bool {
	key := naco.Key(singular)
	for _, use := range adjectiveUses {
		if len(from.Keyed(strings.Replace(use, "*", key, 1))) > 0 {
			return true
		}
	}
	last := key[strings.LastIndexByte(key, ' ')+1:]
	for _, ending := range []string{"IAN", "AN", "I"} {
		root, found := strings.CutSuffix(last, ending)
		if !found || len(root) < 2 {
			continue
		}
		for _, placeEnding := range []string{"", "A", "IA", "E", "O", "Y"} {
			name := root + placeEnding
			if len(name) > 3 && (gazetteer.Named(name) != nil || gazetteer.IsArea(name)) {
				return true
			}
		}
	}
	return false
}

// pointsUp reports whether a variant is narrower than its heading. No file says so. In a vocabulary that is
// known to post terms upwards, that goes for any variant but a rewording. In a library's own, it goes for a
// variant that adds words before the label, as "Dairy barns" does to "Barns".
func pointsUp(variant string, h *Heading) bool {
	if k := knownByURI(h.URI); k != nil || isProper(h) {
		return k != nil && k.upward && !isRewording(variant, h.Label)
	}
	return strings.HasSuffix(naco.Key(variant), " "+naco.Key(h.Label))
}

// isRewording reports whether two labels differ only in the order, spacing, spelling or endings of their
// words, or in a qualifier of the heading's.
func isRewording(variant, label string) bool {
	words := naco.Words(naco.Key(variant))
	for _, key := range []string{naco.Key(label), bareKey(label)} {
		others := naco.Words(key)
		_, isRespelt := naco.Slips(strings.Join(words, ""), strings.Join(others, ""))
		// Another beginning may turn the meaning round, as in "Desegregation".
		isRespelt = isRespelt && commonStart(naco.Key(variant), key) > 0
		if isRespelt || slices.Equal(sortedRoots(words), sortedRoots(others)) {
			return true
		}
	}
	return false
}

func sortedRoots(words []string) []string {
	roots := make([]string, len(words))
	for i, word := range words {
		roots[i] = naco.Root(word)
	}
	slices.Sort(roots)
	return roots
}
