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
	// facts are what a workbook says of some cells, by column from 0.
	facts map[int]cellFacts
	// isHidden and hiddenColumns say what a workbook does not show.
	isHidden      bool
	hiddenColumns map[int]bool
	unclosed      bool
	// trimmed is set if empty cells at the end of the row are not written.
	trimmed bool
}

type cellFacts struct {
	link   string
	isDate bool
	// rowsBelow is how many more rows a merged cell covers.
	rowsBelow int
}

func (r *row) note(column int, facts cellFacts) {
	if facts == (cellFacts{}) {
		return
	}
	if r.facts == nil {
		r.facts = map[int]cellFacts{}
	}
	r.facts[column] = facts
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
func (r row) known(known func(string) bool) int { return r.knownIfAtLeast(0, known) }

// knownIfAtLeast is known, but gives up, with a smaller count, once the row cannot reach least. Asking
// about a cell is slow, and most rows are soon seen to be no match for the header.
func (r row) knownIfAtLeast(least int, known func(string) bool) int {
	seen, cells := map[string]bool{}, r.cells[:min(len(r.cells), maxColumns)]
	for i, text := range cells {
		if len(seen)+len(cells)-i < least {
			break
		}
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
	take := func(r row) error {
		if t.skips(r) {
			return nil
		}
		return emit(t.entry(r))
	}
	for _, r := range head[at+1:] {
		if err := take(r); err != nil {
			return err
		}
	}
	for {
		r, err := nextFilled(next)
		if err == nil {
			err = take(r)
		}
		if errors.Is(err, io.EOF) {
			reading.Problems = append(reading.Problems, t.problems()...)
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
		return 0, fmt.Errorf("row %d is empty, so %w", options.HeaderRow, record.ErrHeaderRow)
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
		return 0, fmt.Errorf("%w: %w", record.ErrUnrecognised, record.ErrNoHeader)
	case header.unclosed:
		return 0, fmt.Errorf("row %d: a quotation mark in the header is not closed", header.number)
	}
	return at, nil
}

func likeliestHeader(head []row, known func(string) bool) int {
	if at := archivesSpaceHeader(head); at >= 0 {
		return at
	}
	widest := 0
	for _, r := range head {
		widest = max(widest, r.filled())
	}
	at := slices.IndexFunc(head, func(r row) bool { return r.filled()*2 > widest })
	most := head[at].known(known)
	for i, r := range head {
		// A row must do better than one above it, and as well as one below.
		least := max(most+1, 2)
		if i < at {
			least = max(most, 2)
		}
		if n := r.knownIfAtLeast(least, known); n >= least {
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
	width  int
	header row
	// renamed has the former names of some columns.
	renamed map[int]string
	// merged has, by column, the last cell that was merged with those below it.
	merged  map[int]mergedCell
	outline *outline
	oddities
}

type mergedCell struct {
	text, link string
	lastRow    int
}

func newTable(header row) *table {
	t := &table{header: header, merged: map[int]mergedCell{}, oddities: oddities{hiddenColumns: map[int]bool{}}}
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
	t.renamed = renameLaterPublish(t.names)
	t.outline = newOutline(t.names)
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

// cell returns the node for a column of a row. Without a name, it is none of the record's.
func (t *table) cell(r *row, column int) (n record.Node) {
	if column < len(r.cells) {
		n.Text = cell.Restore(strings.TrimSpace(r.cells[column]))
	}
	facts := r.facts[column]
	if above, found := t.merged[column]; found && r.number <= above.lastRow && n.Text == "" {
		n.Text, facts.link = above.text, above.link
		n.Mark(record.MarkDerived)
	} else if facts.rowsBelow > 0 {
		t.merged[column] = mergedCell{n.Text, facts.link, r.number + facts.rowsBelow}
	}
	switch {
	case column < len(t.names) && (n.Text != "" || (t.repeated[column] && column < len(r.cells))):
		n.Name = t.names[column]
	case n.Text != "":
		n.Name = unnamed(column)
	}
	n.Set("href", facts.link)
	n.Set(record.MarkHeader, t.renamed[column])
	return n
}

func (t *table) entry(r row) record.Entry {
	entry := record.Entry{Row: r.number}
	if entry.Problems = t.faults(r); entry.Problems != nil {
		return entry
	}
	if r.isHidden {
		t.hiddenRows.add(r.number)
	}
	root := record.Node{Children: make([]record.Node, 0, len(r.cells))}
	for i := range max(len(r.cells), len(t.names)) {
		if n := t.cell(&r, i); n.Name != "" {
			root.Children = append(root.Children, n)
			entry.Problems = append(entry.Problems, t.check(&r, i, &n)...)
		}
	}
	if t.outline != nil {
		t.outline.place(&root)
	}
	entry.Record = &record.Record{Schema: record.Sheet, Root: root}
	if len(r.cells) < t.width && !r.trimmed {
		entry.Problems = append(entry.Problems, record.Problem{
			Rule: "row-short", Message: "The row has fewer cells than the header.",
			Advice: fmt.Sprintf("It has %d cells instead of %d, and the rest were treated as empty. "+
				"Check for a missing separator or a stray line break.", len(r.cells), t.width),
		})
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
			Value: strings.Join(extra.cells, " "),
			Advice: fmt.Sprintf("It has %d cells, and the header has %d. "+
				"Put quotation marks around any cell that holds the separator.", len(r.cells), len(t.names)),
		}}
	}
	return nil
}
