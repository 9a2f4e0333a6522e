package pages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/authority/loc"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

// Vocabularies are kept beside the store, so the tasks in this file make no change in its history. Their
// notes say what they did.

// newVocabulary stands in the menu of names for one that the form gives in its field "own".
const newVocabulary = "+"

// loadVocabulary adds an uploaded file to a vocabulary.
func (s *Site) loadVocabulary(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	sent, err := f.file("file")
	if err != nil {
		return nil, err
	}
	name, options, err := loadOptionsOf(f)
	if err != nil {
		sent.discard()
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: err}
	}
	do := func(ctx context.Context, _ catalog.Write, job *jobs.Job) (outcome, error) {
		defer sent.discard()
		file, err := authority.FileAt(sent.path(), sent.name)
		if err != nil {
			return outcome{}, sent.explain(err)
		}
		options.Progress = vocabularyProgress(job)
		loaded, err := authority.Load(ctx, s.vocabularyFolder(), name, []authority.File{file}, options)
		if errors.Is(err, authority.ErrNoURI) {
			err = fmt.Errorf("%w; load it again, and say under More options how its URIs begin", err)
		}
		return outcome{Notes: loadedNotes(loaded)}, err
	}
	return s.start(v, task{Title: "Load a vocabulary", Back: "vocabularies", do: do})
}

func loadOptionsOf(f form) (name string, options authority.LoadOptions, _ error) {
	options = authority.LoadOptions{Replace: f.Has("replace"), Prefix: f.text("prefix")}
	name = f.text("name")
	if name == newVocabulary {
		name = strings.Join(strings.Fields(strings.ToLower(f.Get("own"))), "-")
		options.Fields = f.Values["fields"]
		if name == "" || len(options.Fields) == 0 {
			return "", options, errors.New("your own vocabulary needs a name and at least one field; go back")
		}
	}
	return name, options, authority.CheckName(name)
}

func vocabularyProgress(job *jobs.Job) authority.Progress {
	return func(step authority.Step, done, total int64) {
		text, share := strings.TrimSuffix(sentence(string(step)), "."), 0.0
		if total > 0 {
			text, share = text+" "+sizeInWords(total), float64(done)/float64(total)
		}
		job.Step(text + "…")
		job.Progress(share)
	}
}

func sizeInWords(bytes int64) string {
	switch size := float64(bytes); {
	case size >= 1e9:
		return fmt.Sprintf("%.1f GB", size/1e9)
	case size >= 1e6:
		return fmt.Sprintf("%.1f MB", size/1e6)
	default:
		return fmt.Sprintf("%.0f kB", max(size/1e3, 1))
	}
}

func loadedNotes(l authority.Loaded) []string {
	notes := []string{fmt.Sprintf("Loaded %s. It has %s (%s new) and %s.", vocabularyTitle(l.Name),
		report.Plural(l.Headings, "heading"), report.Number(l.Added), report.Plural(l.Variants, "variant"))}
	if l.Waiting > 0 {
		notes = append(notes, fmt.Sprintf("The variants of %s will be used once you load the authorised labels.",
			report.Plural(l.Waiting, "heading")))
	}
	if l.Relabelled+l.Dropped > 0 {
		notes = append(notes, fmt.Sprintf("This edition relabels %s and drops %s. Press Re-check the links.",
			report.Plural(l.Relabelled, "heading"), report.Number(l.Dropped)))
	}
	return append(notes,
		"Your records have not changed, so History does not list this. To link them, press Match the headings.")
}

// fetchVocabulary says how large one of LC's vocabularies is, and once that is confirmed downloads and loads it.
func (s *Site) fetchVocabulary(v visit) (*page, error) {
	scheme, isKnown := loc.SchemeNamed(v.PostFormValue("name"))
	if !isKnown {
		return nil, reply.Errorf(http.StatusBadRequest, "only LC's vocabularies can be fetched; upload any other")
	}
	do := func(ctx context.Context, write catalog.Write, job *jobs.Job) (outcome, error) {
		client, err := s.locClient(job)
		if err != nil {
			return outcome{}, err
		}
		if write.DryRun {
			return previewFetch(ctx, client, scheme)
		}
		loaded, err := authority.Fetch(ctx, client, s.vocabularyFolder(), scheme, vocabularyProgress(job))
		if loaded == nil {
			note := vocabularyTitle(scheme.Name) + " has not changed since you last fetched it."
			return outcome{Notes: []string{note}}, explainFetch(err)
		}
		return outcome{Notes: loadedNotes(*loaded)}, err
	}
	title := "Fetch " + vocabularyTitle(scheme.Name)
	return s.start(v, task{Title: title, Back: "vocabularies", Confirm: "Download it", do: do})
}

func (s *Site) locClient(job *jobs.Job) (*loc.Client, error) {
	options := loc.Options{
		URL: cmp.Or(s.LOCURL, loc.DefaultURL), UserAgent: s.Catalog.UserAgent, Folder: s.vocabularyFolder(),
		Notice: func(message string) { job.Step(sentence(message)) },
	}
	return loc.NewClient(options)
}

func previewFetch(ctx context.Context, client *loc.Client, scheme loc.Scheme) (outcome, error) {
	size, err := client.Size(ctx, scheme)
	words := scheme.RoughSize
	if size > 0 {
		words = sizeInWords(size)
	}
	return outcome{Written: catalog.Written{Changed: true}, Notes: []string{
		"The download is " + words + ".",
		"You can keep working while it runs. If it is interrupted, fetch it again, and it goes on from where it stopped.",
	}}, explainFetch(err)
}

func explainFetch(err error) error {
	if errors.Is(err, loc.ErrService) {
		return fmt.Errorf("%w; try again later, or get the file another way and upload it", err)
	}
	return err
}

// removeVocabulary deletes a vocabulary, after asking.
func (s *Site) removeVocabulary(v visit) (*page, error) {
	name := v.PostFormValue("name")
	if err := authority.CheckName(name); err != nil {
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: err}
	}
	do := func(_ context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		if write.DryRun {
			note := "Headings will no longer be looked for in " + vocabularyTitle(name) + ". Your links stay."
			return outcome{Written: catalog.Written{Changed: true}, Notes: []string{note}}, nil
		}
		note := "Removed " + vocabularyTitle(name) + ". Your records and their links have not changed."
		return outcome{Notes: []string{note}}, authority.Remove(s.vocabularyFolder(), name)
	}
	return s.start(v, task{
		Title: "Remove a vocabulary", Back: "vocabularies", Confirm: "Remove it", do: do,
		Caution: "This has no Undo. To get the vocabulary back, fetch or upload it again.",
	})
}
