package pages

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"sync"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web/columns"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// addChoices are what the form of Add says. Whatever is empty stays as the source remembers it.
type addChoices struct {
	Source, Profile string
	// Set has the values for the fields that records leave empty.
	Set          map[string]string
	Sync, Hidden bool
	// ReplaceNewer lets an editing sheet replace values that have changed since it was downloaded.
	ReplaceNewer bool
	Reading      mapping.Options
	Crosswalk    *crosswalkFile
	// MayRename lets a file that looks like another collection have another name than its own. The page asks
	// for that, since a person will see it. A program gets the source that is named after its file.
	MayRename bool
	// Columns has the choices that differ from the source's own.
	Columns map[string]columns.Choice
	Resolve []catalog.Resolution
	// shownSource is the source whose columns the form showed, with the guesses at renamed ones. It may be "".
	shownSource string
}

// readAddChoices reads a form. The trial, which may be nil, is the one that the form showed.
func readAddChoices(f form, shown *trial) (chosen addChoices, err error) {
	chosen = addChoices{
		Source: f.text("source"), Profile: f.Get("profile"), Sync: f.Has("sync"), Hidden: f.Has("hidden"),
		MayRename: f.Has("rename"), ReplaceNewer: f.Has("replace_newer"),
		Set:     map[string]string{},
		Reading: mapping.Options{Encoding: f.text("encoding"), Separator: f.Get("separator"), Sheet: f.text("sheet")},
	}
	chosen.Reading.HeaderRow, _ = strconv.Atoi(f.text("header_row")) // anything else has it detected
	for _, field := range []string{"data_provider", "rights", "is_shown_at"} {
		if text := f.text(field); text != "" {
			chosen.Set[field] = text
		}
	}
	if shown != nil {
		chosen.Columns, chosen.Resolve = shown.Columns, shown.Update.resolutions(f)
		if shown.Table != nil {
			chosen.Columns, chosen.shownSource = shown.Table.changes(f.Values), shown.Source
		}
		if f.Has("keep_crosswalk") {
			chosen.Crosswalk = shown.Crosswalk
		}
	}
	if u := f.files["crosswalk"]; u != nil {
		defer u.discard()
		chosen.Crosswalk, err = readCrosswalk(u)
	}
	return chosen, err
}

// submission is a file of records on its way into the store.
type submission struct {
	*upload

	lock sync.Mutex
	// checking is the latest dry run, and trial what it finds.
	checking *jobs.Job
	trial    *trial
	// storing is the latest attempt to store the file, and stored what came of the one that did.
	storing *run
	stored  *trial
}

// submissions has the latest files that were sent to Add.
type submissions struct {
	lock sync.Mutex
	held []*submission
}

func (s *submissions) add(sub *submission) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.held = append(s.held[max(len(s.held)+1-mostUploads, 0):], sub)
}

func (s *submissions) find(id string) (*submission, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if i := slices.IndexFunc(s.held, func(sub *submission) bool { return sub.id == id }); i >= 0 {
		return s.held[i], nil
	}
	return nil, reply.Errorf(http.StatusNotFound,
		"the server no longer has this file, perhaps because it was restarted; look in History, "+
			"and if the file is not there, add it again")
}

type addData struct {
	*trial
	// ID and File are empty until a file has been sent.
	ID, File    string
	IsStored    bool
	Institution string
	Profiles    []*profile.Profile
	Rights      []ontologies.RightsStatement
}

func (s *Site) addPage(v visit, data addData) (p *page, err error) {
	data.Rights, data.Institution = ontologies.RightsStatements(), s.prefs().Institution
	data.Profiles, err = s.Profiles(v.Context())
	p = &page{Template: "add", Section: "add", Help: "adding-records", Title: "Add records", Data: data}
	if data.ID != "" {
		p.Template = "upload"
	}
	if data.trial != nil && data.Update != nil {
		p.Help = "next-months-file"
	}
	return p, err
}

func (s *Site) chooseFile(v visit) (*page, error) { return s.addPage(v, addData{}) }

// receiveFile keeps the file of a form, and begins a dry run of it.
func (s *Site) receiveFile(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	u, err := f.file("file")
	if err != nil {
		return nil, err
	}
	chosen, err := readAddChoices(f, nil)
	if err != nil {
		return nil, err
	}
	sub := &submission{upload: u}
	s.check(sub, chosen)
	s.submissions.add(sub)
	return v.redirect("add/" + u.id)
}

