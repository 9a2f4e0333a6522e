package describe

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// This file names the fields by which people see and edit a record.

// The fields that are not in [ontologies.Fields]. Any other property is a field too, named
// as a crosswalk would name it.
const (
	FieldParts = "parts"
	FieldFile  = "file"
	// ofAggregation follows the name of any other property of the aggregation.
	ofAggregation = " (aggregation)"
)

type place struct {
	property string
	node     ontologies.Node
}

var standardFields = sync.OnceValue(func() map[place]string {
	names := map[place]string{}
	for _, field := range ontologies.Fields() {
		names[place{field.Property, field.Node}] = field.Name
	}
	return names
})

// FieldOf returns the field of a property of the item or of its aggregation.
func FieldOf(property string, node ontologies.Node) string {
	switch {
	case node == ontologies.NodeAggregation && property == ontologies.EDMRights:
		return "rights"
	case node == ontologies.NodeAggregation:
	case property == ontologies.PCDMHasFile:
		return FieldFile
	case property == ontologies.PCDMHasMember, property == ontologies.IANAFirst, property == ontologies.IANALast:
		return FieldParts
	}
	if name, standard := standardFields()[place{property, node}]; standard {
		return name
	}
	if node == ontologies.NodeAggregation {
		return ontologies.Abbreviate(property) + ofAggregation
	}
	return ontologies.Abbreviate(property)
}

// FieldFor returns the field whose values hold those of a crosswalk's field: a latitude
// is part of a place, and a file's size part of a file.
func FieldFor(field ontologies.Field) string {
	switch field.Node {
	case ontologies.NodePlace:
		return "place"
	case ontologies.NodeCollection:
		return "collection"
	case ontologies.NodeFile:
		return FieldFile
	}
	return FieldOf(field.Property, field.Node)
}

// FieldName returns the name of a field as a person typed it, such as "Data Provider", in its proper spelling.
// A property such as dcterms:accessRights stays as it is.
func FieldName(typed string) string {
	typed = strings.TrimSpace(typed)
	if strings.Contains(typed, ":") {
		return typed
	}
	return strings.ReplaceAll(strings.ToLower(typed), " ", "_")
}

// IsStructure reports whether a field only holds a record together.
func IsStructure(field string) bool {
	return field == FieldOf(rdf.RDFType, ontologies.NodeItem) ||
		field == FieldOf(rdf.RDFType, ontologies.NodeAggregation) ||
		field == FieldOf(ontologies.EDMAggregatedCHO, ontologies.NodeAggregation)
}

// OtherField returns a field that no crosswalk names, such as [FieldParts]. It has no kind.
func OtherField(name string) (field ontologies.Field, ok bool) {
	switch abbreviation, isOfAggregation := strings.CutSuffix(name, ofAggregation); {
	case name == FieldParts:
		return ontologies.Field{Name: name, Property: ontologies.PCDMHasMember, Node: ontologies.NodeItem}, true
	case name == FieldFile:
		return ontologies.Field{Name: name, Property: ontologies.PCDMHasFile, Node: ontologies.NodeItem}, true
	case isOfAggregation:
		prefix, local, _ := strings.Cut(abbreviation, ":")
		property := strings.Trim(abbreviation, "<>")
		if namespace, known := ontologies.Prefixes()[prefix]; known {
			property = namespace + local
		}
		return ontologies.Field{Name: name, Property: property, Node: ontologies.NodeAggregation}, true
	}
	return field, false
}

// Label returns the text by which edits and fixes know a value. The function gives the first text that
// the value's node has with a property.
func Label(term rdf.Term, text func(property string) string) string {
	if term.IsLiteral() {
		return term.Value()
	}
	if label := cmp.Or(text(ontologies.SKOSPrefLabel), text(ontologies.DCTermsTitle)); label != "" {
		return label
	}
	point := ""
	if latitude := text(ontologies.GeoLat); latitude != "" {
		point = latitude + ", " + text(ontologies.GeoLong)
	}
	fileName, _ := ontologies.FieldNamed("file_name")
	language, _ := ontologies.LanguageOf(term.Value())
	return cmp.Or(point, text(fileName.Property), language.Label, strings.TrimPrefix(term.Value(), ontologies.DCMIType))
}

// LabelOf is [Label] for a value that has been read from the store.
func LabelOf(v Value) string { return Label(v.Term, v.Node.Text) }

// ByField returns the values of the item and of its aggregation by field, less those that only hold the
// record together.
func (r *Record) ByField() map[string][]Value {
	fields := map[string][]Value{}
	add := func(node *Node, kind ontologies.Node) {
		for _, property := range node.Properties {
			if name := FieldOf(property.IRI, kind); IsContent(name) {
				fields[name] = append(fields[name], property.Values...)
			}
		}
	}
	add(r.Item, ontologies.NodeItem)
	add(r.Aggregation, ontologies.NodeAggregation)
	return fields
}

// IsContent reports whether a field describes the item, and is not one that ties records together.
func IsContent(field string) bool {
	return !IsStructure(field) && field != FieldParts && field != FieldOf(ontologies.PCDMMemberOf, ontologies.NodeItem)
}

// SortFields returns the names of some fields in their usual order, each once.
func SortFields(names []string) []string {
	standard := ontologies.Fields()
	rank := func(name string) int {
		if i := slices.IndexFunc(standard, func(field ontologies.Field) bool { return field.Name == name }); i >= 0 {
			return i
		}
		return len(standard)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	return names
}
