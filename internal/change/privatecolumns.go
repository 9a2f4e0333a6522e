package change

import (
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/mapping"
)

// A column that has been private stays private, under a new name or new rules too. This file finds
// such columns, so that their new values are private as well as those that privacy.go has seen before.

// HasColumn reports whether a list has a column's name, whatever its capitals.
func HasColumn(columns []string, name string) bool {
	return slices.ContainsFunc(columns, func(column string) bool { return strings.EqualFold(column, name) })
}

// isKnownPublic reports whether a column has given the source public values before.
func (r *round) isKnownPublic(column string) bool {
	if r.isInPrivateColumn(column) {
		return false
	}
	for _, columns := range r.Columns {
		if HasColumn(columns, column) {
			return true
		}
	}
	return false
}

func (r *round) hasNewColumn(v edit.Value) bool {
	return slices.ContainsFunc(v.Origins, func(o mapping.Origin) bool { return o.Column != "" && !r.isKnownPublic(o.Column) })
}

func (r *round) proveColumns(v edit.Value) {
	for _, origin := range v.Origins {
		if _, suspect := r.privacy.suspects[origin.Column]; suspect {
			r.privacy.proven[origin.Column] = true
		}
	}
}

// watchColumns notes the columns that give public values for the first time, in a source that
// has private ones.
func (r *round) watchColumns(built *build.Record) {
	if len(r.PrivateColumns) == 0 {
		return
	}
	p := &r.privacy
	if p.suspects == nil {
		p.suspects, p.proven, p.asked = map[string]string{}, map[string]bool{}, map[string]bool{}
	}
	for _, origin := range built.Item.Origins {
		column := origin.Column
		if _, known := p.suspects[column]; known || column == "" || origin.Rule.Private || origin.Object.IsZero() {
			continue
		}
		if origin.Rule.Public || HasColumn(r.w.PublishColumns, column) {
			p.asked[column] = true
		} else if !r.isKnownPublic(column) {
			p.suspects[column] = origin.Rule.Field
		}
	}
	for _, origin := range built.Item.Origins {
		_, suspect := p.suspects[origin.Column]
		if suspect && slices.Contains(built.Inputs.Secrets, build.SecretHash(origin.Value)) {
			p.proven[origin.Column] = true
		}
	}
}

// watchLoans notes the columns that have been private, and now only add to the values of others.
func (r *round) watchLoans(built *build.Record) {
	if r.privacy.borrowed == nil {
		r.privacy.borrowed = map[string]bool{}
	}
	maps.Copy(r.privacy.borrowed, built.Inputs.Borrowed)
}

// keepColumnsPrivate adds to the source's settings the columns that have been private under
// other rules or another name, so that their new values are private too.
func (r *round) keepColumnsPrivate() error {
	p, settings := &r.privacy, r.builder.Settings
	before := len(settings.PrivateColumns)
	keep := func(column string) {
		if !HasColumn(settings.PrivateColumns, column) {
			settings.PrivateColumns, p.columns = append(settings.PrivateColumns, column), append(p.columns, column)
		}
	}
	for _, column := range slices.Sorted(maps.Keys(p.suspects)) {
		wasPrivate := r.mayExposeColumns() && r.isInPrivateColumn(column)
		if p.proven[column] || wasPrivate || r.replacesPrivateColumn(column) {
			keep(column)
		}
	}
	for _, column := range slices.Sorted(maps.Keys(p.borrowed)) {
		if p.borrowed[column] {
			keep(column)
		} else {
			r.forgetPrivateColumn(column)
		}
	}
	if len(settings.PrivateColumns) == before || !settings.Exists {
		return nil
	}
	return r.w.PutSettings(r.Name, settings)
}

// mayExposeColumns reports whether a column that has been private must stay so in this write. Outside sheets,
// records mark their values one by one, so under the same rules a path may have both kinds.
func (s *Source) mayExposeColumns() bool { return s.newRules || s.Headers != nil }

// isInPrivateColumn reports whether a column has been private, or is a part of one that has.
func (s *Source) isInPrivateColumn(column string) bool {
	return slices.ContainsFunc(s.PrivateColumns, func(private string) bool { return s.isWithin(column, private) })
}

// isWithin is [build.IsWithin], except that the columns of a sheet have no parts.
func (s *Source) isWithin(column, whole string) bool {
	if s.Headers != nil || s.Source.Headers != nil {
		return strings.EqualFold(column, whole)
	}
	return build.IsWithin(column, whole)
}

// replacesPrivateColumn reports whether a sheet's new column seems to be a private one that is
// missing: it has its place, its field or most of its name.
func (r *round) replacesPrivateColumn(column string) bool {
	former := r.Source.Source.Headers
	if r.Headers == nil || HasColumn(former, column) {
		return false
	}
	name := strings.ToLower(column)
	return slices.ContainsFunc(r.PrivateColumns, func(private string) bool {
		place, old := slices.Index(former, private), strings.ToLower(private)
		return !HasColumn(r.Headers, private) && (place >= 0 && place == slices.Index(r.Headers, column) ||
			HasColumn(r.Columns[r.privacy.suspects[column]], private) || strings.Contains(name, old) || strings.Contains(old, name))
	})
}

// rememberPrivateColumns notes which columns have given only private values.
func (s *Source) rememberPrivateColumns(uses []mapping.ColumnUse) {
	for _, use := range uses {
		if use.Private && !HasColumn(s.PrivateColumns, use.Column) {
			s.PrivateColumns = append(s.PrivateColumns, use.Column)
		}
	}
	for _, use := range uses {
		if !use.Private && use.Field != "id" {
			s.forgetPrivateColumn(use.Column)
		}
	}
}

// forgetPrivateColumn notes that a column is public, and so is a part of any that it is within.
func (s *Source) forgetPrivateColumn(public string) {
	s.PrivateColumns = slices.DeleteFunc(s.PrivateColumns, func(column string) bool { return s.isWithin(public, column) })
}

// rememberStickyColumns counts as private the columns that the settings keep so.
func (r *round) rememberStickyColumns() {
	for _, column := range r.builder.Settings.PrivateColumns {
		if !HasColumn(r.PrivateColumns, column) && !r.privacy.asked[column] {
			r.PrivateColumns = append(r.PrivateColumns, column)
		}
	}
}
