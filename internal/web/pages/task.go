package pages

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/web/jobs"
)

// task is a write that a form asks for. Every one runs as a job, and ends with a way to undo it.
type task struct {
	// Title says what the task does. It is kept on disk, so it quotes nothing that a user has typed.
	Title string
	// Back is the page to return to, below the site's path.
	Back string
	// After and AfterUndo, if set, take the place of Back once the change is made, and once it is undone.
	After, AfterUndo string
	// Confirm, if set, names the button that makes the change after a preview. Otherwise it is made at once.
	Confirm string
	// Caution, if set, is shown with the preview.
	Caution string
	// IsRemap means that leave to publish would cover all that a source keeps private, and not just this change.
	IsRemap bool
	do      doing
}

// doing makes a task's write as it is told to, and says what came of it.
type doing func(context.Context, catalog.Write, *jobs.Job) (outcome, error)

// outcome is what a task did, or would do.
type outcome struct {
	catalog.Written
	// Notes are further sentences about it.
	Notes []string
	// Conflicts are what an undo must leave as it is.
	Conflicts []catalog.Conflict
}

// writing adapts a method of the catalog that has nothing more to tell.
func writing(write func(context.Context, catalog.Write) (catalog.Written, error)) doing {
	return func(ctx context.Context, options catalog.Write, _ *jobs.Job) (outcome, error) {
		written, err := write(ctx, options)
		return outcome{Written: written}, err
	}
}

// run is one job of a task. Its outcome may be read once the job has ended.
type run struct {
	task
	job   *jobs.Job
	write catalog.Write
	outcome
	// IsPreview means that nothing was changed.
	IsPreview bool
	// IsStale means that the store changed after an earlier preview, so the task was previewed again.
	IsStale bool
	// confirmed makes the change of a preview only once, however often its button is pressed.
	confirmed sync.Once
	next      *run
}

// runs has the runs whose jobs are listed, by the ids of those.
type runs struct {
	lock sync.Mutex
	byID map[string]*run
}

func (r *runs) find(id string) *run {
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.byID[id]
}

// start runs a task for a caller, and sends the browser to what comes of it.
func (s *Site) start(v visit, t task) (*page, error) {
	return s.follow(v, s.launch(t, catalog.Write{DryRun: t.Confirm != "", Who: v.Name}))
}

func (s *Site) launch(t task, write catalog.Write) *run {
	r := &run{task: t, write: write}
	r.job = s.jobs.Start(t.Title, func(ctx context.Context, job *jobs.Job) error {
		wasOld := s.needsUpgrade()
		err := r.work(ctx, job)
		if wasOld && err == nil && !r.IsPreview {
			r.Notes = append(r.Notes, s.Notices.take()...)
		}
		return err
	})
	s.runs.lock.Lock()
	defer s.runs.lock.Unlock()
	for id := range s.runs.byID {
		if s.jobs.Find(id) == nil {
			delete(s.runs.byID, id)
		}
	}
	s.runs.byID[r.job.ID] = r
	return r
}

func (r *run) work(ctx context.Context, job *jobs.Job) (err error) {
	write := r.write
	write.Progress = job.Progress
	r.outcome, err = r.do(ctx, write, job)
	if errors.Is(err, catalog.ErrNotLatest) {
		write.DryRun, write.IfLatest, r.IsStale = true, nil, true
		r.outcome, err = r.do(ctx, write, job)
	}
	r.IsPreview = write.DryRun
	return err
}

// confirm makes the change that a run has previewed, unless the store has changed since.
func (s *Site) confirm(v visit, preview *run) *run {
	preview.confirmed.Do(func() {
		write := catalog.Write{Who: v.Name, IfLatest: new(preview.Latest), PublishPrivate: preview.write.PublishPrivate}
		preview.next = s.launch(preview.task, write)
	})
	return preview.next
}

// follow gives a run a moment to end, so that quick work needs no page of its own.
func (s *Site) follow(v visit, r *run) (*page, error) {
	if v.await(r.job).State == jobs.Done && !r.IsPreview {
		return v.redirect(r.afterwards())
	}
	return v.redirect("jobs/" + r.job.ID)
}

// afterwards returns the page that tells of a run's change.
func (r *run) afterwards() string { return withParameter(cmp.Or(r.After, r.Back), "done", r.job.ID) }

// withParameter adds to an address's query. The value must need no escaping.
func withParameter(address, name, value string) string {
	address, fragment, hasFragment := strings.Cut(address, "#")
	if strings.Contains(address, "?") {
		address += "&"
	} else {
		address += "?"
	}
	address += name + "=" + value
	if hasFragment {
		address += "#" + fragment
	}
	return address
}

// backTo returns the page that a form names in its field "back", or else another.
func (v visit) backTo(otherwise string) string {
	return cmp.Or(ownPath(v.FormValue("back")), otherwise)
}

// ownPath returns a path below the site's, or "" if the text could lead anywhere else. A browser would
// read a slash or a backslash at its start as the start of another host's name.
func ownPath(text string) string {
	path, _, _ := strings.Cut(text, "?")
	if text == "" || text[0] < 'a' || text[0] > 'z' || strings.Contains(path, `\`) ||
		slices.Contains(strings.Split(path, "/"), "..") {
		return ""
	}
	return text
}