// check begins a dry run. The caller holds the submission's lock, if anyone else can reach it.
func (s *Site) check(sub *submission, chosen addChoices) {
	if sub.checking != nil {
		sub.checking.Cancel()
	}
	t := &trial{addChoices: chosen}
	sub.trial = t
	sub.checking = s.jobs.Start("Check a file", func(ctx context.Context, job *jobs.Job) error {
		return sub.explain(s.try(ctx, job, sub.upload, t))
	})
}

func (s *Site) showUpload(v visit) (*page, error) {
	sub, err := s.submissions.find(v.PathValue("upload"))
	if err != nil {
		return nil, err
	}
	sub.lock.Lock()
	job, latest, stored := sub.checking, sub.trial, sub.stored
	sub.lock.Unlock()
	if stored != nil {
		return s.addPage(v, addData{trial: stored, ID: sub.id, File: sub.name, IsStored: true})
	}
	status := v.await(job)
	if status.IsRunning() {
		return s.progressPage(status, "jobs/"+job.ID+"/cancel"), nil
	}
	// A failure is shown with the form, so that the settings stay at hand.
	shown := *latest
	if status.Err != nil {
		shown.Problem = status.Err.Error()
	} else if status.State != jobs.Done {
		shown.Problem = "the check was cancelled"
	}
	return s.addPage(v, addData{trial: &shown, ID: sub.id, File: sub.name})
}

// actOnUpload stores the file with the settings on the form, or checks it again with them.
func (s *Site) actOnUpload(v visit) (*page, error) {
	sub, err := s.submissions.find(v.PathValue("upload"))
	if err != nil {
		return nil, err
	}
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	storing, err := s.act(v, sub, f)
	if err != nil {
		return nil, err
	}
	if storing != nil {
		return s.follow(v, storing)
	}
	return v.redirect("add/" + sub.id)
}

// act returns the run that stores the file, or nil if the file is to be shown again.
func (s *Site) act(v visit, sub *submission, f form) (*run, error) {
	sub.lock.Lock()
	defer sub.lock.Unlock()
	if sub.stored != nil || sub.storing != nil && sub.storing.job.Status().IsRunning() {
		return sub.storing, nil // The button was pressed twice.
	}
	status, shown := sub.checking.Wait(v.Context()), sub.trial
	if status.IsRunning() {
		return nil, v.Context().Err()
	}
	chosen, err := readAddChoices(f, shown)
	if err != nil {
		return nil, err
	}
	if f.Has("confirm") && !f.Has("source") {
		chosen = shown.addChoices // A program may confirm without sending its settings again.
	}
	if shown.mayBeCopy() && shown.Update == nil && s.hasSource(chosen.Source) {
		chosen.Hidden = false // The box was ticked for a copy, and must not hide the source itself.
	}
	if !f.Has("confirm") || status.State != jobs.Done || !s.covers(v.Context(), shown, chosen) {
		s.check(sub, chosen)
		sub.trial.IsUnconfirmed = f.Has("confirm")
		return nil, nil
	}
	sub.storing = s.launch(s.storeTask(sub, chosen, shown), catalog.Write{Who: v.Name, IfLatest: new(shown.Latest)})
	return sub.storing, nil
}

func (s *Site) storeTask(sub *submission, chosen addChoices, shown *trial) task {
	t := task{Title: "Add records", Back: "add/" + sub.id, AfterUndo: "add"}
	t.do = sub.using(writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
		done := &trial{addChoices: chosen}
		plan, err := s.planAdd(ctx, chosen)
		if err != nil {
			return catalog.Written{}, err
		}
		request, err := plan.request(sub.upload, shown.Table.sample())
		if err != nil {
			return catalog.Written{}, err
		}
		request.Write, request.Resolve = write, chosen.Resolve
		result, err := done.ingest(ctx, s.Catalog, request)
		if err == nil && !write.DryRun {
			sub.lock.Lock()
			defer sub.lock.Unlock()
			sub.stored = done
		}
		return result.Written, err
	}))
	return t
}

// uploadSample shows one of the file's records as the choices on the form would map it.
func (s *Site) uploadSample(v visit) (*page, error) {
	sub, err := s.submissions.find(v.PathValue("upload"))
	if err != nil {
		return nil, err
	}
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	sub.lock.Lock()
	status, shown := sub.checking.Status(), sub.trial
	sub.lock.Unlock()
	if status.IsRunning() || shown.Table == nil {
		return nil, reply.Errorf(http.StatusConflict, "the file has not been checked yet")
	}
	chosen, err := readAddChoices(f, shown)
	set := maps.Clone(shown.Table.config.Set)
	if set == nil {
		set = map[string]string{}
	}
	maps.Copy(set, chosen.Set)
	return samplePart(shown.Table.sampleWith(chosen.Columns, set, f.Get("sample"))), err
}
