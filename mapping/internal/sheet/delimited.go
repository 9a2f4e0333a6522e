// Package sheet reads records from rows: delimited text, and workbooks from Excel
// and in OpenDocument.
package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// Options say what is not to be detected.
type Options struct {
	// Separator is one ASCII character, or 0.
	Separator byte
	HeaderRow int
	Sheet     string
	// Forced is set if the user has said that the file is a sheet.
	Forced bool
	// Known reports whether a crosswalk knows a header.
	Known func(header string) bool
}

// ReadDelimited reads CSV, TSV and their kin from UTF-8 text.
func ReadDelimited(r *bufio.Reader, options Options, reading *record.Reading, emit func(record.Entry) error) error {
	sample, _ := r.Peek(charset.SampleSize) // A read error comes again when the rows are read.
	if separator, length := separatorLine(sample); length > 0 {
		if options.Separator == 0 {
			options.Separator = separator
		}
		sample = sample[length:]
		if _, err := r.Discard(length); err != nil {
			return err
		}
	}
	d := detectDialect(sample, options)
	reading.Format, reading.Separator = "csv", string(d.separator)
	if d.separator == '\t' {
		reading.Format = "tsv"
	}
	return readRows(d.rows(r), options, reading, emit)
}

// separatorLine reads the "sep=;" that Excel takes from a file's first line.
func separatorLine(sample []byte) (separator byte, length int) {
	end := bytes.IndexAny(sample, "\r\n")
	line := strings.Trim(string(sample[:max(end, 0)]), `"`)
	if len(line) != len("sep=;") || !strings.EqualFold(line[:4], "sep=") {
		return 0, 0
	}
	return line[4], end + lineEndLength(sample[end:])
}

// dialect is a way of writing rows.
type dialect struct {
	separator byte
	// unquoted means that quotation marks are text, as in CONTENTdm's export.
	unquoted bool
}

// detectDialect prefers the separator that shows the most known headers, and then
// the one that gives the most rows of one width.
func detectDialect(sample []byte, options Options) dialect {
	withSeparator := func(separator byte) dialect {
		return dialect{separator: separator, unquoted: separator == '\t' && isUnquoted(sample)}
	}
	if options.Separator != 0 {
		return withSeparator(options.Separator)
	}
	var best dialect
	bestKnown, bestEven := -1, 0
	for _, separator := range []byte(",\t;|") {
		d := withSeparator(separator)
		known, even, widths := 0, 0, map[int]int{}
		next := d.rows(bytes.NewReader(sample))
		for range headerSearch {
			row, err := next()
			if err != nil {
				break
			}
			if width := len(row.cells); width > 1 {
				widths[width]++
				known = max(known, row.knownIfAtLeast(max(known+1, bestKnown), options.Known))
				even = max(even, widths[width])
			}
		}
		if known > bestKnown || (known == bestKnown && even > bestEven) {
			best, bestKnown, bestEven = d, known, even
		}
	}
	// A list of titles is one column, whatever commas the titles hold.
	header, _, _ := strings.Cut(strings.ReplaceAll(string(sample[:min(len(sample), 200)]), "\r", "\n"), "\n")
	if bestKnown == 0 && !strings.ContainsAny(header, ",\t;|") && options.Known(header) {
		return dialect{separator: '\t'}
	}
	return best
}

// isUnquoted reports whether tab-separated text has quotation marks where quoting
// could not have left them: never doubled, and not only around cells. If it has
// none so far, it is unquoted only if it is from CONTENTdm.
func isUnquoted(sample []byte) bool {
	if bytes.IndexByte(sample, '"') < 0 {
		return bytes.Contains(sample, []byte("\tCONTENTdm number\t"))
	}
	loose := false
	for i := 1; i < len(sample)-1; i++ {
		edge := func(c byte) bool { return c == '\t' || c == '\n' || c == '\r' }
		if sample[i] != '"' {
			continue
		}
		if sample[i+1] == '"' && !edge(sample[i-1]) {
			return false
		}
		loose = loose || (!edge(sample[i-1]) && !edge(sample[i+1]) && sample[i-1] != '"' && sample[i+1] != '"')
	}
	return loose
}

