// Package pages serves what people read and use in a browser, and the IRIs of a
// store's records and headings.
//
// Each page is a function that gathers data and a template that lays it out; routes.go
// lists them. Each form that changes the store makes a task, which calls the catalog in
// a job. The scripts in assets add convenience only: every page works without them.
package pages

import (
	"context"
	"embed"
	"io"
	"log/slog"
	"mime"
	"net/http"
	"net/url"
	"sync"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/harvest"
	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/follow"
	"github.com/bifolium/bifolium/internal/web/jobs"
	"github.com/bifolium/bifolium/internal/web/manual"
	"github.com/bifolium/bifolium/internal/web/memo"
	"github.com/bifolium/bifolium/internal/web/oai"
	"github.com/bifolium/bifolium/internal/web/prefs"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/internal/web/search"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

//go:embed templates assets
var files embed.FS

// Config says what the pages show, and with what.
type Config struct {
	Store *rdfstore.Store
	// Catalog makes every change to Store.
	Catalog *catalog.Catalog
	// Notices is given the messages of the catalog.
	Notices *Notices
	Guard   *access.Guard
	// Follower, if set, keeps another engine up to date.
	Follower *follow.Follower
	// Name, if set, heads every page in place of the institution's.
	Name string
	// Path is the path at which callers know the server. It ends in a slash.
	Path string
	// Base, if set, is the base that an upload gives a store that has none.
	Base records.Base
	// Queue and Options limit the queries of the editor.
	Queue   *access.Queue
	Options sparql.Options
	// MaxUpload is the size of the largest file that may be added, in bytes.
	MaxUpload int64
	// Profiles returns those that an upload may choose from.
	Profiles func(context.Context) ([]*profile.Profile, error)
	// MayFetch reports whether a form may have the server fetch from an address.
	MayFetch func(*url.URL) bool
	// IsPersonal means that the server is its user's own, who may then say what it fetches.
	IsPersonal bool
	// LOCURL, if set, is the address of a copy of id.loc.gov.
	LOCURL string
	Log    *slog.Logger
}

// Site is the handler of all pages.
type Site struct {
	Config
	routes    reply.Router
	templates func() templates
	manual    func() ([]manual.Page, error)
	index     memo.Value[*search.Index]
	// overviews has the latest *figures of each source, and for "" of all.
	overviews sync.Map
	coverages memo.Value[[]oai.Coverage]
	uploads   uploads
	jobs      *jobs.Runner
	runs      runs

	submissions submissions
	tables      memo.Value[*sync.Map]
	suggested   jobs.Cache[[]suggestion]
	fixes       jobs.Cache[[]catalog.StoredFix]
	clusters    jobs.Cache[[]catalog.Cluster]
	readiness   jobs.Cache[readiness]
	changes     jobs.Cache[changeData]
	columns     jobs.Cache[*columnTable]
	reviewRows  jobs.Cache[[]reconcile.Heading]
	feedSets    jobs.Cache[[]harvest.Set]
}

// New returns a site, which must be closed.
func New(config Config) *Site {
	s := &Site{Config: config, jobs: jobs.NewRunner(config.Store.Path()+".jobs", config.Log)}
	s.runs.byID, s.templates = map[string]*run{}, sync.OnceValue(s.parseTemplates)
	s.manual = sync.OnceValues(s.renderManual)
	for pattern, handler := range s.publicRoutes() {
		s.routes.Handle(pattern, s.serve(handler))
	}
	for pattern, handler := range s.staffRoutes() {
		s.routes.Handle(pattern, s.serve(forStaff(handler)))
	}
	s.routes.Handle("GET /assets/{name}", reply.Handler(serveAsset))
	return s
}

// Patterns lists the site's routes.
func (s *Site) Patterns() []string { return s.routes.Patterns }

func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.routes.ServeHTTP(w, r) }

// Close interrupts the jobs that are running, and deletes the files that were uploaded and never used.
func (s *Site) Close() error {
	s.jobs.Close()
	return s.uploads.close()
}

// visit is a request for a page.
type visit struct {
	*http.Request
	access.Caller
	w http.ResponseWriter
}

// A handler returns the page to show, or nil if it has answered in another way.
type handler func(visit) (*page, error)

// reading gives a handler a reader of what its caller may see.
func (s *Site) reading(next func(visit, *records.Reader) (*page, error)) handler {
	return func(v visit) (p *page, err error) {
		err = s.Store.View(func(snapshot *rdfstore.Snapshot) error {
			p, err = next(v, v.Reader(snapshot))
			return err
		})
		return p, err
	}
}

// read gives a function a reader of the whole store.
func (s *Site) read(read func(*records.Reader) error) error {
	return s.Store.View(func(snapshot *rdfstore.Snapshot) error { return read(records.NewReader(snapshot)) })
}

// prefs returns the store's preferences. It must not be called while the store is being read.
func (s *Site) prefs() (p prefs.Prefs) {
	// Whatever reads the store next reports its damage.
	_ = s.read(func(c *records.Reader) error {
		p = prefs.Read(c)
		return nil
	})
	return p
}

func forStaff(next handler) handler {
	return func(v visit) (*page, error) {
		if err := v.RequireStaff(); err != nil {
			return nil, err
		}
		return next(v)
	}
}

func notFound(visit) (*page, error) {
	return nil, reply.Errorf(http.StatusNotFound, "there is nothing at this address")
}

// redirect sends the browser on to an address below the site's path.
func (v visit) redirect(to string) (*page, error) {
	http.Redirect(v.w, v.Request, v.Path+to, http.StatusSeeOther)
	return nil, nil
}

// download sends a file for the browser to save.
func (v visit) download(name, mediaType string, write func(io.Writer) error) (*page, error) {
	v.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	return nil, reply.Stream(v.w, v.Request, mediaType, write)
}

// find runs a search. The index is finished even if the caller leaves, since the
// next one will want it.
func (s *Site) find(v visit, c *records.Reader, query search.Query) (*search.Result, error) {
	// Everyone shares the index, so it has only what the public may see.
	c = c.For(records.Public)
	ctx := context.WithoutCancel(v.Context())
	index, err := s.index.From(c.Snapshot, func(earlier **search.Index, revision uint64) (*search.Index, error) {
		if changed, isKnown := s.Store.ChangedBetween(revision, c.Snapshot.Revision()); earlier != nil && isKnown {
			return (*earlier).Updated(ctx, c, changed)
		}
		return search.New(ctx, c)
	})
	if err != nil {
		return nil, err
	}
	return index.Search(c, query)
}
