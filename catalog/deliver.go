package catalog

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/deliver/remote"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdfstore"
)

// ExportRequest says what to export, and how.
type ExportRequest struct {
	// Format is "jsonld", "jsonl", "dpla", "edm", "mods", "schema", "site", "csv", "xlsx", "nquads" or "turtle".
	Format string
	// To takes the export; for "edm", a zip file. Folder takes its place for a file for each record,
	// and for a site.
	To     io.Writer
	Folder string
	// Source is "" for every source.
	Source string
	// Profile, as in [Mapping], replaces each source's own in deciding which records are held back.
	Profile string
	// All holds no record back. Hidden includes the hidden ones, for staff's own use.
	All, Hidden bool
	// Since, unless it is zero, limits the export to what changed at or after it, and adds a notice
	// for each record withdrawn since.
	Since time.Time
	// Hub is the prefix of DPLA's ids, and the provider of records that name none.
	Hub string
	// SplitSubjects makes a subject of each part of a coordinated heading.
	SplitSubjects bool
	// Authorised gives each linked heading its authority's label in place of the typed one.
	Authorised bool
	// Context and Frame are the paths of files by which to recast JSON-LD. Only one may be set.
	Context, Frame string
	// First, if set, is given the first record as it is written to To. A sheet has no such document.
	First func(document []byte)
}

// ExportResult says what an export held.
type ExportResult struct {
	Written int
	// Parts counts the pages and parts that travelled inside their parents.
	Parts int
	// Withdrawn counts the notices of records that are no longer delivered.
	Withdrawn int
	// Hidden counts the hidden records, which were left out unless the request asked for them.
	Hidden int
	// HeldBack counts the records that break the profile, and Reasons how many of them break each rule.
	HeldBack int
	Reasons  map[string]int
	// WantsHub means that a hub's name would have cured one of those breaches.
	WantsHub bool
	// IsLocal means that the IRIs have the default base, which only this computer can reach.
	IsLocal  bool
	Warnings []string
}

// Export writes the records' public fields. It changes nothing, and the same store gives the same bytes.
func (c *Catalog) Export(ctx context.Context, request ExportRequest) (result ExportResult, err error) {
	options := export.Options{
		Format: export.Format(request.Format), Source: request.Source, All: request.All, Hidden: request.Hidden,
		Since: request.Since, Hub: request.Hub, SplitSubjects: request.SplitSubjects, Authorised: request.Authorised,
		First: request.First,
	}
	if options.Profile, err = c.profile(ctx, request.Profile); err != nil {
		return result, err
	}
	if options.Shape, err = export.LoadShape(request.Context, request.Frame); err != nil {
		return result, err
	}
	err = c.readCurrent(ctx, func(reader *records.Reader) (err error) {
		var s export.Summary
		if request.Folder != "" {
			s, err = export.WriteFolder(ctx, reader, request.Folder, options)
		} else {
			s, err = export.Write(ctx, reader, request.To, options)
		}
		result = ExportResult{
			Written: s.Written, Parts: s.Parts, Withdrawn: s.Withdrawn, Hidden: s.Hidden, HeldBack: s.HeldBack, Reasons: s.Reasons,
			WantsHub: s.WantsHub, IsLocal: reader.Base == records.DefaultBase, Warnings: s.Warnings,
		}
		return err
	})
	return result, err
}

// PushRequest says which engine to bring up to date.
type PushRequest struct {
	// GraphStore and Update are the engine's addresses. A GraphStore that ends in "=" takes the graph's
	// IRI there. Query is needed only if Update takes no queries.
	GraphStore, Update, Query string
	// User and Password, or else a bearer Token, are the login.
	User, Password, Token string
	// All sends every graph whole, whatever was sent before.
	All bool
	// Progress, if set, is told of each graph as its turn comes.
	Progress func(graph string, done, total int)
}

// PushResult says what a push did.
type PushResult struct {
	// Whole, Patched, Unchanged and Dropped count graphs.
	Whole, Patched, Unchanged, Dropped int
	// Sent counts the triples sent, and Triples those that the engine now has from this store.
	Sent, Triples int
}

// Push makes another SPARQL engine's copies of the public graphs what they are now. If it breaks off,
// the same request sends whatever the engine lacks.
func (c *Catalog) Push(ctx context.Context, request PushRequest) (result PushResult, _ error) {
	if request.GraphStore == "" || request.Update == "" {
		return result, errors.New("a push needs the engine's addresses for graphs and for updates")
	}
	for _, address := range []string{request.GraphStore, request.Update, request.Query} {
		if _, err := remote.ParseAddress(address); address != "" && err != nil {
			return result, err
		}
	}
	engine := &remote.Engine{
		GraphStore: request.GraphStore, Update: request.Update, Query: request.Query,
		Client: &remote.Client{
			Login: remote.Login{User: request.User, Password: request.Password, Token: request.Token}, UserAgent: c.UserAgent, Notice: c.Notice,
		},
	}
	if err := c.EndEmbargoes(ctx); err != nil {
		return result, err
	}
	err := c.withStore(toChange, func(store *rdfstore.Store) error {
		pushed, err := remote.Push(ctx, store, engine, remote.PushOptions{All: request.All, Progress: request.Progress})
		result = PushResult(pushed)
		return err
	})
	return result, err
}
