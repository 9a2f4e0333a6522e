package main

import (
	"context"
	"strings"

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
	// A terminal would break the longer descriptions of flags in the middle of a word.
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages ", ".FlagUsagesWrapped 100 "))
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return withHint(err, "see %s --help", command.CommandPath())
	})
	root.PersistentFlags().StringVar(&a.storeFlag, "store", "",
		"the store's `PATH` (default "+defaultStore+", or $"+storeVariable+")")
	addGroup(root, "Work in your browser:", a.openCommand(), a.serveCommand())
	addGroup(root, "Add and look at records:", a.inspectCommand(), a.ingestCommand(), a.remapCommand(), a.showCommand())
	addGroup(root, "Correct records:", a.editCommand(), a.fixCommand(), a.clusterCommand(), a.removeCommand(),
		a.hideCommand(), a.publishCommand(), a.historyCommand(), a.undoCommand())
	addGroup(root, "Check, link and deliver:", a.profileCommand(), a.validateCommand(), a.authorityCommand(),
		a.reconcileCommand(), a.exportCommand())
	addGroup(root, "Work with RDF and SPARQL:", a.loadCommand(), a.queryCommand(), a.updateCommand(), a.pushCommand())
	addGroup(root, "Look after the store:", a.storeCommand())
	root.AddCommand(a.versionCommand())
	return root
}

// addGroup adds commands that the help lists together, under a title.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, command := range commands {
		command.GroupID = title
		root.AddCommand(command)
	}
}
