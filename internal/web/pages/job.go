package pages

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

const (
	// patience is how long a browser is kept waiting before it is shown a job's progress.
	patience = 2 * time.Second
	// differencesPreviewed is how many examples a preview shows.
	differencesPreviewed = 30
)

// await waits for a job. A program waits to the end, since it cannot watch a page.
func (v visit) await(job *jobs.Job) jobs.Status {
	if !v.wantsPage() {
		return job.Wait(v.Context())
	}
	ctx, cancel := context.WithTimeout(v.Context(), patience)
	defer cancel()
	return job.Wait(ctx)
}

func (v visit) wantsPage() bool { return strings.Contains(v.Header.Get("Accept"), "text/html") }

type progressData struct {
	jobs.Status
	// Cancel is the address of the form that cancels the job.
	Cancel string
}

func (s *Site) progressPage(status jobs.Status, cancel string) *page {
	return &page{Template: "progress", Help: "long-work", Title: status.Title, Data: progressData{status, s.Path + cancel}}
}

type jobData struct {
	jobs.Status
	// Run is nil for a job from before a restart.
	Run       *run
	Examples  []differenceGroup
	IsPartial bool
}

// showJob shows a task's progress, its preview or why it failed. After a change it returns to the task's page.
func (s *Site) showJob(v visit) (*page, error) {
	job := s.jobs.Find(v.PathValue("job"))
	if job == nil {
		return nil, reply.Errorf(http.StatusNotFound,
			"this work is no longer listed; History shows every change that was made")
	}
	data := jobData{Status: v.await(job), Run: s.runs.find(job.ID)}
	switch r := data.Run; {
	case data.IsRunning():
		return s.progressPage(data.Status, "jobs/"+job.ID+"/cancel"), nil
	case r == nil || data.State != jobs.Done:
	case !r.IsPreview:
		return v.redirect(r.afterwards())
	default:
		data.IsPartial = len(r.Differences) > differencesPreviewed
		data.Examples = s.readDifferences(r.Differences[:min(len(r.Differences), differencesPreviewed)])
	}
	return &page{Template: "job", Help: "previews-and-undo", Title: data.Title, Data: data}, nil
}

// actOnJob confirms a preview, or previews a task again with leave to publish what it kept private.
func (s *Site) actOnJob(v visit) (*page, error) {
	r := s.runs.find(v.PathValue("job"))
	if r == nil || r.job.Status().State != jobs.Done {
		return v.redirect("jobs/" + v.PathValue("job"))
	}
	if v.PostFormValue("publish") != "" && r.OffersPublishing() {
		return s.previewPublishing(v, r.task, catalog.Write{PublishPrivate: true})
	}
	if r.IsPreview {
		r = s.confirm(v, r)
	}
	return s.follow(v, r)
}

func (s *Site) cancelJob(v visit) (*page, error) {
	if job := s.jobs.Find(v.PathValue("job")); job != nil {
		job.Cancel()
	}
	return v.redirect("jobs/" + v.PathValue("job"))
}

// finished returns the run that a page's address says has just made its change, or nil.
func (s *Site) finished(v visit) *run {
	r := s.runs.find(v.URL.Query().Get("done"))
	if r == nil || !v.Staff || r.job.Status().State != jobs.Done || r.IsPreview {
		return nil
	}
	return r
}

// ID names the run in addresses.
func (r *run) ID() string { return r.job.ID }
