package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/catalog"
)

func (a *app) remapCommand() *cobra.Command {
	var flags mappingFlags
	var source string
	command := &cobra.Command{
		Use:   "remap [SOURCE]",
		Short: "Map stored records again, with a new crosswalk or profile",
		Long: `Map the records of one source, or of all sources, again. You do not need the original
files, because the store keeps each record as it was supplied.

A source keeps its own copy of its crosswalk. If you have edited the crosswalk's file,
name it again with --crosswalk.`,
		Example: `  bifolium remap photos --crosswalk photos.yaml
  bifolium remap photos --profile ppc --set provider="Plains to Peaks Collective" --dry-run`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 1 {
				source = args[0]
			}
			return a.runMapping(flags, cmp.Or(source, "every source"), func(write catalog.Write, mapping catalog.Mapping) (catalog.IngestResult, error) {
				return a.catalog().Remap(command.Context(), catalog.RemapRequest{Write: write, Mapping: mapping, Source: source})
			})
		},
	}
	flags.register(command)
	command.Flags().StringVar(&source, "source", "", "the source's `NAME` (the same as giving SOURCE)")
	return command
}
