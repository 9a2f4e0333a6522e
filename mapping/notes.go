package mapping

import "github.com/bifolium/bifolium/mapping/internal/crosswalk"

// note is a finding before it is about any value.
type note struct {
	severity              Severity
	rule, message, advice string
}

func (n note) advising(advice string) note {
	n.advice = advice
	return n
}

func (n note) about(v *crosswalk.Value) Finding {
	f := Finding{Severity: n.severity, Rule: n.rule, Message: n.message, Advice: n.advice, Column: v.Column, Value: v.Text}
	if v.Rule != nil {
		f.Field = v.Rule.Field
	}
	return f
}

// What mapping has to say about values. None of these is ever changed.
var (
	idMissing = note{Violation, "id-missing",
		"The record has no id.", "Give it one that no other record has."}
	tooComplex = note{Violation, "record-too-complex",
		"The record has more than 100,000 values, or repeats a part too often to be searched.", "Check that it is one record, and divide it."}
	parentMissing = note{Warning, "parent-missing",
		"The parent is not among the records, so the record stands alone.", "Correct the parent's id, or ingest the parent and its members together."}
	memberMissing = note{Warning, "member-missing",
		"The member is not among the records.", "Correct the member's id, or ingest the parent and its members together."}
	parentCircular = note{Warning, "parent-circular",
		"The record would be a part of itself, so the tie was left out.", "Correct the id."}
	unpublished = note{Warning, "record-unpublished",
		"The record is marked as hidden or deleted in its own system, so it is hidden here too.",
		"If it should be public, publish it, or change the mark in its own system."}
	embargoUnreadable = note{Warning, "embargo-unreadable",
		"The record has an embargo with no end that can be read, so it is hidden.",
		"Write the first day on which it may be public, like 2031-04-30."}
	settingUnfilled = note{Warning, "set-unfilled",
		"A default value names a column that is empty or absent, so it was not set.", "Check the name in braces."}
	privateQuoted = note{Warning, "private-quoted",
		"The value holds text from a private column, so it is private too.",
		`If the text may be public, give a crosswalk's rule "private: false", or set the value again and ask to publish it.`}
	privateInID = note{Warning, "private-in-id",
		"The id is made from a private column, and an id is always public.", "Make the id from other columns."}
	placeholder = note{Info, "placeholder",
		"The value only says that there is none, and was left out.", "Leave the cell empty."}

	dateInterpreted = note{Info, "date-interpreted",
		"The date is not in EDTF, and was interpreted.", ""}
	dateUnreadable = note{Warning, "date-unreadable",
		"The date could not be read; it keeps its label, but has no bounds.", "Write it like 1921-04-30, 1921~ or 1921/1925. Five digits may be a date cell that has lost its format."}
	dateImpossible = note{Warning, "date-impossible",
		"There is no such date, or it ends before it begins; it keeps its label, but has no bounds.", "Correct the date."}
	dateTwoDigitYear = note{Warning, "date-two-digit-year",
		"The year has two digits, and no century is guessed.", `Write the year in full, or put "dates: {century: 1900}" in the crosswalk.`}
	dateAmbiguous = note{Warning, "date-ambiguous",
		"The day and the month could be either way round, and the column does not show which.", `Write it like 2021-10-12, or put "dates: {order: day-first}" or "month-first" in the crosswalk.`}
	qualifierUnknown = note{Warning, "date-qualifier-unknown",
		"The word for how sure the date is was not understood, so the date is taken as certain.",
		"Write approximate or uncertain, or leave the cell empty."}
	boundsUnreadable = note{Warning, "date-bounds-unreadable",
		"The bounds given for the date could not be read, so they come from its label.", "Write them like 1921-04-30 or 1921/1925."}

	languageUnknown = note{Warning, "language-unknown",
		"The language is not in ISO 639, and was kept as a label only.", `Use its English name or its code, such as "German" or "ger".`}
	typeUnknown = note{Warning, "type-unknown",
		"The word is not a known type, and was kept as a genre.", "Add a DCMI type, such as Text, StillImage, Sound, MovingImage or PhysicalObject."}
	typeAsGenre = note{Info, "type-as-genre",
		"The word is not a known type; it was kept as a genre, beside the record's type.", "Move it to a genre column."}
	rightsRespelled = note{Info, "rights-respelled",
		"The rights URI was put in the one form that aggregators accept.", ""}
	rightsNotStandard = note{Info, "rights-not-standard",
		"The wording is not a standard rights statement, and a legal status is never guessed.", ""}
	rightsContradicted = note{Warning, "rights-contradicted",
		"The statement that is set for the whole source contradicts the record's own wording.", ""}
	linkDropped = note{Warning, "link-dropped",
		"The link is neither a URI nor a known control number; the label was kept without it.", "Give the full URI, such as http://id.loc.gov/authorities/subjects/sh85021262."}
	notURL = note{Warning, "url-invalid",
		"The value is not a web address, and was kept as text.", "Give the whole address, beginning with https://."}
	wrongDatatype = note{Warning, "datatype-invalid",
		"The value does not fit its datatype, and was kept as text.", ""}
	coordinatesUnreadable = note{Warning, "coordinates-unreadable",
		"The coordinates could not be read or are off the globe, and were left out.", "Give decimal degrees, such as 46.73 and -117.0, with latitude within 90 and longitude within 180."}
	coordinatesUnpaired = note{Warning, "coordinates-unpaired",
		"A latitude or a longitude lacks its partner, and was left out.", "Give both."}
)
