package ingest

import (
	"cmp"
	"fmt"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
)

// Unschedule takes a source's schedule away.
func Unschedule(w *change.Writer, source string) error {
	if _, err := w.Source(source); err != nil {
		return err
	}
	settings, err := w.Settings(source)
	if err != nil {
		return err
	}
	settings.Schedule = records.Schedule{}
	w.Change.Summary = "Stopped refreshing " + source
	return w.PutSettings(source, settings)
}

// Refresh is [Ingest] for a scheduled harvest. Nobody sees its output, so its summary says more, and
// it is in the history even if the feed had nothing new.
func Refresh(w *change.Writer, job Job, options Options) ([]*Outcome, error) {
	outcomes, err := ingestAll(w, []Job{job}, options)
	if err != nil {
		return nil, err
	}
	o := outcomes[0]
	summary := fmt.Sprintf("Refreshed %s: %s added, %s changed, %s removed",
		o.Source, report.Number(o.Added), report.Number(o.Changed), report.Number(o.Removed))
	if o.Refused > 0 {
		summary += ", " + report.Number(o.Refused) + " refused"
	}
	if o.Invalid > 0 {
		summary += ", " + report.Number(o.Invalid) + " invalid"
	}
	if job.MayLackRecords {
		summary += "; the feed may not have sent all its records"
	}
	w.Change.Summary, w.Change.Sources = summary, []string{o.Source}
	if !w.ChangesRecords() {
		w.Change.Kind = history.Report
	}
	return outcomes, nil
}

// brake stops a scheduled harvest that would remove more than the source allows, or else more than
// a tenth of it. Records that the feed says are deleted count too, since a fault can delete them all.
func (g *guard) brake(gone int) error {
	had := g.source.Records
	limit := (had + 9) / 10
	if setting := g.settings.MaxRemovals; setting != "" {
		var err error
		if limit, err = removalLimit(setting, had); err != nil {
			return err
		}
	}
	if gone <= limit {
		return nil
	}
	return fmt.Errorf("%w: %s of %s, where the limit is %s; if that is right, harvest the source yourself",
		ErrTooManyRemovals, report.Number(gone), report.Number(had), cmp.Or(g.settings.MaxRemovals, "a tenth"))
}
