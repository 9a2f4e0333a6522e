package mapping

import (
	"cmp"
	"maps"
	"slices"
)

// Tally sums up what became of the columns of many items. The zero value is
// ready for use.
type Tally struct {
	uses     map[useKey]*ColumnUse
	unmapped map[string]int
	// Placeholders counts the values that only said that there is no value.
	Placeholders int
}

type useKey struct {
	column, field string
	private       bool
}

// ColumnUse says how much of a column went to a field, or to none.
type ColumnUse struct {
	Column string `json:"column"`
	// Field is empty for a column that was not mapped.
	Field   string `json:"field,omitempty"`
	Private bool   `json:"private,omitempty"`
	// Count is of values or, for a column that was not mapped, of records.
	Count int `json:"count"`

	place int
}

// Add counts an item.
func (t *Tally) Add(item *Item) {
	for i := range item.Origins {
		origin := &item.Origins[i]
		column := cmp.Or(origin.Column, "(crosswalk)")
		t.AddUse(ColumnUse{Column: column, Field: origin.Rule.Field, Private: origin.Rule.Private, Count: 1})
	}
	for _, column := range item.Unmapped {
		t.AddUse(ColumnUse{Column: column, Count: 1})
	}
	for i := range item.Findings {
		if item.Findings[i].Rule == placeholder.rule {
			t.Placeholders++
		}
	}
}

// AddUse adds a count that was made elsewhere, as by another tally.
func (t *Tally) AddUse(use ColumnUse) {
	if t.uses == nil {
		t.uses, t.unmapped = map[useKey]*ColumnUse{}, map[string]int{}
	}
	key := useKey{use.Column, use.Field, use.Private}
	switch {
	case use.Field == "":
		t.unmapped[use.Column] += use.Count
	case t.uses[key] == nil:
		first := use
		first.place = len(t.uses)
		t.uses[key] = &first
	default:
		t.uses[key].Count += use.Count
	}
}

// Mapped returns each column with each field that it fed, in the order first seen.
func (t *Tally) Mapped() (uses []ColumnUse) {
	uses = make([]ColumnUse, len(t.uses))
	for _, use := range t.uses {
		uses[use.place] = *use
	}
	return uses
}

// Unmapped returns, by name, the columns that held values which went to no field.
func (t *Tally) Unmapped() (uses []ColumnUse) {
	for _, column := range slices.Sorted(maps.Keys(t.unmapped)) {
		uses = append(uses, ColumnUse{Column: column, Count: t.unmapped[column]})
	}
	return uses
}
