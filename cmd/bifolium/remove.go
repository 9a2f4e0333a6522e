package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/report"
)

func (a *app) removeCommand() *cobra.Command {
	var selection catalog.Selection
	var flags writeFlags
	command := &cobra.Command{
		Use:   "remove [RECORD...]",
		Short: "Remove records, or a whole source",
		Long: `Remove records, with their pages or parts, or remove a whole source.

Name a record by its id, by SOURCE/ID or by its IRI. To remove a source, give --source and
no record. Harvesters and "export --since" are told what was removed.

If a record is still in your file, it comes back the next time you ingest that file.
To keep it from the public for good, use "bifolium hide".`,
		Example: `  bifolium remove photos/p17
  bifolium remove --source photos p17 p18
  bifolium remove --source photos --dry-run`,
		RunE: func(command *cobra.Command, names []string) error {
			if selection.Records = names; selection.Source == "" && len(names) == 0 {
				return needsSelection(command)
			}
			result, err := a.catalog().Remove(command.Context(), catalog.RemoveRequest{Write: catalog.Write{DryRun: flags.dryRun}, Selection: selection})
			if err == nil {
				a.printRemoved(result, flags)
			}
			return err
		},
	}
	command.Flags().StringVar(&selection.Source, "source", "", "the `NAME` of the source to remove, or to remove the records from")
	flags.addDryRun(command)
	return command
}

func needsSelection(command *cobra.Command) error {
	return withHint(errors.New(command.Name()+" needs a record or a source"),
		"for example: bifolium %s photos/p17, or bifolium %[1]s --source photos", command.Name())
}

func (a *app) printRemoved(result catalog.RemoveResult, flags writeFlags) {
	verb, what := "Removed", ""
	if flags.dryRun {
		verb = "Dry run: would remove"
	}
	if result.Source != "" {
		what = "the source " + result.Source + " and its "
	}
	fmt.Fprintf(a.stdout, "%s %s%s.\n", verb, report.Plain(what), report.Plural(result.Removed, "record"))
	if result.FromFiles > 0 {
		fmt.Fprintln(a.stderr,
			"If a record is still in your file, it comes back the next time you ingest that file. "+
				"To keep it from the public for good, use bifolium hide.")
	}
	a.conclude(a.stderr, result.Written, flags)
}

// inSource qualifies a record's id with the source that --source gave, if any.
func inSource(source, id string) string {
	if source == "" {
		return id
	}
	return source + "/" + id
}
