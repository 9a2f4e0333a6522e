package fix

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// Conditions returns the field and the value of each of the rule's conditions.
func (r *Rule) Conditions() iter.Seq2[ontologies.Field, string] {
	return func(yield func(ontologies.Field, string) bool) {
		for _, c := range r.conditions {
			if !yield(c.field, c.value) {
				return
			}
		}
	}
}

// checker resolves the names in a fix against the sources that it applies to.
type checker struct {
	*records.Reader
	mappers map[string]*mapping.Mapper
	// shared lets a name be that of a column that no source has yet.
	shared bool
}

// Check returns a fix as it is to be stored, with each field under its proper name. It fails if a
// name is neither a field's nor a column's. The mappers are those of the fix's sources, by name.
func Check(c *records.Reader, f Fix, mappers map[string]*mapping.Mapper, shared bool) (_ Fix, err error) {
	if err := f.check(); err != nil {
		return f, err
	}
	if len(mappers) == 0 {
		plain, err := mapping.NewMapper(mapping.Config{Base: string(c.Base), Source: "any"})
		if err != nil {
			return f, err
		}
		mappers = map[string]*mapping.Mapper{"": plain}
	}
	k := checker{c, mappers, shared}
	if f.Field, err = k.fieldOrColumn(f.Field); err != nil {
		return f, err
	}
	if f.Action == Move {
		if f.To, err = k.field(f.To); err != nil {
			return f, err
		}
	}
	f.Where = slices.Clone(f.Where)
	for i, condition := range f.Where {
		if strings.EqualFold(condition.Field, FindingField) {
			f.Where[i], err = k.finding(condition.Value)
		} else {
			f.Where[i].Field, err = k.fieldOrColumn(condition.Field)
		}
		if err != nil {
			return f, err
		}
	}
	for _, mapper := range mappers {
		if _, err := Compile(Numbered{Fix: f}, mapper); err != nil {
			return f, err
		}
	}
	return f, nil
}

func (k checker) field(name string) (_ string, err error) {
	name = describe.FieldName(name)
	for _, source := range slices.Sorted(maps.Keys(k.mappers)) {
		var field ontologies.Field
		if field, err = k.mappers[source].Field(name); err == nil {
			return field.Name, nil
		}
	}
	return "", err
}

func (k checker) fieldOrColumn(name string) (string, error) {
	field, notField := k.field(name)
	if notField == nil {
		return field, nil
	}
	for source := range k.mappers {
		column, err := k.column(source, strings.TrimSpace(name))
		if err != nil || column != "" {
			return column, err
		}
	}
	// Another library's file may have a column that ours does not, but not one named like a field.
	if k.shared && !strings.Contains(notField.Error(), "did you mean") {
		return name, nil
	}
	return "", fmt.Errorf("%w; no record has a column of that name either", notField)
}

// column returns the spelling of a column that some record of a source has, or "".
func (k checker) column(source, name string) (string, error) {
	for entry, err := range k.Entries(source, "") {
		if err != nil {
			return "", err
		}
		if !entry.Exists() {
			continue
		}
		original, err := k.Original(entry)
		if err != nil {
			return "", err
		}
		for column := range original.Fields() {
			if strings.EqualFold(column, name) {
				return column, nil
			}
		}
	}
	return "", nil
}

// finding returns the condition that a record has a finding. Fixes run before the profile, so of a
// profile's findings only those that a field is missing can choose records.
func (k checker) finding(rule string) (Condition, error) {
	sources, err := k.Sources()
	if err != nil {
		return Condition{}, err
	}
	var names []string
	for _, source := range sources {
		for _, known := range source.Rules {
			switch _, isField := ontologies.FieldNamed(known.Field); {
			case known.Name != rule && !known.FromProfile && known.Count > 0:
				names = append(names, known.Name)
			case known.Name != rule:
			case !known.FromProfile:
				return Condition{FindingField, rule}, nil
			case records.IsOfMissingField(rule) && isField:
				return Condition{Field: known.Field}, nil
			default:
				return Condition{}, fmt.Errorf(
					"the finding %s comes from the profile, which is checked after the fixes have run; "+
						"choose the records by a value instead", rule)
			}
		}
	}
	slices.Sort(names)
	switch {
	case k.shared:
		return Condition{FindingField, rule}, nil
	case len(names) == 0:
		return Condition{}, errors.New("no record has a finding that a fix can use to choose records")
	}
	return Condition{}, fmt.Errorf("no record has the finding %q; the records have %s", rule, strings.Join(slices.Compact(names), ", "))
}
