package export

import (
	"encoding/csv"
	"io"

	"github.com/bifolium/bifolium/internal/deliver/sheet"
)

// byteOrderMark makes Excel read the file as UTF-8.
const byteOrderMark = "\uFEFF"

// writeCSV reads the records twice: first to learn which columns they need.
func (e *exporter) writeCSV(w io.Writer) error {
	used := map[string]bool{}
	for row, err := range each(e, toRow) {
		if err != nil {
			return err
		}
		for header := range row {
			used[header] = true
		}
	}
	if _, err := io.WriteString(w, byteOrderMark); err != nil {
		return err
	}
	out, headers := csv.NewWriter(w), sheet.Headers(used)
	if err := out.Write(headers); err != nil {
		return err
	}
	cells := make([]string, len(headers))
	for row, err := range each(e, toRow) {
		if err != nil {
			return err
		}
		for i, header := range headers {
			cells[i] = row[header]
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func toRow(record *Record) (sheet.Row, error) {
	row := sheet.NewRow(record.Source, record.ID, record.Parent, record.Record)
	if record.Notice {
		row[sheet.DeletedColumn] = timestamp(record.Modified)
		return row, nil
	}
	if record.Hidden != "" {
		row[sheet.HiddenColumn] = "yes"
	}
	row[sheet.StateColumn] = sheet.StateOf(row).Cell()
	return row, nil
}
