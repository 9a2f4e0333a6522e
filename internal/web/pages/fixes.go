package pages

import (
	"context"
	"net/http"
	"strconv"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
)

// suggestionsListed is how many suggestions a page shows.
const suggestionsListed = 50

type fixesData struct {
	Fixes   []catalog.StoredFix
	Sources []*records.Source
	Form    fixForm
}

func (s *Site) sources() (sources []*records.Source, err error) {
	err = s.read(func(c *records.Reader) (err error) {
		sources, err = c.Sources()
		return err
	})
	return sources, err
}

func (s *Site) showFixes(v visit) (*page, error) {
	fixes, waiting, err := computation[[]catalog.StoredFix]{
		cache: &s.fixes, title: "Counting what each fix changes",
		work: func(ctx context.Context, _ *jobs.Job) ([]catalog.StoredFix, error) { return s.Catalog.Fixes(ctx) },
	}.result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	data := fixesData{
		Fixes: fixes, Form: fixForm{Fix: catalog.Fix{Action: "replace", Field: "subject"}, Fields: editableFields()},
	}
	data.Sources, err = s.sources()
	return &page{Template: "fixes", Section: "fixes", Help: "fixes", Title: "Fixes", Tab: "fixes", Data: data}, err
}

func (s *Site) showSuggestions(v visit) (*page, error) {
	all, waiting, err := s.suggestions("").result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	shown := all[:min(len(all), suggestionsListed)]
	return &page{
		Template: "suggested", Section: "fixes", Help: "fixes", Title: "Suggested fixes", Tab: "suggested", Data: shown,
	}, nil
}

// addFix previews a fix for one source or for all.
func (s *Site) addFix(v visit) (*page, error) {
	f, err := s.readForm(v)
	if err != nil {
		return nil, err
	}
	fix := readFix(f)
	fix.Source = f.Get("source")
	return s.start(v, s.fixTask(v.backTo("fixes"), []catalog.Fix{fix}, 0))
}

func (s *Site) changeFixes(request catalog.FixRequest) doing {
	return writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
		request := request
		request.Write = write
		result, err := s.Catalog.Fix(ctx, request)
		return result.Written, err
	})
}

// changeFix removes a fix, or makes it run before the others.
func (s *Site) changeFix(v visit) (*page, error) {
	number, err := strconv.Atoi(v.PathValue("fix"))
	if err != nil {
		return nil, reply.Errorf(http.StatusNotFound, "there is no fix %q", v.PathValue("fix"))
	}
	t := task{Title: "Remove fix " + strconv.Itoa(number), Back: "fixes", Confirm: "Remove the fix"}
	request := catalog.FixRequest{Remove: []int{number}}
	if v.PostFormValue("first") != "" {
		t.Title, t.Confirm = "Run fix "+strconv.Itoa(number)+" first", "Run it first"
		request = catalog.FixRequest{First: []int{number}}
	}
	t.do = s.changeFixes(request)
	return s.start(v, t)
}

func (s *Site) sendFixes(v visit) (*page, error) {
	return v.download("fixes.yaml", "application/yaml", s.Catalog.ExportFixes)
}

func (s *Site) importFixes(v visit) (*page, error) {
	u, err := s.postedFile(v)
	if err != nil {
		return nil, err
	}
	do := u.using(s.changeFixes(catalog.FixRequest{Import: new(u.input())}))
	return s.start(v, task{Title: "Import fixes", Back: "fixes", Confirm: "Import them", do: do})
}
