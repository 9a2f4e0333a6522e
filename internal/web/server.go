// Package web puts a store on the web. It ties the routes of its subpackages
// together, behind one guard and one log:
//
//	protocol  /sparql and /store
//	oai       /oai
//	refine    /reconcile
//	pages     everything that a person reads, with the index of package search
//
// Package follow pushes the changes to another engine, and jobs runs the pages' long work.
//
// They share access, which says who may do what, and reply, which says how to answer.
package web

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/follow"
	"github.com/bifolium/bifolium/internal/web/oai"
	"github.com/bifolium/bifolium/internal/web/pages"
	"github.com/bifolium/bifolium/internal/web/prefs"
	"github.com/bifolium/bifolium/internal/web/protocol"
	"github.com/bifolium/bifolium/internal/web/refine"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

// Config says how to serve a store.
type Config struct {
	// Name heads the pages, and with Email tells harvesters whose repository it is. If either is empty, the
	// store's preferences give it.
	Name, Email string
	// Authorised has the feed give each linked heading its authority's label.
	Authorised bool
	// Push, if set, names an engine to keep up to date.
	Push *catalog.PushRequest
	// Token is what staff must show.
	Token string
	// PublicURL is the address by which a proxy makes the server known, or nil. Its
	// path ends in a slash.
	PublicURL *url.URL
	// Hosts are further names to which the server answers.
	Hosts []string
	// Remotes are the addresses under which SERVICE, LOAD and the pages' harvests may reach.
	Remotes []*url.URL
	// IsPersonal means that the server runs on its user's own computer. The settings may then add to the
	// addresses that the pages harvest from.
	IsPersonal bool
	// LOCURL, if set, is the address of a copy of id.loc.gov.
	LOCURL string
	// NoUnion makes the default graph of queries the unnamed graph alone.
	NoUnion bool

	// Timeout and Memory bound each query, and Queries is how many run at once.
	Timeout time.Duration
	Memory  int64
	Queries int
	// MaxUpload is the size of the largest file or graph that may be sent, in bytes.
	MaxUpload int64

	// Profiles returns those that an upload may choose from.
	Profiles func(context.Context) ([]*profile.Profile, error)
	Log      *slog.Logger
}

// Owner returns the name and the email address under which a store is served.
func (c Config) Owner(reader *records.Reader) (name, email string) {
	p := prefs.Read(reader)
	return cmp.Or(c.Name, p.Institution, "Bifolium"), cmp.Or(c.Email, p.Email, "admin@example.invalid")
}

// mayFetch returns the test of the addresses that a form gives.
func (c Config) mayFetch(store *rdfstore.Store) func(*url.URL) bool {
	return func(address *url.URL) bool {
		allowed := slices.Clone(c.Remotes)
		if c.IsPersonal {
			// A store that cannot be read adds none.
			_ = store.View(func(snapshot *rdfstore.Snapshot) error {
				for _, text := range prefs.Read(records.NewReader(snapshot)).Remotes {
					if remote, err := url.Parse(text); err == nil {
						allowed = append(allowed, remote)
					}
				}
				return nil
			})
		}
		return len(allowed) > 0 && allowOnly(allowed)(address)
	}
}

// Server is the handler of all routes.
type Server struct {
	http.Handler
	// Patterns lists every route.
	Patterns []string

	log     *slog.Logger
	guard   *access.Guard
	site    *pages.Site
	store   *rdfstore.Store
	catalog *catalog.Catalog
	// follower is nil unless there is an engine to keep up to date.
	follower *follow.Follower
}

