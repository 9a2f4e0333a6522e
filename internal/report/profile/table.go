package profile

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/turtle"
	"github.com/bifolium/bifolium/shapes/dctap"
)

// Generated is the first line of each file that is made from a table.
const Generated = "# Made from a DCTAP table by bifolium profile import, which replaces this file when it is run again.\n"

// IsTable reports whether a file's name is that of a sheet.
func IsTable(path string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}, strings.ToLower(filepath.Ext(path)))
}

// FromTable compiles a DCTAP table to a profile.
func FromTable(ctx context.Context, path, name string, reading mapping.Options) (*Profile, error) {
	rows, warnings, err := readTable(ctx, path, reading)
	if err != nil {
		return nil, err
	}
	table, err := dctap.Parse(name, rows)
	if err != nil {
		return nil, fmt.Errorf("%s: %s", path, strings.ReplaceAll(err.Error(), "\n", "\n"+path+": "))
	}
	standardise := func(field, value string) []rdf.Term { return standardised(ctx, field, value) }
	p, err := fromTurtle(name, append([]byte(Generated), turtle.Format(table.Shapes(standardise), table.Prefixes())...))
	if err != nil {
		return nil, err
	}
	p.Warnings = slices.Concat(warnings, table.Warnings)
	if p.crosswalk, err = mapping.ParseCrosswalk(name, crosswalkFor(name, table.Columns())); err != nil {
		return nil, fmt.Errorf("%s gives a crosswalk that cannot be used: %w", path, err)
	}
	return p, nil
}

// enoughRows is one more than [dctap.Parse] accepts. To read on would only fill the memory.
const enoughRows = 10_001

// readTable uses the reader of records, so a table may be saved in any way that a
// sheet of records may. A crosswalk of DCTAP's headers helps it find their row.
func readTable(ctx context.Context, path string, reading mapping.Options) (rows []dctap.Row, warnings []string, err error) {
	reading.Crosswalk, err = mapping.ParseCrosswalk("DCTAP", []byte("fields: {description: {column: "+yamlList(dctap.Headers())+"}}"))
	if err != nil {
		return nil, nil, err
	}
	input, err := mapping.Open(reading, path)
	if err != nil {
		return nil, nil, err
	}
	for entry, err := range input.Records(ctx) {
		if err != nil {
			return nil, nil, err
		}
		if entry.Record == nil {
			return nil, nil, errors.New(describe(path, entry.Row, entry.Findings))
		}
		if len(entry.Findings) > 0 {
			warnings = append(warnings, describe(path, entry.Row, entry.Findings))
		}
		row := dctap.Row{Number: entry.Row, Cells: map[string]string{}}
		for header, text := range entry.Record.Fields() {
			if _, repeated := row.Cells[header]; repeated {
				text = row.Cells[header] + "\n" + text
			}
			row.Cells[header] = text
		}
		rows = append(rows, row)
		if len(rows) == enoughRows {
			break
		}
	}
	for _, file := range input.Files() {
		if len(file.Findings) > 0 {
			warnings = append(warnings, describe(path, 0, file.Findings))
		}
	}
	return rows, warnings, nil
}

func describe(path string, row int, findings []mapping.Finding) string {
	text := path + ":"
	if row > 0 {
		text += " row " + strconv.Itoa(row) + ":"
	}
	for _, finding := range findings {
		text += strings.TrimRight(" "+finding.Message+" "+finding.Advice, " ")
	}
	return text
}

// standardised maps a sheet of one cell, so that a picklist's words are read
// exactly as a record's will be. If they cannot be, they stand for themselves alone.
func standardised(ctx context.Context, field, value string) []rdf.Term {
	var sheet bytes.Buffer
	if err := csv.NewWriter(&sheet).WriteAll([][]string{{"id", field}, {"1", value}}); err != nil {
		return nil
	}
	input, inputErr := mapping.NewInput(mapping.Options{Format: "csv", Separator: ",", HeaderRow: 1}, "picklist", &sheet)
	mapper, mapperErr := mapping.NewMapper(mapping.Config{Base: "http://localhost/", Source: "picklist"})
	if inputErr != nil || mapperErr != nil {
		return nil
	}
	var terms []rdf.Term
	for entry, err := range input.Records(ctx) {
		if err != nil {
			return nil
		}
		for _, origin := range mapper.Map(entry).Origins {
			if origin.Rule.Field == field && !origin.Object.IsZero() && !strings.HasPrefix(origin.Object.Value(), "http://localhost/") {
				terms = append(terms, origin.Object)
			}
		}
	}
	return terms
}

// crosswalkFor writes the crosswalk that reads a table's columns.
func crosswalkFor(name string, columns []dctap.Column) []byte {
	var order []string
	rules := map[string]string{}
	add := func(field, rule string) {
		if rules[field] == "" {
			order = append(order, field)
		}
		rules[field] += rule
	}
	for _, column := range columns {
		add(column.Field, ruleFor(column))
		// An aggregator looks for the date of creation under dc:date.
		if column.Field == ontologies.DCTerms+"created" && !column.Private {
			add("date", "    - column: "+yamlList(column.Headers)+"\n      fallback: true\n")
		}
	}
	text := Generated + "name: " + strconv.Quote(name) + "\nextends: default\n"
	if len(order) > 0 {
		text += "\nfields:\n"
	}
	for _, field := range order {
		text += "  " + strconv.Quote(ontologies.Abbreviate(field)) + ":\n" + rules[field]
	}
	return []byte(text)
}

func ruleFor(column dctap.Column) string {
	lines := []string{"column: " + yamlList(column.Headers)}
	if column.Constant != "" {
		lines[0] = "value: " + strconv.Quote(column.Constant)
	}
	if column.Kind != "" && column.Kind != ontologies.KindText {
		lines = append(lines, "kind: "+string(column.Kind))
	}
	if column.Datatype != "" {
		lines = append(lines, "datatype: "+strconv.Quote(ontologies.Abbreviate(column.Datatype)))
	}
	if column.Separator != "" {
		lines = append(lines, "split: "+strconv.Quote(column.Separator))
	}
	if column.Private {
		lines = append(lines, "private: true")
	}
	if column.Vocabularies != nil {
		lines = append(lines, "vocabulary: "+yamlList(column.Vocabularies))
	}
	return "    - " + strings.Join(lines, "\n      ") + "\n"
}

// yamlList relies on YAML's double quotes having all of Go's escapes.
func yamlList(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = strconv.Quote(item)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}
