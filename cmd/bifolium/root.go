package main

import (
	"context"

	"github.com/spf13/cobra"
)

// run runs one command line and returns its exit status.
func (a *app) run(ctx context.Context, args []string) int {
	root := a.rootCommand()
	root.SetArgs(args)
	refuseRepeatedFiles(root)
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error { return a.handOver(command, args) }
	return a.exit(root.ExecuteContext(ctx))
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "bifolium",
		Short: "Take a library's records from the spreadsheet to the aggregator",
		Example: `  bifolium open
  bifolium ingest photos.csv
  bifolium query 'SELECT ?title { ?item dcterms:title ?title }'
  bifolium export --format jsonld -o photos.jsonld`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return withHint(err, "see %s --help", command.CommandPath())
	})
	root.PersistentFlags().StringVar(&a.storeFlag, "store", "",
		"the store's `PATH` (default "+defaultStore+", or $"+storeVariable+")")
	root.AddCommand(
		// Records.
		a.inspectCommand(),
		a.ingestCommand(),
		a.remapCommand(),
		a.showCommand(),
		a.editCommand(),
		a.fixCommand(),
		a.clusterCommand(),
		a.removeCommand(),
		a.hideCommand(),
		a.publishCommand(),
		a.historyCommand(),
		a.undoCommand(),
		a.exportCommand(),
		a.pushCommand(),

		// Profiles.
		a.profileCommand(),
		a.validateCommand(),

		// RDF.
		a.loadCommand(),

		// Queries.
		a.queryCommand(),
		a.updateCommand(),

		// Authorities.
		a.authorityCommand(),
		a.reconcileCommand(),

		// Serving.
		a.openCommand(),
		a.serveCommand(),

		// Upkeep.
		a.storeCommand(),
		a.versionCommand(),
	)
	return root
}
