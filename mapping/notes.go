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
		"The record has no id.", "Give the record an id that no other record has."}
	tooComplex = note{Violation, "record-too-complex",
		"The record has more than 100,000 values, or repeats a part too often to be searched.",
		"Check whether this is really several records, and if so divide it."}
	parentMissing = note{Warning, "parent-missing",
		"The record's parent was not found, so the record is not part of a compound object.",
		"Correct the parent's id, or add the parent and its members together."}
	memberMissing = note{Warning, "member-missing",
		"The record lists a member that was not found.",
		"Correct the member's id, or add the parent and its members together."}
	parentCircular = note{Warning, "parent-circular",
		"The record would be a part of itself, so that relationship was left out.", "Correct the id."}
	unpublished = note{Warning, "record-unpublished",
		"The record is marked as hidden or deleted in the system that it came from, so it is hidden here too.",
		"If it should be public, publish it here, or change it in that system."}
	embargoUnreadable = note{Warning, "embargo-unreadable",
		"The record is hidden, because it has an embargo and the end date is missing or cannot be read.",
		"Write the first day on which it may be public, like 2031-04-30."}
	settingUnfilled = note{Warning, "set-unfilled",
		"A default value was not set, because it uses a column that is empty or missing.",
		"Check the column's name between the braces { }."}
	privateQuoted = note{Warning, "private-quoted",
		"The value includes text from a private column, so it is private too.",
		`If the text can be public, add "private: false" to its rule in the crosswalk, ` +
			"or set the value again and choose to publish it."}
	privateInID = note{Warning, "private-in-id",
		"The id is made from a private column, and an id is always public.", "Make the id from other columns."}
	placeholder = note{Info, "placeholder",
		`The value is only a placeholder, such as "unknown" or "n/a", so it was left out.`, "Leave the cell empty."}

	dateInterpreted = note{Info, "date-interpreted",
		"The date is not in the standard form (EDTF), so Bifolium worked out what it means.", ""}
	dateUnreadable = note{Warning, "date-unreadable",
		"The date could not be read, so it is kept only as text, with no first or last day.",
		"Write it like 1921-04-30, 1921~ (about 1921) or 1921/1925. " +
			"A five-digit number may be a spreadsheet date that has lost its format."}
	dateImpossible = note{Warning, "date-impossible",
		"The date does not exist, or ends before it begins, so it is kept only as text, with no first or last day.",
		"Correct the date."}
	dateTwoDigitYear = note{Warning, "date-two-digit-year",
		"The year has only two digits, and Bifolium does not guess the century.",

		`Write the year in full, or set the century under Columns (in a crosswalk, "dates: {century: 1900}").`}
	dateAmbiguous = note{Warning, "date-ambiguous",
		"The day and the month could be either way round, and the column does not show which.", `Write it like 2021-10-12, or put "dates: {order: day-first}" or "month-first" in the crosswalk.`}
	qualifierUnknown = note{Warning, "date-qualifier-unknown",
		"The date's qualifier was not understood, so the date is treated as certain.",
		"Write approximate or uncertain, or leave the cell empty."}
	boundsUnreadable = note{Warning, "date-bounds-unreadable",
		"The date's begin and end could not be read, so they were worked out from its text.",
		"Write them like 1921-04-30 or 1921/1925."}

	languageUnknown = note{Warning, "language-unknown",
		"The language is not in ISO 639, so it was kept as text with no language code.",
		`Use its English name or its code, such as "German" or "ger".`}
	typeUnknown = note{Warning, "type-unknown",
		"The value is not a known type, so it was kept as a genre.",
		"Add a DCMI type, such as Text, StillImage, Sound, MovingImage or PhysicalObject."}
	typeAsGenre = note{Info, "type-as-genre",
		"The value is not a known type, so it was kept as a genre. The record has another value for its type.",
		"Move it to a genre column."}
	rightsRespelled = note{Info, "rights-respelled",
		"The rights URI was corrected to the exact form that aggregators accept.", ""}
	rightsNotStandard = note{Info, "rights-not-standard",
		"The wording is not a standard rights statement, and Bifolium does not guess a legal status.", ""}
	rightsContradicted = note{Warning, "rights-contradicted",
		"The source's default rights statement contradicts the record's own rights wording.", ""}
	linkDropped = note{Warning, "link-dropped",
		"The link is not a URI or a known control number, so the heading was kept without a link.",
		"Give the full URI, such as http://id.loc.gov/authorities/subjects/sh85021262."}
	notURL = note{Warning, "url-invalid",
		"The value is not a web address, and was kept as text.", "Give the whole address, beginning with https://."}
	wrongDatatype = note{Warning, "datatype-invalid",
		"The value does not fit its datatype, and was kept as text.", ""}
	coordinatesUnreadable = note{Warning, "coordinates-unreadable",
		"The coordinates could not be read or are out of range, and were left out.",
		"Give decimal degrees, such as 46.73 and -117.0, " +
			"with latitude from -90 to 90 and longitude from -180 to 180."}
	coordinatesUnpaired = note{Warning, "coordinates-unpaired",
		"There is a latitude with no longitude, or a longitude with no latitude, so it was left out.",
		"Give both the latitude and the longitude."}
)
