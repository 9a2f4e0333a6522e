package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/bifolium/bifolium/mapping/internal/cell"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

const (
	// headerSearch is how many filled rows are searched for the header.
	headerSearch  = 30
	longestHeader = 200
	maxColumns    = excelize.MaxColumns
)

type row struct {
	number int
	cells  []string
	// links are a workbook's hyperlinks, by column.
	links    map[int]string
	unclosed bool
	// trimmed is set if empty cells at the end of the row are not written.
	trimmed bool
}

func (r row) filled() (n int) {
	for _, text := range r.cells {
		if strings.TrimSpace(text) != "" {
			n++
		}
	}
	return n
}

// known counts the different cells that a crosswalk knows as headers.
func (r row) known(known func(string) bool) int {
	seen := map[string]bool{}
	for _, text := range r.cells[:min(len(r.cells), maxColumns)] {
		if text = strings.TrimSpace(text); text != "" && len(text) <= longestHeader && known(text) {
			seen[text] = true
		}
	}
	return len(seen)
}

// readRows finds the header, and makes a record of each filled row below it.
func readRows(next func() (row, error), options Options, reading *record.Reading, emit func(record.Entry) error) error {
	head, err := readHead(next, options.HeaderRow)
	if err != nil {
		return err
	}
	at, err := findHeader(head, options)
	if err != nil {
		return err
	}
	t := newTable(head[at])
	reading.HeaderRow, reading.Columns = head[at].number, t.names
	for _, r := range head[at+1:] {
		if err := emit(t.entry(r)); err != nil {
			return err
		}
	}
	for {
		r, err := nextFilled(next)
		if err == nil {
			err = emit(t.entry(r))
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func nextFilled(next func() (row, error)) (row, error) {
	for {
		if r, err := next(); err != nil || r.filled() > 0 {
			return r, err
		}
	}
}

func readHead(next func() (row, error), from int) (head []row, err error) {
	for len(head) < headerSearch {
		r, err := nextFilled(next)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if r.number >= from {
			head = append(head, r)
		}
	}
	return head, nil
}

// findHeader takes the first row that is about as wide as the rest, unless a
// crosswalk knows clearly more of the names in another.
func findHeader(head []row, options Options) (int, error) {
	if options.HeaderRow > 0 && (len(head) == 0 || head[0].number != options.HeaderRow) {
		return 0, fmt.Errorf("row %d is empty, so it cannot be the header; check --header-row", options.HeaderRow)
	}
	if len(head) == 0 {
		return 0, fmt.Errorf("%w: the file is empty", record.ErrUnrecognised)
	}
	at := 0
	if options.HeaderRow == 0 {
		at = likeliestHeader(head, options.Known)
	}
	switch header := head[at]; {
	case len(header.cells) > maxColumns:
		return 0, fmt.Errorf("row %d: the header has more than 16,384 columns", header.number)
	case !options.Forced && options.HeaderRow == 0 && header.known(options.Known) == 0 && !isTable(head[at:]):
		return 0, fmt.Errorf("%w: the text is not a table with a header; if it is, give --format csv", record.ErrUnrecognised)
	case header.unclosed:
		return 0, fmt.Errorf("row %d: a quotation mark in the header is not closed", header.number)
	}
	return at, nil
}

func likeliestHeader(head []row, known func(string) bool) int {
	widest := 0
	for _, r := range head {
		widest = max(widest, r.filled())
	}
	at := slices.IndexFunc(head, func(r row) bool { return r.filled()*2 > widest })
	most := head[at].known(known)
	for i, r := range head {
		if n := r.known(known); (n > most && n > 1) || (n > 1 && n == most && i < at) {
			at, most = i, n
		}
	}
	return at
}

// isTable tells rows from prose, which has commas where it pleases.
func isTable(rows []row) bool {
	even := 0
	for _, r := range rows {
		if r.trimmed || len(r.cells) == len(rows[0].cells) {
			even++
		}
	}
	return rows[0].filled() > 1 && len(rows) > 1 && even*4 > len(rows)*3
}

type table struct {
	names []string
	// repeated marks the headers that occur more than once. Their empty cells are
	// kept, so that one series of columns can be paired with another.
	repeated []bool
	// width leaves out unnamed columns at the end.
	width int
}

func newTable(header row) *table {
	t := &table{}
	count := map[string]int{}
	for i, name := range header.cells {
		if name = strings.Join(strings.Fields(cell.Restore(name)), " "); name == "" {
			name = unnamed(i)
		} else {
			t.width = i + 1
		}
		t.names = append(t.names, name)
	}
	MarkSystemDates(t.names)
	for _, name := range t.names {
		count[name]++
	}
	for _, name := range t.names {
		t.repeated = append(t.repeated, count[name] > 1)
	}
	return t
}

func unnamed(column int) string {
	letters, _ := excelize.ColumnNumberToName(column + 1) // There are never more columns than have names.
	return "Column " + letters
}

// MarkSystemDates renames the "Date created" that CONTENTdm adds to an export.
// It is the day of uploading, and must not be taken for the date of the item,
// whose column may have the very same name.
func MarkSystemDates(names []string) {
	is := func(name, words string) bool {
		return strings.HasPrefix(strings.ToLower(strings.NewReplacer(" ", "", "-", "", "_", "").Replace(name)), words)
	}
	if !slices.ContainsFunc(names, func(name string) bool { return is(name, "contentdm") || is(name, "cdmid") }) {
		return
	}
	for i := len(names) - 2; i >= 0; i-- {
		if is(names[i+1], "datemodified") && is(names[i], "datecreated") {
			names[i] += " (CONTENTdm)"
			return
		}
	}
}

func (t *table) entry(r row) record.Entry {
	entry := record.Entry{Row: r.number}
	if entry.Problems = t.faults(r); entry.Problems != nil {
		return entry
	}
	cells := make([]record.Node, 0, len(r.cells))
	for i, text := range r.cells {
		node := record.Node{Text: cell.Restore(strings.TrimSpace(text))}
		switch {
		case i < len(t.names) && (node.Text != "" || t.repeated[i]):
			node.Name = t.names[i]
		case node.Text != "":
			node.Name = unnamed(i)
		default:
			continue
		}
		if link := r.links[i]; link != "" {
			node.Attributes = []record.Attribute{{Name: "href", Value: link}}
		}
		cells = append(cells, node)
	}
	entry.Record = &record.Record{Schema: record.Sheet, Root: record.Node{Children: cells}}
	if len(r.cells) < t.width && !r.trimmed {
		entry.Problems = []record.Problem{{
			Rule: "row-short", Message: "The row has fewer cells than the header.",
			Advice: fmt.Sprintf("It has %d of %d, and the rest were taken as empty. Check that no separator is missing and no line is broken.", len(r.cells), t.width),
		}}
	}
	return entry
}

func (t *table) faults(r row) []record.Problem {
	if r.unclosed {
		at := slices.IndexFunc(r.cells, func(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), `"`) })
		return []record.Problem{{
			Rule: "row-unclosed-quote", Message: "A cell opens a quotation mark and does not close it.", Value: r.cells[at],
			Advice: `Close it at the end of the cell, and double any quotation mark inside ("").`,
		}}
	}
	if extra := (row{cells: r.cells[min(len(t.names), len(r.cells)):]}); !r.trimmed && extra.filled() > 0 {
		return []record.Problem{{
			Rule: "row-too-long", Message: "The row has more cells than the header, so its values may be in the wrong columns.",
			Value:  strings.Join(extra.cells, " "),
			Advice: fmt.Sprintf("It has %d, and the header %d. Put quotation marks around any cell that holds the separator.", len(r.cells), len(t.names)),
		}}
	}
	return nil
}
