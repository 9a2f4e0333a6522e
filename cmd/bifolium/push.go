package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/deliver/remote"
	"github.com/bifolium/bifolium/internal/report"
)

func (a *app) pushCommand() *cobra.Command {
	var engine catalog.PushRequest
	command := &cobra.Command{
		Use:   "push",
		Short: "Send your public data to a larger SPARQL engine",
		Long: `Send your public graphs to a SPARQL 1.1 Graph Store and Update service. After the first
push, only what has changed is sent. If a push is interrupted, run it again.

Put the password in ` + remote.PasswordVariable + `, or a bearer token in ` + remote.TokenVariable + `.`,
		Example: `  bifolium push --user dba --update https://engine.example.edu/sparql-auth \
    --graph-store 'https://engine.example.edu/sparql-graph-crud-auth?graph-uri='`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := a.completeEngine(&engine); err != nil {
				return err
			}
			a.bar = a.progress("Pushing", -1)
			engine.Progress = func(_ string, done, total int) { a.bar.Describe(fmt.Sprintf("Pushing graph %d of %d", done+1, total)) }
			pushed, err := a.catalog().Push(command.Context(), engine)
			_ = a.bar.Clear()
			if command.Context().Err() != nil && err != nil {
				err = errors.New("interrupted")
			}
			if err != nil && hintFor(err) == "" {
				return withHint(err,
					"when that is corrected, run the same command again; it sends whatever is still missing")
			} else if err != nil {
				return err
			}
			fmt.Fprintf(a.stdout,
				"Sent %s. Graphs: %d sent whole, %d updated, %d unchanged, "+
					"%d dropped.\nThe engine now has %s from this store, which is the right number.\n",
				report.Plural(pushed.Sent, "triple"), pushed.Whole, pushed.Patched, pushed.Unchanged, pushed.Dropped, report.Plural(pushed.Triples, "triple"))
			return nil
		},
	}
	set := command.Flags()
	registerEngine(set, &engine)
	set.BoolVar(&engine.All, "all", false, "send everything, not only what has changed")
	return command
}

func registerEngine(set *pflag.FlagSet, engine *catalog.PushRequest) {
	set.StringVar(&engine.GraphStore, "graph-store", "",
		"the Graph Store's `URL`; if it ends in =, each graph's IRI is added to the end")
	set.StringVar(&engine.Update, "update", "", "the `URL` for updates")
	set.StringVar(&engine.Query, "query", "", "the `URL` for queries, if it differs from the one for updates")
	set.StringVar(&engine.User, "user", "", "the `NAME` to log in with")
}

// completeEngine checks the addresses that the flags gave, and adds the login's secret.
func (a *app) completeEngine(engine *catalog.PushRequest) error {
	if engine.GraphStore == "" || engine.Update == "" {
		return withHint(errors.New("push needs the engine's --graph-store and --update addresses"), "see bifolium push --help")
	}
	client, err := a.remoteClient(engine.User, engine.GraphStore, engine.Update, engine.Query)
	if err != nil {
		return err
	}
	engine.Password, engine.Token = client.Login.Password, client.Login.Token
	return nil
}
