package catalog

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/capture"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/contexts"
	"github.com/bifolium/bifolium/internal/rdffile"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

// LoadRequest says what RDF to add.
type LoadRequest struct {
	Write
	// Inputs are files in any RDF syntax, gzipped or not. Each one's blank nodes are its own.
	Inputs []Input
	// Quads, if set, are added too.
	Quads iter.Seq2[rdf.Quad, error]
	// Graph takes the triples that name no graph. The zero Term is the unnamed graph.
	Graph rdf.Term
	// Replace empties Graph first.
	Replace bool
	// Base is that of relative IRIs. The default is each file's own address.
	Base string
	// Syntax is found from each file unless it is set.
	Syntax   syntax.Syntax
	Contexts Contexts
	// Skip, if set, is given each faulty statement, and the others are loaded. Otherwise the first fault
	// stops the load. It is called from another goroutine, and never after Load has succeeded.
	Skip func(*rdf.SyntaxError)
}

// Contexts says where the JSON-LD contexts come from that a document names by their addresses. That of
// the DPLA export is built in.
type Contexts struct {
	// Files gives the paths of contexts, by their addresses.
	Files map[string]string
	// Remote says which other contexts may be fetched. By default none may.
	Remote sparql.Remote
	// Folder keeps a copy of each that is fetched. The default is the store's path and ".contexts".
	Folder string
}

func (c *Catalog) contextSupplier(ctx context.Context, from Contexts) func(address string) ([]byte, error) {
	from.Folder = cmp.Or(from.Folder, contexts.FolderFor(c.path))
	return contexts.Supplier(from).For(ctx)
}

// LoadResult tells what a load did.
type LoadResult struct {
	QuadsResult
	// Read counts the statements in the inputs.
	Read int
	// Created means that the store did not have the request's graph.
	Created bool
}

// Load adds RDF as it is. What it adds to a source's graph about a record becomes edits.
func (c *Catalog) Load(ctx context.Context, request LoadRequest) (result LoadResult, err error) {
	reading := &loading{Catalog: c, request: request, context: c.contextSupplier(ctx, request.Contexts)}
	if err := reading.measure(); err != nil {
		return result, err
	}
	result.Written, err = c.write(ctx, toFill, history.Load, request.Write, func(w *change.Writer) error {
		// Even of N-Triples, the store and the sorting take this much.
		if err := w.Tx.ExpectGrowth(reading.size / 5); err != nil {
			return err
		}
		outcome, err := capture.Run(w, capture.Options{Bulk: true}, func(tx *rdfstore.Tx) (err error) {
			graph := tx.Intern(request.Graph)
			result.Created = !tx.HasGraph(graph)
			if request.Replace {
				for quad := range tx.Match(rdfstore.Key{3: graph}) {
					tx.RemoveIDs(quad)
				}
			}
			if result.Created && request.Quads != nil {
				tx.CreateGraph(graph)
			}
			result.Read, err = rdffile.Add(ctx, tx, request.Graph, reading.quads)
			return err
		})
		result.Added, result.Removed, result.Astray = outcome.Added, outcome.Removed, outcome.Astray
		names := convert(request.Inputs, Input.name)
		if len(names) != 1 {
			names = []string{"RDF"}
		}
		w.Change.Summary = "Loaded " + strings.Join(names, "") + describeEffect(w, outcome)
		return err
	})
	return result, err
}

// loading is the reading of a load's inputs.
type loading struct {
	*Catalog
	request LoadRequest
	context func(address string) ([]byte, error)
	// size is that of all the files, or 0 if one has none, and read how much of it has been read.
	size, read int64
}

// measure finds a wrong name before any work is done.
func (l *loading) measure() error {
	sized := true
	for _, input := range l.request.Inputs {
		if input.Reader != nil {
			sized = false
			continue
		}
		info, err := os.Stat(input.Path)
		if err != nil {
			return err
		}
		if info.IsDir() {
			return fmt.Errorf("%s is a folder; name the files in it, as in %s", input.name(), filepath.Join(input.name(), "*.ttl"))
		}
		l.size, sized = l.size+info.Size(), sized && info.Mode().IsRegular()
	}
	if !sized {
		l.size = 0
	}
	return nil
}

// Write counts the bytes that are read.
func (l *loading) Write(data []byte) (int, error) {
	l.read += int64(len(data))
	if l.size > 0 && l.request.Progress != nil {
		l.request.Progress(min(float64(l.read)/float64(l.size), 1))
	}
	return len(data), nil
}

func (l *loading) quads(yield func(rdf.Quad, error) bool) {
	for _, input := range l.request.Inputs {
		if !l.readInput(input, yield) {
			return
		}
	}
	if l.request.Quads != nil {
		l.request.Quads(yield)
	}
}

// readInput reports whether it came to the input's end.
func (l *loading) readInput(input Input, yield func(rdf.Quad, error) bool) bool {
	options := syntax.Options{
		File: input.name(), Base: l.request.Base, Syntax: l.request.Syntax, FreshBlanks: true,
		Context: l.context, Skip: l.request.Skip,
		Warn: func(message string) { l.notice("warning: %s: %s", input.name(), message) },
	}
	content := input.Reader
	if content == nil {
		file, err := os.Open(input.Path)
		if err != nil {
			yield(rdf.Quad{}, err)
			return false
		}
		defer func() { _ = file.Close() }()
		content = file
	}
	if options.Base == "" && input.Path != "" {
		options.Base = rdffile.IRI(input.Path)
	}
	for quad, err := range syntax.Read(io.TeeReader(content, l), options) {
		if !yield(quad, err) || err != nil {
			return false
		}
	}
	return true
}
