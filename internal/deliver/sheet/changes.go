package sheet

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/ontologies"
)

// Changes returns the cells of a row that its editor changed, given the row's state at the export
// and the row that the record gives now. It also names the cells that a spreadsheet program rewrote
// of its own accord, which are not changes.
func Changes(exported State, now, edited Row) (changed Row, rewritten []string) {
	changed = Row{}
	for _, header := range slices.Sorted(maps.Keys(edited)) {
		switch cell, was := edited[header], exported.text(header); {
		case exported.Has(header, cell), plain(cell) == plain(now[header]):
		case sameNumber(was, cell) || sameDate(was, cell):
			rewritten = append(rewritten, header)
		default:
			changed[header] = cell
		}
	}
	return changed, rewritten
}

// Group names the cells that only make sense together, such as a heading and its URI, or a place and its latitude.
func Group(header string) string {
	name := strings.TrimSuffix(strings.TrimSuffix(header, " edtf"), " uri")
	if field, known := ontologies.FieldNamed(name); known {
		return describe.FieldFor(field)
	}
	return header
}

// Outdated returns the groups in which a record has changed since its row was exported, to something else
// than the edited row has.
func Outdated(exported State, now, edited Row) map[string]bool {
	groups := map[string]bool{}
	for _, header := range slices.Concat(slices.Collect(maps.Keys(exported)), slices.Collect(maps.Keys(now))) {
		// Reconciling gives headings their URIs, and leaves them as they were.
		isNewLink := strings.HasSuffix(header, " uri") && exported.Has(header, edited[header])
		if !exported.Has(header, now[header]) && plain(edited[header]) != plain(now[header]) && !isNewLink {
			groups[Group(header)] = true
		}
	}
	return groups
}

// Realign adds to some changed cells those that pair with them. The EDTF or URI of a value that was
// changed is not left to describe its replacement.
func Realign(now, changed Row) {
	for _, field := range fields() {
		cell, isChanged := changed[field.Name]
		for _, header := range []string{field.Name + " edtf", field.Name + " uri"} {
			if _, touched := changed[header]; isChanged && !touched && now[header] != "" {
				changed[header] = realign(now[field.Name], cell, now[header])
			}
		}
	}
}

// realign returns the cell that pairs each value that stays with what it had.
func realign(was, now, paired string) string {
	split := func(cell string) []string {
		values := strings.Split(strings.TrimPrefix(cell, "'"), "|")
		for i, value := range values {
			values[i] = strings.TrimSpace(value)
		}
		return values
	}
	old, partners, values := split(was), split(paired), split(now)
	for i, value := range values {
		values[i] = ""
		if at := slices.Index(old, value); at >= 0 && len(partners) == len(old) {
			values[i] = partners[at]
		}
	}
	return strings.TrimRight(strings.Join(values, "|"), "|")
}

var (
	decimal    = lazyregexp.New(`^\d+(\.\d+)?$`)
	scientific = lazyregexp.New(`^\d(?:[.,](\d+))?E\+\d+$`)
)

// sameNumber reports whether a cell is a number as Excel saves it: without its
// leading and trailing zeros or, if it is long, rounded.
func sameNumber(was, now string) bool {
	if !decimal.MatchString(was) {
		return false
	}
	number, _ := strconv.ParseFloat(was, 64)
	if match := scientific.FindStringSubmatch(now); match != nil {
		return strings.Replace(now, ",", ".", 1) == strconv.FormatFloat(number, 'E', len(match[1]), 64)
	}
	const exactBelow = 1e15
	return number < exactBelow && now == strconv.FormatFloat(number, 'f', -1, 64)
}

// savedDates gives, for each way of writing that Excel takes for a date, the ways in
// which it saves that date, by country.
var savedDates = map[string][]string{
	"2006-01-02": {"1/2/2006", "01/02/2006", "2/1/2006", "02/01/2006", "1/2/06", "02/01/06", "02.01.2006", "02-01-2006", "2006/1/2", "2006/01/02"},
	"2006-01":    {"Jan-06", "Jan 06"},
	"1-2":        {"2-Jan", "02-Jan", "Jan-02"},
	"2-1":        {"2-Jan", "02-Jan"},

	"January 2, 2006": {"2-Jan-06", "02-Jan-06"},
	"2 January 2006":  {"2-Jan-06", "02-Jan-06"},
	"January 2006":    {"Jan-06"},
}

// isAtRisk reports whether a spreadsheet program may rewrite a cell as a number or a date.
func isAtRisk(cell string) bool {
	const longest = 30
	if len(cell) > longest || !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	for layout := range savedDates {
		if _, err := time.Parse(layout, cell); err == nil {
			return true
		}
	}
	return decimal.MatchString(cell)
}

func sameDate(was, now string) bool {
	for written, layouts := range savedDates {
		date, err := time.Parse(written, was)
		if err == nil && slices.ContainsFunc(layouts, func(layout string) bool { return date.Format(layout) == now }) {
			return true
		}
	}
	return false
}
