package build

import (
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
)

// SecretHash identifies a private text, whatever its letter case and spacing.
func SecretHash(text string) uint64 {
	return xxhash.Sum64String(strings.ToLower(strings.Join(strings.Fields(text), " ")))
}

// SecretHashIn identifies a text that is private in one property, while the record may show it in another.
func SecretHashIn(property, text string) uint64 { return SecretHash(property + "\x00" + text) }

// isAmong reports whether some secrets have a text, as a whole or in a property.
func isAmong(secrets []uint64, property, text string) bool {
	return slices.Contains(secrets, SecretHash(text)) || slices.Contains(secrets, SecretHashIn(property, text))
}

// IsPublicOnPurpose reports whether a value comes from a rule that says "private: false".
func IsPublicOnPurpose(v edit.Value) bool {
	return slices.ContainsFunc(v.Origins, func(origin mapping.Origin) bool { return origin.Rule.Public })
}

// keepSecrets makes private the values whose texts a record must keep private.
func keepSecrets(record edit.Record, secrets []uint64) edit.Record {
	if len(secrets) == 0 {
		return record
	}
	record.Values = slices.Clone(record.Values)
	for i, v := range record.Values {
		if !v.IsPrivate() && !describe.IsStructure(v.Field) && !IsPublicOnPurpose(v) && isAmong(secrets, v.Property(), v.Label()) {
			record.Values[i] = record.Private(v)
		}
	}
	return record
}

// applyPrivateFixes runs the fixes that make values private on a record as its edits leave it.
func (b *Builder) applyPrivateFixes(r *Record, record edit.Record, entry mapping.Entry) edit.Record {
	if len(r.Inputs.Edits) == 0 || b.fixes.IsEmpty() {
		return record
	}
	texts := make([]mapping.Value, len(record.Values))
	for i, v := range record.Values {
		texts[i] = mapping.Value{Field: v.Field, Text: v.Label(), URI: v.Term().Value()}
	}
	record.Values = slices.Clone(record.Values)
	for i, number := range b.fixes.Hiders(texts, b.subjectOf(r.Inputs, entry)) {
		if number != 0 && !record.Values[i].IsPrivate() {
			record.Values[i] = record.Private(record.Values[i])
			r.Fixes.Add(number)
		}
	}
	return record
}

// keepColumnsPrivate makes private the values of the columns that the source remembers so.
func (b *Builder) keepColumnsPrivate(values []mapping.Value) {
	for _, column := range b.Settings.PrivateColumns {
		for i := range values {
			if strings.EqualFold(values[i].Column, column) && !values[i].IsPublicOnPurpose() {
				values[i].Private = true
			}
		}
	}
}

// guardLoans keeps the columns that stay private from being published as parts of other columns' values.
func (b *Builder) guardLoans(in *Inputs) {
	kept := slices.Concat(b.Settings.PrivateColumns, b.OncePrivate)
	if len(kept) == 0 {
		return
	}
	in.Borrowed = map[string]bool{}
	in.stored.MayBorrow = func(column, into string) bool {
		// A value that is itself within the private column is private, with all its parts.
		isKept := slices.ContainsFunc(kept, func(whole string) bool {
			return IsWithin(column, whole) && !IsWithin(into, whole)
		})
		if !isKept {
			return true
		}
		isPublished := b.IsPublished != nil && b.IsPublished(column)
		in.Borrowed[column] = !isPublished
		return isPublished
	}
}

// IsWithin reports whether a column is another, or is named as a part of it: "260 $b" of "260", or
// "name/namePart" of "name".
func IsWithin(column, whole string) bool {
	rest, isLonger := strings.CutPrefix(column, whole)
	isPart := isLonger && (strings.HasPrefix(rest, " $") || strings.HasPrefix(rest, "/"))
	return isPart || strings.EqualFold(column, whole)
}

// decideVisibility hides a record for the first reason that staff have not overruled.
func (b *Builder) decideVisibility(r *Record) {
	in := r.Inputs
	if r.Item.Embargo.After(b.Now) {
		r.Embargo = r.Item.Embargo
	}
	for _, reason := range [...]struct {
		hiding records.Hiding
		holds  bool
	}{
		{records.HiddenByChoice, in.Choice == records.Hide},
		{records.HiddenAtHome, r.Item.Unpublished},
		{records.HiddenByEmbargo, !r.Embargo.IsZero()},
		{records.HiddenWithSource, b.Settings.Hidden},
		{records.HiddenWithParent, in.parentHidden},
		{records.HiddenAsInvalid, in.invalid},
	} {
		if !reason.holds {
			continue
		}
		r.Reasons += string(reason.hiding)
		if r.Hidden == "" && !in.Choice.Overrules(reason.hiding) {
			r.Hidden = reason.hiding
		}
	}
}

// KeepsPrivate reports whether the source's crosswalk has rules for a property, and all are private.
func (b *Builder) KeepsPrivate(property string) bool {
	found := false
	for _, rule := range b.config.Crosswalk.Rules() {
		if rule.Property == property && !rule.Private {
			return false
		}
		found = found || rule.Property == property
	}
	return found
}
