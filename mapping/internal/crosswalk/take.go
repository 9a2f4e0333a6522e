package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/cell"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// take turns one match into values, which begin as copies of v.
func (e *Evaluation) take(s *step, m *selector.Match, v Value) {
	if !e.allows(s, m) {
		return
	}
	if v.Column = m.Name(); s.Setting {
		v.Column, v.Default = s.From[0], true
	}
	v.InColumn, v.node, v.attribute, v.index = m.Header != nil, m.Node, m.Attribute, m.Index
	if m.Parent != nil && m.Parent != &e.scope.Root {
		v.parent = m.Parent.Node
	}
	v.Verbatim = e.takesVerbatim(s)
	e.private, e.partLanguage, e.lacksPart = s.Private, "", false
	e.into, e.hasRefused = v.Column, false
	if e.isPrivate(m) {
		if s.Field == FieldID {
			return
		}
		v.Rule, e.private = s.private, true
	}
	firstQuote := len(e.quotes)
	text := e.assemble(s, m)
	isRecord := m == &e.scope.Root
	if isRecord && s.template != nil {
		text = e.fill(s.template, m, text)
	}
	if m.Header != nil && m.Node.Attribute("resource") != "" { // A linked value is one value.
		e.pieces = append(e.pieces[:0], text)
	} else {
		e.pieces = e.split(e.pieces[:0], s, v.Key, text)
	}
	if len(e.Values)+len(e.pieces) > maxValues {
		e.tooMany, e.pieces = true, nil
		return
	}
	lacksPart := e.lacksPart
	companions := e.companionsOf(s, m, v.Key)
	if lacksPart {
		companions.uris = nil // The link is to the whole heading, and would give the withheld part away.
	}
	v.Quotes.shared = e.quotesSince(firstQuote)
	isComposed := e.hasForeign(v.Quotes.shared)
	v.Language, v.Of = e.languageOf(s, m), len(e.pieces)
	e.quotes = e.quotes[:v.Quotes.shared.end] // A language gives nothing away.
	for i, piece := range e.pieces {
		piece, wanted := s.edit(piece, v.Verbatim)
		firstQuote := len(e.quotes)
		if wanted && !isRecord && s.parts == nil && (s.template == nil || s.template.hasSelf()) {
			e.noteQuote(m, selected, i, len(e.pieces))
		}
		if wanted && piece != "" && s.template != nil && !isRecord {
			piece = normalise.Text(e.fill(s.template, m, piece))
		}
		v.Text, v.Position, v.Placeholder = piece, i, piece != "" && !v.Verbatim && e.isPlaceholder(s, piece)
		v.Quotes.own = e.quotesSince(firstQuote)
		v.Composed = isComposed || e.hasForeign(v.Quotes.own)
		v.Supplied = supplied(e.pieces[i], piece)
		companions.accompany(&v)
		if e.hasRefused {
			v.Rule = s.private
		}
		if s.Node == ontologies.NodeFile && v.parent != nil { // Each element describes a file of its own.
			v.Position = m.Parent.Index
		}
		switch {
		case !wanted:
			// A position in a MARC control field is a code to be tested.
			if m.Fixed == "" && strings.TrimSpace(e.pieces[i]) != "" {
				e.pass(&v)
			}
			continue
		case v.Text != "" || v.URI != "":
			e.Values = append(e.Values, v)
		case isLink(m.Node), s.parts == nil && e.runsTogether(m):
			continue
		}
		// Of the candidates for an id, only the one that is chosen is used.
		if (s.parts == nil || m.Header != nil) && s.Field != FieldID {
			e.use(m)
		}
	}
}

// supplied returns a piece as the record has it, or "" if editing changed only its spaces.
func supplied(piece, edited string) string {
	if piece == edited {
		return ""
	}
	if piece = normalise.Text(piece); piece == edited {
		return ""
	}
	return piece
}

