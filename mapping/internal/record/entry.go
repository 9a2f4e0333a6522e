package record

import "errors"

// ErrUnrecognised marks a file that is not records in any known format, as
// opposed to one that is damaged. Such a file in a folder is passed over.
var ErrUnrecognised = errors.New("no records in a known format")

// The failures that a reader's options can cure.
var (
	ErrEncoding  = errors.New("the text is neither UTF-8 nor in a Western European encoding")
	ErrHeaderRow = errors.New("it cannot be the header")
	ErrNoHeader  = errors.New("the text is not a table with a header")
)

// ErrPlainRDF marks RDF that describes nothing that looks like a record.
var ErrPlainRDF = errors.New("the file is RDF, but has no BIBFRAME works and nothing with a title")

// Problem is something that a reader noticed. It becomes a finding.
type Problem struct {
	Rule, Message, Advice, Column, Value string
}

// Entry is one thing that a reader found: a record, a deletion or, if it is
// neither, a record that was refused for the reason in Problems.
type Entry struct {
	// Row is the row in a sheet, or else the record's place in the file, from 1.
	Row    int
	Record *Record
	// Deleted is the identifier in an OAI-PMH header, or a harvester's wrapper, marked as deleted.
	Deleted  string
	Problems []Problem
	// Origin is set for the record to which an OAI-PMH header belongs.
	Origin *Origin
}

// Origin is published by the mapping package as OAIOrigin.
type Origin struct{ Identifier, Datestamp, Namespace, BaseURL, ResponseDate string }

// Reading is what a reader assumed about a file, and noticed in it as a whole.
type Reading struct {
	Format, Encoding, Separator, Sheet string
	HeaderRow                          int
	// Columns are a sheet's headers, those of empty columns included.
	Columns []string
	// Continues is set for an OAI-PMH response that is not the last of its list.
	Continues bool
	Problems  []Problem
}
