package sheet

import (
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// ReadWorkbook reads one sheet of an Excel workbook. A cell gives the text that it
// shows, except that a date gives its ISO form. Parts is the same file, unzipped.
func ReadWorkbook(r io.Reader, parts fs.FS, options Options, reading *record.Reading, emit func(record.Entry) error) error {
	reading.Format, options.Forced = "xlsx", true
	w, err := openWorkbook(r)
	if err != nil {
		return err
	}
	defer func() { _ = w.Close() }() // It was only read.
	if reading.Sheet, err = w.choose(options, reading); err != nil {
		return err
	}
	links, err := hyperlinks(parts, reading.Sheet)
	if err != nil {
		return damaged(err)
	}
	next, done, err := w.rows(reading.Sheet, links)
	if err != nil {
		return err
	}
	defer done()
	return readRows(next, options, reading, emit)
}

type workbook struct{ *excelize.File }

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged; open it and save it again (%w)", err)
}

// guard makes an error of whatever excelize does with a damaged workbook.
func guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = damaged(err)
		}
	}()
	return work()
}

func openWorkbook(r io.Reader) (w workbook, err error) {
	err = guard(func() error {
		if w.File, err = excelize.OpenReader(r); err != nil {
			return err
		}
		return w.showISODates()
	})
	return w, err
}

// showISODates changes the format of every date style, in memory. The row reader
// gives no cell's style, so this is the one place where dates can be told apart.
func (w workbook) showISODates() error {
	if _, err := w.GetStyle(0); err != nil || w.Styles.CellXfs == nil {
		return nil //nolint:nilerr // A workbook without styles has no dates.
	}
	for i := range len(w.Styles.CellXfs.Xf) {
		style, err := w.GetStyle(i)
		if err != nil {
			return err
		}
		if format := isoFormat(style); format != "" {
			iso, err := w.NewStyle(&excelize.Style{CustomNumFmt: &format})
			if err != nil {
				return err
			}
			w.Styles.CellXfs.Xf[i].NumFmtID = w.Styles.CellXfs.Xf[iso].NumFmtID
		}
	}
	return nil
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|\\.`)

// isoFormat returns the ISO format that is as precise as a style's, or "" if the
// style is not for dates. The numbers are those of ECMA-376 part 1, §18.8.30.
func isoFormat(style *excelize.Style) string {
	format := ""
	switch id := style.NumFmt; {
	case style.CustomNumFmt != nil:
		format = strings.ToLower(formatLiterals.ReplaceAllString(*style.CustomNumFmt, ""))
	case id == 17:
		format = "my"
	case id == 22:
		format = "dhy"
	case id >= 14 && id <= 16, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58:
		format = "d"
	}
	has := func(letter string) bool { return strings.Contains(format, letter) }
	switch {
	case has("d") && has("h"):
		return `yyyy\-mm\-dd"T"hh:mm:ss`
	case has("d"):
		return `yyyy\-mm\-dd`
	case has("y") && has("m"):
		return `yyyy\-mm`
	case has("y"):
		return "yyyy"
	}
	return ""
}

// choose returns the sheet named or, failing that, the first visible one that has
// records under known headers; it reports any other that has.
func (w workbook) choose(options Options, reading *record.Reading) (string, error) {
	names := w.GetSheetList()
	if options.Sheet != "" {
		at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, options.Sheet) })
		if number, err := strconv.Atoi(options.Sheet); at < 0 && err == nil && number <= len(names) {
			at = number - 1
		}
		if at < 0 {
			return "", fmt.Errorf("there is no sheet %q; the workbook has: %s", options.Sheet, strings.Join(names, ", "))
		}
		return names[at], nil
	}
	var filled, withRecords []string
	for _, name := range names {
		head, err := w.head(name)
		if err != nil {
			return "", err
		}
		if len(head) == 0 {
			continue
		}
		filled = append(filled, name)
		if at := likeliestHeader(head, options.Known); head[at].known(options.Known) > 1 && at < len(head)-1 {
			withRecords = append(withRecords, name)
		}
	}
	if len(filled) == 0 {
		return "", fmt.Errorf("%w: the workbook is empty", record.ErrUnrecognised)
	}
	if len(withRecords) > 1 {
		reading.Problems = append(reading.Problems, record.Problem{
			Rule: "sheets-not-read", Message: "Other sheets of the workbook seem to hold records, and were not read.",
			Value: strings.Join(withRecords[1:], ", "), Advice: "Ingest each with --sheet.",
		})
	}
	return append(withRecords, filled...)[0], nil
}

// head returns the first filled rows of a sheet, or none if it is hidden.
func (w workbook) head(name string) ([]row, error) {
	if visible, err := w.GetSheetVisible(name); err != nil || !visible {
		return nil, err
	}
	next, done, err := w.rows(name, nil)
	if err != nil {
		return nil, err
	}
	defer done()
	return readHead(next, 0)
}

func (w workbook) rows(name string, links map[int]map[int]string) (next func() (row, error), done func(), err error) {
	var rows *excelize.Rows
	err = guard(func() error {
		rows, err = w.Rows(name)
		return err
	})
	number := 0
	next = func() (r row, err error) {
		more := false
		err = guard(func() error {
			if more = rows.Next(); !more {
				return rows.Error()
			}
			number++
			r = row{number: number, trimmed: true, links: links[number]}
			r.cells, err = rows.Columns()
			return err
		})
		if err == nil && !more {
			err = io.EOF
		}
		return r, err
	}
	return next, func() { _ = rows.Close() }, err // It was only read.
}
