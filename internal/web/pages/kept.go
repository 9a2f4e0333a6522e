package pages

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/reply"
)

// What has been private or hidden stays so when its rule goes. This file has the ways to end that.

// keptIn returns the sources that an outcome's warnings under a rule are about.
func (o outcome) keptIn(rule string) (sources []string) {
	for _, warning := range o.Warnings {
		if warning.Rule == rule && !slices.Contains(sources, warning.Source) {
			sources = append(sources, warning.Source)
		}
	}
	return sources
}

// KeptPrivateIn returns the sources in which the write kept values private.
func (o outcome) KeptPrivateIn() []string { return o.keptIn(catalog.RuleKeptPrivate) }

// KeptHiddenIn returns the sources in which the write kept records hidden.
func (o outcome) KeptHiddenIn() []string { return o.keptIn(catalog.RuleKeptHidden) }

// OffersPublishing reports whether the task can be previewed again, with leave to publish what it would keep back.
// A change that has been made cannot be made a second time.
func (r *run) OffersPublishing() bool {
	return r.IsPreview && !r.IsRemap && (r.KeptPrivateIn() != nil || r.KeptHiddenIn() != nil)
}

// hasKeptValues reports whether any of a source's records has values that are private only because they once were.
func hasKeptValues(c *records.Reader, source string) bool {
	for range c.Rows.Range(records.TableSecrets, records.Prefix(source), "") {
		return true
	}
	return false
}

// publishKept previews publishing the columns that are ticked on a form, or all that a source keeps private.
func (s *Site) publishKept(v visit) (*page, error) {
	source, err := s.requireSource(v)
	if err != nil {
		return nil, err
	}
	request := catalog.RemapRequest{Source: source.Name}
	for _, key := range v.PostForm["column"] {
		name, err := url.QueryUnescape(key)
		if err != nil {
			return nil, reply.Errorf(http.StatusBadRequest, "the form cannot be read")
		}
		request.PublishColumns = append(request.PublishColumns, name)
	}
	write := catalog.Write{PublishPrivate: v.PostForm.Has("all")}
	if request.PublishColumns == nil && !write.PublishPrivate {
		return nil, reply.Errorf(http.StatusBadRequest, "no column is ticked; go back, and tick the ones to make public")
	}
	t := task{
		Title: "Publish what was kept private", Back: sourcePath(source.Name) + "/columns",
		IsRemap: true, do: s.remap(request),
	}
	return s.previewPublishing(v, t, write)
}

// previewPublishing previews a task that makes public what has been private or hidden.
func (s *Site) previewPublishing(v visit, t task, write catalog.Write) (*page, error) {
	t.Confirm, t.Caution = "Make it public", "This makes public what has been private or hidden."
	write.DryRun, write.Who = true, v.Name
	return s.follow(v, s.launch(t, write))
}
