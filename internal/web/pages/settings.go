package pages

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/mail"
	"path/filepath"
	"strings"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/prefs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

type settingsData struct {
	prefs.Prefs
	// Base is "" while the store has the default one.
	Base string
	// IsFirstRun means that the store has nothing yet, and IsEmpty that it has no records.
	IsFirstRun, IsEmpty, IsPersonal bool
	Profile                         string
	Profiles                        []*profile.Profile
	// File is where the store is. It is set only on the user's own computer.
	File string
}

func (s *Site) readSettings() (data settingsData, err error) {
	err = s.read(func(c *records.Reader) error {
		data.Prefs, data.IsEmpty = prefs.Read(c), c.Modified().IsZero()
		if c.Base != records.DefaultBase {
			data.Base = string(c.Base)
		}
		return nil
	})
	data.IsFirstRun, data.IsPersonal, data.Profile = data.IsEmpty && data.Institution == "", s.IsPersonal, data.Aggregator
	return data, err
}

// FirstPage returns the page, below the site's path, with which a person should begin.
func (s *Site) FirstPage() string {
	if data, err := s.readSettings(); err == nil && data.IsFirstRun {
		return "settings"
	}
	return ""
}

func (s *Site) showSettings(v visit) (*page, error) {
	data, err := s.readSettings()
	if err != nil {
		return nil, err
	}
	if s.IsPersonal {
		data.File, _ = filepath.Abs(s.Store.Path()) // Without it the page only says less.
	}
	data.Profiles, err = s.Profiles(v.Context())
	return &page{Template: "settings", Section: "settings", Help: "settings", Title: "Settings", Data: data}, err
}

func (s *Site) readPrefs(v visit, before prefs.Prefs) (prefs.Prefs, error) {
	field := func(name string) string { return strings.Join(strings.Fields(v.PostFormValue(name)), " ") }
	p := prefs.Prefs{
		Institution: field("institution"), Email: field("email"), Aggregator: field("aggregator"), Hub: field("hub"),
		Remotes: before.Remotes,
	}
	if _, err := mail.ParseAddress(p.Email); err != nil && p.Email != "" {
		return p, fmt.Errorf("%q is not an email address", p.Email)
	}
	if _, err := s.profileNamed(v.Context(), p.Aggregator); err != nil && p.Aggregator != "" {
		return p, err
	}
	if s.IsPersonal && v.PostForm.Has("remotes") {
		p.Remotes = strings.Fields(v.PostFormValue("remotes"))
	}
	for _, remote := range p.Remotes {
		if webAddress(remote) == "" {
			return p, fmt.Errorf("%q is not a web address such as https://library.example.org/oai", remote)
		}
	}
	return p, nil
}

// saveSettings also takes the public address, while there are no records whose addresses it would change.
func (s *Site) saveSettings(v visit) (*page, error) {
	before, err := s.readSettings()
	if err != nil {
		return nil, err
	}
	p, err := s.readPrefs(v, before.Prefs)
	var base records.Base
	if text := strings.TrimSpace(v.PostFormValue("base")); err == nil && text != "" && before.IsEmpty {
		base, err = records.ParseBase(text)
	}
	if err != nil {
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: err}
	}
	t := task{Title: "Save the settings", Back: "settings"}
	if before.IsFirstRun {
		t.After = "add"
	}
	t.do = writing(func(ctx context.Context, write catalog.Write) (rebased catalog.Written, err error) {
		if base != "" && string(base) != before.Base {
			// Nothing has been delivered under the old address.
			request := catalog.RebaseRequest{Write: write, Base: string(base), NewIdentifiers: true}
			if rebased, err = s.Catalog.Rebase(ctx, request); err != nil {
				return rebased, err
			}
		}
		saved, err := s.Catalog.Remember(ctx, catalog.RememberRequest{Write: write, Values: p.Values()})
		if !saved.Changed && err == nil {
			return rebased, nil
		}
		return saved, err
	})
	return s.start(v, t)
}

func (s *Site) rebase(v visit) (*page, error) {
	base, renames := strings.TrimSpace(v.PostFormValue("base")), v.PostFormValue("identifiers") != ""
	return s.start(v, task{
		Title: "Change the public address", Back: "settings", Confirm: "Change the address",
		Caution: "Every record gets a new web address, which begins with " + base + ". The old addresses lead to " +
			"the new ones for as long as they reach this server, and harvesters fetch every record again.",
		do: writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
			return s.Catalog.Rebase(ctx, catalog.RebaseRequest{Write: write, Base: base, NewIdentifiers: renames})
		}),
	})
}

