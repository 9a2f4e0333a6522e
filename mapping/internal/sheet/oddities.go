package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/cell"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// oddities gathers what a sheet has besides records, for findings about the whole file.
type oddities struct {
	headers, totals, hiddenRows places
	hiddenColumns               map[int]bool
}

// places lists the first few rows of a kind, and counts the rest.
type places struct {
	first []string
	count int
}

func (p *places) add(row int) {
	const listed = 10
	if p.count++; p.count <= listed {
		p.first = append(p.first, strconv.Itoa(row))
	}
}

func (p *places) String() string {
	switch more := p.count - len(p.first); {
	case p.count == 1:
		return "row " + p.first[0]
	case more > 0:
		return fmt.Sprintf("rows %s and %d more", strings.Join(p.first, ", "), more)
	}
	return "rows " + strings.Join(p.first, ", ")
}

// skips reports whether a row is no record, and notes why.
func (t *table) skips(r row) bool {
	switch {
	case repeatsHeader(r, t.header):
		t.headers.add(r.number)
	case isTotals(r):
		t.totals.add(r.number)
	default:
		return false
	}
	return true
}

func repeatsHeader(r, header row) bool {
	for i, text := range r.cells {
		name := ""
		if i < len(header.cells) {
			name = header.cells[i]
		}
		// Files that were joined end to end keep their byte-order marks.
		if !strings.EqualFold(strings.Trim(text, " \uFEFF"), strings.TrimSpace(name)) {
			return false
		}
	}
	return r.filled() > 1 && r.filled() == header.filled()
}

var (
	totalWord = lazyregexp.New(`(?i)^((grand |sub-?)?totals?|sum|summe|gesamt|totaal|totale)` +
		`( (items|records|count|rows))?` +
		`\s*(:?\s*|:\s*\d[\d,.]*( \pL+)?)$`)
	amount = lazyregexp.New(`^[\p{Sc}\s]*[\d,.: ]+(\s?(%|\p{Sc}|items|records|rows))?$`)
)

// isTotals reports whether a row begins with a word such as "Total", and otherwise has only numbers.
func isTotals(r row) bool {
	labelled, numbered := false, false
	for _, text := range r.cells {
		switch text = strings.TrimSpace(text); {
		case text == "":
		case !labelled && len(text) < 40 && strings.ContainsAny(text[:1], "GSTgst") && totalWord.MatchString(text):
			labelled, numbered = true, strings.Contains(text, ":")
		case labelled && amount.MatchString(text):
			numbered = true
		default:
			return false
		}
	}
	return numbered
}

// check returns what is doubtful in a cell that is part of a record.
func (t *table) check(r *row, column int, n *record.Node) []record.Problem {
	if r.hiddenColumns[column] && column < len(t.names) {
		t.hiddenColumns[column] = true
	}
	if cell.IsError(n.Text) {
		return []record.Problem{{
			Rule: "cell-error", Message: "The cell shows a formula's error, and was left out.",
			Column: n.Name, Value: n.Text, Advice: "Correct the formula, or type the value.",
		}}
	}
	if year := serialOf(n.Text, r.facts[column]); year >= 1500 && year <= 2100 {
		return []record.Problem{{
			Rule: "year-as-date",
			Message: "The cell is a date in 1904 or 1905, " +
				"which is what a spreadsheet shows when a year is typed into a date cell.",
			Column: n.Name, Value: n.Text,
			Advice: fmt.Sprintf("If the year %d was meant, format the cell as text and type it again.", year),
		}}
	}
	return nil
}

// serialOf returns the number that spreadsheets keep for a date cell, or 0.
func serialOf(text string, facts cellFacts) int {
	if !facts.isDate {
		return 0
	}
	day, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0
	}
	return int(day.Sub(time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)).Hours() / 24)
}

func (t *table) problems() (problems []record.Problem) {
	report := func(rule, message, value, advice string) {
		problems = append(problems, record.Problem{Rule: rule, Message: message, Value: value, Advice: advice})
	}
	if t.headers.count > 0 {
		report("header-repeated", "The header row is repeated among the records, and the repeat was skipped.",
			t.headers.String(), "Delete those rows.")
	}
	if t.totals.count > 0 {
		report("totals-row", "A row of totals is not a record, and was skipped.", t.totals.String(),
			"Delete the row. If it really is a record, add a column of ids as the first column.")
	}
	if t.hiddenRows.count > 0 {
		report("rows-hidden", "Rows that are hidden in the workbook were read like any other.", t.hiddenRows.String(),
			`If they must not be published, delete them, or add a column "public" that says "no" for them.`)
	}
	for _, column := range slices.Sorted(maps.Keys(t.hiddenColumns)) {
		problems = append(problems, record.Problem{
			Rule: "column-hidden", Message: "A column that is hidden in the workbook was read like any other.",
			Column: t.names[column],
			Advice: `If it must not be published, delete it, or name it under "ignore" in a crosswalk.`,
		})
	}
	return problems
}
