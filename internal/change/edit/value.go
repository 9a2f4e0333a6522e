package edit

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// Value is one value of a field.
type Value struct {
	Field string
	// Statements begins with the one that ties the value to the item or its aggregation.
	// The rest describe the value, as a heading's label and a date's bounds do.
	Statements []records.Statement
	// Origins says where the value came from. Findings are the normaliser's, and are set
	// only for a value that a person gave.
	Origins  []mapping.Origin
	Findings []mapping.Finding
	// Edited means that an edit gave the value.
	Edited bool
}

// Term returns the value itself: a text, an address or a node.
func (v Value) Term() rdf.Term { return v.Statements[0].Object }

// Property returns the one that ties the value to the item or its aggregation.
func (v Value) Property() string { return v.Statements[0].Predicate.Value() }

// IsPrivate reports whether the value is in the private graph.
func (v Value) IsPrivate() bool { return v.Statements[0].Private }

// Said returns what the record says of the value's node with a property.
func (v Value) Said(property string) (objects []rdf.Term) {
	for _, s := range v.Statements[1:] {
		if s.Subject == v.Term() && s.Predicate.Value() == property {
			objects = append(objects, s.Object)
		}
	}
	return objects
}

// Text returns the first text that the record gives the value's node with a property.
func (v Value) Text(property string) string {
	if objects := v.Said(property); len(objects) > 0 {
		return objects[0].Value()
	}
	return ""
}

// Label returns what a person would call the value.
func (v Value) Label() string { return describe.Label(v.Term(), v.Text) }

// Details returns what the label leaves out, such as a date's bounds or a heading's URI.
func (v Value) Details() string {
	var details []string
	for _, s := range v.Statements[1:] {
		switch text := s.Object.Value(); s.Predicate.Value() {
		case rdf.RDFType, ontologies.PCDMMemberOf, ontologies.EDMBegin, ontologies.EDMEnd:
		default:
			if s.Subject == v.Term() && !strings.Contains(v.Label(), text) {
				details = append(details, text)
			}
		}
	}
	return strings.Join(details, ", ")
}

// IsDetail reports whether a field describes the value of another, as a latitude does.
func IsDetail(field ontologies.Field) bool {
	return field.Node != ontologies.NodeItem && field.Node != ontologies.NodeAggregation
}

// Renamed returns the value with another term in the place of its node.
func (v Value) Renamed(node rdf.Term) Value {
	old := v.Term()
	v.Statements = slices.Clone(v.Statements)
	for i := range v.Statements {
		s := &v.Statements[i]
		if s.Subject == old {
			s.Subject = node
		}
		if s.Object == old {
			s.Object = node
		}
	}
	return v
}
