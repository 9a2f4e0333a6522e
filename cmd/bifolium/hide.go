package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
)

func (a *app) hideCommand() *cobra.Command {
	return a.visibilityCommand((*catalog.Catalog).Hide, &cobra.Command{
		Use:   "hide [RECORD...]",
		Short: "Hide records, or a whole source, from the public",
		Long: `Hide records, with their pages or parts, or hide a whole source. Only staff can then see
them. They are left out of exports, the feed, pushes and the public pages, and harvesters
are told to delete them. They stay hidden when you ingest a newer file, until you publish them.`,
		Example: `  bifolium hide photos/p17
  bifolium hide --source interviews
  bifolium hide --source photos --invalid`,
	})
}

func (a *app) publishCommand() *cobra.Command {
	return a.visibilityCommand((*catalog.Catalog).Publish, &cobra.Command{
		Use:   "publish [RECORD...]",
		Short: "Make hidden records, or a hidden source, public",
		Long: `Make hidden records public, even if they are under embargo or were marked as hidden in
the system that they came from.

To publish a hidden source, give --source and no record. Any of its records that are hidden
for another reason stay hidden. Private fields always stay private.`,
		Example: `  bifolium publish photos/p17
  bifolium publish --source interviews`,
	})
}

type visibilityMethod func(*catalog.Catalog, context.Context, catalog.VisibilityRequest) (catalog.Written, error)

func (a *app) visibilityCommand(method visibilityMethod, command *cobra.Command) *cobra.Command {
	var request catalog.VisibilityRequest
	var flags writeFlags
	command.RunE = func(command *cobra.Command, names []string) error {
		if request.Records = names; request.Source == "" && len(names) == 0 {
			return needsSelection(command)
		}
		request.DryRun = flags.dryRun
		written, err := method(a.catalog(), command.Context(), request)
		if err != nil {
			return err
		}
		// Whether the records meet their profile is no news here.
		written.Invalid = 0
		return a.printWritten(written, flags)
	}
	command.Flags().StringVar(&request.Source, "source", "",
		"the `NAME` of the source; if you also name records, the source that they are in")
	command.Flags().BoolVar(&request.OnlyInvalid, "invalid", false,
		"apply this only to the source's records that break its profile; "+
			"a record hidden this way is public again once it is corrected")
	flags.addDryRun(command)
	return command
}
