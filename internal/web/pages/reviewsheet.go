package pages

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/deliver/sheet"
	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/web/jobs"
)

// sendReviewSheet downloads the headings that pass the table's filters, as a workbook to fill in.
func (s *Site) sendReviewSheet(v visit) (*page, error) {
	const mediaType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	headings, err := s.allHeadings().wait(v.Context(), s)
	if err != nil {
		return nil, err
	}
	var rows []reconcile.Heading
	for _, h := range reviewFiltersOf(v.URL.Query()).apply(headings) {
		rows = append(rows, *h)
	}
	return v.download("review.xlsx", mediaType, func(to io.Writer) error {
		return sheet.WriteWorkbook(to, func(table io.Writer) error { return reconcile.WriteSheet(table, rows) })
	})
}

// applyReviewSheet previews the decisions in a sheet that has been sent back, and then makes them.
func (s *Site) applyReviewSheet(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	sent, err := f.file("sheet")
	if err != nil {
		return nil, err
	}
	do := func(ctx context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		file, err := os.Open(sent.path())
		if err != nil {
			return outcome{}, err
		}
		result, err := s.makeDecisions(ctx, catalog.DecideRequest{Write: write, Sheet: file, SheetName: sent.name})
		note := fmt.Sprintf("The sheet has %s, %s of them new.",
			report.Plural(result.Decisions, "decision"), report.Number(result.New))
		return outcome{Written: result.Written, Notes: []string{note}}, errors.Join(err, file.Close())
	}
	return s.start(v, task{
		Title: "Apply a review sheet", Back: "review/table", Confirm: "Make these decisions", do: sent.using(do),
	})
}
