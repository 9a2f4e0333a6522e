package catalog

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/capture"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

// QueryRequest is a SPARQL query, and where its answer goes.
type QueryRequest struct {
	// Text may use the usual prefixes without declaring them. Query takes its place.
	Text     string
	Query    *sparql.Query
	Bindings []sparql.Binding
	// Options.Infer also uses the hierarchies of the built-in ontologies.
	Options sparql.Options
	Output  sparql.Output
	// Explain writes the plan, with estimated and actual rows, in place of the answer.
	Explain bool
}

// QueryResult tells of slips in a query that may have left its answer empty.
type QueryResult struct{ Warnings []string }

// Query runs a query on the whole store, private graphs and all, and writes its answer.
func (c *Catalog) Query(ctx context.Context, request QueryRequest) (result QueryResult, err error) {
	query := request.Query
	if query == nil {
		if query, err = sparql.Prepare(request.Text, sparql.Prologue{Prefixes: ontologies.Prefixes()}); err != nil {
			return result, err
		}
	}
	options := request.Options
	if options.Infer {
		options.Ontology = append(ontologies.Hierarchy(), options.Ontology...)
	}
	result.Warnings = query.Warnings()
	err = c.View(func(snapshot *rdfstore.Snapshot) error {
		evaluator := query.On(snapshot, options)
		if err := writeAnswer(ctx, evaluator, request); err != nil {
			return err
		}
		result.Warnings = evaluator.Warnings()
		return nil
	})
	return result, err
}

func writeAnswer(ctx context.Context, evaluator *sparql.Evaluator, request QueryRequest) error {
	if !request.Explain {
		return evaluator.Write(ctx, request.Output, request.Bindings...)
	}
	plan, err := evaluator.Explain(ctx, request.Bindings...)
	_, writeErr := io.WriteString(request.Output.To, plan)
	return cmp.Or(err, writeErr)
}

// UpdateRequest is a SPARQL update.
type UpdateRequest struct {
	Write
	// Text may use the usual prefixes without declaring them. Update takes its place.
	Text    string
	Update  *sparql.Update
	Options sparql.Options
	// Quad, if set, is given each quad that is removed or added in the end, removals first.
	Quad func(quad rdf.Quad, added bool)
}

// QuadsResult tells what an update or a load did.
type QuadsResult struct {
	Written
	// Added and Removed count quads, once the records have been computed again.
	Added, Removed int
	// Astray counts the quads added about an item that is not a record, or in another source's
	// graph, where no export will find them.
	Astray int
}

// Update runs an update. What it does to records becomes edits to their fields.
func (c *Catalog) Update(ctx context.Context, request UpdateRequest) (result QuadsResult, err error) {
	update := request.Update
	if update == nil {
		if update, err = sparql.PrepareUpdate(request.Text, sparql.Prologue{Prefixes: ontologies.Prefixes()}); err != nil {
			return result, err
		}
	}
	result.Written, err = c.write(ctx, toFill, history.Update, request.Write, func(w *change.Writer) error {
		outcome, err := capture.Run(w, capture.Options{Adopt: !request.Options.NoUnion}, func(tx *rdfstore.Tx) error {
			unbound, err := update.Run(ctx, tx, request.Options)
			if err != nil || len(unbound) == 0 {
				return err
			}
			return w.Doubt("insert-unbound",
				fmt.Sprintf("The update deletes values, but inserts nothing in their place, "+
					"because ?%s never gets a value.",
					strings.Join(unbound, " or ?")),
				"Check the variable's spelling, and any expression that computes it. If you need those values, "+
					w.CancelAdvice()+".")
		})
		if err != nil {
			return err
		}
		result.Added, result.Removed, result.Astray = outcome.Added, outcome.Removed, outcome.Astray
		w.Change.Summary = "Ran an update" + describeEffect(w, outcome)
		if request.Quad != nil {
			visitQuads(w, request.Quad)
		}
		return nil
	})
	return result, err
}

func describeEffect(w *change.Writer, outcome capture.Outcome) string {
	text := fmt.Sprintf(": %s added, %s removed", report.Plural(outcome.Added, "statement"), report.Number(outcome.Removed))
	if records := w.RecordsChanged(); records > 0 {
		text += ", " + report.Plural(records, "record") + " changed"
	}
	return text
}

func visitQuads(w *change.Writer, visit func(rdf.Quad, bool)) {
	delta := w.QuadsDelta()
	for _, wanted := range []bool{false, true} {
		var quads []rdf.Quad
		for key, added := range delta {
			if added == wanted {
				quads = append(quads, w.Tx.Quad(key))
			}
		}
		slices.SortFunc(quads, rdf.CompareQuads)
		for _, quad := range quads {
			visit(quad, wanted)
		}
	}
}
