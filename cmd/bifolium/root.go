package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"
)

// run runs one command line and returns its exit status.
func (a *app) run(ctx context.Context, args []string) int {
	root := a.rootCommand(args...)
	root.SetArgs(args)
	refuseRepeatedFiles(root)
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error { return a.handOver(command, args) }
	return a.exit(root.ExecuteContext(ctx))
}

// rootCommand returns the tree of commands. If some arguments begin with a command's name, the tree has
// only that command, as making them all would be a twentieth of a short run.
func (a *app) rootCommand(args ...string) *cobra.Command {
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
	groups := a.commandGroups()
	for _, group := range groups {
		if len(args) > 0 && group.makers[args[0]] != nil {
			root.AddCommand(group.makers[args[0]]())
			return root
		}
	}
	for _, group := range groups {
		group.addTo(root)
	}
	root.AddCommand(a.versionCommand())
	return root
}

// commandGroup is some commands that the help lists together, under a title.
type commandGroup struct {
	title  string
	makers commandMakers
}

// commandMakers is by the commands' names.
type commandMakers map[string]func() *cobra.Command

func (g commandGroup) addTo(root *cobra.Command) {
	root.AddGroup(&cobra.Group{ID: g.title, Title: g.title})
	for _, newCommand := range g.makers {
		command := newCommand()
		command.GroupID = g.title
		root.AddCommand(command)
	}
}

func (a *app) commandGroups() []commandGroup {
	return []commandGroup{
		{"Work in your browser:", commandMakers{"open": a.openCommand, "serve": a.serveCommand}},
		{"Add and look at records:", commandMakers{
			"inspect": a.inspectCommand, "ingest": a.ingestCommand, "remap": a.remapCommand, "show": a.showCommand,
		}},
		{"Correct records:", commandMakers{
			"edit": a.editCommand, "fix": a.fixCommand, "cluster": a.clusterCommand, "remove": a.removeCommand,
			"hide": a.hideCommand, "publish": a.publishCommand, "history": a.historyCommand, "undo": a.undoCommand,
		}},
		{"Check, link and deliver:", commandMakers{
			"profile": a.profileCommand, "validate": a.validateCommand, "authority": a.authorityCommand,
			"reconcile": a.reconcileCommand, "export": a.exportCommand,
		}},
		{"Work with RDF and SPARQL:", commandMakers{
			"load": a.loadCommand, "query": a.queryCommand, "update": a.updateCommand, "push": a.pushCommand,
		}},
		{"Look after the store:", commandMakers{"store": a.storeCommand}},
	}
}
