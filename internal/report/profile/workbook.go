package profile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/bifolium/bifolium/ontologies"
)

const (
	recordsSheet = "Records"
	choicesSheet = "Choices"
	// textFormat stops a spreadsheet from turning 0042 into 42, or 1911-04 into a day.
	textFormat = 49
)

// WriteWorkbook writes a blank workbook that ingests under the profile once it is
// filled: a column for each field, with a note on its header and, where the field
// has choices, a drop-down list.
func (p *Profile) WriteWorkbook(w io.Writer) error {
	b := workbook{File: excelize.NewFile()}
	b.check(b.SetSheetName(b.GetSheetName(0), recordsSheet))
	b.check(b.SetPanes(recordsSheet, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	for i, field := range p.columns() {
		b.addColumn(i+1, field)
	}
	if b.err == nil {
		b.check(b.Write(w))
	}
	return errors.Join(b.err, b.Close())
}

// columns are the fields, after one for the id unless the profile has its own.
func (p *Profile) columns() []Field {
	fields := p.Fields()
	if slices.ContainsFunc(fields, func(f Field) bool { return strings.EqualFold(f.Label, "id") }) {
		return fields
	}
	return slices.Insert(fields, 0, Field{
		Label: "Id", Obligation: "Recommended",
		Definition: "A code that no other record has, and that will never change. " +
			"The record's web address is made from it.",
	})
}

// workbook remembers the first failure of a long series of calls.
type workbook struct {
	*excelize.File
	err error
}

func (b *workbook) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *workbook) style(style excelize.Style) int {
	style.NumFmt = textFormat
	id, err := b.NewStyle(&style)
	b.check(err)
	return id
}

func (b *workbook) addColumn(number int, field Field) {
	column, err := excelize.ColumnNumberToName(number)
	b.check(err)
	header, colour := column+"1", "E7EAEE"
	if field.Required() {
		colour = "F9D9A8"
	}
	b.check(b.SetColStyle(recordsSheet, column, b.style(excelize.Style{})))
	b.check(b.SetColWidth(recordsSheet, column, column, float64(min(60, max(24, len(field.Label)+4)))))
	b.check(b.SetCellStr(recordsSheet, header, field.Label))
	b.check(b.SetCellStyle(recordsSheet, header, header, b.style(excelize.Style{
		Font: &excelize.Font{Bold: true}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}},
	})))
	b.check(b.AddComment(recordsSheet, excelize.Comment{Cell: header, Author: "Bifolium", Text: note(field), Width: 340, Height: 170}))
	if field.Choices != nil {
		b.addChoices(column, field.Choices)
	}
}

// addChoices keeps the list on a hidden sheet, since one that is written into the
// validation itself may have only 255 characters, and no comma.
func (b *workbook) addChoices(column string, choices []string) {
	_, err := b.NewSheet(choicesSheet)
	b.check(err)
	b.check(b.SetSheetVisible(choicesSheet, false))
	b.check(b.SetSheetCol(choicesSheet, column+"1", &choices))
	list := excelize.NewDataValidation(true)
	list.SetSqref(fmt.Sprintf("%s2:%[1]s%d", column, excelize.TotalRows))
	list.SetSqrefDropList(fmt.Sprintf("%s!$%s$1:$%[2]s$%d", choicesSheet, column, len(choices)))
	// Only a warning: a cell may hold several values, or a URI in place of a label.
	list.SetError(excelize.DataValidationErrorStyleWarning, "Not in the list", "This value is not one of the field's choices. Keep it?")
	b.check(b.AddDataValidation(recordsSheet, list))
}

func note(field Field) string {
	lines := []string{field.Obligation + ". " + repeats(field), field.Definition}
	if field.Private {
		lines = append(lines, "Private: never exported or shown to the public.")
	}
	if field.Vocabularies != nil {
		lines = append(lines, "Vocabulary: "+strings.Join(field.Vocabularies, ", "))
	}
	for _, example := range field.Examples {
		lines = append(lines, "Example: "+example)
	}
	return strings.Join(lines, "\n")
}

func repeats(field Field) string {
	if !field.Repeatable {
		return "One value only."
	}
	switch known, _ := ontologies.FieldNamed(field.Name); known.Kind {
	case "", ontologies.KindText, ontologies.KindRights, ontologies.KindInteger:
		return "For several values, repeat the column."
	default:
		return "Separate several values with semicolons."
	}
}
