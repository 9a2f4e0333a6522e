package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql"
)

func (a *app) updateCommand() *cobra.Command {
	var options requestOptions
	var flags writeFlags
	command := &cobra.Command{
		Use:   "update [TEXT]",
		Short: "Change the store with a SPARQL update",
		Long: `Run a SPARQL 1.1 update. If any part of it fails, nothing is changed.

A change to a record becomes an edit to that record's fields, and you do not need GRAPH.
The edit is kept when you ingest a newer file, unless you ingest with --force.
With --dry-run, the statements that would be removed and added are printed.`,
		Example: `  bifolium update --dry-run 'DELETE { ?item dc:format "jpg" } INSERT { ?item dc:format "image/jpeg" } WHERE { ?item dc:format "jpg" }'
  bifolium update -f corrections.ru`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return a.update(command.Context(), args, options, flags)
		},
	}
	options.addFlags(command)
	flags.add(command)
	flags.addYes(command, "do not ask first, even if the update looks like a mistake")
	return command
}

func (a *app) update(ctx context.Context, args []string, options requestOptions, flags writeFlags) error {
	text, prologue, err := a.requestText(args, options)
	if err != nil {
		return err
	}
	if len(args) == 0 && options.file == "" {
		return withHint(errors.New("there is no update to run"), "give its text, or -f FILE")
	}
	update, err := sparql.PrepareUpdate(text, prologue)
	if err != nil {
		return err
	}
	for _, warning := range update.Warnings() {
		fmt.Fprintln(a.stderr, "warning:", report.Plain(warning))
	}
	if a.lacksStore() {
		fmt.Fprintf(a.stderr, "warning: there is no store at %s, so the update runs on an empty one; --store names another\n", a.storePath())
	}
	a.interactive = a.interactive && options.file != "-"
	request := catalog.UpdateRequest{Update: update, Options: options.evaluation()}
	var edited catalog.QuadsResult
	err = a.output("", func(w io.Writer) error {
		if flags.dryRun {
			request.Quad = func(quad rdf.Quad, added bool) { fmt.Fprintln(w, map[bool]string{false: "-", true: "+"}[added], quad) }
		}
		return a.writing("Updating", flags, func(write catalog.Write) (err error) {
			request.Write = write
			edited, err = a.catalog().Update(ctx, request)
			return err
		})
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(a.stderr, describeEdit(edited, flags.dryRun))
	if edited.Astray > 0 {
		fmt.Fprintf(a.stderr,
			"warning: no export will include %s, because the subject is not a record or the graph is another "+
				"source's; check the IRIs, or add a new record with bifolium ingest\n",
			report.Plural(edited.Astray, "statement"))
	}
	if flags.dryRun {
		a.printWarnings(edited.Written)
	} else {
		a.conclude(a.stderr, edited.Written, flags)
	}
	if edited.Invalid > 0 {
		return errFlawed
	}
	return nil
}

func describeEdit(edited catalog.QuadsResult, dryRun bool) string {
	parts := []string{report.Plural(edited.Added, "statement") + " added", report.Number(edited.Removed) + " removed"}
	if edited.Records > 0 {
		parts = append(parts, report.Plural(edited.Records, "record")+" changed")
	}
	text := strings.Join(parts, ", ") + "."
	if edited.Invalid > 0 {
		text += " Of those, " + report.Number(edited.Invalid) + " will be held back from export for breaking the profile."
	}
	if dryRun {
		return "Dry run: " + text + " Nothing was stored."
	}
	return text
}
