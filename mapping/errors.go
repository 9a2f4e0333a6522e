package mapping

import (
	"errors"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// The failures to read a file that a front end can offer a way out of. Test for them with [errors.Is].
var (
	// ErrEncoding means that the text needs [Options.Encoding].
	ErrEncoding = record.ErrEncoding
	// ErrHeaderRow means that [Options.HeaderRow] names an empty row.
	ErrHeaderRow = record.ErrHeaderRow
	// ErrNoHeader means that a text is read as a table only if [Options.Format] says so.
	ErrNoHeader = record.ErrNoHeader
	// ErrPlainRDF means that a file has triples, and no records.
	ErrPlainRDF = record.ErrPlainRDF
	// ErrIDColumn means that the records lack the column from which the [Plan] takes their ids.
	ErrIDColumn = errors.New("the column of ids is missing")
)
