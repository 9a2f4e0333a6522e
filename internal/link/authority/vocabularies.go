package authority

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// known is a row of vocabularies.tsv.
type known struct {
	name, title        string
	namespaces, fields []string
	impliedType        Type
	upward             bool
}

//go:embed vocabularies.tsv
var vocabulariesTable string

var knownVocabularies = sync.OnceValue(func() (all []*known) {
	for line := range strings.Lines(vocabulariesTable) {
		if row := strings.Split(strings.TrimSpace(line), "\t"); !strings.HasPrefix(line, "#") {
			impliedType := Type(strings.Trim(row[4], "-"))
			all = append(all, &known{
				name: row[0], title: row[1], namespaces: strings.Fields(row[2]), fields: strings.Fields(row[3]),
				impliedType: impliedType, upward: row[5] == "upward",
			})
		}
	}
	return all
})

// holdsNames reports whether the vocabulary is mostly of people, bodies or places.
func (k *known) holdsNames() bool {
	return k.impliedType == Geographic || slices.Contains(k.fields, "creator")
}

// rank puts the well-known vocabularies first, in their order of preference.
func rank(name string) int {
	all := knownVocabularies()
	if i := slices.Index(all, knownByName(name)); i >= 0 {
		return i
	}
	return len(all)
}

func knownByName(name string) *known {
	for _, k := range knownVocabularies() {
		if k.name == name {
			return k
		}
	}
	return nil
}

func knownByURI(uri string) *known {
	_, rest, _ := strings.Cut(uri, ":")
	for _, k := range knownVocabularies() {
		if slices.ContainsFunc(k.namespaces, func(namespace string) bool { return strings.HasPrefix(rest, namespace) }) {
			return k
		}
	}
	return nil
}

// KnownNames returns the names of the vocabularies whose fields need not be given.
func KnownNames() (names []string) {
	for _, k := range knownVocabularies() {
		names = append(names, k.name)
	}
	return names
}

// TitleOf returns the full name of a well-known vocabulary, and any other name as it is.
func TitleOf(name string) string {
	if k := knownByName(name); k != nil {
		return k.title
	}
	return name
}

// Fields returns the fields that a vocabulary can serve.
func Fields() []string {
	return []string{"subject", "genre", "place", "creator", "contributor", "publisher"}
}

func checkFields(fields []string) error {
	for _, field := range fields {
		if !slices.Contains(Fields(), field) {
			return fmt.Errorf("a vocabulary cannot be used for the field %q: choose from %s",
				field, strings.Join(Fields(), ", "))
		}
	}
	return nil
}

// Defaults returns LC's vocabularies for a field, best first. A field that is not reconciled has none.
func Defaults(field string) []string {
	switch field {
	case "subject":
		return []string{"lcsh", "lcnaf", "tgm"}
	case "genre":
		return []string{"lcgft", "tgm"}
	case "place":
		return []string{"lcnaf", "lcsh"}
	case "creator", "contributor", "publisher":
		return []string{"lcnaf"}
	}
	return nil
}

// Loaded names the vocabularies that serve a field, best first, or all if the field is "".
func (s *Set) Loaded(field string) (names []string) {
	for _, v := range s.vocabularies {
		if field == "" || slices.Contains(v.Fields, field) {
			names = append(names, v.Name)
		}
	}
	return names
}