// runsTogether reports whether a rule has met an element whose parts it does not know. A user's
// own rule may ask for all the text of an element, but not for all that is said of a resource.
func (e *Evaluation) runsTogether(m *selector.Match) bool {
	if len(m.Node.Children) == 0 || m.Attribute != "" || m.Subfields != nil {
		return false
	}
	if e.record.Schema == record.BIBFRAME || e.record.Schema == record.RDF {
		return m.Node.Text == "" && m.Parent != nil
	}
	return !e.step.written && m.Node.RunsTogether()
}

// allows tests the conditions that are about other parts of the record.
func (e *Evaluation) allows(s *step, m *selector.Match) bool {
	holds := func(c condition) bool {
		for _, from := range c.selectors {
			for _, found := range from.Select(nil, &e.scope, m) {
				if c.passes(normalise.Text(found.Text())) {
					return true
				}
			}
		}
		return false
	}
	return !slices.ContainsFunc(s.when, func(c condition) bool { return c.selectors != nil && !holds(c) }) &&
		!slices.ContainsFunc(s.unless, holds)
}

func (c condition) passes(text string) bool {
	return text != "" && (c.matches == nil || c.matches.MatchString(text)) &&
		(c.is == nil || slices.ContainsFunc(c.is, func(value string) bool { return isSameWord(value, text) }))
}

// isSameWord passes over a final stop or comma, which MARC's "$e donor." may have.
func isSameWord(wanted, text string) bool {
	if last := len(text) - 1; text[last] == '.' || text[last] == ',' {
		return strings.EqualFold(wanted, text) || last > 0 && strings.EqualFold(wanted, text[:last])
	}
	return strings.EqualFold(wanted, text)
}

// assemble returns a match's text, or that of its parts joined.
func (e *Evaluation) assemble(s *step, m *selector.Match) string {
	separator := " "
	if s.join != nil {
		separator = *s.join
	}
	if s.parts == nil {
		if m == &e.scope.Root || e.runsTogether(m) {
			return ""
		}
		return m.Join(separator)
	}
	var texts []string
	for _, p := range s.parts {
		if p.template == nil {
			texts = append(texts, e.textsAs(joined, m, p.selector)...)
		} else if text := e.fill(p.template, m, m.Text()); text != "" {
			texts = append(texts, text)
			if p.template.hasSelf() {
				e.noteQuote(m, selected, 0, 1)
			}
		}
	}
	return strings.Join(texts, separator)
}

// texts returns what the first selector to find anything finds, and counts it as
// used.
func (e *Evaluation) texts(from *selector.Match, selectors ...selector.Selector) []string {
	return e.textsAs(borrowed, from, selectors...)
}

func (e *Evaluation) textsAs(role role, from *selector.Match, selectors ...selector.Selector) (texts []string) {
	for _, s := range selectors {
		for _, m := range s.Select(nil, &e.scope, from) {
			text := normalise.Text(m.Text())
			if text == "" || !e.mayJoin(&m) {
				e.lacksPart = e.lacksPart || text != "" && e.isWithheld(&m)
				continue
			}
			texts, e.partLanguage = append(texts, text), cmp.Or(e.partLanguage, m.Language())
			e.use(&m)
			switch {
			case selector.IsSelf(s):
				e.noteQuote(&m, selected, 0, 1)
			case text != e.ID: // The id is public in the record's IRI.
				e.noteQuote(&m, role, 0, 1)
			}
		}
		if texts != nil {
			break
		}
	}
	return texts
}

// mayJoin reports whether a match may go into the value that is being made.
func (e *Evaluation) mayJoin(m *selector.Match) bool {
	if e.isWithheld(m) || !e.private && e.isPrivate(m) || e.runsTogether(m) {
		return false
	}
	return e.borrow(m)
}

