// Package heading holds what is kept of an authority record, and its compact form.
package heading

import (
	"cmp"
	"slices"
	"strings"
)

// Type is the kind of thing that a heading names, as MADS calls it.
type Type string

// The types. SKOS files and tables give none, and leave the type empty.
const (
	Topic          Type = "Topic"
	PersonalName   Type = "PersonalName"
	CorporateName  Type = "CorporateName"
	ConferenceName Type = "ConferenceName"
	FamilyName     Type = "FamilyName"
	Geographic     Type = "Geographic"
	GenreForm      Type = "GenreForm"
	Temporal       Type = "Temporal"
	Title          Type = "Title"
	NameTitle      Type = "NameTitle"
	ComplexSubject Type = "ComplexSubject"
)

// types is in the order of the compact form, so it may only grow at its end.
var types = [...]Type{"", Topic, PersonalName, CorporateName, ConferenceName, FamilyName, Geographic, GenreForm, Temporal, Title, NameTitle, ComplexSubject}

// InWords returns what people call the type, or "" if there is none.
func (t Type) InWords() string {
	switch t {
	case PersonalName:
		return "Person"
	case CorporateName:
		return "Organisation"
	case ConferenceName:
		return "Conference"
	case FamilyName:
		return "Family"
	case Geographic:
		return "Place"
	case GenreForm:
		return "Genre or form"
	case Temporal:
		return "Period"
	case NameTitle:
		return "Name and title"
	case ComplexSubject:
		return "Subject with subdivisions"
	default:
		return string(t)
	}
}

// Types returns all the types.
func Types() []Type { return slices.Clone(types[1:]) }

// Heading is one authority record.
type Heading struct {
	URI string
	// Label is the authorised form or, of a cancelled heading, the last one.
	Label string
	// Vocabulary is the name under which the heading was loaded.
	Vocabulary string
	Type       Type
	// Variants are other labels, and Former those that were once authorised.
	Variants, Former []string
	// Narrower are labels that lead to the heading, but mean only a part of it.
	Narrower []string
	// Language is that of Label, and is empty for English or none. Translations are the labels in others.
	Language     string
	Translations []Translation
	// Latitude and Longitude are decimal degrees, or empty.
	Latitude, Longitude string
	// Regions are the codes of those that a gazetteer puts a place in, until [Heading.Qualify] uses them.
	Regions []string
	// Broader and Successors are URIs. Only a cancelled heading has successors.
	Broader, Successors []string
	Cancelled           bool
	// Subdivision means that the record is for use after "--".
	Subdivision bool

	// Cited means that only another heading's record has given the label.
	Cited bool
	// Whole means that the heading came from a full record, not from rows of a table.
	Whole bool
	// File numbers, among those of its vocabulary, the file that gave the label.
	File int
}

// Established reports whether the heading, which may be nil, has a label of its own.
func (h *Heading) Established() bool { return h != nil && h.Label != "" && !h.Cited }

// Classify takes note of a MADS class, given without its namespace.
func (h *Heading) Classify(class string) {
	switch {
	case class == "DeprecatedAuthority":
		h.Cancelled = true
	case class == "HierarchicalGeographic":
		h.Type = Geographic
	case class != "" && slices.Contains(types[:], Type(class)):
		h.Type = Type(class)
	}
}

// Collect takes note of a MADS collection to which the heading belongs.
func (h *Heading) Collect(collection string) {
	h.Subdivision = h.Subdivision || strings.HasSuffix(collection, "Subdivisions")
}

// Absorb adds to the heading all that another says of it, besides its label and standing.
func (h *Heading) Absorb(other *Heading) {
	h.Type, h.Subdivision = cmp.Or(h.Type, other.Type), h.Subdivision || other.Subdivision
	h.Variants, h.Former = append(h.Variants, other.Variants...), append(h.Former, other.Former...)
	h.Translations = append(h.Translations, other.Translations...)
	h.Narrower, h.Regions = append(h.Narrower, other.Narrower...), append(h.Regions, other.Regions...)
	if h.Latitude == "" {
		h.Latitude, h.Longitude = other.Latitude, other.Longitude
	}
	h.Broader, h.Successors = append(h.Broader, other.Broader...), append(h.Successors, other.Successors...)
}
