package jobs_test

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"testing"

	"github.com/bifolium/bifolium/internal/web/jobs"
)

func untilStopped(ctx context.Context, _ *jobs.Job) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestStatesOutlastARestart(t *testing.T) {
	path, log := filepath.Join(t.TempDir(), "jobs"), slog.New(slog.DiscardHandler)
	runner := jobs.NewRunner(path, log)
	want := map[*jobs.Job]jobs.State{
		runner.Start("a", func(context.Context, *jobs.Job) error { return nil }):              jobs.Done,
		runner.Start("b", func(context.Context, *jobs.Job) error { return errors.New("no") }): jobs.Failed,
		runner.Start("c", func(context.Context, *jobs.Job) error { panic("a fault") }):        jobs.Failed,
	}
	cancelled := runner.Start("d", untilStopped)
	cancelled.Cancel()
	want[cancelled] = jobs.Cancelled
	for job := range want {
		job.Wait(t.Context())
	}
	running := runner.Start("e", untilStopped)
	want[running] = jobs.Interrupted

	afterKill := jobs.NewRunner(path, log)
	runner.Close()
	for _, restarted := range []*jobs.Runner{afterKill, jobs.NewRunner(path, log)} {
		for job, state := range want {
			if got := restarted.Find(job.ID).Wait(t.Context()); got.State != state {
				t.Errorf("%s is %s, want %s", got.Title, got.State, state)
			}
		}
	}
}

func TestCacheWorksOnceForEachVersion(t *testing.T) {
	runner := jobs.NewRunner(filepath.Join(t.TempDir(), "jobs"), slog.New(slog.DiscardHandler))
	defer runner.Close()
	var cache jobs.Cache[int]
	runs := 0
	for i, version := range []string{"1", "1", "2"} {
		entry := cache.Of(runner, "key", version, func(context.Context, *jobs.Job) (int, error) {
			runs++
			return runs, nil
		})
		if entry.Wait(t.Context()); entry.Value != max(i, 1) {
			t.Errorf("request %d got the result of run %d", i, entry.Value)
		}
	}
}
