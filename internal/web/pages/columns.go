package pages

import (
	"context"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/inspect"
	"github.com/bifolium/bifolium/internal/web/columns"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/mapping"
)

// requireSource returns the source that an address names.
func (s *Site) requireSource(v visit) (source *records.Source, err error) {
	err = s.read(func(c *records.Reader) (err error) {
		source, err = sourceOf(v, c)
		return err
	})
	return source, err
}

func sourceOf(v visit, c *records.Reader) (*records.Source, error) {
	source, err := c.SourceOrNil(v.PathValue("source"))
	if source == nil && err == nil {
		err = reply.Errorf(http.StatusNotFound, "there is no source %q", v.PathValue("source"))
	}
	return source, err
}

// storedColumns reads the columns of a source's originals.
func (s *Site) storedColumns(source string) computation[*columnTable] {
	work := func(ctx context.Context, _ *jobs.Job) (table *columnTable, err error) {
		err = s.read(func(c *records.Reader) (err error) {
			table, err = readColumns(ctx, c, source)
			return err
		})
		return table, err
	}
	return computation[*columnTable]{cache: &s.columns, key: source, title: "Reading the columns", work: work}
}

func readColumns(ctx context.Context, c *records.Reader, name string) (*columnTable, error) {
	source, err := c.Source(name)
	if err != nil {
		return nil, err
	}
	settings, err := c.Settings(name)
	if err != nil {
		return nil, err
	}
	rules, err := settings.LoadProfile(ctx)
	if err != nil {
		return nil, err
	}
	config, err := settings.Config(c.Base, name, rules)
	if err != nil {
		return nil, err
	}
	layers := columns.Read(settings.Crosswalk)
	if config.Crosswalk, err = layers.Base(rules.Crosswalk()); err != nil {
		return nil, err
	}
	if layers.ChoosesID() {
		// The crosswalk beneath does not know the chosen column, and would refuse every record.
		for format := range config.Plan.IDs {
			config.Plan.IDs[format] = mapping.IDFromContent
		}
	}
	overview, err := inspect.Records(c.Originals(ctx, name), config, source.Headers)
	if err != nil {
		return nil, err
	}
	table := newColumnTable(overview, config, layers, rules.Crosswalk(), nil)
	table.markPrivate(settings.PrivateColumns)
	table.HasKeptValues = hasKeptValues(c, name)
	return table, nil
}

func (s *Site) showColumns(v visit) (*page, error) {
	source, err := s.requireSource(v)
	if err != nil {
		return nil, err
	}
	table, waiting, err := s.storedColumns(source.Name).result(s, v)
	if waiting != nil || err != nil {
		return waiting, err
	}
	return &page{
		Template: "columns", Section: "records", Help: "columns", Title: "Columns of " + source.Name,
		Source: source.Name, Tab: "columns", Data: table,
	}, nil
}

// postedColumns returns a source's columns, and the changes that a form makes to them.
func (s *Site) postedColumns(v visit) (*columnTable, map[string]columns.Choice, error) {
	source, err := s.requireSource(v)
	if err != nil {
		return nil, nil, err
	}
	f, err := s.readForm(v)
	if err != nil {
		return nil, nil, err
	}
	table, err := s.storedColumns(source.Name).wait(v.Context(), s)
	if err != nil {
		return nil, nil, err
	}
	return table, table.changes(f.Values), nil
}

func (s *Site) columnsSample(v visit) (*page, error) {
	table, changes, err := s.postedColumns(v)
	if err != nil {
		return nil, err
	}
	return samplePart(table.sampleWith(changes, table.config.Set, v.PostFormValue("sample"))), nil
}

// saveColumns maps a source again by the choices on the form.
func (s *Site) saveColumns(v visit) (*page, error) {
	table, changes, err := s.postedColumns(v)
	if err != nil {
		return nil, err
	}
	layers := table.layers.With(changes)
	if v.PostForm.Has("century") {
		if layers.Century, err = parseCentury(v.PostFormValue("century")); err != nil {
			return nil, err
		}
	}
	request := catalog.RemapRequest{Source: v.PathValue("source")}
	if err := setCrosswalk(&request.Mapping, layers, table.ofProfile, table.sample()); err != nil {
		return nil, &reply.Problem{Status: http.StatusBadRequest, Err: err}
	}
	return s.start(v, task{
		Title: "Change the columns", Back: sourcePath(request.Source) + "/columns", IsRemap: true, do: s.remap(request),
	})
}

// parseCentury reads the first of the hundred years in which two-digit years fall. An empty text gives 0.
func parseCentury(text string) (int, error) {
	if strings.TrimSpace(text) == "" {
		return 0, nil
	}
	year, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || year < 1000 || year > 2100 {
		return 0, reply.Errorf(http.StatusBadRequest, "%q is not a year such as 1900 or 1930", text)
	}
	return year, nil
}

func (s *Site) remap(request catalog.RemapRequest) doing {
	return writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
		request := request
		request.Write = write
		result, err := s.Catalog.Remap(ctx, request)
		return result.Written, err
	})
}

// sendCrosswalk downloads a source's crosswalk, to be used for another.
func (s *Site) sendCrosswalk(v visit, c *records.Reader) (*page, error) {
	source, err := sourceOf(v, c)
	if err != nil {
		return nil, err
	}
	crosswalk, err := c.Crosswalk(v.Context(), source.Name)
	if err != nil {
		return nil, err
	}
	return v.download("crosswalk.yaml", "application/yaml", func(to io.Writer) error {
		_, err := to.Write(crosswalk.Text())
		return err
	})
}
