package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/harvest"
	"github.com/bifolium/bifolium/internal/report"
)

func (a *app) ingestCommand() *cobra.Command {
	var flags mappingFlags
	var request catalog.IngestRequest
	command := &cobra.Command{
		Use:   "ingest [PATH|URL...]",
		Short: "Add records from a file, a folder or an OAI-PMH feed",
		Long: `Add records to the store. They are mapped to linked data and checked against a profile.

PATH is a file, a folder, a .gz, .zip or .tar file, or "-" for standard input. These
formats are recognised automatically:

` + formatList() + `
The records go into a source, which is a named set of records. Each PATH gets a source
named after it, unless you name one for all of them with --source.

A source remembers its profile, crosswalk and --set values, so next month's file needs no
flags. Only the records that differ are changed, and your edits and fixes are kept. If the
ingest cannot finish, nothing is stored.

URL is an OAI-PMH feed to harvest. The source remembers the address and the sets, so you
can harvest again with just --source. With --every, the server does that on a schedule.`,
		Example: `  bifolium ingest photos.csv
  bifolium ingest photos.csv --profile dpla --set data_provider="Tallis County Library"
  bifolium ingest photos.csv --set 'is_shown_at=https://example.edu/items/{id}' --dry-run
  bifolium ingest export-2026.xlsx --source photos --sync --report findings.html
  bifolium ingest https://example.edu/oai --oai-set maps --source maps --every 24h
  bifolium ingest --source maps`,
		Args: func(command *cobra.Command, args []string) error {
			if request.Source != "" {
				return nil
			}
			return needs("a file, folder or URL to read")(command, args)
		},
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 && request.Every == "never" {
				return a.stopRefreshing(command.Context(), flags.writeFlags, request)
			}
			args, err := a.expandWildcards(args)
			if err != nil {
				return err
			}
			return a.ingest(command.Context(), args, flags, request)
		},
	}
	flags.register(command)
	flags.addYes(command, "let --sync remove most or all of the source; records that you edited are kept")
	set := command.Flags()
	set.StringVar(&request.Source, "source", "",
		"put the records in the source with this `NAME` (default: the file's name)")
	set.StringVar(&request.Base, "base", "",
		"in a new store, start each record's permanent web address with this `IRI` (default "+catalog.DefaultBase+")")
	set.BoolVar(&request.Sync, "sync", false, "remove the source's records that are no longer in the file or feed")
	set.StringVar(&request.MaxRemovals, "max-removals", "", "from now on, stop a sync that would remove more than this `LIMIT`: 50, 10% or none")
	set.StringVar(&request.Every, "every", "",
		"have the server harvest the feed again at this `INTERVAL`: 24h, 7d or never")
	set.BoolVar(&request.Hidden, "hidden", false, "hide the source from the public until you publish it")
	set.BoolVar(&flags.keepNewer, "keep-newer", false,
		"skip an editing sheet's changed cells where the record has also changed since the sheet was exported")
	set.StringArrayVar(&request.OAISets, "oai-set", nil, "harvest only the feed's set with this `SPEC`")
	set.StringVar(&request.OAIPrefix, "oai-prefix", "", "harvest in the metadata format with this `PREFIX` (default: the richest)")
	set.StringVar(&request.OAIIdentifiers, "oai-identifiers", "",
		"`WHICH` identifiers your own feed gives these records: keep (the harvested ones) or own (their web "+
			"addresses)")
	readingFlags(command, &request.Reading)
	return command
}

func (a *app) ingest(ctx context.Context, args []string, flags mappingFlags, request catalog.IngestRequest) error {
	if err := a.refuseInput(flags.report, args...); err != nil {
		return err
	}
	for _, arg := range args {
		input := a.input(arg)
		if harvest.IsURL(arg) {
			input = catalog.Input{Path: arg}
		}
		request.Inputs = append(request.Inputs, input)
	}
	request.KeepNewer = flags.keepNewer
	// An input that is standard input leaves none for an answer.
	a.interactive = a.interactive && !slices.Contains(args, "-")
	request.Harvested = func(records int) { a.bar.Describe("Harvested " + report.Plural(records, "record")) }
	subject := cmp.Or(subjectOf(args), request.Source)
	method := func(write catalog.Write, mapping catalog.Mapping) (catalog.IngestResult, error) {
		request.Write, request.Mapping = write, mapping
		return a.catalog().Ingest(ctx, request)
	}
	err := a.runMapping(flags, subject, method)
	isStored := (err == nil || errors.Is(err, errFlawed)) && !flags.dryRun
	if isStored && request.Every != "" && request.Every != "never" {
		fmt.Fprintf(a.stderr, "The feed will be harvested every %s, while %s is running.\n",
			request.Every, a.command("serve"))
	}
	return err
}

func (a *app) stopRefreshing(ctx context.Context, flags writeFlags, request catalog.IngestRequest) error {
	request.DryRun = flags.dryRun
	result, err := a.catalog().Ingest(ctx, request)
	if err != nil {
		return err
	}
	return a.printWritten(result.Written, flags)
}

// subjectOf names the inputs in a report, without any password that a URL holds.
func subjectOf(args []string) string {
	names := slices.Clone(args)
	for i, name := range names {
		if address, err := url.Parse(name); err == nil && address.User != nil {
			names[i] = address.Redacted()
		}
	}
	return strings.Join(names, ", ")
}

// needs requires an argument, and says what it is.
func needs(what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) > 0 {
			return nil
		}
		example, _, _ := strings.Cut(command.Example, "\n")
		return withHint(errors.New(command.Name()+" needs "+what), "for example: %s", strings.TrimSpace(example))
	}
}
