package pages

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/prefs"
	"github.com/bifolium/bifolium/internal/web/protocol"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/sparql"
)

func postedQuery(v visit) string { return strings.ReplaceAll(v.PostFormValue("query"), "\r\n", "\n") }

// previewUpdate runs the editor's update, once its differences have been seen.
func (s *Site) previewUpdate(v visit) (*page, error) {
	text := postedQuery(v)
	// The editor is where a mistake is shown, and it never runs an update itself.
	editor := "query?query=" + url.QueryEscape(text)
	update, err := sparql.PrepareUpdate(text, protocol.Prologue(v.Request))
	if err != nil {
		return v.redirect(editor)
	}
	t := task{Title: "Run an update", Back: editor, Confirm: "Run the update"}
	t.do = func(ctx context.Context, write catalog.Write, _ *jobs.Job) (outcome, error) {
		result, err := s.Catalog.Update(ctx, catalog.UpdateRequest{Write: write, Update: update, Options: s.Options})
		done := outcome{Written: result.Written}
		if result.Astray > 0 {
			done.Notes = []string{
				"Some of the new statements are about items that are not records, so no delivery will have them.",
			}
		}
		return done, err
	}
	return s.start(v, t)
}

// saveQuery keeps the editor's text under a name, or deletes the query of that name.
func (s *Site) saveQuery(v visit) (*page, error) {
	const longestName = 100
	name, text := strings.Join(strings.Fields(v.PostFormValue("name")), " "), postedQuery(v)
	t := task{Title: "Save a query", Back: "query?mine=" + url.QueryEscape(name)}
	if deleted := v.PostFormValue("delete"); deleted != "" {
		name, text, t = deleted, "", task{Title: "Delete a saved query", Back: "query"}
	} else if name == "" || len(name) > longestName || strings.TrimSpace(text) == "" {
		return nil, reply.Errorf(http.StatusBadRequest,
			"a saved query needs a text, and a name of up to %d letters; go back and give them", longestName)
	}
	t.do = writing(func(ctx context.Context, write catalog.Write) (catalog.Written, error) {
		return s.Catalog.Remember(ctx, catalog.RememberRequest{Write: write, Values: prefs.QueryValues(name, text)})
	})
	return s.start(v, t)
}
