package catalog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/change/ingest"
	"github.com/bifolium/bifolium/internal/harvest"
	"github.com/bifolium/bifolium/internal/records"
)

// scheduler is the history's name for whoever makes a scheduled refresh.
const scheduler = "schedule"

// never is the [IngestRequest.Every] that ends a schedule.
const never = "never"

// schedule returns the schedule that a request gives, or nil if it leaves that as it is.
func (r IngestRequest) schedule() (*records.Schedule, error) {
	switch r.Every {
	case "":
		return nil, nil
	case never:
		return &records.Schedule{}, nil
	}
	for _, input := range r.Inputs {
		if !harvest.IsURL(input.Path) {
			return nil, fmt.Errorf("only a feed can be refreshed on a schedule, and %s is not one", input.name())
		}
		if !harvest.IsRepeatable(input.Path) {
			return nil, errors.New("a feed cannot be refreshed on a schedule if its address has a password or a " +
				"range of dates, because the store does not keep those")
		}
	}
	schedule := &records.Schedule{Every: r.Every, Sync: r.Sync}
	_, err := schedule.Interval()
	return schedule, err
}

// RefreshDue harvests each source whose [IngestRequest.Every] has passed since it was last ingested
// or tried. Every result goes into the history, a failure too. It returns an error only if it cannot
// read the schedules or write that history.
func (c *Catalog) RefreshDue(ctx context.Context) error {
	var due map[string]records.Schedule
	err := c.read(func(reader *records.Reader) (err error) {
		due, err = dueSchedules(reader, time.Now())
		return err
	})
	if err != nil {
		return err
	}
	for _, source := range slices.Sorted(maps.Keys(due)) {
		err = errors.Join(err, c.refresh(ctx, source, due[source]))
	}
	return err
}

func dueSchedules(reader *records.Reader, now time.Time) (map[string]records.Schedule, error) {
	schedules, err := reader.Schedules()
	if err != nil {
		return nil, err
	}
	for source, schedule := range schedules {
		interval, err := schedule.Interval()
		if err != nil {
			return nil, err
		}
		isFresh, err := wasTriedSince(reader, source, now.Add(-interval))
		if err != nil {
			return nil, err
		}
		if isFresh {
			delete(schedules, source)
		}
	}
	return schedules, nil
}

// wasTriedSince goes by the history, so that a server that starts again keeps to the schedule.
func wasTriedSince(reader *records.Reader, source string, since time.Time) (bool, error) {
	for entry, err := range history.Backward(reader) {
		if err != nil || entry.Time.Before(since) {
			return false, err
		}
		if (entry.Kind == history.Ingest || entry.Kind == history.Report) && slices.Contains(entry.Sources, source) {
			return true, nil
		}
	}
	return false, nil
}

func (c *Catalog) refresh(ctx context.Context, source string, schedule records.Schedule) error {
	write := Write{Who: scheduler}
	_, failure := c.ingest(ctx, IngestRequest{Write: write, Source: source, Sync: schedule.Sync}, true)
	if failure == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	c.notice("%s was not refreshed: %v", source, failure)
	_, err := c.write(ctx, toChange, history.Report, write, func(w *change.Writer) error {
		w.Change.Summary = fmt.Sprintf("Did not refresh %s: %v", source, failure)
		w.Change.Sources = []string{source}
		return nil
	})
	return err
}

// stopRefreshing needs no harvest, so it works on a feed that has gone.
func (c *Catalog) stopRefreshing(ctx context.Context, request IngestRequest) (Written, error) {
	return c.write(ctx, toChange, history.Ingest, request.Write, func(w *change.Writer) error {
		return ingest.Unschedule(w, request.Source)
	})
}
