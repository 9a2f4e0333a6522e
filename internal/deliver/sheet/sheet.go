// Package sheet lays records out as the rows of a sheet for editing, in the columns
// that the default crosswalk reads.
package sheet

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// SourceColumn holds the name of each record's source. It also marks a sheet as one
// that Bifolium wrote, whose rows are edits to the records that they name.
const SourceColumn = "bifolium_source"

// StateColumn holds what each row was when it was exported; see [State].
const StateColumn = "bifolium_state"

// DeletedColumn says, in an export of changes, when a record was withdrawn.
const DeletedColumn = "bifolium_deleted"

// HiddenColumn says "yes" in the row of a hidden record, so that the record is hidden wherever the sheet is added.
const HiddenColumn = "bifolium_hidden"

var fields = sync.OnceValue(ontologies.Fields)

// Row is the cells of one record, by header. It has no empty ones.
type Row map[string]string

// NewRow returns the row for a record's public triples.
func NewRow(source, id, parent string, record *describe.Record) Row {
	row := Row{}
	row.set(SourceColumn, "id", source)
	row.set("id", "id", id)
	row.set("parent", "parent", parent)
	for _, field := range fields() {
		if field.Kind == ontologies.KindKey {
			continue
		}
		switch field.Node {
		case ontologies.NodeItem, ontologies.NodeAggregation:
			row.setField(field, record)
		case ontologies.NodeCollection, ontologies.NodePlace, ontologies.NodeFile:
			// These pair, by position, with the values that they describe.
			row.set(field.Name, field.Name, each(record.Holders(field), func(holder describe.Value) string {
				// Coordinates that a link supplies are not the record's to edit.
				if values := holder.Node.Values(field.Property); len(values) > 0 && values[0].Link {
					return ""
				}
				return holder.Node.Text(field.Property)
			})...)
		}
	}
	return row
}

func (r Row) setField(field ontologies.Field, record *describe.Record) {
	values := record.Field(field)
	switch field.Kind {
	case ontologies.KindRights:
		values = slices.Concat(values, record.Aggregation.Values(ontologies.EDMRights))
	case ontologies.KindDate:
		r.set(field.Name+" edtf", field.Name, each(values, func(v describe.Value) string { return v.Node.Text(ontologies.SKOSNotation) })...)
	}
	byLanguage := map[string][]describe.Value{}
	for _, value := range values {
		byLanguage[language(field, value)] = append(byLanguage[language(field, value)], value)
	}
	for tag, values := range byLanguage {
		header := strings.TrimSuffix(field.Name+"@"+tag, "@")
		r.set(header, field.Name, each(values, func(v describe.Value) string { return text(field, v) })...)
		if tag == "" {
			r.set(field.Name+" uri", field.Name, each(values, func(v describe.Value) string { return v.Node.Text(ontologies.SKOSExactMatch) })...)
		}
	}
}

// language returns the language of a value or of its label, where the cells of a
// field need not stay in step with another's.
func language(field ontologies.Field, value describe.Value) string {
	if labels := value.Node.Values(ontologies.SKOSPrefLabel); len(labels) > 0 && !value.IsAuthority() &&
		(field.Kind == ontologies.KindAgent || field.Kind == ontologies.KindConcept) && value.Node.Values(ontologies.SKOSExactMatch) == nil {
		return labels[0].Language()
	}
	return value.Language()
}

func text(field ontologies.Field, value describe.Value) string {
	switch {
	case field.Kind == ontologies.KindType:
		return strings.TrimPrefix(value.Value(), ontologies.DCMIType)
	case value.IsAuthority():
		return value.Value()
	case field.Kind == ontologies.KindPlace && value.Node.Values(ontologies.GeoLat) != nil:
		return value.Label()
	}
	return cmp.Or(value.Label(), value.Value())
}

func each(values []describe.Value, text func(describe.Value) string) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = text(value)
	}
	return texts
}

func (r Row) set(header, field string, values ...string) {
	if slices.ContainsFunc(values, func(value string) bool { return value != "" }) {
		r[header] = mapping.Cell(field, values...)
	}
}

// Headers returns the headers of a sheet whose rows use some. The id, the title and Bifolium's
// own columns are there even if no record has them.
func Headers(used map[string]bool) []string {
	all := map[string]bool{"id": true, "title": true, SourceColumn: true, StateColumn: true}
	maps.Copy(all, used)
	return Sorted(all)
}

// Sorted puts headers in order: by field, with the others last.
func Sorted(used map[string]bool) []string {
	headers := slices.Collect(maps.Keys(used))
	place := func(header string) int {
		name := header[:strings.IndexAny(header+" ", " @")]
		if i := slices.IndexFunc(fields(), func(field ontologies.Field) bool { return field.Name == name }); i >= 0 {
			return i
		}
		return len(fields())
	}
	slices.SortFunc(headers, func(a, b string) int { return cmp.Or(place(a)-place(b), strings.Compare(a, b)) })
	return headers
}
