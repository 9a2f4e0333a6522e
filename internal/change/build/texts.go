package build

import (
	"slices"

	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
)

// Texts is a record as a new fix would see it.
type Texts struct {
	ID string
	// Values are what the crosswalk and the fixes give, less those that edits have taken away.
	Values   []mapping.Value
	Findings []mapping.Finding
	Fixes    fix.Outcome
}

// Texts runs the crosswalk and the fixes on a record. It is safe for concurrent use, and twice as quick
// without the findings.
func (b *Builder) Texts(in *Inputs, withFindings bool) (texts Texts, err error) {
	texts.ID = in.ID
	if in.Added {
		return texts, nil
	}
	entry, err := in.Original.Entry()
	if err != nil {
		return texts, err
	}
	item, outcome := b.mapFixed(in, entry, func(values []mapping.Value) []mapping.Value {
		if texts.Values = values; !withFindings {
			return nil
		}
		return slices.Clone(values)
	})
	texts.Findings, texts.Fixes = item.Findings, outcome
	for i, v := range texts.Values {
		if len(in.Secrets) > 0 && !v.Private && !v.IsPublicOnPurpose() {
			field, _ := b.Mapper.Field(v.Field) // An unknown field has no property, and no secret in one.
			texts.Values[i].Private = isAmong(in.Secrets, field.Property, v.Label())
		}
	}
	if len(in.Edits) == 0 {
		return texts, nil
	}
	built, err := b.Build(in)
	if err != nil {
		return texts, err
	}
	texts.Findings, texts.Fixes = built.Findings, built.Fixes
	texts.Values = slices.DeleteFunc(texts.Values, func(v mapping.Value) bool {
		field, err := b.Mapper.Field(v.Field)
		name := describe.FieldFor(field)
		isEdited := err == nil && slices.ContainsFunc(in.Edits, func(e *edit.Edit) bool { return e.Field == name })
		return isEdited && !slices.ContainsFunc(built.Values().Field(name), func(kept edit.Value) bool { return v.Is(kept.Label()) })
	})
	return texts, nil
}
