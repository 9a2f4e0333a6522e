package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
)

type loadOptions struct {
	writeFlags
	contextFlags
	graph, base, format string
	// skip is set for --lenient.
	skip func(*rdf.SyntaxError)
}

func (a *app) loadCommand() *cobra.Command {
	var options loadOptions
	var lenient bool
	command := &cobra.Command{
		Use:   "load FILE...",
		Short: "Add RDF files to the store as they are",
		Long: `Add RDF files to the store as they are: Turtle, TriG, N-Triples, N-Quads, RDF/XML or
JSON-LD. They may be gzipped. "-" is standard input.

If any statement has an error, nothing is loaded. To skip those statements and load the
rest, add --lenient. For spreadsheets, MARC and other records, use "bifolium ingest".`,
		Example: `  bifolium load vocabulary.ttl
  bifolium load --graph https://example.org/places places.nt.gz`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, names []string) error {
			names, err := a.expandWildcards(names)
			if err != nil {
				return err
			}
			return a.load(command.Context(), names, options, lenient)
		},
	}
	options.add(command)
	options.addContextFlags(command)
	flags := command.Flags()
	flags.BoolVar(&lenient, "lenient", false, "skip statements that have errors, list them, and load the rest")
	flags.StringVar(&options.graph, "graph", "",
		"put triples in the graph with this `IRI`, instead of the unnamed one")
	flags.StringVar(&options.base, "base", "",
		"resolve relative IRIs against this `IRI`, instead of the file's own address")
	flags.StringVar(&options.format, "format", "",
		"turtle, trig, ntriples, nquads, rdfxml or jsonld (default: automatic)")
	return command
}

func (a *app) load(ctx context.Context, names []string, options loadOptions, lenient bool) error {
	skipped := 0
	if lenient {
		options.skip = func(fault *rdf.SyntaxError) {
			skipped++
			a.notice("skipped " + oneLine(*fault))
		}
	}
	result, err := a.loadFiles(ctx, a.catalog(), names, options)
	if err != nil {
		return err
	}
	if skipped > 0 {
		fmt.Fprintf(a.stderr, "Skipped %s.\n", report.Plural(skipped, "faulty statement"))
	}
	err = a.printLoaded(result, options.writeFlags)
	if err == nil && skipped > 0 {
		return errFlawed
	}
	return err
}

// oneLine words a fault for a list of many.
func oneLine(fault rdf.SyntaxError) string {
	if fault.Hint != "" {
		fault.Message += "; " + fault.Hint
	}
	fault.Source, fault.Hint = "", ""
	return fault.Error()
}

func (o loadOptions) check() error {
	for _, iri := range []string{o.graph, o.base} {
		if iri != "" && !rdf.ValidIRI(iri) {
			return withHint(fmt.Errorf("%q is not an absolute IRI", iri), "write it in full, without angle brackets: https://example.org/places")
		}
	}
	if _, known := syntax.Named(o.format); o.format != "" && !known {
		return withHint(fmt.Errorf("%q is not an RDF syntax", o.format), "use turtle, trig, ntriples, nquads, rdfxml or jsonld")
	}
	return nil
}

// loadFiles adds RDF files to a catalog's store.
func (a *app) loadFiles(ctx context.Context, c *catalog.Catalog, names []string, options loadOptions) (result catalog.LoadResult, err error) {
	if err := options.check(); err != nil {
		return result, err
	}
	request := catalog.LoadRequest{Base: options.base, Skip: options.skip}
	request.Contexts, err = a.contexts(options.contextFlags)
	if err != nil {
		return result, err
	}
	request.Syntax, _ = syntax.Named(options.format)
	if options.graph != "" {
		request.Graph = rdf.IRI(options.graph)
	}
	for _, name := range names {
		request.Inputs = append(request.Inputs, a.input(name))
	}
	err = a.writing("Loading", options.writeFlags, func(write catalog.Write) (err error) {
		request.Write = write
		result, err = c.Load(ctx, request)
		return err
	})
	isAtFault := func(name string) bool { return mayHoldRecords(name) && strings.HasPrefix(err.Error(), name) }
	if err != nil && slices.ContainsFunc(names, isAtFault) {
		err = withHint(err, "load takes only RDF; for records, use bifolium ingest")
	}
	return result, err
}

func (a *app) printLoaded(result catalog.LoadResult, flags writeFlags) error {
	fmt.Fprintf(a.stderr, "Read %s; %s new to the store.\n", report.Plural(result.Read, "statement"), report.Number(result.Added))
	if result.Records > 0 {
		fmt.Fprintln(a.stderr, describeRecords(result.Written))
	}
	a.conclude(a.stderr, result.Written, flags)
	if result.Invalid > 0 {
		return errFlawed
	}
	return nil
}

func mayHoldRecords(name string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx", ".mrc", ".marc", ".xml"}, strings.ToLower(filepath.Ext(name)))
}
