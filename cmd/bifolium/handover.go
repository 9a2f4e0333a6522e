package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/handover"
	"github.com/bifolium/bifolium/rdfstore"
)

// storeless lists the commands that never need a server's store.
var storeless = []string{"serve", "open", "inspect", "profile", "version", "help", "completion", cobra.ShellCompRequestCmd}

// ranElsewhere ends a command that a server has run, and has already reported on.
type ranElsewhere struct{ status int }

func (r ranElsewhere) Error() string { return fmt.Sprint("exit status ", r.status) }

// handOver runs a command line in the server that holds the store, if one does.
func (a *app) handOver(command *cobra.Command, args []string) error {
	if words := strings.Fields(command.CommandPath()); a.held != nil || len(words) < 2 || slices.Contains(storeless, words[1]) {
		return nil
	}
	for _, arg := range args {
		// In the server these would name the server's own streams.
		if path := arg[strings.IndexByte(arg, '=')+1:]; isOwnStream(path) && handover.IsServed(a.storePath()) {
			return withHint(fmt.Errorf("%s cannot be used while a server is using the store",
				path), `write "-" for standard input or output`)
		}
	}
	if !onlyReads(command) && handover.IsOlder(command.Context(), a.storePath()) {
		return withHint(errors.New("an older version of Bifolium is serving the store, and cannot make this change"),
			"stop that server, run the command again, and then start bifolium serve")
	}
	folder, err := os.Getwd()
	if err != nil {
		return err
	}
	request := handover.Command{Args: args, Folder: folder, Variables: map[string]string{}, OutWidth: a.outWidth, ErrWidth: a.errWidth}
	request.Interactive = a.interactive
	for _, variable := range os.Environ() {
		if name, value, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "BIFOLIUM_") {
			request.Variables[name] = value
		}
	}
	status, err := handover.Run(command.Context(), a.storePath(), request, handover.Streams{In: a.stdin, Out: a.stdout, Err: a.stderr})
	switch {
	case errors.Is(err, handover.ErrNoServer):
		return nil
	case err != nil:
		return err
	}
	return ranElsewhere{status}
}

// onlyReads reports whether a command is one that every release can answer without changing the store.
func onlyReads(command *cobra.Command) bool {
	name := strings.TrimPrefix(command.CommandPath(), "bifolium ")
	return strings.HasPrefix(name, "authority") ||
		slices.Contains([]string{"query", "export", "show", "validate", "store", "store stats", "store check", "store backup"}, name)
}

func isOwnStream(path string) bool {
	return strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/")
}

// takeCommands runs other processes' commands on a store that this one holds, until
// stop is called.
func takeCommands(store *rdfstore.Store, signInLink func() string) (stop func(), err error) {
	return handover.Serve(store.Path(), func(ctx context.Context, command handover.Command, streams handover.Streams) (status int) {
		guest := &app{
			stdin: streams.In, stdout: streams.Out, stderr: streams.Err, outWidth: command.OutWidth, errWidth: command.ErrWidth,
			getenv: func(name string) string { return command.Variables[name] }, folder: command.Folder, held: store,
			interactive: command.Interactive, signInLink: signInLink,
		}
		defer func() {
			if cause := recover(); cause != nil {
				status = guest.exit(fmt.Errorf(
					"the command failed inside the server, because of a bug in Bifolium: %v", cause))
			}
		}()
		return guest.run(ctx, command.Args)
	})
}
