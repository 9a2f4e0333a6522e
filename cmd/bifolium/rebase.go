package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
)

func (a *app) rebaseCommand() *cobra.Command {
	var request catalog.RebaseRequest
	var flags writeFlags
	command := &cobra.Command{
		Use:   "rebase IRI",
		Short: "Change how the records' web addresses start",
		Long: `Give every record and heading a web address that starts with IRI. The old addresses
redirect to the new ones, and harvesters are told of the change.

The feed's identifiers and DPLA's ids stay the same, so aggregators keep their records.
Identifiers that use localhost do change, because no aggregator can have harvested them.`,
		Example: "  bifolium store rebase https://data.example.edu/",
		Args:    cobra.MatchAll(needs("the new base"), cobra.MaximumNArgs(1)),
		RunE: func(command *cobra.Command, args []string) error {
			request.Base, request.DryRun = args[0], flags.dryRun
			written, err := a.catalog().Rebase(command.Context(), request)
			if err != nil {
				return err
			}
			return a.printWritten(written, flags)
		},
	}
	command.Flags().BoolVar(&request.NewIdentifiers, "new-identifiers", false,
		"also change the feed's identifiers and DPLA's ids to match the new base")
	flags.addDryRun(command)
	return command
}

func (a *app) restoreCommand() *cobra.Command {
	var flags writeFlags
	command := &cobra.Command{
		Use:   "restore FILE",
		Short: "Go back to a backup, even while the store is being served",
		Long: `Put the records, edits, fixes and decisions back as they were in a backup. Harvesters are
told only about the records that differ. The store keeps its base and its history, so you
can undo the restore. If the store is missing or damaged, the backup replaces it.`,
		Example: "  bifolium store restore catalog-2026-12.db",
		Args:    cobra.MatchAll(needs("the backup's file"), cobra.MaximumNArgs(1)),
		RunE: func(command *cobra.Command, args []string) error {
			var result catalog.RestoreResult
			err := a.writing("Restoring", flags, func(write catalog.Write) (err error) {
				result, err = a.catalog().Restore(command.Context(), catalog.RestoreRequest{Write: write, Path: a.path(args[0])})
				return err
			})
			switch {
			case err != nil:
				return err
			case !result.Replaced:
				result.Invalid = 0
				return a.printWritten(result.Written, flags)
			case flags.dryRun:
				fmt.Fprintln(a.stdout, "Dry run: the store is missing or damaged, so the backup would replace it.")
				return nil
			}
			fmt.Fprintln(a.stdout, "The backup has replaced the store. Harvesters will fetch every record again.")
			fmt.Fprintln(a.stderr,
				"warning: anything that you added, hid or made private after the backup is back as it was before. "+
					"Check this before you publish.")
			if result.Damaged != "" {
				fmt.Fprintf(a.stdout, "The damaged file is kept as %s.\n", result.Damaged)
			}
			return nil
		},
	}
	flags.add(command)
	return command
}
