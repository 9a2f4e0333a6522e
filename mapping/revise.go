package mapping

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/ontologies"
)

// Value is one value of a field, as the crosswalk gives it and before it is normalised.
type Value struct {
	// Field is a name that [Mapper.Field] has returned.
	Field string
	Text  string
	// Language is a language tag, URI an authority's identifier for a heading, Bounds
	// a date's EDTF, and Coordinates a place's latitude and longitude. Any may be empty.
	Language, URI, Bounds, Coordinates string
	Private                            bool
	// Column is the user's name for where the value came from.
	Column string
	// Note is passed on to the value's [Origin].
	Note string

	// from is nil for a value that the crosswalk did not give.
	from *crosswalk.Value
}

// Label returns the value's text with single spaces and, for a heading, without its link.
func (v Value) Label() string {
	label, link := v.Text, ""
	if strings.Contains(label, ":") && isHeading(v.Field) {
		label, link = normalise.Heading(v.Text)
	}
	return normalise.Label(cmp.Or(label, link, v.URI))
}

func isHeading(name string) bool {
	switch field, _ := ontologies.FieldNamed(name); field.Kind {
	case ontologies.KindAgent, ontologies.KindConcept, ontologies.KindPlace, ontologies.KindCollection:
		return true
	}
	return false
}

// Is reports whether a text names the value: as it was typed, or as it is once normalised.
func (v Value) Is(text string) bool {
	label := v.Label()
	if label == text || v.URI == text {
		return true
	}
	field, _ := ontologies.FieldNamed(v.Field)
	switch field.Kind {
	case ontologies.KindType:
		class, _ := normalise.ReadType(label)
		return class.IRI == text || class.IRI == ontologies.DCMIType+text
	case ontologies.KindLanguage:
		languages := normalise.Languages(label)
		return len(languages) == 1 && (languages[0].Label == text || languages[0].IRI == text)
	case ontologies.KindRights:
		return normalise.Label(v.Text) == text || slices.Contains(normalise.ReadRights(v.Text).IRIs, text)
	case ontologies.KindFormat:
		mediaType, ok := normalise.MediaType(label)
		return ok && mediaType == text
	}
	return false
}

// Likely returns what a value that was not understood seems to mean, for a person to confirm: the URI of
// a rights statement, or a word for a type. It returns "" if there is none.
func (v Value) Likely() string {
	const shortestWord = 5
	switch field, _ := ontologies.FieldNamed(v.Field); {
	case field.Kind == ontologies.KindRights:
		return normalise.SuggestRights(v.Text)
	case field.Kind == ontologies.KindType && len(v.Text) >= shortestWord:
		return crosswalk.Nearest(v.Text, normalise.TypeWords())
	}
	return ""
}

// IsPublicOnPurpose reports whether the value comes from a rule that says "private: false".
func (v Value) IsPublicOnPurpose() bool { return v.from != nil && v.from.Rule.Public }

// IsPlaceholder reports whether the value only says that there is none, as "n/a" does.
// Such a value gives no triple, unless its text is changed.
func (v Value) IsPlaceholder() bool {
	return v.from != nil && v.from.Placeholder && v.from.Text == v.Text
}

// Stored is what a store has settled about a record. It takes the place of the
// mapper's plan for that record's id and relatives.
type Stored struct {
	ID string
	// Parents are the ids of the compound objects that the record is a part of, and
	// Members the ids of its own parts, in order.
	Parents, Members []string
	// Collections are the titles of collections that list the record.
	Collections []string
	// Revise, if set, may change the values before they are normalised.
	Revise func([]Value) []Value
	// MayBorrow, if set, is asked about each column that gives no value itself, but adds to a public value of the
	// column into, as a link or a subtitle does. A column that it refuses is not published.
	MayBorrow func(column, into string) bool
}

// Identify returns an item that has only its ids and Deleted, or the findings for which the entry
// is refused. It is much quicker than [Mapper.Map], which may still refuse a huge record.
func (m *Mapper) Identify(entry Entry) *Item {
	return m.withBuilder(entry, func(b *builder, item *Item) {
		if entry.Record == nil {
			return
		}
		keys := b.identify(item, entry.Record, "")
		item.Deleted = slices.ContainsFunc(keys, func(v crosswalk.Value) bool {
			return v.Rule.Field == crosswalk.FieldDeleted && !v.Placeholder
		})
	})
}

