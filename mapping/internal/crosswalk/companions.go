package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// companions are what goes with each of a match's values.
type companions struct {
	uris, bounds []string
	strict       bool
	// An end, with no beginning beside it, makes the value itself the beginning.
	ends                   []string
	qualifier, coordinates string
}

func (e *Evaluation) companionsOf(s *step, m *selector.Match, key string) (c companions) {
	if s.uri != nil {
		c.uris = e.paired(s, key, e.texts(m, s.uri...))
	} else if m.Header != nil && s.takesLinks() {
		c.uris = e.paired(s, key, e.companion(m, wordURI))
		if link := e.linkOf(m, "href"); link != "" && (s.Kind == ontologies.KindCollection || s.Kind == ontologies.KindURL) {
			c.uris = []string{link}
		}
		if link := e.linkOf(m, "resource"); link != "" && link != m.Node.Text {
			c.uris = []string{link}
		}
	}
	c.coordinates = first(e.texts(m, s.coordinates...))
	if s.Kind != ontologies.KindDate {
		return c
	}
	c.qualifier = first(e.texts(m, s.qualifier...))
	if s.bounds != nil {
		c.bounds = e.paired(s, key, e.texts(m, s.bounds...))
	} else if m.Header != nil {
		c.bounds, c.strict = e.paired(s, key, e.companion(m, wordEDTF)), true
	}
	begin, ends := first(e.texts(m, s.begin...)), e.texts(m, s.end...)
	if begin != "" {
		c.bounds, c.strict = []string{span(begin, endAt(ends, 0))}, false
	} else if s.begin == nil {
		c.ends = e.paired(s, key, ends)
	}
	return c
}

// linkOf returns the link that a cell has in an attribute, unless that is withheld.
func (e *Evaluation) linkOf(m *selector.Match, name string) string {
	link := m.Node.Attribute(name)
	if link != "" && e.isAttributeWithheld(m.Node, name) {
		return ""
	}
	return link
}

// endAt returns the end that goes with the date in a position, unless it is a database's lack of one.
func endAt(ends []string, position int) string {
	if position >= len(ends) {
		return ""
	}
	if end := strings.TrimSpace(ends[position]); end == "0000" || !normalise.IsUndated(end) {
		return end
	}
	return ""
}

func (r *Rule) takesLinks() bool {
	switch r.Kind {
	case ontologies.KindAgent, ontologies.KindConcept, ontologies.KindPlace, ontologies.KindCollection,
		ontologies.KindLanguage, ontologies.KindRights, ontologies.KindURL:
		return true
	}
	return false
}

func (e *Evaluation) companion(m *selector.Match, word string) []string {
	if !e.companions {
		return nil
	}
	found, ok := e.scope.Companion(m, word)
	if !ok || !e.mayJoin(&found) {
		return nil
	}
	e.use(&found)
	e.noteQuote(&found, borrowed, 0, 1)
	return []string{found.Text()}
}

// paired splits a companion's text as its value was split. A value that stands
// alone gets all of it.
func (e *Evaluation) paired(s *step, key string, texts []string) (pieces []string) {
	if (len(e.pieces) == 1 && s.Kind == ontologies.KindDate) || s.syntax != selector.ByColumn {
		return texts
	}
	for _, text := range texts {
		pieces = e.split(pieces, s, key, text)
	}
	return pieces
}

func (c *companions) accompany(v *Value) {
	v.URI, v.Bounds, v.Strict, v.Qualifier, v.Coordinates = "", "", c.strict, c.qualifier, c.coordinates
	if v.Position < len(c.uris) {
		v.URI = strings.TrimSpace(c.uris[v.Position])
	}
	if v.Of == 1 && len(c.uris) > 1 { // MARC may give several control numbers.
		usable := slices.IndexFunc(c.uris, func(uri string) bool { _, ok := normalise.Authority(uri); return ok })
		v.URI = c.uris[max(usable, 0)]
	}
	if v.Position < len(c.bounds) {
		v.Bounds = strings.TrimSpace(c.bounds[v.Position])
	}
	// Alone, -0001 is a database's lack of a date. With an end it is a year.
	if end := endAt(c.ends, v.Position); end != "" && v.Text != "" && (!v.Placeholder || v.Text == "-0001") {
		v.Text, v.Placeholder = span(v.Text, end), false
	}
	if v.Placeholder && v.Bounds != "" {
		v.Text, v.Placeholder = v.Bounds, false
	}
}

func span(begin, end string) string {
	switch {
	case cmp.Or(end, begin) == begin:
		return begin
	case strings.Contains(begin+end, "/"):
		return begin + " to " + end
	}
	return begin + "/" + end
}

func first(texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	return texts[0]
}
