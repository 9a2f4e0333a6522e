package authority

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/internal/link/internal/lexicon"
)

// Evidence is what the records that have a term say, apart from the term.
type Evidence struct {
	// Earliest is the year by which one of the records had been made, and NotBefore the year before which
	// none had. Zero is unknown.
	Earliest, NotBefore int
	// Point is where the records put the place, if they give its coordinates.
	Point *gazetteer.Point
	// Region is the state or country that the records' other places are all in, if there is one.
	Region *gazetteer.Region
}

// wantsAgent reports whether the term is the name of someone who had a hand in the records.
func (q *Query) wantsAgent() bool {
	return q.Field == "creator" || q.Field == "contributor" || q.Field == "publisher"
}

// admits reports whether a heading can be of the kind that the query asks for.
func (q *Query) admits(h *Heading) bool {
	switch kind := TypeOf(h); {
	case q.Type == Geographic && kind == "":
		return !IsLCSH(h.URI) || looksLikePlace(h.Label)
	case q.Field == subdivisionField && kind != Geographic && isProper(h):
		return kind == "" && len(gazetteer.Locate(h.Label)) > 0
	case kind == "":
		return true
	case q.Type != "":
		return kind == q.Type
	case q.wantsAgent():
		return kind == Geographic || strings.HasSuffix(string(kind), "Name")
	case q.Field == "genre":
		return !isProper(h)
	}
	return true
}

// isUnusual reports whether a heading's type is the less likely of two that fit a term equally.
func (q *Query) isUnusual(h *Heading) bool {
	switch h.Type {
	case heading.Title, heading.NameTitle:
		return true
	case heading.GenreForm:
		return q.Field != "genre" && q.Field != subdivisionField
	case heading.Topic:
		return q.Field == "genre"
	case Geographic:
		return q.wantsAgent()
	}
	return false
}

// TypeOf returns a heading's type, going by its vocabulary and its label where the file gave none.
func TypeOf(h *Heading) Type {
	if h.Type != "" {
		return h.Type
	}
	k := knownByURI(h.URI)
	switch {
	case k != nil && k.impliedType != "":
		return k.impliedType
	case k != nil && k.holdsNames() && looksLikePerson(h.Label):
		return heading.PersonalName
	case k != nil && len(h.Label) > 3 && isRegion(h.Label):
		return Geographic
	}
	return ""
}

func isRegion(label string) bool {
	region := gazetteer.Named(label)
	return region != nil && region.Heading == label
}

// isName reports whether a heading is among names, as LC's towns are, and not among topics.
func isName(h *Heading) bool {
	return strings.HasPrefix(h.URI, heading.Names) || strings.HasSuffix(string(h.Type), "Name")
}

// isProper reports whether a heading names one person, body, place or work.
func isProper(h *Heading) bool {
	kind := TypeOf(h)
	return isName(h) || kind == Geographic || kind == heading.Title || kind == heading.NameTitle
}

// mayBePerson goes by the vocabulary and the label where there is no type.
func mayBePerson(h *Heading) bool {
	if kind := TypeOf(h); kind != "" {
		return kind == heading.PersonalName
	}
	return strings.HasPrefix(h.URI, heading.Names) ||
		!strings.HasPrefix(h.URI, heading.LC) && strings.Contains(h.Label, ",")
}

var surnameFirst = lazyregexp.New(`^[^\s,.(]+(?: [^\s,.(&]+){0,2}, (\pL[^\s,]*)`)

// looksLikePerson reports whether a label is a surname, a comma and a forename.
func looksLikePerson(label string) bool {
	if !strings.Contains(label, ", ") {
		return false
	}
	found := surnameFirst.FindStringSubmatch(label)
	return found != nil && !lexicon.Generics.Has(found[1]) && !strings.Contains(label, "&")
}

// looksLikePlace reports whether a label of LCSH is that of a place, where the file gives no types.
func looksLikePlace(label string) bool {
	place := gazetteer.Parse(label)
	words := strings.Fields(place.Name)
	switch {
	case strings.Contains(label, "--"), len(words) == 0:
		return false
	case len(place.Regions) > 0:
		return strings.Contains(label, "(")
	case len(words) == 1 && strings.Contains(label, "("):
		return isRegion(label)
	case len(words) == 1:
		return gazetteer.Named(place.Name) != nil || gazetteer.IsArea(place.Name) && !strings.HasSuffix(place.Name, "s")
	}
	return gazetteer.IsArea(place.Name) && slices.ContainsFunc(words[1:], isCapitalised)
}

func isCapitalised(word string) bool { return strings.IndexFunc(word, unicode.IsUpper) == 0 }
