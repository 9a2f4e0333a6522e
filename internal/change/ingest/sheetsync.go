package ingest

import (
	"slices"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/deliver/sheet"
	"github.com/bifolium/bifolium/mapping"
)

// A sync with an editing sheet is to remove only the records whose rows were deleted from it.

// rollCall compares the rows that a sheet has with those that it was exported with.
type rollCall struct {
	exported, present sheet.Roll
	// isKnown is false for a sheet without states.
	isKnown bool
}

// note counts a row, whose state may be nil. One that was copied to make a new record was not exported.
func (c *rollCall) note(record *change.Record, state sheet.State) {
	if roll, found := state.Roll(); found && record.Before != nil {
		c.exported, c.present, c.isKnown = roll, c.present.With(record.ID), true
	}
}

// maySync reports whether a sync that was asked for may go ahead. It may not if the sheet never had some of the
// records that it lacks, because they came later or it was an export of a part of the source.
func (s *sheetRun) maySync(isAsked bool) (bool, error) {
	if !isAsked || !s.roll.isKnown || s.unknown > 0 {
		return isAsked, nil
	}
	var lacking, hidden, heldBack sheet.Roll
	for entry, err := range s.w.Entries(s.source.Name, "") {
		switch {
		case err != nil:
			return false, err
		case !entry.Exists() || s.isRead(entry.ID):
		case entry.Hidden != "":
			hidden = hidden.With(entry.ID)
		case entry.HeldBack():
			heldBack = heldBack.With(entry.ID)
		default:
			lacking = lacking.With(entry.ID)
		}
	}
	// An export has the hidden records, and those that are held back, only if it is asked for them.
	possible := []sheet.Roll{0, hidden, heldBack, hidden + heldBack}
	if lacking == 0 || slices.Contains(possible, s.roll.exported-s.roll.present-lacking) {
		return true, nil
	}
	s.warn(mapping.Finding{
		Rule: "sync-skipped",
		Message: "Nothing was removed, because the records that the sheet lacks are not just those whose rows were " +
			"deleted. It may be older than some records, or have only a part of the source.",
		Advice: "Remove the records that you no longer want, or delete their rows from a new sheet of the whole source.",
	})
	return false, nil
}

// mayBeLeftOut reports whether the export may have left a record out of the sheet, as it does by default
// with those that are hidden or held back. A sync must not take that for a deleted row.
func (s *sheetRun) mayBeLeftOut(record *change.Record) bool {
	if record.Hidden == "" && record.HeldBack() {
		at := mapping.Finding{Record: record.ID, Value: record.ID}
		s.warn(with(at, mapping.Warning, "held-back-kept",
			"The record is not in the sheet, but it was kept, because it breaks the profile and so may have been "+
				"left out of the export.", "If you no longer want the record, remove it."))
	}
	return record.Hidden != "" || record.HeldBack()
}