// New returns the server of a store. It must be closed.
func New(store *rdfstore.Store, config Config) *Server {
	guard := access.NewGuard(config.Token, config.PublicURL, config.Hosts)
	c := catalog.Use(store)
	notices := new(pages.Notices)
	c.Notice = func(message string) {
		config.Log.Warn(message)
		notices.Add(message)
	}
	endpoint := &protocol.Endpoint{
		Store: store, Catalog: c, Queue: access.NewQueue(config.Queries, config.Timeout), MaxUpload: config.MaxUpload,
		Options: sparql.Options{
			NoUnion: config.NoUnion, Memory: config.Memory, Remote: sparql.Remote{Allow: allowOnly(config.Remotes)},
		},
	}
	feed := &oai.Provider{Store: store, Owner: config.Owner, Authorised: config.Authorised, Log: config.Log}
	service := refine.Service{Name: cmp.Or(config.Name, "Bifolium"), Folder: authority.Folder(store.Path())}
	look := pages.Config{
		Store: store, Catalog: c, Notices: notices, Guard: guard, Name: config.Name, Path: "/",
		Queue: endpoint.Queue, Options: endpoint.Options, MaxUpload: config.MaxUpload, Profiles: config.Profiles,
		MayFetch: config.mayFetch(store), IsPersonal: config.IsPersonal, LOCURL: config.LOCURL, Log: config.Log,
	}
	if config.PublicURL != nil {
		look.Path, look.Base = config.PublicURL.EscapedPath(), records.Base(config.PublicURL.String())
	}
	if config.Push != nil {
		look.Follower = &follow.Follower{Store: store, Log: config.Log, Push: func(ctx context.Context) error {
			_, err := c.Push(ctx, *config.Push)
			return err
		}}
	}
	site := pages.New(look)

	routes := new(reply.Router)
	routes.Handle("/", site)
	routes.Handle("/oai", forPrograms(feed.Serve, http.MethodPost))
	routes.Handle("/oai/{$}", forPrograms(feed.Serve, http.MethodPost))
	routes.Handle("/reconcile", forPrograms(endpoint.Queue.Limit(service.Serve), http.MethodPost))
	routes.Handle("/reconcile/{$}", forPrograms(endpoint.Queue.Limit(service.Serve), http.MethodPost))
	routes.Handle("/reconcile/preview", forPrograms(service.Preview))
	routes.Handle("/reconcile/properties", forPrograms(service.ProposeProperties))
	routes.Handle("/reconcile/suggest/property", forPrograms(service.SuggestProperty))
	routes.Handle("/reconcile/suggest", forPrograms(endpoint.Queue.Limit(service.Serve)))
	routes.Handle("/reconcile/view", forPrograms(service.View))
	routes.Handle("/sparql", forPrograms(endpoint.SPARQL, http.MethodPost))
	routes.Handle("/sparql/{$}", forPrograms(endpoint.SPARQL, http.MethodPost))
	graphStore := forPrograms(endpoint.GraphStore, http.MethodPost, http.MethodPut, http.MethodDelete)
	routes.Handle("/store", graphStore)
	routes.Handle("/store/", graphStore)

	// A health check tells nothing, and its sender seldom knows the server's name.
	front := new(reply.Router)
	front.Handle("GET /healthz", health(store))
	front.Handle("/", guard.Admit(routes))
	handler := logged(config.Log, secured(redirectFormer(store, underPath(config.PublicURL, front))))
	patterns := slices.Concat(front.Patterns, routes.Patterns, site.Patterns())
	return &Server{
		Handler: handler, Patterns: patterns, log: config.Log, guard: guard, site: site, store: store, catalog: c,
		follower: look.Follower,
	}
}

// SignInPath returns a path, below the server's, that signs one browser in if it is opened soon.
func (s *Server) SignInPath() string {
	return "signin?token=" + s.guard.NewTicket() + "&next=" + s.site.FirstPage()
}

// Close interrupts the server's jobs and deletes its temporary files. It does not close the store.
func (s *Server) Close() error { return s.site.Close() }

func health(store *rdfstore.Store) reply.Handler {
	return func(w http.ResponseWriter, _ *http.Request) error {
		if err := store.View(func(*rdfstore.Snapshot) error { return nil }); err != nil {
			return reply.Errorf(http.StatusServiceUnavailable, "the store cannot be read")
		}
		_, err := io.WriteString(w, "ok\n")
		return err
	}
}

// allowOnly accepts the addresses that are one of some others, or lie under its path.
func allowOnly(allowed []*url.URL) func(*url.URL) bool {
	if len(allowed) == 0 {
		return nil
	}
	return func(address *url.URL) bool {
		if strings.Contains(address.Path, "..") {
			return false
		}
		for _, prefix := range allowed {
			if address.Scheme == prefix.Scheme && strings.EqualFold(address.Host, prefix.Host) &&
				strings.HasPrefix(address.Path+"/", strings.TrimSuffix(prefix.Path, "/")+"/") {
				return true
			}
		}
		return false
	}
}
