package reconcile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/deliver/sheet"
)

// sheetCandidates is how many candidates a row has room for.
const sheetCandidates = 5

// WriteSheet writes headings as a sheet in which to review them, one to a row.
func WriteSheet(w io.Writer, headings []Heading) error {
	header := []string{"heading", "decision", "field", "records", "note"}
	for i := 1; i <= sheetCandidates; i++ {
		header = append(header, fmt.Sprint("candidate ", i), fmt.Sprint("reason ", i), fmt.Sprint("uri ", i))
	}
	rows := [][]string{append(header, "state", "link", "authorised", "method", "score", "time", "id")}
	for _, h := range headings {
		rows = append(rows, h.row())
	}
	return sheet.WriteTable(w, rows)
}

func (h *Heading) row() []string {
	row := []string{h.Label, "", h.Field, strconv.Itoa(h.Records), h.Note}
	for _, c := range h.Candidates[:min(len(h.Candidates), sheetCandidates)] {
		row = append(row, c.Label, fmt.Sprintf("%s (%.2f)", c.Reason, c.Score), c.URI)
	}
	row = append(row, make([]string, 3*max(0, sheetCandidates-len(h.Candidates)))...)
	uris, labels := []string{h.URI}, []string{h.Authorised}
	for _, part := range h.Parts {
		uris, labels = append(uris, part.URI), append(labels, part.Label)
	}
	join := func(texts []string) string {
		return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), " | ")
	}
	var score, when string
	if h.Score > 0 {
		score = fmt.Sprintf("%.2f", h.Score)
	}
	if !h.Time.IsZero() {
		when = h.Time.Format(time.RFC3339)
	}
	return append(row, cmp.Or(string(h.State), "none"), join(uris), join(labels), string(h.Method), score, when, h.IRI)
}

// ReadSheet returns the choices in a sheet that WriteSheet wrote, as CSV or a
// workbook. The error names every row that cannot be understood.
func ReadSheet(ctx context.Context, name string, content io.Reader) (choices []Choice, err error) {
	rows, headers, err := sheet.ReadTable(ctx, name, content, "heading", "decision", "field", "records", "note", "id")
	if err != nil {
		return nil, err
	}
	for _, column := range []string{"decision", "id"} {
		if !slices.Contains(headers, column) {
			return nil, choiceError(fmt.Sprintf("%s has no column %q, so it is not a sheet for reviewing headings",
				name, column))
		}
	}
	var faults []error
	for _, row := range rows {
		choice, err := readRow(row)
		if err != nil {
			faults = append(faults, err)
		} else if choice.Action != "" {
			choices = append(choices, choice)
		}
	}
	return choices, errors.Join(faults...)
}

func readRow(row sheet.TableRow) (Choice, error) {
	cells := row.Cells
	c := Choice{Where: row.Position, Heading: cells["id"]}
	decision := cells["decision"]
	// A spreadsheet program may have made "2" into "2.0".
	number, err := strconv.ParseFloat(strings.Replace(decision, ",", ".", 1), 64)
	switch word := strings.ToLower(decision); {
	case word == "":
	case slices.Contains([]string{"accept", "yes", "y"}, word):
		// The sheet's candidate is the one that the person saw, whatever later runs found.
		if c.Action = Accept; cells["link"] == "" || cells["note"] != "" {
			c.URI = cells["uri 1"]
		}
	case slices.Contains([]string{"reject", "no", "n"}, word):
		c.Action = Reject
	case word == "undo":
		c.Action = Undo
	case err == nil:
		if c.Action, c.URI = Choose, cells[fmt.Sprint("uri ", number)]; c.URI == "" {
			return c, c.fault("there is no candidate %s", decision)
		}
	case strings.Contains(decision, ":"):
		c.Action, c.URI, c.Typed = Choose, decision, true
	default:
		return c, c.fault("%.80q is not a decision; write accept, reject, undo, a candidate's number or a URI", decision)
	}
	return c, nil
}