// rows returns a function that gives each row in turn, and then io.EOF.
//
// encoding/csv will not do: it has no limit on a row's size, does not take a
// carriage return alone as a line's end, and cannot go on after an unclosed quote.
func (d dialect) rows(r io.Reader) func() (row, error) {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 16<<10), record.MaxBytes)
	p := &rowParser{dialect: d}
	scanner.Split(p.split)
	number := 0
	return func() (row, error) {
		number++
		if scanner.Scan() {
			r := p.row(number)
			number, p.skipped = number+p.skipped, 0
			return r, nil
		}
		switch err := scanner.Err(); {
		case errors.Is(err, bufio.ErrTooLong) || errors.Is(err, record.ErrTooLarge):
			return row{}, fmt.Errorf("row %d: %w", number, record.ErrTooLarge)
		case err != nil:
			return row{}, err
		}
		return row{}, io.EOF
	}
}

// rowParser holds the row last parsed: its cells' text run together, and where
// each ends.
type rowParser struct {
	dialect
	text     []byte
	ends     []int
	unclosed bool
	// tried is how much data proved too little for a row. Waiting for twice as
	// much keeps a long row from being parsed again after every read.
	tried int
	// skipped counts the empty lines that were passed over after the row.
	skipped int
}

func (p *rowParser) row(number int) row {
	r := row{number: number, cells: make([]string, len(p.ends)), unclosed: p.unclosed}
	text, start := string(p.text), 0
	for i, end := range p.ends {
		r.cells[i], start = text[start:end], end
	}
	return r
}

// split is a bufio.SplitFunc.
func (p *rowParser) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if len(data) == 0 || (!atEOF && len(data) < 2*p.tried) {
		return 0, nil, nil
	}
	p.text, p.ends, p.unclosed, p.tried = p.text[:0], p.ends[:0], false, len(data)
	for at := 0; ; at++ {
		length, complete := p.cell(data[at:], atEOF)
		at += length
		// A carriage return at the end may yet be followed by a line feed.
		if !complete || (!atEOF && at+1 >= len(data)) {
			return 0, nil, nil
		}
		if p.ends = append(p.ends, len(p.text)); len(p.ends) > record.MaxNodes {
			return 0, nil, record.ErrTooLarge
		}
		if at == len(data) || data[at] != p.separator {
			p.tried = 0
			return p.skipEmptyLines(data, at+lineEndLength(data[at:])), data[:at], nil
		}
	}
}

// skipEmptyLines keeps a file of nothing but line ends from costing a row for each.
func (p *rowParser) skipEmptyLines(data []byte, at int) int {
	for at+1 < len(data) && (data[at] == '\n' || data[at] == '\r') {
		at += lineEndLength(data[at:])
		p.skipped++
	}
	return at
}

func lineEndLength(data []byte) int {
	if bytes.HasPrefix(data, []byte("\r\n")) {
		return 2
	}
	return min(len(data), 1)
}

// cell appends a cell's text, and returns its length in data.
func (p *rowParser) cell(data []byte, atEOF bool) (length int, complete bool) {
	if opening := skipSpaces(data, 0); !p.unquoted && opening < len(data) && data[opening] == '"' {
		mark := len(p.text)
		closing := p.quoted(data, opening+1)
		end := skipSpaces(data, closing+1)
		switch {
		case end >= len(data) && !atEOF:
			return 0, false
		case closing < len(data) && (end == len(data) || p.endsCell(data[end])):
			return end, true
		}
		// The quote did not wrap the cell. If it was closed within the cell, as in
		// `"Old Main" at dusk`, it is text; if not, the row cannot be trusted.
		p.text = p.text[:mark]
		p.unclosed = p.unclosed || closing >= p.plainLength(data)
	}
	if length = p.plainLength(data); length == len(data) && !atEOF {
		return 0, false
	}
	p.text = append(p.text, data[:length]...)
	return length, true
}

// quoted appends quoted text, and returns the place of its closing quote.
func (p *rowParser) quoted(data []byte, at int) int {
	for {
		length := bytes.IndexByte(data[at:], '"')
		if length < 0 {
			return len(data)
		}
		p.text, at = append(p.text, data[at:at+length]...), at+length
		if at+1 == len(data) || data[at+1] != '"' {
			return at
		}
		p.text, at = append(p.text, '"'), at+2
	}
}

func (p *rowParser) endsCell(c byte) bool { return c == p.separator || c == '\n' || c == '\r' }

func (p *rowParser) plainLength(data []byte) int {
	for i, c := range data {
		if p.endsCell(c) {
			return i
		}
	}
	return len(data)
}

func skipSpaces(data []byte, at int) int {
	for at < len(data) && data[at] == ' ' {
		at++
	}
	return at
}
