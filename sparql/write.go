package sparql

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/sparql/results"
)

// Output says where and how to write an answer.
type Output struct {
	To io.Writer
	// Format is a results.Format or, for CONSTRUCT and DESCRIBE, also a
	// syntax.Syntax. In the former, triples are rows of three columns. The default
	// is a table for SELECT and ASK, and Turtle for the others.
	Format string
	// Width is the width to which a table is shortened, or 0 for none.
	Width int
}

// Write runs a query of any form, and writes its answer as it is found. If the run
// fails, the document is left unfinished, so that it cannot pass for complete.
func (e *Evaluator) Write(ctx context.Context, output Output, bindings ...Binding) error {
	form := e.query.Form()
	if form == Construct || form == Describe {
		return e.writeTriples(ctx, output, bindings)
	}
	format, known := results.Named(cmp.Or(output.Format, string(results.Table)))
	if !known {
		return fmt.Errorf("the answer to %s cannot be written as %q: choose table, json, xml, csv or tsv", form, output.Format)
	}
	if form == Ask {
		answer, err := e.Ask(ctx, bindings...)
		if err != nil {
			return err
		}
		return format.WriteBoolean(output.To, answer)
	}
	writer := format.NewWriter(output.To, e.query.variables, results.Layout{Prefixes: e.query.prefixes, Width: output.Width})
	machine, arguments := e.prepare(bindings)
	var writeErr error
	err := machine.Select(ctx, arguments, func(row []rdf.Term) bool {
		writeErr = writer.Write(row)
		return writeErr == nil
	})
	if err = cmp.Or(err, writeErr); err != nil {
		return err
	}
	return writer.Close()
}

func (e *Evaluator) writeTriples(ctx context.Context, output Output, bindings []Binding) error {
	writer, err := e.tripleWriter(output)
	if err != nil {
		return err
	}
	for triple, err := range e.Triples(ctx, bindings...) {
		if err == nil {
			err = writer.Write(triple)
		}
		if err != nil {
			return err
		}
	}
	return writer.Close()
}

func (e *Evaluator) tripleWriter(output Output) (syntax.Writer, error) {
	if graphSyntax, known := syntax.Named(cmp.Or(output.Format, string(syntax.Turtle))); known {
		return graphSyntax.NewWriter(output.To, e.query.prefixes), nil
	}
	format, known := results.Named(output.Format)
	if !known {
		return nil, fmt.Errorf("triples cannot be written as %q: choose turtle, ntriples, jsonld, rdfxml, table, csv or tsv", output.Format)
	}
	layout := results.Layout{Prefixes: e.query.prefixes, Width: output.Width}
	return &tripleRows{Writer: format.NewWriter(output.To, []string{"subject", "predicate", "object"}, layout)}, nil
}

// tripleRows writes triples as rows.
type tripleRows struct {
	results.Writer
	row [3]rdf.Term
}

func (t *tripleRows) Write(triple rdf.Quad) error {
	t.row = [3]rdf.Term{triple.Subject, triple.Predicate, triple.Object}
	return t.Writer.Write(t.row[:])
}
