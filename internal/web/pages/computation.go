package pages

import (
	"cmp"
	"context"
	"net/http"
	"strconv"

	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/rdfstore"
)

// computation is work that only reads, and whose result holds until the store changes.
type computation[T any] struct {
	cache *jobs.Cache[T]
	// key tells this result from the cache's others, and title says what is being worked out.
	key, title string
	work       func(context.Context, *jobs.Job) (T, error)
}

func (c computation[T]) start(s *Site) (entry *jobs.Cached[T], err error) {
	err = s.Store.View(func(snapshot *rdfstore.Snapshot) error {
		entry = c.cache.Of(s.jobs, c.key, strconv.FormatUint(snapshot.Revision(), 10), c.work)
		return nil
	})
	return entry, err
}

// wait returns the computation's value, however long that takes.
func (c computation[T]) wait(ctx context.Context, s *Site) (value T, _ error) {
	entry, err := c.start(s)
	if err != nil {
		return value, err
	}
	if status := entry.Wait(ctx); status.State != jobs.Done {
		return value, cmp.Or(status.Err, ctx.Err(),
			reply.Errorf(http.StatusConflict, "the store has just changed; try again"))
	}
	return entry.Value, nil
}

// result returns the computation's value or, while it is still at work, a page that shows so. The
// parameter "cancel" stops it.
func (c computation[T]) result(s *Site, v visit) (value T, waiting *page, _ error) {
	entry, err := c.start(s)
	if err != nil {
		return value, nil, err
	}
	if v.URL.Query().Has("cancel") {
		entry.Cancel()
		return value, &page{Template: "job", Title: c.title, Data: jobData{Status: jobs.Status{State: jobs.Cancelled}}}, nil
	}
	status := v.await(entry.Job)
	switch status.State {
	case jobs.Done:
		return entry.Value, nil, nil
	case jobs.Failed:
		return value, nil, &reply.Problem{Status: http.StatusUnprocessableEntity, Err: status.Err}
	}
	status.Title, status.State = c.title, jobs.Running // One that a change has cancelled begins again at the next look.
	return value, &page{Template: "progress", Help: "long-work", Title: c.title, Data: progressData{Status: status}}, nil
}
