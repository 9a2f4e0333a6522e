// Package protocol serves a store by the W3C's three protocols: the SPARQL 1.1
// Protocol, its Service Description and the Graph Store HTTP Protocol.
package protocol

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/results"
)

// Endpoint answers for one store.
type Endpoint struct {
	Store *rdfstore.Store
	// Catalog makes every change to Store.
	Catalog *catalog.Catalog
	Queue   *access.Queue
	// Options holds the limits of every query and update.
	Options sparql.Options
	// MaxUpload is the size of the largest graph that may be sent, in bytes.
	MaxUpload int64
}

// SPARQL serves queries, updates and the service description at one address.
func (e *Endpoint) SPARQL(w http.ResponseWriter, r *http.Request) error {
	op, err := readOperation(w, r)
	if err != nil {
		return err
	}
	run := e.query
	switch op.kind {
	case "":
		return e.describe(w, r)
	case "update":
		if err := access.CallerOf(r).RequireStaff(); err != nil {
			return err
		}
		run = e.update
	}
	return e.Queue.Limit(func(w http.ResponseWriter, r *http.Request) error { return run(w, r, op) })(w, r)
}

// Prologue returns the base and the prefixes with which a request's query or update is read.
func Prologue(r *http.Request) sparql.Prologue {
	return sparql.Prologue{Base: access.CallerOf(r).Root + "sparql", Prefixes: ontologies.Prefixes()}
}

// warn puts warnings in the headers or, once a long answer has begun, in the trailers.
func warn(w http.ResponseWriter, warnings []string) {
	const most, longest = 5, 600
	name := "Bifolium-Warning"
	if reply.HasBegun(w) {
		name = http.TrailerPrefix + name
	}
	for _, warning := range warnings[:min(len(warnings), most)] {
		w.Header().Add(name, strconv.QuoteToASCII(strings.ToValidUTF8(warning[:min(len(warning), longest)], "")))
	}
}

// announce puts the number of a change, by which it can be undone, and its warnings in the headers.
func announce(w http.ResponseWriter, written catalog.Written) {
	if written.Change != 0 {
		w.Header().Set("Bifolium-Change", strconv.Itoa(written.Change))
	}
	for _, warning := range written.Warnings {
		warn(w, []string{strings.TrimSpace(warning.Message + " " + warning.Advice)})
	}
}

func (e *Endpoint) query(w http.ResponseWriter, r *http.Request, op operation) error {
	query, err := sparql.Prepare(op.text, Prologue(r))
	if err != nil {
		return err
	}
	options := e.Options
	if options.Dataset, err = op.dataset("default-graph-uri", "named-graph-uri"); err != nil {
		return err
	}
	if options, err = inferring(options, op.parameters.Get("infer")); err != nil {
		return err
	}
	bindings, err := op.bindings(query, Prologue(r))
	if err != nil {
		return err
	}
	warn(w, query.Warnings())
	caller := access.CallerOf(r)
	return e.Store.View(func(snapshot *rdfstore.Snapshot) error {
		evaluator := query.On(caller.Reader(snapshot).Snapshot, options)
		if op.parameters.Has("explain") {
			return explain(w, r, evaluator, bindings)
		}
		offer, err := reply.Negotiate(w, r, op.parameters.Get("format"), offersFor(query.Form()))
		if err != nil {
			return err
		}
		return reply.Stream(w, r, offer.MediaType, func(to io.Writer) error {
			if err := evaluator.Write(r.Context(), sparql.Output{To: to, Format: offer.Name}, bindings...); err != nil {
				return blameRequest(err)
			}
			warn(w, evaluator.Warnings()[len(query.Warnings()):])
			return snapshot.Err()
		})
	})
}

// inferring returns a query's options, given the value of the parameter "infer".
func inferring(options sparql.Options, infer string) (sparql.Options, error) {
	switch infer {
	case "", "false", "true": // RDF4J's clients always send true, and mean the server's default.
	case "rdfs":
		options.Infer, options.Ontology = true, ontologies.Hierarchy()
	default:
		return options, reply.Errorf(http.StatusBadRequest,
			"infer=%.40q is not known; the only kind of inference is rdfs", infer)
	}
	return options, nil
}

// explain is for staff alone, because a plan's estimates count private graphs.
func explain(w http.ResponseWriter, r *http.Request, evaluator *sparql.Evaluator, bindings []sparql.Binding) error {
	if err := access.CallerOf(r).RequireStaff(); err != nil {
		return err
	}
	plan, err := evaluator.Explain(r.Context(), bindings...)
	if err != nil {
		problem := reply.ProblemOf(err)
		return reply.Errorf(problem.Status, "%v\n\n%s", problem, plan)
	}
	return reply.Bytes(w, r, "text/plain", []byte(plan))
}

// blameRequest puts a failure down to what was asked, such as dropping a graph that
// is not there, unless it has a status already or the store itself failed.
func blameRequest(err error) error {
	_, ofFile := errors.AsType[*fs.PathError](err)
	ofStore := ofFile || errors.Is(err, rdfstore.ErrDamaged) || errors.Is(err, rdfstore.ErrReplaced)
	if err == nil || ofStore || reply.ProblemOf(err).Status != http.StatusInternalServerError {
		return err
	}
	return &reply.Problem{Status: http.StatusBadRequest, Err: err}
}

func (e *Endpoint) update(w http.ResponseWriter, r *http.Request, op operation) error {
	update, err := sparql.PrepareUpdate(op.text, Prologue(r))
	if err != nil {
		return err
	}
	options := e.Options
	if options.Dataset, err = op.dataset("using-graph-uri", "using-named-graph-uri"); err != nil {
		return err
	}
	warn(w, update.Warnings())
	edited, err := e.Catalog.Update(r.Context(), catalog.UpdateRequest{Update: update, Options: options})
	if err != nil {
		return blameRequest(err)
	}
	announce(w, edited.Written)
	w.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(w).Encode(map[string]int{
		"added": edited.Added, "removed": edited.Removed, "records": edited.Records, "invalid": edited.Invalid,
	})
}

func offersFor(form sparql.Form) (offers []reply.Offer) {
	formats := []results.Format{results.JSON, results.XML, results.CSV, results.TSV, results.Spreadsheet}
	for _, format := range formats {
		offers = append(offers, reply.Offer{Name: string(format), MediaType: format.MediaType()})
	}
	if form == sparql.Construct || form == sparql.Describe {
		return GraphOffers()
	}
	return append(offers,
		reply.Offer{Name: string(results.JSON), MediaType: "application/json"},
		reply.Offer{Name: string(results.XML), MediaType: "application/xml"})
}

// GraphOffers lists the syntaxes in which triples can be had, Turtle first. Each is
// named as a syntax.Syntax.
func GraphOffers() (offers []reply.Offer) {
	all := []syntax.Syntax{syntax.Turtle, syntax.NTriples, syntax.JSONLD, syntax.RDFXML, syntax.NQuads, syntax.TriG}
	for _, s := range all {
		offers = append(offers, reply.Offer{Name: string(s), MediaType: s.MediaType()})
	}
	return append(offers,
		reply.Offer{Name: string(syntax.JSONLD), MediaType: "application/json"},
		reply.Offer{Name: string(syntax.NTriples), MediaType: "text/plain"})
}
