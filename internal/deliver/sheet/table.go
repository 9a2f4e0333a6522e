package sheet

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping"
)

// WriteTable writes rows as CSV that Excel opens as UTF-8, and in which no cell is a formula.
func WriteTable(w io.Writer, rows [][]string) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	for _, row := range rows {
		for i, cell := range row {
			if startsFormula(cell) {
				row[i] = "'" + cell
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func startsFormula(cell string) bool {
	start := strings.TrimSpace(strings.TrimLeft(cell, "'"))
	return start != "" && strings.ContainsRune("=+-@", rune(start[0]))
}

// TableRow is one row of a table that a person has filled in.
type TableRow struct {
	// Position names the file and the row, for messages.
	Position string
	// Cells has the texts by header, in lower case.
	Cells map[string]string
}

// The limits of a table, which is held whole.
const maxRows, maxCells, maxBytes = 1 << 20, 10_000_000, 256 << 20

// ReadTable reads a CSV file or a workbook, and returns its rows and its headers in lower case. The usual
// headers tell their row from one whose cells look like the headers of records, such as "subject".
func ReadTable(ctx context.Context, name string, content io.Reader, usual ...string) (
	rows []TableRow, headers []string, _ error,
) {
	rule := "fields: {description: {column: [" + strings.Join(usual, ", ") + "]}}"
	crosswalk, err := mapping.ParseCrosswalk("table", []byte(rule))
	if err != nil {
		return nil, nil, err
	}
	input, err := mapping.NewInput(mapping.Options{Crosswalk: crosswalk}, name, content)
	if err != nil {
		return nil, nil, err
	}
	plainHeader := func(header string) string { return strings.ToLower(strings.Join(strings.Fields(header), " ")) }
	cells, size := 0, 0
	for entry, err := range input.Records(ctx) {
		if err != nil {
			return nil, nil, err
		}
		row := TableRow{Position: fmt.Sprintf("%s, row %d", name, entry.Row), Cells: map[string]string{}}
		if entry.Record == nil {
			reasons := append(slices.Clone(entry.Findings), mapping.Finding{Message: "it cannot be read"})
			return nil, nil, fmt.Errorf("%s: %s", row.Position, reasons[0].Message)
		}
		for header, cell := range entry.Record.Fields() {
			if startsFormula(cell) {
				cell = strings.TrimPrefix(cell, "'")
			}
			row.Cells[plainHeader(header)] = strings.TrimSpace(cell)
			cells, size = cells+1, size+len(header)+len(cell)
		}
		if len(rows) == maxRows || cells > maxCells || size > maxBytes {
			return nil, nil, fmt.Errorf("%s: the sheet has more than 1,048,576 rows, 10,000,000 cells or 256 MiB of text; "+
				"divide it into several files", row.Position)
		}
		rows = append(rows, row)
	}
	for _, file := range input.Files() {
		for _, header := range file.Columns {
			headers = append(headers, plainHeader(header))
		}
	}
	return rows, headers, nil
}
