// Package crosswalk is the language that says which parts of a record go to
// which fields. It parses crosswalks, and runs them on records to give values;
// it knows nothing of triples. The language is described in docs/crosswalks.md.
package crosswalk

import (
	"regexp"

	"github.com/bifolium/bifolium/mapping/internal/dates"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// The fields that tie records together or mark them, and are not values.
const (
	FieldID      = "id"
	FieldParent  = "parent"
	FieldOrder   = "order"
	FieldMembers = "members"
	// FieldLevel has the value "collection" in a record that stands for one.
	FieldLevel = "level"
	// FieldUnpublished has a value in a record that its own system hides from the public.
	FieldUnpublished = "unpublished"
	// FieldEmbargo is the date until which a record is hidden.
	FieldEmbargo = "embargo"
	// FieldDeleted has a value in a record that only announces its own deletion.
	FieldDeleted = "deleted"
)

// Document is one crosswalk file.
type Document struct {
	Name string
	// Extends names the crosswalk that takes what this one does not name.
	Extends      string
	ExtendsAt    Position
	Dates        dates.Options
	Placeholders []string
	// Without lists the fields whose rules are not inherited.
	Without []string
	// Rules include those that ignore a column, whose Field is empty.
	Rules []*Rule
	// Default is set for the built-in crosswalk of a format.
	Default bool
	// Written is set for a crosswalk of the user's own.
	Written bool
	// Lent is set for a default crosswalk that the chain does not extend. It gives only
	// the ids, the marks that hide records, and its ways of reading assigned columns.
	Lent bool
}

// ExtendsNothing is the value of "extends" in a crosswalk that maps only what it names.
const ExtendsNothing = "none"

// IsCorrection reports whether a crosswalk that does not say what it extends is meant to
// extend the default: it assigns columns, or it names neither an id nor a title.
func (d *Document) IsCorrection() bool {
	isWhole := false
	for _, rule := range d.Rules {
		if rule.assigned {
			return true
		}
		isWhole = isWhole || rule.Field == FieldID || rule.Field == "title"
	}
	return !isWhole
}

// Target is what a rule fills. The mapping package publishes it as Rule.
type Target struct {
	Field        string
	Property     string
	From         []string
	Private      bool
	Searchable   bool
	Vocabularies []string
	Public       bool
}

// Rule takes values from a record to a field.
type Rule struct {
	Target
	Kind       ontologies.Kind
	Node       ontologies.Node
	Repeatable bool
	// Datatype, if set, is that of the literals.
	Datatype string
	// Setting is set for a value that is set for a whole source.
	Setting bool

	// assigned is set for a line under "columns", which gives way to any inherited
	// rules that take the same column to the same field.
	assigned bool

	schema    record.Schema
	syntax    selector.Syntax
	selectors []selector.Selector
	// patterns take the columns that resemble one of them, and none of the exceptions.
	patterns, exceptions []*selector.Column

	when, unless []condition
	parts        []part
	join         *string
	split        splitting
	isbd         bool
	replacements []replacement
	lookup       map[string]string
	template     *template
	otherwise    string
	language     *template
	take         string
	fallback     bool

	uri, bounds, begin, end, qualifier, coordinates []selector.Selector
}

// QualifierPlace returns the column or path from which the rule takes a date's qualifier.
func (r *Rule) QualifierPlace() string {
	if len(r.qualifier) == 0 {
		return ""
	}
	return r.qualifier[0].String()
}

// splitting is by the marks given or, if there are none and auto is set, by
// those that the file turns out to use.
type splitting struct {
	auto  bool
	marks []string
}

// condition holds if any value selected passes. With no selector it is about the
// rule's own value.
type condition struct {
	selectors []selector.Selector
	is        []string
	matches   *regexp.Regexp
}

// part is a selector or a template.
type part struct {
	selector selector.Selector
	template *template
}

type replacement struct {
	find *regexp.Regexp
	with string
}

// IsList reports whether a field's values are divided at semicolons. Titles and
// other prose are not.
func IsList(field string, kind ontologies.Kind) bool {
	switch kind {
	case ontologies.KindText:
		return field == "identifier" || field == "file_name"
	case ontologies.KindRights, ontologies.KindInteger:
		return false
	case ontologies.KindKey:
		return field == FieldParent || field == FieldMembers
	}
	return true
}

// IsSplit reports whether a field's cells are ever divided.
func IsSplit(field string) bool {
	return field != FieldID && field != FieldOrder && field != FieldLevel && field != FieldEmbargo
}
