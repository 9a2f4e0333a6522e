package refine

import (
	"bytes"
	"html/template"
	"net/http"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/web/reply"
)

// The size of the frame in which a client shows a preview, in pixels.
const previewWidth, previewHeight = 400, 160

var previewPage = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("preview").Parse(previewTemplate))
})

const previewTemplate = `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{{.Label}}</title>
<body style="font: 13px/1.4 sans-serif; margin: 6px">
<b>{{.Label}}</b> ({{.Vocabulary}}{{with .Type}}, {{.}}{{end}}
{{- if .Subdivision}}, a subdivision{{end}}{{if .Cancelled}}, cancelled{{end}})
{{with .Above}}<div>Broader: {{range $i, $above := .}}{{if $i}}; {{end}}{{$above.Name}}{{end}}</div>{{end}}
{{with .Variants}}<div>Variants: {{range $i, $label := .}}{{if $i}}; {{end}}{{$label}}{{end}}</div>{{end}}
{{if .Latitude}}<div>Coordinates: {{.Latitude}}, {{.Longitude}}</div>{{end}}
<div>{{.URI}}</div>
</body></html>
`

// Preview sends a small page about a heading, which a client shows in a frame.
func (s Service) Preview(w http.ResponseWriter, r *http.Request) error {
	return s.withRecord(r, func(found record) error {
		var page bytes.Buffer
		if err := previewPage().Execute(&page, found); err != nil {
			return err
		}
		// Unlike the other pages, this one may be framed: it has no script, no form and nothing private.
		w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'")
		return reply.Bytes(w, r, "text/html", page.Bytes())
	})
}

// View sends a browser on to a heading's own page. Clients escape the id that they
// put in the manifest's template, so the template cannot be the bare id.
func (s Service) View(w http.ResponseWriter, r *http.Request) error {
	return s.withRecord(r, func(found record) error {
		if !strings.HasPrefix(found.URI, "http://") && !strings.HasPrefix(found.URI, "https://") {
			return reply.Bytes(w, r, "text/plain", []byte(found.Label+"\n"))
		}
		http.Redirect(w, r, found.URI, http.StatusSeeOther)
		return nil
	})
}

// withRecord calls send with the heading that a request names.
func (s Service) withRecord(r *http.Request, send func(record) error) error {
	return s.withSet(func(set *authority.Set) error {
		found, err := lookUp(r.Context(), set, r.URL.Query().Get("id"))
		if err != nil {
			return err
		} else if found.Heading == nil {
			return reply.Errorf(http.StatusNotFound, "no loaded vocabulary has that heading")
		}
		return send(found)
	})
}
