package main

import (
	"context"
	"log"
	"os"

	"github.com/bifolium/bifolium/catalog"
)

// callCatalog is the program call-catalog, which makes the writes that only a server makes. Its argument is the
// name of a method.
func callCatalog() {
	ctx, c := context.Background(), catalog.Open(defaultStore)
	calls := map[string]func(context.Context) error{
		"EndEmbargoes": c.EndEmbargoes,
		"RefreshDue":   c.RefreshDue,
		"Remember": func(ctx context.Context) error {
			values := map[string]string{"institution": "Alder Creek", "email": "staff@example.org"}
			_, err := c.Remember(ctx, catalog.RememberRequest{Values: values})
			return err
		},
	}
	if err := calls[os.Args[1]](ctx); err != nil {
		log.Print(err)
		os.Exit(exitNotDone)
	}
}
