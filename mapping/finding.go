package mapping

// Severity says how much a finding matters. The names are SHACL's.
type Severity string

// The severities, gravest first.
const (
	// Violation means that the record was refused or breaks its profile.
	Violation Severity = "violation"
	// Warning means that the record is usable but should be looked at.
	Warning Severity = "warning"
	// Info reports what was done to a value, or what would improve a record.
	Info Severity = "info"
)

// Finding is one thing that a cataloguer should know about a record. Readers,
// normalisers and profiles all report in this one form.
type Finding struct {
	Severity Severity `json:"severity"`
	// Rule is a short, stable name such as "date-unreadable". Reports group by it.
	Rule string `json:"rule"`
	// Message states the rule. It leaves out the value and the place, so that it
	// reads true for every finding of the rule.
	Message string `json:"message"`
	// Advice says what to do. It may depend on the value.
	Advice string `json:"advice,omitempty"`

	// Source is the name of the set of records.
	Source string `json:"source,omitempty"`
	// File is the input as the user named it.
	File string `json:"file,omitempty"`
	// Row is the row as a spreadsheet program numbers it or, in other formats,
	// the record's place in the file, from 1. It is 0 for the file as a whole.
	Row int `json:"row,omitempty"`
	// Record is the record's id, if it has one.
	Record string `json:"record,omitempty"`
	// Column is the user's own name for the place: a header, a path or a tag.
	Column string `json:"column,omitempty"`
	// Field is the crosswalk's name for it, such as "date".
	Field string `json:"field,omitempty"`
	// Value is the value as supplied.
	Value string `json:"value,omitempty"`
}
