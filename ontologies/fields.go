package ontologies

import (
	_ "embed"
	"slices"
)

// Node says which of a record's nodes a field describes.
type Node string

// The nodes. A field on a collection or a place describes the record's own
// collection or place.
const (
	NodeItem        Node = "item"
	NodeAggregation Node = "aggregation"
	NodeFile        Node = "file"
	NodeCollection  Node = "collection"
	NodePlace       Node = "place"
)

// Kind says what a field's values become.
type Kind string

// The kinds of value.
const (
	// KindKey identifies or orders records, and is not itself a value.
	KindKey Kind = "key"
	// KindText is a string, with a language if one is known.
	KindText Kind = "text"
	// KindTextOrURL is an IRI if the whole value is a URL, else a string.
	KindTextOrURL Kind = "text_or_url"
	// KindURL is an IRI.
	KindURL Kind = "url"
	// KindInteger is an xsd:integer.
	KindInteger Kind = "integer"
	// KindDecimal is an xsd:decimal.
	KindDecimal Kind = "decimal"
	// KindFormat is a string; a media type is given its registered spelling.
	KindFormat Kind = "format"
	// KindAgent is a shared edm:Agent with a skos:prefLabel.
	KindAgent Kind = "agent"
	// KindConcept is a shared skos:Concept with a skos:prefLabel.
	KindConcept Kind = "concept"
	// KindPlace is a shared dpla:Place with a skos:prefLabel, coordinates or both.
	KindPlace Kind = "place"
	// KindCollection is a shared pcdm:Collection with a dcterms:title.
	KindCollection Kind = "collection"
	// KindDate is an edm:TimeSpan that belongs to the record.
	KindDate Kind = "date"
	// KindLanguage is a shared dcterms:LinguisticSystem with a skos:prefLabel.
	KindLanguage Kind = "language"
	// KindType is a class of the DCMI Type Vocabulary.
	KindType Kind = "type"
	// KindRights is wording, as dc:rights on the item, or a standard statement,
	// as edm:rights on the aggregation.
	KindRights Kind = "rights"
)

// Field is one of the short names used in crosswalks and as column headers.
type Field struct {
	Name  string
	Label string
	// Property is the IRI that carries the values. It is empty for "id" and "order".
	Property string
	Node     Node
	Kind     Kind
	// Range is the class or datatype of the values, if they have just one.
	Range      string
	Repeatable bool
}

//go:embed data/fields.tsv
var fieldData string

var fields = table(fieldData, func(c []string) Field {
	return Field{
		Name: c[0], Label: c[1], Property: iri(c[2]), Node: Node(c[3]), Kind: Kind(c[4]),
		Repeatable: c[5] == "yes", Range: iri(c[6]),
	}
})

// Fields returns every field, in the order in which a sheet shows them.
func Fields() []Field { return slices.Clone(fields()) }

// FieldNamed returns the field with a name such as "rights_holder".
func FieldNamed(name string) (Field, bool) {
	for _, field := range fields() {
		if field.Name == name {
			return field, true
		}
	}
	return Field{}, false
}
