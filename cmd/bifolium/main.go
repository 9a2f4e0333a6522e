// Command bifolium takes a library's records from the spreadsheet to the
// aggregator: it maps them to linked data, checks them against a profile, stores
// them, answers SPARQL and exports them. Run "bifolium help" for its commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	_ "github.com/bifolium/bifolium/internal/collector" // Sets the pace of garbage collection.
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks the command to stop; a second one ends the program.
	context.AfterFunc(ctx, stop)
	a := newApp()
	if a.wasDoubleClicked(os.Args) {
		cobra.MousetrapHelpText = "" // Otherwise cobra would tell the user to open a terminal.
		os.Exit(a.runAfterDoubleClick(ctx))
	}
	os.Exit(a.run(ctx, os.Args[1:]))
}