// MapStored is [Mapper.Map] for a record that a store already has. If the entry has no
// record, the item has only the source's defaults, and the values that stored.Revise gives it.
func (m *Mapper) MapStored(entry Entry, stored Stored) *Item {
	return m.withBuilder(entry, func(b *builder, item *Item) {
		if entry.Record != nil {
			b.build(item, entry.Record, &stored)
			return
		}
		b.program = b.programs[record.Sheet]()
		b.evaluation.Start(b.program, &record.Record{Schema: record.Sheet})
		item.ID, item.IRI = stored.ID, ItemIRI(b.config.Base, b.config.Source, stored.ID)
		b.evaluation.ID = stored.ID
		defaults := b.evaluation.Run(func(rule *crosswalk.Rule) bool { return !isKey(rule) })
		b.assemble(item, nil, defaults, &stored)
	})
}

// Field returns the field that a user means by a name or a property, such as "title"
// or "dcterms:provenance". The error for an unknown name suggests a known one.
func (m *Mapper) Field(name string) (ontologies.Field, error) {
	rule, err := m.rule(name, false)
	if err != nil {
		return ontologies.Field{}, err
	}
	if field, standard := ontologies.FieldNamed(rule.Field); standard {
		return field, nil
	}
	return ontologies.Field{
		Name: rule.Field, Label: rule.Field, Property: rule.Property,
		Node: rule.Node, Kind: rule.Kind, Repeatable: rule.Repeatable,
	}, nil
}

type ruleKey struct {
	field   string
	private bool
}

// rule returns the rule for a field's values that no column gave.
func (m *Mapper) rule(field string, private bool) (*crosswalk.Rule, error) {
	key := ruleKey{field, private}
	if known, found := m.rules.Load(key); found {
		return known.(*crosswalk.Rule), nil
	}
	var chain []*crosswalk.Document
	if m.config.Crosswalk != nil {
		chain = m.config.Crosswalk.chain
	}
	rule, err := crosswalk.RuleFor(field, private, chain)
	if err != nil {
		return nil, err
	}
	m.rules.Store(key, rule)
	return rule, nil
}

// revise returns a record's values as a caller's function changes them.
func (b *builder) revise(values []crosswalk.Value, revise func([]Value) []Value) []crosswalk.Value {
	given := make([]Value, len(values))
	for i := range values {
		v := &values[i]
		given[i] = Value{
			Field: v.Rule.Field, Text: v.Text, Language: v.Language, URI: v.URI, Bounds: v.Bounds,
			Coordinates: v.Coordinates, Private: v.Rule.Private, Column: v.Column, from: v,
		}
	}
	given = revise(given)
	hideDetails(given)
	revised := make([]crosswalk.Value, 0, len(given))
	for i, v := range given {
		next := crosswalk.Value{}
		if v.from != nil {
			next = *v.from
		}
		if v.from == nil || v.Field != v.from.Rule.Field {
			sameField := func(other Value) bool { return other.Field == v.Field }
			next = crosswalk.Value{
				Position: count(given[:i], sameField), Of: count(given, sameField), Strict: true,
				Composed: next.Composed, Quotes: next.Quotes,
			}
		}
		if len(values) == 0 {
			// A value that is mapped by itself has left behind the record that it quotes.
			next.Quotes = crosswalk.Value{}.Quotes
		}
		if next.Rule == nil || next.Rule.Private != v.Private {
			// Callers take their fields from Mapper.Field, so there is a rule.
			next.Rule, _ = b.rule(v.Field, v.Private)
		}
		if next.Text != v.Text {
			next.Text, next.Placeholder, next.Verbatim = normalise.Text(v.Text), false, false
		}
		next.Language, next.URI, next.Bounds, next.Coordinates = v.Language, v.URI, v.Bounds, v.Coordinates
		next.Column, next.Note = v.Column, v.Note
		revised = append(revised, next)
	}
	return slices.DeleteFunc(revised, func(v crosswalk.Value) bool { return v.Rule == nil || v.Text == "" && v.URI == "" })
}

// hideDetails makes private the values that may describe a place or a collection which a revision has made
// private. Its coordinates or its address would give it away.
func hideDetails(values []Value) {
	var hidesPlace, hidesCollection bool
	for i := range values {
		if v := &values[i]; v.Private && v.from != nil && !v.from.Rule.Private {
			hidesPlace = hidesPlace || v.from.Rule.Kind == ontologies.KindPlace
			hidesCollection = hidesCollection || v.from.Rule.Kind == ontologies.KindCollection
		}
	}
	if !hidesPlace && !hidesCollection {
		return
	}
	for i := range values {
		v := &values[i]
		field, _ := ontologies.FieldNamed(v.Field)
		isOfPlace := field.Node == ontologies.NodePlace || field.Kind == ontologies.KindPlace && normalise.MayBePoint(v.Text)
		isDetail := hidesPlace && isOfPlace || hidesCollection && field.Node == ontologies.NodeCollection
		v.Private = v.Private || isDetail && !v.IsPublicOnPurpose()
	}
}

func count(values []Value, matches func(Value) bool) (n int) {
	for _, v := range values {
		if matches(v) {
			n++
		}
	}
	return n
}
