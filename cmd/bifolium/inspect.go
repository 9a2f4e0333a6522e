package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/harvest"
	"github.com/bifolium/bifolium/internal/report/inspect"
	"github.com/bifolium/bifolium/internal/spool"
	"github.com/bifolium/bifolium/mapping"
)

type inspectOptions struct {
	reading     mapping.Options
	crosswalk   string
	draft, json bool
}

func (a *app) inspectCommand() *cobra.Command {
	var options inspectOptions
	command := &cobra.Command{
		Use:   "inspect PATH...",
		Short: "Show what a file holds, or draft a crosswalk for it",
		Long: `Show what is in a file or folder of records: each column, how full it is, its most common
values, and the field that it would go to. Nothing is stored. "-" is standard input.

These formats are recognised automatically:

` + formatList(),
		Example: `  bifolium inspect photos.csv
  bifolium inspect photos.csv --draft > photos.yaml`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, names []string) error {
			names, err := a.expandWildcards(names)
			if err != nil {
				return err
			}
			overview, err := a.inspect(command.Context(), names, options)
			switch {
			case err != nil:
				return err
			case options.draft:
				return overview.WriteDraft(a.stdout)
			case options.json:
				return a.printJSON(overview)
			}
			return overview.WriteText(a.stdout, a.outWidth)
		},
	}
	flags := command.Flags()
	flags.BoolVar(&options.draft, "draft", false, "print a draft crosswalk for you to edit")
	flags.BoolVar(&options.json, "json", false, "print the result as JSON")
	flags.StringVar(&options.crosswalk, "crosswalk", "",
		"show where this `crosswalk` (a built-in name or a file) would put the columns")
	readingFlags(command, &options.reading)
	command.MarkFlagsMutuallyExclusive("draft", "json")
	command.MarkFlagsMutuallyExclusive("draft", "crosswalk")
	return command
}

func formatNames() (names []string) {
	for _, format := range mapping.Formats() {
		names = append(names, format.Name)
	}
	return append(names, "tsv")
}

// formatList describes each format on a line, for a command's help.
func formatList() string {
	var list strings.Builder
	for _, format := range mapping.Formats() {
		fmt.Fprintf(&list, "  %-5s %s\n", format.Name, format.Description)
	}
	return list.String()
}

// readingFlags adds the flags that override what is detected in a file of records.
func readingFlags(command *cobra.Command, options *mapping.Options) {
	flags := command.Flags()
	flags.StringVar(&options.Format, "format", "", strings.Join(formatNames(), ", ")+" (default: automatic)")
	flags.StringVar(&options.Encoding, "encoding", "",
		"the text's encoding, such as windows-1251 or marc-8 (default: automatic)")
	flags.StringVar(&options.Separator, "separator", "", "the `character` between cells, or tab (default: automatic)")
	flags.IntVar(&options.HeaderRow, "header-row", 0, "the `row` that names the columns (default: automatic)")
	flags.StringVar(&options.Sheet, "sheet", "",
		"the workbook's sheet to read, by name or number (default: the first with records)")
}

func (a *app) inspect(ctx context.Context, names []string, options inspectOptions) (_ *inspect.Overview, err error) {
	if options.reading.Crosswalk, err = mapping.LoadCrosswalk(a.nameOrPath(options.crosswalk)); err != nil {
		return nil, err
	}
	files, err := spool.New()
	if err != nil {
		return nil, err
	}
	defer files.Close()
	var paths []string
	for _, name := range names {
		if harvest.IsURL(name) {
			return nil, withHint(errors.New("inspect reads files, not feeds"), "save a page of the feed, or use ingest --dry-run")
		}
		input := a.input(name)
		path, err := files.Add(ctx, input.Path, input.Reader, cmp.Or(input.Name, "standard input"))
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	in, err := mapping.Open(options.reading, paths...)
	if err != nil {
		return nil, err
	}
	overview, err := inspect.Inspect(ctx, in, options.reading.Crosswalk)
	if err != nil {
		return nil, err
	}
	for i, file := range overview.Files {
		overview.Files[i].Name = files.Label(file.Name)
	}
	for i, finding := range overview.Findings {
		finding.File = files.Label(finding.File)
		overview.Findings[i] = withFlagAdvice(finding)
	}
	return overview, nil
}
