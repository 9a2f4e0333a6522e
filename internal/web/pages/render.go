package pages

import (
	"bytes"
	"cmp"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

// maxForm is the size of the largest form without a file.
const maxForm = 1 << 20

// page is what a template is given.
type page struct {
	// Template is the name of its file, and Section that of its entry in the menu.
	Template, Section string
	// Help is the section of the manual's page on the workbench that tells of this page.
	Title, Help string
	Data        any
	// Source, if set, gives the page the tabs of a source, of which Tab is the current one.
	Source, Tab string
	status      int
	// part, if set, names the only part of the template to send, for a script to put in a page.
	part string

	Site  string
	Staff bool
	// Here is the page's own address below the site's path, for its forms to return to.
	Here string
	// Done is the task that has just been done, and Working those that are running.
	Done    *run
	Working []jobs.Status
	// NeedsUpgrade tells staff that their next change upgrades the store.
	NeedsUpgrade bool
}

// templates has, by the name of each page, the layout with that page's parts in it.
type templates map[string]*template.Template

func (s *Site) parseTemplates() templates {
	layout := template.Must(template.New("layout.html").Funcs(template.FuncMap{
		"at": func(rest string) string { return s.Path + rest }, "segment": url.PathEscape,
		"number": report.Number, "plural": report.Plural, "percent": percent, "sentence": sentence,
		"day": func(t time.Time) string { return t.Format("2 Jan 2006") }, "inputFormats": mapping.Formats,
		"moment": func(t time.Time) string { return t.Local().Format("2 Jan 2006, 15:04") }, "clip": clip,
		"advice": withoutCommands, "fieldLabel": fieldLabel, "withParameter": withParameter, "menu": menu,
		"clipValue": clipValue,
	}).ParseFS(files, "templates/layout.html", "templates/parts/*.html"))
	names, _ := fs.Glob(files, "templates/*.html") // the pattern is valid
	all := templates{}
	for _, name := range names {
		all[strings.TrimSuffix(path.Base(name), ".html")] = template.Must(template.Must(layout.Clone()).ParseFS(files, name))
	}
	return all
}

func (s *Site) serve(next handler) reply.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		v := visit{r, access.CallerOf(r), w}
		var p *page
		err := s.limitForm(v)
		if err == nil {
			p, err = next(v)
		}
		if err != nil && !v.wantsPage() {
			return err
		}
		if err != nil {
			p = problemPage(v, reply.Announce(w, err))
		}
		if p == nil {
			return nil
		}
		s.complete(v, p)
		var html bytes.Buffer
		if err := s.templates()[p.Template].ExecuteTemplate(&html, cmp.Or(p.part, "layout.html"), p); err != nil {
			return err
		}
		if cmp.Or(p.status, http.StatusOK) == http.StatusOK {
			return reply.Bytes(w, r, "text/html", html.Bytes())
		}
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(p.status)
		_, _ = html.WriteTo(w) // there is no one left to tell of a failure
		return nil
	}
}

// complete gives a page what the layout shows around it.
func (s *Site) complete(v visit, p *page) {
	p.Site, p.Staff, p.Done = cmp.Or(s.Name, s.prefs().Institution, "Bifolium"), v.Staff, s.finished(v)
	p.Here = strings.TrimPrefix(v.URL.EscapedPath(), "/") + strings.TrimSuffix(changed(v.URL.Query(), "done"), "?")
	if number := v.URL.Query().Get("page"); number != "" {
		p.Here = withParameter(p.Here, "page", url.QueryEscape(number))
	}
	if v.Staff && p.Template != "progress" {
		p.NeedsUpgrade = s.needsUpgrade()
		p.Working = slices.DeleteFunc(s.jobs.List(), func(job jobs.Status) bool { return !job.IsRunning() })
	}
}

// menuEntry is a link in the staff's menu.
type menuEntry struct{ Section, Text, Path string }

// menu lists the steps of the work in their usual order.
func menu() []menuEntry {
	return []menuEntry{
		{"overview", "Overview", ""}, {"add", "Add", "add"}, {"records", "Records", "records"},
		{"findings", "Findings", "findings"}, {"headings", "Headings", "headings"}, {"review", "Linking", "review"},
		{"deliver", "Deliver", "deliver"}, {"fixes", "Fixes", "fixes"}, {"history", "History", "history"},
	}
}

// fieldLabel returns what to call a field, or anything else that has values.
func fieldLabel(name string) string {
	if field, standard := ontologies.FieldNamed(name); standard {
		return field.Label
	}
	if strings.Contains(name, ":") {
		return name
	}
	return strings.TrimSuffix(sentence(strings.ReplaceAll(name, "_", " ")), ".")
}

func problemPage(v visit, problem *reply.Problem) *page {
	if problem.Status == http.StatusUnauthorized {
		return signInPage(strings.TrimPrefix(v.URL.RequestURI(), "/"), false)
	}
	title := cmp.Or(map[int]string{
		http.StatusNotFound: "Not found", http.StatusGone: "Removed",
	}[problem.Status], "That did not work")
	return &page{Template: "problem", Title: title, Data: problem.Plain(), status: problem.Status}
}

func serveAsset(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("name")
	content, err := files.ReadFile("assets/" + name)
	if err != nil {
		return reply.Errorf(http.StatusNotFound, "there is no such file")
	}
	// The system's own table of types is not to be trusted: on Windows it may call a script plain text.
	w.Header().Set("Content-Type", map[string]string{
		".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml",
	}[path.Ext(name)])
	w.Header().Set("Etag", fmt.Sprintf(`"%x"`, xxhash.Sum64(content)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return nil
}

// percent never rounds to none or to all.
func percent(part, whole int) int {
	if part <= 0 || whole == 0 {
		return 0
	}
	return max(100*part/whole, 1)
}

// sentence makes an error's message fit to stand alone.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if text == "" {
		return ""
	}
	// A file's name keeps its spelling.
	if word, _, _ := strings.Cut(text, " "); !strings.ContainsAny(word, "./") {
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if !strings.Contains(text, "\n") && !strings.HasSuffix(text, ".") {
		text += "."
	}
	return text
}