func (s *Site) sendBackup(v visit) (*page, error) {
	name := "bifolium-backup-" + time.Now().Format(time.DateOnly) + ".db"
	return v.download(name, "application/octet-stream", func(to io.Writer) error {
		return s.Catalog.Backup(v.Context(), to)
	})
}

func (s *Site) restore(v visit) (*page, error) {
	u, err := s.postedFile(v)
	if err != nil {
		return nil, err
	}
	return s.start(v, task{
		Title: "Restore a backup", Back: "settings", Confirm: "Restore it",
		Caution: "Your records, edits, fixes and settings become those of the backup. You can undo this.",
		do: u.using(writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
			result, err := s.Catalog.Restore(ctx, catalog.RestoreRequest{Write: write, Path: u.path(), Name: u.name})
			return result.Written, err
		})),
	})
}

func (s *Site) loadRDF(v visit) (*page, error) {
	u, err := s.postedFile(v)
	if err != nil {
		return nil, err
	}
	return s.start(v, task{
		Title: "Add RDF", Back: "settings", Confirm: "Add it",
		Caution: "Anyone who can reach this server can query what you add.",
		do: u.using(writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
			// A file's own address would tell of the server's folders.
			result, err := s.Catalog.Load(ctx, catalog.LoadRequest{
				Write: write, Inputs: []catalog.Input{u.input()}, Base: v.Root,
			})
			return result.Written, err
		})),
	})
}

const cannotBeUndone = "This cannot be undone. Download a backup first if you are not sure."

func (s *Site) prune(v visit) (*page, error) {
	before, err := time.ParseInLocation(time.DateOnly, v.PostFormValue("before"), time.Local)
	if err != nil {
		return nil, reply.Errorf(http.StatusBadRequest, "give the date as year, month and day, such as 2025-01-31")
	}
	t := task{Title: "Forget old changes", Back: "settings", Confirm: "Forget them", Caution: cannotBeUndone}
	t.do = func(ctx context.Context, write catalog.Write, _ *jobs.Job) (done outcome, _ error) {
		pruned, err := s.Catalog.Prune(ctx, catalog.PruneRequest{Write: write, Before: before})
		if err != nil {
			return done, err
		}
		done.Changed, done.Summary = pruned > 0, "Forgot "+report.Plural(pruned, "change")
		if write.DryRun {
			done.Notes = []string{
				"The history would forget " + report.Plural(pruned, "change") + ", which you could then no longer undo.",
			}
			done.Latest, err = s.latestChange(ctx)
		}
		return done, err
	}
	return s.start(v, t)
}

func (s *Site) latestChange(ctx context.Context) (int, error) {
	changes, err := s.Catalog.History(ctx, catalog.HistoryRequest{Limit: 1})
	if len(changes) == 0 {
		return 0, err
	}
	return changes[0].Number, err
}

func (s *Site) compact(v visit) (*page, error) {
	t := task{Title: "Erase removed records", Back: "settings", Confirm: "Erase them", Caution: cannotBeUndone}
	t.do = func(ctx context.Context, write catalog.Write, _ *jobs.Job) (done outcome, err error) {
		done.Changed = true
		if done.Latest, err = s.latestChange(ctx); err != nil {
			return done, err
		}
		if write.DryRun {
			count, err := s.Catalog.Erasable(ctx)
			done.Notes = []string{
				"This erases " + report.Plural(count, "removed record") + " for good, and the text of any changes " +
					"that the history has forgotten. It also frees unused space in the store.",
			}
			return done, err
		}
		// A record that was removed after the preview must not be erased unseen.
		if *write.IfLatest != done.Latest {
			return done, catalog.ErrNotLatest
		}
		result, err := s.Catalog.Compact(ctx)
		done.Summary = fmt.Sprintf("Erased %s. The store takes %.1f MB",
			report.Plural(result.Erased, "removed record"), float64(result.After)/1e6)
		for _, file := range result.OldFiles {
			done.Notes = append(done.Notes,
				"The file "+filepath.Base(file)+" beside the store still has all that it had before its upgrade.")
		}
		return done, err
	}
	return s.start(v, t)
}
