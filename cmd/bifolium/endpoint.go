package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/deliver/remote"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/results"
)

// endpointFlags send a query or a validation to another engine.
type endpointFlags struct{ endpoint, user string }

func (f *endpointFlags) register(command *cobra.Command) {
	command.Flags().StringVar(&f.endpoint, "endpoint", "", "use the SPARQL engine at this `URL`, instead of the store")
	command.Flags().StringVar(&f.user, "user", "",
		"log in to --endpoint with this `NAME`; put the password in $"+remote.PasswordVariable)
}

// remoteClient checks an engine's addresses, and gathers the login.
func (a *app) remoteClient(user string, addresses ...string) (*remote.Client, error) {
	for _, address := range addresses {
		if _, err := remote.ParseAddress(address); address != "" && err != nil {
			return nil, err
		}
	}
	login := remote.Login{User: user, Password: a.getenv(remote.PasswordVariable), Token: a.getenv(remote.TokenVariable)}
	if user != "" && login.Password == "" && login.Token == "" {
		return nil, withHint(errors.New("--user needs a password"), "put it in the environment variable %s",
			remote.PasswordVariable)
	}
	return &remote.Client{Login: login, UserAgent: userAgent(), Notice: func(message string) { fmt.Fprintln(a.stderr, message) }}, nil
}

func (a *app) endpoint(flags endpointFlags) (remote.Endpoint, error) {
	client, err := a.remoteClient(flags.user, flags.endpoint)
	return remote.Endpoint{Client: client, Address: flags.endpoint}, err
}

// portableQuery returns a query's text in a form that needs nothing but a standard engine.
func (a *app) portableQuery(text string, bindings []sparql.Binding, prologue sparql.Prologue) (string, error) {
	text, err := remote.Bind(text, bindings, prologue)
	if err != nil {
		return "", withHint(err, "give that value in a VALUES clause")
	}
	text, replaced := remote.StandardKeywords(text)
	if replaced {
		fmt.Fprintln(a.stderr, "warning: on another engine, a keyword matches only with the same accents.")
	}
	return remote.Declare(text, prologue), nil
}

// queryEndpoint runs a query's text on another engine, and prints the answer only if
// it is whole.
func (a *app) queryEndpoint(ctx context.Context, text string, form sparql.Form, output sparql.Output, options queryOptions) error {
	if options.explain || options.noUnion {
		return errors.New("--explain and --no-union cannot be used with --endpoint")
	}
	endpoint, err := a.endpoint(options.endpointFlags)
	if err != nil {
		return err
	}
	givesTriples := form == sparql.Construct || form == sparql.Describe
	rows, isRows := results.Named(output.Format)
	graph, isGraph := syntax.Named(output.Format)
	if output.Format != "" && !isRows && (!isGraph || !givesTriples) {
		return withHint(fmt.Errorf("the answer to a %s query cannot be written as %q", form, output.Format), "see bifolium query --help")
	}
	rows = cmp.Or(rows, results.Table)
	var triples []rdf.Quad
	answer := &results.Answer{Variables: []string{"subject", "predicate", "object"}}
	if givesTriples {
		triples, err = endpoint.Triples(ctx, text)
	} else {
		answer, err = endpoint.Select(ctx, text)
	}
	if errors.Is(err, remote.ErrCutShort) {
		return withHint(err,
			"raise the engine's limit (ResultSetMaxRows in Virtuoso), or get the answer in pages with ORDER BY, "+
				"LIMIT and OFFSET")
	} else if err != nil {
		return err
	}
	return a.outputTable(options.output, options.format, func(w io.Writer) error {
		if givesTriples && !isRows {
			return writeAll(graph.NewWriter(w, ontologies.Prefixes()), triples)
		}
		if answer.IsBoolean {
			return rows.WriteBoolean(w, answer.Boolean)
		}
		for _, triple := range triples {
			answer.Rows = append(answer.Rows, []rdf.Term{triple.Subject, triple.Predicate, triple.Object})
		}
		return writeAll(rows.NewWriter(w, answer.Variables, results.Layout{Prefixes: ontologies.Prefixes(), Width: output.Width}), answer.Rows)
	})
}

type writerOf[T any] interface {
	Write(T) error
	Close() error
}

func writeAll[T any](w writerOf[T], values []T) error {
	for _, value := range values {
		if err := w.Write(value); err != nil {
			return err
		}
	}
	return w.Close()
}
