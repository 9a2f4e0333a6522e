package results

import (
	"io"
	"mime"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/rdf"
)

// Format is a way of writing an answer. Its value is its name on a command line.
type Format string

// The formats.
const (
	JSON Format = "json"
	XML  Format = "xml"
	CSV  Format = "csv"
	TSV  Format = "tsv"
	// Spreadsheet is CSV that Excel opens as UTF-8, and in which no cell is a formula.
	Spreadsheet Format = "spreadsheet"
	// Table is for a person at a terminal. It shortens what does not fit.
	Table Format = "table"
)

// Named returns the format with a name.
func Named(name string) (Format, bool) {
	format := Format(strings.ToLower(name))
	return format, slices.Contains([]Format{JSON, XML, CSV, TSV, Spreadsheet, Table}, format)
}

// ForMediaType returns the standard format for the value of a Content-Type header.
func ForMediaType(contentType string) (Format, bool) {
	switch mediaType, _, _ := mime.ParseMediaType(contentType); mediaType {
	case JSON.MediaType(), "application/json":
		return JSON, true
	case XML.MediaType(), "application/xml", "text/xml":
		return XML, true
	case CSV.MediaType():
		return CSV, true
	case TSV.MediaType():
		return TSV, true
	}
	return "", false
}

// MediaType returns the format's media type. Its text is always UTF-8.
func (f Format) MediaType() string {
	switch f {
	case JSON:
		return "application/sparql-results+json"
	case XML:
		return "application/sparql-results+xml"
	case CSV, Spreadsheet:
		return "text/csv"
	case TSV:
		return "text/tab-separated-values"
	default:
		return "text/plain"
	}
}

// Layout says how a [Table] looks. The other formats ignore it.
type Layout struct {
	// Prefixes gives namespaces by their prefixes, for shortening IRIs.
	Prefixes map[string]string
	// Width is the number of columns on the screen. With 0, nothing is shortened.
	Width int
}

// Writer writes the answer to a SELECT query.
type Writer interface {
	// Write writes a term for each variable, with the zero Term for one that is
	// unbound. It does not keep the slice.
	Write(row []rdf.Term) error
	// Close ends the answer. It does not close the output.
	Close() error
}

// NewWriter returns a writer of rows for some variables, named without their "?".
// For a Format that is not known, it writes a Table.
func (f Format) NewWriter(output io.Writer, variables []string, layout Layout) Writer {
	switch f {
	case JSON:
		return newJSONWriter(output, variables)
	case XML:
		return newXMLWriter(output, variables)
	case CSV, Spreadsheet:
		return newCSVWriter(output, variables, f == Spreadsheet)
	case TSV:
		return newTSVWriter(output, variables)
	default:
		return newTableWriter(output, variables, layout)
	}
}

// WriteBoolean writes the answer to an ASK query. The standards for CSV and TSV
// have no form for one, so there it is the word alone on a line.
func (f Format) WriteBoolean(output io.Writer, answer bool) error {
	text := strconv.FormatBool(answer)
	switch f {
	case JSON:
		text = `{"head":{},"boolean":` + text + "}"
	case XML:
		text = xmlOpening + "<head/>\n<boolean>" + text + "</boolean>\n</sparql>"
	case CSV, Spreadsheet:
		text += "\r"
	default:
	}
	_, err := io.WriteString(output, text+"\n")
	return err
}

// stream is a Writer that appends each row to a buffer, and so allocates nothing.
// Nothing is written before the buffer fills, so a query that fails early leaves
// no half of a document behind.
type stream struct {
	output    io.Writer
	buffer    []byte
	appendRow func(buffer []byte, row []rdf.Term) []byte
	ending    string
}

func (s *stream) Write(row []rdf.Term) error {
	const bufferSize = 32 << 10
	if s.buffer = s.appendRow(s.buffer, row); len(s.buffer) < bufferSize {
		return nil
	}
	return s.flush()
}

func (s *stream) Close() error {
	s.buffer = append(s.buffer, s.ending...)
	return s.flush()
}

func (s *stream) flush() error {
	_, err := s.output.Write(s.buffer)
	s.buffer = s.buffer[:0]
	return err
}

// escapes holds the replacement for each byte that has one.
type escapes [256]string

func (e *escapes) append(buffer []byte, text string) []byte {
	start := 0
	for i := range len(text) {
		if len(e[text[i]]) != 0 {
			buffer, start = append(append(buffer, text[start:i]...), e[text[i]]...), i+1
		}
	}
	return append(buffer, text[start:]...)
}
