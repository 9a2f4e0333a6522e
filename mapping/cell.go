package mapping

import (
	"github.com/bifolium/bifolium/mapping/internal/cell"
	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/ontologies"
)

// Cell writes a field's values as one cell of a sheet. The default crosswalk reads
// the same values back from a column with the field's name, and a spreadsheet
// program will not run the cell as a formula. An empty value keeps its place, so
// that the values can be paired with those of another cell.
func Cell(field string, values ...string) string {
	if !crosswalk.IsSplit(field) && len(values) == 1 {
		return cell.Disarm(values[0])
	}
	known, _ := ontologies.FieldNamed(field) // Any other is treated as a list.
	return cell.Disarm(cell.Join(values, crosswalk.IsList(field, known.Kind)))
}
