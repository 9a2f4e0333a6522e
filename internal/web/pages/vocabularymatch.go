package pages

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/web/jobs"
)

// mostLinkNotices is how many links a match or a re-check tells of, one by one.
const mostLinkNotices = 10

// matchHeadings links the headings of one source or of all, or checks the links that they have.
func (s *Site) matchHeadings(v visit) (*page, error) {
	source, isRecheck := v.PostFormValue("source"), v.PostFormValue("recheck") != ""
	t, notesOf := task{Title: "Match the headings", Back: "review"}, matchNotes
	if isRecheck {
		t.Title, notesOf = "Re-check the links", recheckNotes
	}
	t.do = func(ctx context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		request := catalog.ReconcileRequest{Write: write, Source: source, Recheck: isRecheck}
		result, err := s.Catalog.Reconcile(ctx, request)
		if errors.Is(err, catalog.ErrNoVocabulary) {
			err = fmt.Errorf("%w; fetch or upload one under Vocabularies first", err)
		}
		return outcome{Written: result.Written, Notes: append(notesOf(result), noticeNotes(result.Notices)...)}, err
	}
	return s.start(v, t)
}

func matchNotes(r catalog.ReconcileResult) []string {
	counts := []string{report.Number(r.Linked+r.InParts) + " linked (" + report.Number(r.New) + " of them just now)"}
	for _, part := range []struct {
		count int
		words string
	}{
		{r.Supplied, "with a link from your records"}, {r.Waiting, "to review"},
		{r.Rejected, "kept local"}, {r.None, "with no candidate"},
	} {
		if part.count > 0 {
			counts = append(counts, report.Number(part.count)+" "+part.words)
		}
	}
	notes := []string{report.Plural(r.Headings, "heading") + ": " + strings.Join(counts, ", ") + "."}
	if len(r.Missing) > 0 {
		notes = append(notes, "More may be found in "+anyOfVocabularies(r.Missing)+". See Vocabularies.")
	}
	if len(r.Unused) > 0 {
		notes = append(notes, "No heading was looked for in "+anyOfVocabularies(r.Unused)+
			": your records have none in its fields, or their profile or crosswalk names other vocabularies.")
	}
	return notes
}

func anyOfVocabularies(names []string) string {
	titles := make([]string, len(names))
	for i, name := range names {
		titles[i] = vocabularyTitle(name)
	}
	return strings.Join(titles, " or ")
}

func recheckNotes(r catalog.ReconcileResult) []string {
	if len(r.Notices) == 0 {
		return []string{"No linked heading has been changed or cancelled."}
	}
	return nil
}

func noticeNotes(notices []catalog.LinkNotice) (notes []string) {
	for _, notice := range notices[:min(len(notices), mostLinkNotices)] {
		notes = append(notes, notice.Heading+": "+sentence(notice.Message))
	}
	if more := len(notices) - len(notes); more > 0 {
		notes = append(notes, "There are notes on "+report.Plural(more, "more link")+".")
	}
	return notes
}
