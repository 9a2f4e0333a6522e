package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// workbook is a file of several sheets.
type workbook interface {
	// names returns those of the sheets, in order.
	names() []string
	// head returns the first filled rows of a sheet, or none if it is hidden.
	head(name string) ([]row, error)
	// open returns a function that gives each of a sheet's rows and then io.EOF.
	open(name string) (next func() (row, error), done func(), err error)
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged; open it and save it again (%w)", err)
}

// readWorkbook reads one sheet.
func readWorkbook(w workbook, options Options, reading *record.Reading, emit func(record.Entry) error) (err error) {
	options.Forced = true
	if options.Sheet != "" {
		reading.Sheet, err = namedSheet(w.names(), options.Sheet)
	} else {
		reading.Sheet, err = chooseSheet(w, options.Known, reading)
	}
	if err != nil {
		return err
	}
	next, done, err := w.open(reading.Sheet)
	if err != nil {
		return err
	}
	defer done()
	return readRows(next, options, reading, emit)
}

func namedSheet(names []string, wanted string) (string, error) {
	at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
	if number, err := strconv.Atoi(wanted); at < 0 && err == nil && number <= len(names) {
		at = number - 1
	}
	if at < 0 {
		return "", fmt.Errorf("there is no sheet %q; the workbook has: %s", wanted, strings.Join(names, ", "))
	}
	return names[at], nil
}

var aboutTheWorkbook = lazyregexp.New(
	`(?i)^\W*(read ?me|overview|instructions?|contents|about|legend|examples?)\W*$`)

// chooseSheet returns the first visible sheet that has records under known headers, and
// reports any other that has. A sheet whose name says that it explains the others comes last.
func chooseSheet(w workbook, known func(string) bool, reading *record.Reading) (string, error) {
	var filled, withRecords, explanations []string
	for _, name := range w.names() {
		head, err := w.head(name)
		if err != nil {
			return "", err
		}
		if len(head) == 0 {
			continue
		}
		filled = append(filled, name)
		switch at := likeliestHeader(head, known); {
		case head[at].known(known) < 2 || at == len(head)-1:
		case aboutTheWorkbook.MatchString(name):
			explanations = append(explanations, name)
		default:
			withRecords = append(withRecords, name)
		}
	}
	if len(filled) == 0 {
		return "", fmt.Errorf("%w: the workbook is empty", record.ErrUnrecognised)
	}
	withRecords = append(withRecords, explanations...)
	if len(withRecords) > 1 {
		reading.Problems = append(reading.Problems, record.Problem{
			Rule: "sheets-not-read", Message: "Other sheets of the workbook seem to hold records, and were not read.",
			Value: strings.Join(withRecords[1:], ", "), Advice: "Add the workbook again for each of those sheets, " +
				"and choose the sheet each time.",
		})
	}
	return append(withRecords, filled...)[0], nil
}
