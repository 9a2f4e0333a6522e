// Command bifolium takes a library's records from the spreadsheet to the
// aggregator: it maps them to linked data, checks them against a profile, stores
// them, answers SPARQL and exports them. Run "bifolium help" for its commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	paceCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks the command to stop; a second one ends the program.
	context.AfterFunc(ctx, stop)
	os.Exit(newApp().run(ctx, os.Args[1:]))
}
