package selector

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// marcSelector selects subfields, as in "264 ?1 $b", or character positions,
// as in "008/35-37". Without a tag it stays in the current field.
type marcSelector struct {
	text string
	// tag may hold X for any digit. With linked set, the selector is for the 880
	// fields that give that tag in another script.
	tag    string
	linked bool
	// indicators has "?" for any and a space for blank.
	indicators string
	codes      string
	// from and to are positions, to being one past the last, or 0 for none.
	from, to int
	place    string
}

var marcSyntax = lazyregexp.New(`^(?:(880:)?([0-9X]{3}|LDR)(?:/(\d{1,2})(?:-(\d{1,2}))?|\s*([0-9?_#]{2}))?)?\s*((?:\$[a-z0-9]+\s*)*)$`)

func parseMARC(text string) (Selector, error) {
	parts := marcSyntax.FindStringSubmatch(text)
	if parts == nil || text == "" {
		return nil, fmt.Errorf(`%q is not a MARC selector; write one like "245 $a$b", "264 ?1 $c" or "008/35-37"`, text)
	}
	s := &marcSelector{
		text: text, linked: parts[1] != "", tag: parts[2],
		indicators: strings.NewReplacer("_", " ", "#", " ").Replace(parts[5]),
		codes:      strings.Join(strings.Fields(strings.ReplaceAll(parts[6], "$", "")), ""),
	}
	if len(s.codes) == 1 {
		s.place = " $" + s.codes
	}
	if parts[3] != "" {
		s.from, _ = strconv.Atoi(parts[3]) // The syntax allows only digits.
		last, err := strconv.Atoi(parts[4])
		if err != nil {
			last = s.from
		}
		if last < s.from || s.codes != "" {
			return nil, fmt.Errorf(`%q is not a range of positions; write one like "008/35-37"`, text)
		}
		s.to, s.place = last+1, text[strings.IndexByte(text, '/'):]
	}
	return s, nil
}

// InOtherScripts returns the selectors for the 880 fields that repeat what some MARC selectors select.
func InOtherScripts(selectors []Selector) (linked []Selector) {
	for _, s := range selectors {
		if own, isMARC := s.(*marcSelector); isMARC && own.tag != "" && !own.linked {
			other := *own
			other.linked = true
			linked = append(linked, &other)
		}
	}
	return linked
}

func (s *marcSelector) String() string { return s.text }

func (s *marcSelector) Select(dst []Match, scope *Scope, from *Match) []Match {
	if s.tag == "" {
		return s.within(dst, scope, from.Node)
	}
	fields := scope.children(scope.Root.Node)
	for i := range fields {
		if s.accepts(&fields[i]) {
			dst = s.within(dst, scope, &fields[i])
		}
	}
	return dst
}

func (s *marcSelector) accepts(field *record.Node) bool {
	tag := field.Name
	if s.linked {
		if tag != "880" {
			return false
		}
		tag = linkedTag(field)
	}
	return fits(s.tag, tag, 'X') &&
		(s.indicators == "" || fits(s.indicators, field.Attribute("ind1")+field.Attribute("ind2"), '?'))
}

func linkedTag(field *record.Node) string {
	tag, _, _ := strings.Cut(field.ChildText("6"), "-")
	return tag
}

func fits(pattern, text string, wildcard byte) bool {
	if len(pattern) != len(text) {
		return false
	}
	for i := range len(pattern) {
		if pattern[i] != text[i] && pattern[i] != wildcard {
			return false
		}
	}
	return true
}

// within gives one value for a field or, if one subfield code is named, a value
// for each time that it occurs.
func (s *marcSelector) within(dst []Match, scope *Scope, field *record.Node) []Match {
	match := Match{Node: field, Parent: &scope.Root, Place: s.place}
	if s.to > 0 {
		if len(field.Text) >= s.to {
			match.Fixed = field.Text[s.from:s.to]
			dst = append(dst, match)
		}
		return dst
	}
	for i := range scope.children(field) {
		switch subfield := &field.Children[i]; {
		case !s.wants(subfield.Name):
		case len(s.codes) == 1:
			match.Subfields = []*record.Node{subfield}
			dst = append(dst, match)
		default:
			match.Subfields = append(match.Subfields, subfield)
		}
	}
	if (len(s.codes) != 1 && match.Subfields != nil) || (s.codes == "" && field.Text != "") {
		dst = append(dst, match)
	}
	return dst
}

// wants takes no codes to mean every letter: numbered subfields hold links and
// sources, not text.
func (s *marcSelector) wants(code string) bool {
	if s.codes == "" {
		return code >= "a"
	}
	return len(code) == 1 && strings.Contains(s.codes, code)
}

func joinSubfields(field *record.Node, subfields []*record.Node, separator string) string {
	heading := strings.HasPrefix(field.Name, "6") || (field.Name == "880" && strings.HasPrefix(linkedTag(field), "6"))
	var joined []byte
	last := 0
	for i, subfield := range subfields {
		text := strings.TrimSpace(subfield.Text)
		switch {
		case text == "":
			continue
		case len(joined) == 0:
		case heading && subfield.Name >= "v":
			joined = append(append(joined[:last], normalise.TrimISBD(string(joined[last:]))...), "--"...)
		default:
			joined = append(joined, markAfterMedium(field, subfields[i-1], subfield)...)
			if field.Name == "245" && subfield.Name == "b" && separator == " " && runsOn(joined, text) {
				joined = append(joined, " :"...)
			}
			joined = append(joined, separator...)
		}
		last = len(joined)
		joined = append(joined, text...)
	}
	return string(joined)
}

// runsOn reports whether no mark parts a title from its subtitle, as in catalogues that
// leave ISBD's punctuation to their displays.
func runsOn(title []byte, subtitle string) bool {
	last, _ := utf8.DecodeLastRune(title)
	first, _ := utf8.DecodeRuneInString(subtitle)
	return !unicode.IsPunct(last) && !unicode.IsSymbol(last) && (unicode.IsLetter(first) || unicode.IsDigit(first))
}

// markAfterMedium returns the punctuation that ends a title's $h, if that lies
// between two subfields: in "$a Maps $h [microform] : $b a guide", it is the colon
// that belongs before the subtitle.
func markAfterMedium(field, before, after *record.Node) string {
	medium := field.Child("h")
	if field.Name != "245" || medium == nil {
		return ""
	}
	for i := 1; i+1 < len(field.Children); i++ {
		if &field.Children[i] == medium && &field.Children[i-1] == before && &field.Children[i+1] == after {
			text := strings.TrimSpace(medium.Text)
			return text[len(strings.TrimRight(text, " .:;=")):]
		}
	}
	return ""
}
