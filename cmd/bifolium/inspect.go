package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/inspect"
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
		Long: `Show what a file or folder of records holds: each column, how full it is, its commonest
values and the field that it would go to. "-" is standard input. No store is opened.`,
		Example: `  bifolium inspect photos.csv
  bifolium inspect photos.csv --draft > photos.yaml`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, names []string) error {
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
	flags.BoolVar(&options.draft, "draft", false, "print a crosswalk to edit")
	flags.BoolVar(&options.json, "json", false, "print one JSON object")
	flags.StringVar(&options.crosswalk, "crosswalk", "", "show where this `crosswalk`, built in or a file, would put the columns")
	readingFlags(command, &options.reading)
	command.MarkFlagsMutuallyExclusive("draft", "json")
	command.MarkFlagsMutuallyExclusive("draft", "crosswalk")
	return command
}

// readingFlags adds the flags that override what is detected in a file of records.
func readingFlags(command *cobra.Command, options *mapping.Options) {
	flags := command.Flags()
	flags.StringVar(&options.Format, "format", "", "csv, tsv, xlsx, xml, marc or json (default: found from the content)")
	flags.StringVar(&options.Encoding, "encoding", "", "the text's encoding, such as windows-1251 or marc-8 (default: found)")
	flags.StringVar(&options.Separator, "separator", "", "the `character` between cells, or tab (default: found)")
	flags.IntVar(&options.HeaderRow, "header-row", 0, "the `row` that names the columns (default: found)")
	flags.StringVar(&options.Sheet, "sheet", "", "a workbook's sheet, by name or number (default: the first with records)")
}

func (a *app) inspect(ctx context.Context, names []string, options inspectOptions) (_ *inspect.Overview, err error) {
	if options.reading.Crosswalk, err = mapping.LoadCrosswalk(a.nameOrPath(options.crosswalk)); err != nil {
		return nil, err
	}
	paths, cleanUp, err := a.rereadable(names)
	if err != nil {
		return nil, err
	}
	defer cleanUp()
	in, err := mapping.Open(options.reading, paths...)
	if err != nil {
		return nil, err
	}
	return inspect.Inspect(ctx, in, options.reading.Crosswalk)
}

// rereadable returns paths that can be read twice. Standard input and pipes are
// copied to files, which cleanUp removes.
func (a *app) rereadable(names []string) (paths []string, cleanUp func(), err error) {
	var folders []string
	cleanUp = func() {
		for _, folder := range folders {
			_ = os.RemoveAll(folder) // The system clears its temporary files in the end.
		}
	}
	for _, name := range names {
		path := a.path(name)
		if info, statErr := os.Stat(path); name == "-" || (statErr == nil && !info.IsDir() && !info.Mode().IsRegular()) {
			folder, err := os.MkdirTemp("", "bifolium-")
			if err == nil {
				folders, path = append(folders, folder), filepath.Join(folder, "input")
				err = a.copyTo(path, name)
			}
			if err != nil {
				cleanUp()
				return nil, nil, err
			}
		}
		paths = append(paths, path)
	}
	return paths, cleanUp, nil
}

func (a *app) copyTo(path, name string) error {
	from, err := a.open(name)
	if err != nil {
		return err
	}
	to, err := os.Create(path)
	if err != nil {
		return errors.Join(err, from.Close())
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close(), from.Close())
}
