package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/bifolium/bifolium/internal/retry"
	"github.com/bifolium/bifolium/rdf"
)

// Engine is the addresses at which an engine's graphs can be written.
type Engine struct {
	*Client
	// GraphStore takes the graph's IRI at its end if that is "=", and otherwise as
	// the parameter "graph".
	GraphStore string
	Update     string
	// Query is where to count triples. The default is Update, where many engines take
	// queries too. If that fails, graphs are read back and counted here.
	Query string

	cannotQuery bool
}

func (e *Engine) graphAddress(graph string) string {
	separator := "?graph="
	if strings.HasSuffix(e.GraphStore, "=") {
		separator = ""
	} else if strings.Contains(e.GraphStore, "?") {
		separator = "&graph="
	}
	return e.GraphStore + separator + url.QueryEscape(graph)
}

// upload sends N-Triples, as Turtle, which every engine takes. PUT replaces the
// graph and POST adds to it; both are safe to repeat, as there are no blank nodes.
func (e *Engine) upload(ctx context.Context, method, graph string, triples []byte) error {
	_, err := e.send(ctx, request{method: method, address: e.graphAddress(graph), contentType: "text/turtle", body: triples})
	return err
}

func (e *Engine) update(ctx context.Context, text string, once bool) error {
	_, err := e.send(ctx, request{
		method: http.MethodPost, address: e.Update, contentType: formType, once: once,
		body: []byte(url.Values{"update": {text}}.Encode()),
	})
	return err
}

func (e *Engine) drop(ctx context.Context, graph string) error {
	return e.update(ctx, "DROP SILENT GRAPH "+rdf.IRI(graph).String(), false)
}

// move puts a staging graph of some triples in a graph's place. A second MOVE would
// empty the graph, so after a failure it looks at whether the first was done.
func (e *Engine) move(ctx context.Context, staging, graph string, triples int) error {
	for try := 1; ; try++ {
		failure := e.update(ctx, fmt.Sprintf("MOVE GRAPH %s TO GRAPH %s", rdf.IRI(staging), rdf.IRI(graph)), true)
		if failure == nil {
			return nil
		}
		if err := e.waitToRetry(ctx, try, failure); err != nil {
			return err
		}
		switch left, err := e.size(ctx, staging); {
		case err != nil || left == 0:
			return err
		case left != triples:
			return failure
		}
	}
}

// size returns the number of triples in one of the engine's graphs.
func (e *Engine) size(ctx context.Context, graph string) (n int, err error) {
	var refused *refusal
	if !e.cannotQuery {
		endpoint := Endpoint{Client: e.Client, Address: cmp.Or(e.Query, e.Update)}
		n, err = endpoint.count(ctx, fmt.Sprintf("SELECT (COUNT(*) AS ?n) WHERE { GRAPH %s { ?s ?p ?o } }", rdf.IRI(graph)))
		wrongPlace := errors.Is(err, errNotResults) ||
			errors.As(err, &refused) && refused.status != http.StatusUnauthorized && !retry.MayPass(refused.status)
		if e.cannotQuery = e.Query == "" && wrongPlace; !e.cannotQuery {
			return n, err
		}
		e.notice("the update address does not answer queries, so graphs will be downloaded to count them; " +
			"giving an address for queries would be quicker")
	}
	answer, err := e.send(ctx, request{method: http.MethodGet, address: e.graphAddress(graph), accept: "application/n-triples, text/turtle;q=0.9"})
	if errors.As(err, &refused) && refused.status == http.StatusNotFound {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	for _, err := range answer.triples(graph) {
		if err != nil {
			return 0, fmt.Errorf("the engine's copy of %s cannot be read: %w", graph, err)
		}
		n++
	}
	return n, nil
}
