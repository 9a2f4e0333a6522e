// Package jobs runs long work apart from the request that asked for it, with progress and a way to cancel.
//
// A [Runner] notes in a file which jobs it has begun, so that after a restart it can say which of them
// were interrupted. The file has only titles and states, never a record's text. A [Cache] runs work
// that only reads, and keeps its result until the store changes.
package jobs

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"sync"
	"time"
)

// State says how far a job is. Its values are stored.
type State string

// The states.
const (
	Running   State = "running"
	Done      State = "done"
	Failed    State = "failed"
	Cancelled State = "cancelled"
	// Interrupted means that the server stopped before the job ended.
	Interrupted State = "interrupted"
)

// Status is what is known of a job at one moment.
type Status struct {
	ID      string    `json:"id"`
	Title   string    `json:"title"`
	Started time.Time `json:"started"`
	State   State     `json:"state"`
	// Share is how much is done, from 0 to 1, and Step says what is being done.
	Share float64 `json:"-"`
	Step  string  `json:"-"`
	// Err is why the job failed. It is nil for one from before a restart.
	Err error `json:"-"`
}

// IsRunning reports whether the job has yet to end.
func (s Status) IsRunning() bool { return s.State == Running }

// Job is one piece of work. What its function has written may be read once its status is not [Running].
type Job struct {
	ID string

	lock   sync.Mutex
	status Status
	cancel context.CancelCauseFunc
	ended  chan struct{}
}

// Work is what a job does.
type Work func(context.Context, *Job) error

var errCancelled = errors.New("the job was cancelled")

func newJob(title string, cancel context.CancelCauseFunc) *Job {
	id := strings.ToLower(rand.Text())
	status := Status{ID: id, Title: title, Started: time.Now(), State: Running}
	return &Job{ID: id, status: status, cancel: cancel, ended: make(chan struct{})}
}

// Status returns the job's status now.
func (j *Job) Status() Status {
	j.lock.Lock()
	defer j.lock.Unlock()
	return j.status
}

// Progress notes how much of the work is done, from 0 to 1.
func (j *Job) Progress(share float64) {
	j.lock.Lock()
	defer j.lock.Unlock()
	j.status.Share = share
}

// Step notes what the job is doing, for the person who waits.
func (j *Job) Step(text string) {
	j.lock.Lock()
	defer j.lock.Unlock()
	j.status.Step = text
}

// Cancel asks the job to stop.
func (j *Job) Cancel() { j.cancel(errCancelled) }

// Wait returns the job's status once it or ctx has ended.
func (j *Job) Wait(ctx context.Context) Status {
	select {
	case <-j.ended:
	case <-ctx.Done():
	}
	return j.Status()
}

// run does the work. A job that finished despite being cancelled is done, since its change was made.
func (j *Job) run(ctx context.Context, work Work) {
	err := j.guard(ctx, work)
	j.lock.Lock()
	defer j.lock.Unlock()
	switch {
	case err == nil:
		j.status.State = Done
	case errors.Is(context.Cause(ctx), errCancelled):
		j.status.State = Cancelled
	case ctx.Err() != nil:
		j.status.State = Interrupted
	default:
		j.status.State, j.status.Err = Failed, err
	}
}

// PanicError is the failure of a job through a fault in the program.
type PanicError struct{ Trace string }

func (e *PanicError) Error() string {
	return "the work stopped through a fault in Bifolium; the server's log has the details"
}

// guard keeps a panic from ending the server, as net/http does for a request.
func (j *Job) guard(ctx context.Context, work Work) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &PanicError{fmt.Sprintf("%v\n%s", cause, debug.Stack())}
		}
	}()
	return work(ctx, j)
}