func (e *Evaluation) split(dst []string, s *step, key, text string) []string {
	if s.split.auto && !s.list && s.Kind != ontologies.KindKey {
		text = cell.TrimSeparator(text)
	}
	switch {
	case s.split.marks != nil:
		for _, mark := range s.split.marks[1:] {
			text = strings.ReplaceAll(text, mark, s.split.marks[0])
		}
		if s.split.marks[0] == ";" { // Not the one in "&amp;", or inside a link.
			return cell.Split(dst, text, cell.Style{Semicolon: true})
		}
		return append(dst, strings.Split(text, s.split.marks[0])...)
	case s.Kind == ontologies.KindLanguage || s.Kind == ontologies.KindType:
		if s.split.auto || s.syntax != selector.ByColumn {
			return cell.Split(dst, text, cell.Style{Bar: true, SpacedBar: true, Semicolon: true})
		}
	case s.split.auto && IsSplit(s.Field) && (s.list || e.record.Schema == record.Sheet):
		mark := e.Separators[key]
		return cell.Split(dst, text, cell.Style{
			Bar: true, SpacedBar: s.list && mark != "", Semicolon: s.list && mark == "",
			Lines: e.record.Schema == record.Sheet && (s.Kind == ontologies.KindAgent || s.Kind == ontologies.KindConcept ||
				(s.list && strings.Contains(text, "^^"))),
			OnlyBeforeURL: s.Kind == ontologies.KindURL && !s.Repeatable,
		})
	}
	return append(dst, text)
}

// edit cleans a piece, unless it is to be verbatim, and reports whether the conditions on it hold.
func (s *step) edit(piece string, verbatim bool) (string, bool) {
	if s.readable && !verbatim {
		piece = s.withoutHTML(piece)
	}
	piece = normalise.Text(piece)
	if s.isbd && !verbatim {
		piece = normalise.TrimISBD(piece)
	}
	if slices.ContainsFunc(s.when, func(c condition) bool { return c.selectors == nil && !c.passes(piece) }) ||
		slices.ContainsFunc(s.unless, func(c condition) bool { return c.selectors == nil && c.passes(piece) }) {
		return "", false
	}
	if verbatim {
		return piece, true
	}
	for _, r := range s.replacements {
		// Replacing copies the text even if nothing is found, and a search takes long to set up.
		if prefix, _ := r.find.LiteralPrefix(); strings.Contains(piece, prefix) && r.find.MatchString(piece) {
			piece = strings.TrimSpace(r.find.ReplaceAllString(piece, r.with))
		}
	}
	if s.lookup != nil {
		if found, ok := s.lookup[strings.ToLower(piece)]; ok {
			piece = found
		}
	}
	return piece, true
}

// withoutHTML leaves a title its tags, which may be its own words, and a heading its link.
func (s *step) withoutHTML(text string) string {
	if s.Field == "description" {
		text = normalise.StripTags(text)
	}
	return normalise.Unescape(text)
}

// isPlaceholder spares titles, since a record called "Unknown" still needs its
// title, and ids.
func (e *Evaluation) isPlaceholder(s *step, text string) bool {
	if s.Field == "title" || s.Field == FieldID {
		return s.Field == "title" && cell.IsError(text)
	}
	if s.Field == FieldEmbargo { // "Unknown" is an embargo, with no end that can be read.
		return isNo(text) || slices.Contains([]string{"none", "n/a", "na", "null", "-"}, strings.ToLower(text))
	}
	return normalise.IsPlaceholder(text) || cell.IsError(text) ||
		(s.Kind == ontologies.KindDate && normalise.IsUndated(text)) ||
		(s.Kind == ontologies.KindLanguage && (strings.EqualFold(text, "und") || text == "NA")) ||
		slices.ContainsFunc(e.program.placeholders, func(p string) bool { return strings.EqualFold(p, text) })
}

func (e *Evaluation) languageOf(s *step, m *selector.Match) string {
	if s.language != nil {
		return normalise.Tag(e.fill(s.language, m, ""))
	}
	if s.Kind == ontologies.KindText && s.parts != nil {
		return normalise.Tag(cmp.Or(m.Language(), e.partLanguage))
	}
	return normalise.Tag(m.Language())
}
