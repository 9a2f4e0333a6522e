package protocol

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"iter"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/contexts"
	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

// GraphStore serves the Graph Store Protocol. Its default graph is the unnamed one.
func (e *Endpoint) GraphStore(w http.ResponseWriter, r *http.Request) error {
	reading := r.Method == http.MethodGet || r.Method == http.MethodHead
	if !reading {
		if err := access.CallerOf(r).RequireStaff(); err != nil {
			return err
		}
	}
	graph, err := graphOf(r)
	switch {
	case err != nil:
		return err
	case reading:
		return e.Queue.Limit(func(w http.ResponseWriter, r *http.Request) error { return e.sendGraph(w, r, graph) })(w, r)
	case r.Method == http.MethodDelete:
		return e.dropGraph(w, r, graph)
	}
	return e.fillGraph(w, r, graph)
}

// graphOf returns the graph that a request names (§4), or a new one for a POST that
// names none (§5.5).
func graphOf(r *http.Request) (rdf.Term, error) {
	parameters, err := parseParameters(r.URL.RawQuery)
	if err != nil {
		return rdf.Term{}, err
	}
	own := access.CallerOf(r).Root + "store/"
	names := parameters["graph"]
	if path, direct := strings.CutPrefix(r.URL.EscapedPath(), "/store/"); direct && path != "" {
		names = append(names, own+path)
	}
	switch unnamed := parameters.Has("default"); {
	case len(names) == 0 && unnamed:
		return rdf.Term{}, nil
	case len(names) == 0 && r.Method == http.MethodPost:
		return rdf.IRI(own + strings.ToLower(rand.Text())), nil
	case len(names) != 1 || unnamed:
		return rdf.Term{}, reply.Errorf(http.StatusBadRequest, "name one graph, by ?graph=IRI or ?default")
	case !rdf.ValidIRI(names[0]):
		return rdf.Term{}, reply.Errorf(http.StatusBadRequest, "the graph %q is not an absolute IRI", names[0])
	}
	return rdf.IRI(names[0]), nil
}

// findGraph gives the same error for a hidden graph as for one that is not there.
func findGraph(snapshot *rdfstore.Snapshot, graph rdf.Term) (rdfstore.ID, error) {
	if graph.IsZero() {
		return rdfstore.UnnamedGraph, nil
	}
	if id, ok := snapshot.Lookup(graph); ok && snapshot.HasGraph(id) {
		return id, nil
	}
	return 0, reply.Errorf(http.StatusNotFound, "there is no graph %s", graph)
}

func (e *Endpoint) sendGraph(w http.ResponseWriter, r *http.Request, graph rdf.Term) error {
	offer, err := reply.Negotiate(w, r, r.URL.Query().Get("format"), GraphOffers())
	if err != nil {
		return err
	}
	return e.Store.View(func(snapshot *rdfstore.Snapshot) error {
		visible := access.CallerOf(r).Reader(snapshot).Snapshot
		id, err := findGraph(visible, graph)
		if err != nil {
			return err
		}
		return SendTriples(w, r, offer, visible, func(yield func(rdf.Quad) bool) {
			for ids := range visible.Match(rdfstore.Key{3: id}) {
				if !yield(visible.Quad(ids)) {
					return
				}
			}
		})
	})
}

func (e *Endpoint) dropGraph(w http.ResponseWriter, r *http.Request, graph rdf.Term) error {
	err := e.Store.View(func(snapshot *rdfstore.Snapshot) error {
		_, err := findGraph(snapshot, graph)
		return err
	})
	if err != nil {
		return err
	}
	request := catalog.UpdateRequest{Text: "DROP DEFAULT", Options: sparql.Options{NoUnion: true}}
	if !graph.IsZero() {
		request.Text = "DROP SILENT GRAPH " + graph.String()
	}
	result, err := e.Catalog.Update(r.Context(), request)
	if err == nil {
		announce(w, result.Written)
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}

// fillGraph replaces a graph for a PUT, and adds to it for a POST.
func (e *Endpoint) fillGraph(w http.ResponseWriter, r *http.Request, graph rdf.Term) (err error) {
	// The body goes to disk first, so that a slow client does not hold up other writers.
	body, err := os.CreateTemp("", "bifolium-graph-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, body.Close(), os.Remove(body.Name())) }()
	reply.LimitBody(w, r, e.MaxUpload)
	size, err := io.Copy(body, r.Body)
	if err != nil {
		return err
	}
	base := cmp.Or(graph.Value(), access.CallerOf(r).Root+"store")
	supplier := contexts.Supplier{Remote: e.Options.Remote, Folder: contexts.FolderFor(e.Store.Path())}
	options := syntax.Options{Base: base, Context: supplier.For(r.Context())}
	triples := readPayload(io.NewSectionReader(body, 0, size), r.Header.Get("Content-Type"), options)
	result, err := e.Catalog.Load(r.Context(), catalog.LoadRequest{
		Quads: triples, Graph: graph, Replace: r.Method == http.MethodPut,
	})
	if err != nil {
		return blameRequest(err)
	}
	announce(w, result.Written)
	switch {
	case result.Created:
		w.Header().Set("Location", graph.Value())
		w.WriteHeader(http.StatusCreated)
	default:
		w.WriteHeader(http.StatusNoContent)
	}
	return nil
}

// readPayload returns the triples of a document, or of each file of a form.
func readPayload(body io.Reader, contentType string, options syntax.Options) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		mediaType, details, _ := mime.ParseMediaType(contentType)
		if mediaType != "multipart/form-data" {
			readDocument(body, contentType, options, yield)
			return
		}
		for form := multipart.NewReader(body, details["boundary"]); ; {
			part, err := form.NextPart()
			if err != nil {
				if err != io.EOF { // a form that is cut short gives a wrapped EOF
					yield(rdf.Quad{}, fmt.Errorf("the form cannot be read: %w", err))
				}
				return
			}
			options.File = part.FileName()
			if !readDocument(part, part.Header.Get("Content-Type"), options, yield) {
				return
			}
		}
	}
}

// readDocument reports whether it came to the end.
func readDocument(
	document io.Reader, contentType string, options syntax.Options, yield func(rdf.Quad, error) bool,
) bool {
	var known bool
	options.Syntax, known = syntax.ForMediaType(contentType)
	if !known && contentType != "" && contentType != "application/octet-stream" {
		yield(rdf.Quad{}, reply.Errorf(http.StatusUnsupportedMediaType,
			"%q is not an RDF syntax; send text/turtle, application/n-triples, application/rdf+xml or application/ld+json",
			contentType))
		return false
	}
	var lost error
	options.FreshBlanks, options.Warn = true, func(message string) { lost = errors.New(message) }
	for quad, err := range syntax.Read(document, options) {
		if err == nil && !quad.Graph.IsZero() && quad.Graph.Value() != options.Base {
			err = fmt.Errorf("the document has triples of another graph, %s", quad.Graph)
		}
		if !yield(quad, err) || err != nil {
			return false
		}
	}
	if lost != nil {
		yield(rdf.Quad{}, lost)
	}
	return lost == nil
}
