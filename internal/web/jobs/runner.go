package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"slices"
	"sync"

	"github.com/bifolium/bifolium/internal/atomicfile"
)

// maxListed is how many ended jobs a runner lists.
const maxListed = 100

// Runner runs a server's jobs. It must be closed.
type Runner struct {
	path    string
	log     *slog.Logger
	ctx     context.Context
	stop    context.CancelFunc
	working sync.WaitGroup

	lock sync.Mutex
	// listed has the jobs that [Runner.Start] began, in this process or an earlier one, oldest first.
	listed []*Job
}

// NewRunner returns a runner that keeps its list in the file at a path.
func NewRunner(path string, log *slog.Logger) *Runner {
	r := &Runner{path: path, log: log}
	r.ctx, r.stop = context.WithCancel(context.Background())
	var earlier []Status
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &earlier)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		log.Warn("the list of earlier jobs cannot be read", "error", err)
	}
	for _, status := range earlier {
		if status.IsRunning() {
			status.State = Interrupted
		}
		job := &Job{ID: status.ID, status: status, cancel: func(error) {}, ended: make(chan struct{})}
		close(job.ended)
		r.listed = append(r.listed, job)
	}
	return r
}

// Start begins a job and lists it. The title must not quote anything private.
func (r *Runner) Start(title string, work Work) *Job {
	ctx, cancel := context.WithCancelCause(r.ctx)
	job := newJob(title, cancel)
	r.list(job)
	r.launch(ctx, job, work, r.save)
	return job
}

// startUnlisted begins a job that changes nothing, and so is not worth remembering.
func (r *Runner) startUnlisted(title string, work Work) *Job {
	ctx, cancel := context.WithCancelCause(r.ctx)
	job := newJob(title, cancel)
	r.launch(ctx, job, work, func() {})
	return job
}

func (r *Runner) launch(ctx context.Context, job *Job, work Work, finish func()) {
	r.working.Go(func() {
		defer job.cancel(nil)
		job.run(ctx, work)
		if fault, ok := errors.AsType[*PanicError](job.Status().Err); ok {
			r.log.Error("a job failed", "title", job.Status().Title, "panic", fault.Trace)
		}
		close(job.ended)
		finish()
	})
}

func (r *Runner) list(job *Job) {
	r.lock.Lock()
	r.listed = append(r.listed, job)
	oldest := slices.IndexFunc(r.listed, func(j *Job) bool { return !j.Status().IsRunning() })
	if len(r.listed) > maxListed && oldest >= 0 {
		r.listed = slices.Delete(r.listed, oldest, oldest+1)
	}
	r.lock.Unlock()
	r.save()
}

func (r *Runner) save() {
	r.lock.Lock()
	defer r.lock.Unlock()
	err := atomicfile.WriteMode(r.path, 0o600, func(w io.Writer) error { return json.NewEncoder(w).Encode(r.statuses()) })
	if err != nil {
		r.log.Warn("the list of jobs cannot be saved", "error", err)
	}
}

func (r *Runner) statuses() (statuses []Status) {
	for _, job := range r.listed {
		statuses = append(statuses, job.Status())
	}
	return statuses
}

// List returns the status of each listed job, newest first.
func (r *Runner) List() []Status {
	r.lock.Lock()
	defer r.lock.Unlock()
	statuses := r.statuses()
	slices.Reverse(statuses)
	return statuses
}

// Find returns the listed job with an id, or nil.
func (r *Runner) Find(id string) *Job {
	r.lock.Lock()
	defer r.lock.Unlock()
	if i := slices.IndexFunc(r.listed, func(job *Job) bool { return job.ID == id }); i >= 0 {
		return r.listed[i]
	}
	return nil
}

// Close interrupts the jobs that are running, and waits for them to end.
func (r *Runner) Close() {
	r.stop()
	r.working.Wait()
}
