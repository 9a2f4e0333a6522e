package columns

import (
	"bytes"
	"context"
	"encoding/csv"
	"slices"

	"github.com/bifolium/bifolium/internal/report/inspect"
	"github.com/bifolium/bifolium/mapping"
)

// Foresee gives a sheet's columns the fields that they have no values for yet, but may have in a later file:
// those of the empty columns, and of the marks that hide no record so far. It finds them by mapping made-up rows.
func Foresee(overview *inspect.Overview, config mapping.Config) {
	if len(overview.Samples) == 0 || !overview.Samples[0].Record.IsRow() {
		return
	}
	var unused, empty []*inspect.Column
	for _, column := range overview.Columns {
		if len(column.Fields) == 0 {
			unused = append(unused, column)
		}
		if column.Filled == 0 {
			empty = append(empty, column)
		}
	}
	try(config, empty, "Example", func(string) bool { return true })
	hides := func(field string) bool { return field == "unpublished" || field == "embargo" }
	for _, mark := range []string{"restricted", "private", "true", "false", "2999-01-01"} {
		try(config, unused, mark, hides)
	}
}

// try fills some columns with a text, and gives them those of the fields that it goes to which are wanted.
func try(config mapping.Config, columns []*inspect.Column, text string, wanted func(field string) bool) {
	var headers []string
	for _, column := range columns {
		headers = append(headers, column.Name)
	}
	for _, origin := range originsOf(config, headers, slices.Repeat([]string{text}, len(headers))) {
		at, field := slices.Index(headers, origin.Column), origin.Rule.Field
		if at < 0 || !wanted(field) {
			continue
		}
		if origin.Rule.Private {
			field += inspect.PrivateMark
		}
		if !slices.Contains(columns[at].Fields, field) {
			columns[at].Fields = append(columns[at].Fields, field)
		}
	}
}

// originsOf maps a sheet of one row.
func originsOf(config mapping.Config, headers, cells []string) []mapping.Origin {
	var sheet bytes.Buffer
	if len(headers) == 0 || csv.NewWriter(&sheet).WriteAll([][]string{headers, cells}) != nil {
		return nil
	}
	input, inputErr := mapping.NewInput(mapping.Options{Format: "csv", Separator: ",", HeaderRow: 1}, "example", &sheet)
	mapper, mapperErr := mapping.NewMapper(config)
	if inputErr != nil || mapperErr != nil {
		return nil
	}
	for entry, err := range input.Records(context.Background()) {
		if err == nil && entry.Record != nil {
			return mapper.MapStored(entry, mapping.Stored{ID: "example"}).Origins
		}
	}
	return nil
}

// StandIns returns, by name, the fields of the unused columns that are used when another is empty, private or
// ignored: a date of issue stands in for one of creation. It finds them by ignoring all the columns that are used.
func (l Layers) StandIns(
	overview *inspect.Overview, config mapping.Config, ofProfile *mapping.Crosswalk,
) map[string][]string {
	ignoring := Layers{Beneath: l.Beneath, Choices: map[string]Choice{}}
	var unused []*inspect.Column
	for _, column := range overview.Columns {
		if len(column.Fields) > 0 {
			ignoring.Choices[column.Name] = Choice{Fields: []string{Ignore}}
		} else if column.Filled > 0 {
			unused = append(unused, column)
		}
	}
	if len(unused) == 0 {
		return nil
	}
	var err error
	if config.Crosswalk, err = ignoring.Crosswalk(ofProfile, unused[0].Example.Record); err != nil {
		return nil
	}
	mapper, err := mapping.NewMapper(config)
	if err != nil {
		return nil
	}
	fields, origins := map[string][]string{}, map[*mapping.Record][]mapping.Origin{}
	for _, column := range unused {
		example := column.Example
		if origins[example.Record] == nil {
			origins[example.Record] = mapper.MapStored(example, mapping.Stored{ID: "example"}).Origins
		}
		for _, origin := range origins[example.Record] {
			isPublished := column.IsPartOf(origin.Column) && !origin.Object.IsZero() && !origin.Rule.Private
			if isPublished && !slices.Contains(fields[column.Name], origin.Rule.Field) {
				fields[column.Name] = append(fields[column.Name], origin.Rule.Field)
			}
		}
	}
	return fields
}
