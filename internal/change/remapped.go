package change

import (
	"fmt"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
)

// A record keeps the triples that an earlier release gave it until something has it built again. It
// then gets whatever this release maps differently too. That is not the doing of the operation, so it
// is counted and reported apart.

// noteRemapping compares a record that an earlier release stored, and that now differs, with what
// this release makes of the inputs that it had before the write.
func (r *round) noteRemapping(record *Record, built *build.Record) error {
	kind := r.w.Change.Kind
	if record.resupplied || kind == history.Remap || kind == history.Migrate {
		return nil
	}
	if r.formerBuilder == nil {
		// No record that is compared has a new original.
		rows, err := r.w.rowsBefore(func(table string) bool { return table != records.TableSupplied })
		if err != nil {
			return err
		}
		former := records.NewReader(r.w.Tx.Snapshot)
		former.Rows = rows
		if r.formerBuilder, err = build.NewForPast(r.w.Ctx, former, r.Name); err != nil {
			return err
		}
	}
	inputs, err := r.formerBuilder.Read(record.ID)
	if err != nil || inputs == nil {
		return err
	}
	former, err := r.formerBuilder.Build(inputs)
	if err != nil {
		return err
	}
	record.remapped = former.Hash != record.Hash || former.Order != record.Order
	record.onlyRemapped = former.Hash == built.Hash && former.Order == built.Order
	return nil
}

func (w *Writer) reportRemapping() {
	remapped := 0
	for _, source := range w.sources {
		for _, status := range source.Statuses() {
			if status.remapped && status.Last.Restated {
				remapped++
			}
		}
	}
	if remapped > 0 {
		w.Warn("mapping-updated",
			fmt.Sprintf("This also updated %s stored by an older version of Bifolium, "+
				"because this version maps them differently.",
				report.Plural(remapped, "record")),
			"Those updates are not listed in the history, and undo does not reverse them.")
	}
}
