package pages

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/harvest"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web/columns"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

type manageData struct {
	*records.Source
	Settings *records.Settings
	Profiles []*profile.Profile
	// IsListed is false if the source's profile is a file that the menu does not offer.
	IsListed bool
	// Feed is the address that the source was harvested from, or "".
	Feed string
}

func (s *Site) readManaged(v visit) (data manageData, err error) {
	err = s.read(func(c *records.Reader) (err error) {
		if data.Source, err = sourceOf(v, c); err != nil {
			return err
		}
		data.Settings, err = c.Settings(data.Name)
		return err
	})
	if err != nil {
		return data, err
	}
	var state harvest.State
	_ = json.Unmarshal(data.Settings.Harvest, &state) // A source that came from files has none.
	data.Feed = state.URL
	return data, nil
}

func (s *Site) showManage(v visit) (*page, error) {
	data, err := s.readManaged(v)
	if err != nil {
		return nil, err
	}
	_, err = s.profileNamed(v.Context(), data.Profile)
	data.IsListed = err == nil
	data.Profiles, err = s.Profiles(v.Context())
	return &page{
		Template: "manage", Section: "records", Help: "managing-a-source", Title: "Manage " + data.Name,
		Source: data.Name, Tab: "manage", Data: data,
	}, err
}

// changeProfile checks a source against another profile from now on.
func (s *Site) changeProfile(v visit) (*page, error) {
	data, err := s.readManaged(v)
	if err != nil {
		return nil, err
	}
	rules, err := s.profileNamed(v.Context(), v.PostFormValue("profile"))
	if err != nil {
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: err}
	}
	request := catalog.RemapRequest{Source: data.Name, Mapping: catalog.Mapping{Profile: rules.Name}}
	// The choices for columns go on top of the new profile's crosswalk.
	if layers := columns.Read(data.Settings.Crosswalk); layers.HasChoices() && layers.Beneath == "" {
		table, err := s.storedColumns(data.Name).wait(v.Context(), s)
		if err == nil {
			err = setCrosswalk(&request.Mapping, layers, rules.Crosswalk(), table.sample())
		}
		if err != nil {
			return nil, err
		}
	}
	back := v.backTo(sourcePath(data.Name) + "/manage")
	return s.start(v, task{
		Title: "Change a source's profile", Back: back, Confirm: "Use this profile",
		IsRemap: true, do: s.remap(request),
	})
}

// changeFilling alters or withdraws the values with which a source's gaps were filled when it was added.
func (s *Site) changeFilling(v visit) (*page, error) {
	data, err := s.readManaged(v)
	if err != nil {
		return nil, err
	}
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	request := catalog.RemapRequest{Source: data.Name, Mapping: catalog.Mapping{Set: map[string]string{}}}
	for field := range data.Settings.Set {
		if f.Has("set-" + field) {
			request.Set[field] = f.text("set-" + field)
		}
	}
	return s.start(v, task{
		Title: "Change what fills gaps", Back: sourcePath(data.Name) + "/manage", Confirm: "Change it",
		IsRemap: true, do: s.remap(request),
	})
}

// harvestAgain brings a source up to date from its feed, with the schedule on the form.
func (s *Site) harvestAgain(v visit) (*page, error) {
	data, err := s.readManaged(v)
	if err != nil {
		return nil, err
	}
	t := task{Title: "Harvest a feed", Back: sourcePath(data.Name) + "/manage"}
	request := catalog.IngestRequest{
		Source: data.Name, Every: v.PostFormValue("every"), Sync: v.PostFormValue("sync") != "",
	}
	// Ending a schedule fetches nothing.
	if request.Every == "never" {
		t.Title = "End a schedule"
	} else if _, err := s.feedAddress(data.Feed); err != nil {
		return nil, err
	}
	t.do = s.harvest(request)
	return s.start(v, t)
}

// manageSource hides, publishes or removes a whole source.
func (s *Site) manageSource(v visit) (*page, error) {
	source, err := s.requireSource(v)
	if err != nil {
		return nil, err
	}
	back := sourcePath(source.Name) + "/manage"
	return s.manage(v, managed{
		what: "a source", selection: catalog.Selection{Source: source.Name}, page: back, list: "records",
		loss: "Your edits and your choices for its columns go with it. Only an undo brings them back.",
	})
}

// manageRecord hides, publishes or removes one record.
func (s *Site) manageRecord(v visit) (*page, error) {
	entry, iri, err := s.namedRecord(v)
	if err != nil {
		return nil, err
	}
	m := managed{
		what: "a record", selection: catalog.Selection{Records: []string{iri}},
		page: itemPath(entry), list: sourcePath(entry.Source) + "/records",
	}
	if entry.Edited {
		m.loss = "Your edits to it go with it. Only an undo brings them back."
	}
	return s.manage(v, m)
}

// managed is a source or a record.
type managed struct {
	what      string
	selection catalog.Selection
	// page is its own page, and list the one to go to once it is removed.
	page, list string
	// loss says what else is removed with it.
	loss string
}

// manage does what a form's button says. Hiding is done at once, since it may be urgent, and is safe.
func (s *Site) manage(v visit, m managed) (*page, error) {
	request := catalog.VisibilityRequest{Selection: m.selection, OnlyInvalid: v.PostFormValue("only") == "invalid"}
	visibility := func(method func(context.Context, catalog.VisibilityRequest) (catalog.Written, error)) doing {
		return writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
			request := request
			request.Write = write
			return method(ctx, request)
		})
	}
	switch v.PostFormValue("do") {
	case "hide":
		return s.start(v, task{Title: "Hide " + m.what, Back: m.page, do: visibility(s.Catalog.Hide)})
	case "publish":
		return s.start(v, task{
			Title: "Publish " + m.what, Back: m.page, Confirm: "Publish", do: visibility(s.Catalog.Publish),
			Caution: "Anyone can then see what you publish, and aggregators can harvest it. Private fields stay private.",
		})
	case "remove":
		return s.start(v, task{
			Title: "Remove " + m.what, Back: m.page, After: m.list, Caution: m.loss, Confirm: "Remove",
			do: s.remove(m.selection),
		})
	}
	return nil, reply.Errorf(http.StatusBadRequest, "the form does not say what to do")
}

func (s *Site) remove(selection catalog.Selection) doing {
	return func(ctx context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		result, err := s.Catalog.Remove(ctx, catalog.RemoveRequest{Write: write, Selection: selection})
		done := outcome{Written: result.Written}
		if result.FromFiles > 0 && result.Source == "" {
			done.Notes = []string{"If the next file still has them, " + report.Plural(result.FromFiles, "record") +
				" will come back. To keep a record from the public for good, hide it instead."}
		}
		return done, err
	}
}
