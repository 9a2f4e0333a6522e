package export

import (
	"encoding/csv"
	"io"

	"github.com/bifolium/bifolium/internal/deliver/sheet"
)

// byteOrderMark makes Excel read the file as UTF-8.
const byteOrderMark = "\uFEFF"

// writeCSV reads the records twice: first to learn which columns they need, and which records the sheet has.
func (e *exporter) writeCSV(w io.Writer) error {
	used, rolls := map[string]bool{}, map[string]sheet.Roll{}
	for row, err := range each(e, toRow) {
		if err != nil {
			return err
		}
		if !row.isNotice {
			rolls[row.source] = rolls[row.source].With(row.id)
		}
		for header := range row.Row {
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
	withState := func(record *Record) (sheet.Row, error) {
		row, err := toRow(record)
		if !record.Notice {
			state := sheet.StateOf(row.Row)
			state.SetRoll(rolls[record.Source])
			row.Row[sheet.StateColumn] = state.Cell()
		}
		return row.Row, err
	}
	for row, err := range each(e, withState) {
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

// recordRow is a record's row, as yet without its state.
type recordRow struct {
	sheet.Row
	source, id string
	isNotice   bool
}

func toRow(record *Record) (recordRow, error) {
	row := sheet.NewRow(record.Source, record.ID, record.Parent, record.Record)
	if record.Notice {
		row[sheet.DeletedColumn] = timestamp(record.Modified)
	} else if record.Hidden != "" {
		row[sheet.HiddenColumn] = "yes"
	}
	return recordRow{row, record.Source, record.ID, record.Notice}, nil
}
