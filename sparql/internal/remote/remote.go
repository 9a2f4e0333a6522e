// Package remote makes the HTTP requests of SERVICE and LOAD, within a policy.
package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/syntax"
	"github.com/bifolium/bifolium/sparql/results"
)

// ErrForbidden is the failure of a request that the policy does not allow.
var ErrForbidden = errors.New("reaching this address is not allowed")

const maxRedirects = 10

// Client reaches the addresses that Allow accepts. Without Allow it reaches none.
type Client struct {
	Allow func(*url.URL) bool
	// Timeout and MaxBytes bound each request, with the reading of its reply.
	Timeout  time.Duration
	MaxBytes int64
	// Transport is http.DefaultTransport if it is nil.
	Transport http.RoundTripper
}

// Select puts a query to an endpoint (SPARQL 1.1 Protocol §2.1.2).
func (c *Client) Select(ctx context.Context, endpoint, query string) (answer *results.Answer, err error) {
	accept := results.JSON.MediaType() + ", " + results.XML.MediaType() + ";q=0.9"
	err = c.fetch(ctx, endpoint, url.Values{"query": {query}}.Encode(), accept, func(reply *http.Response, body io.Reader) error {
		format, known := results.ForMediaType(reply.Header.Get("Content-Type"))
		if !known {
			return fmt.Errorf("the reply is %.60q, not SPARQL results: check the endpoint's address", reply.Header.Get("Content-Type"))
		}
		if answer, err = results.Read(body, format); err == nil && answer.IsBoolean {
			return errors.New("the reply is a boolean, not solutions")
		}
		return err
	})
	return answer, err
}

// Load visits the quads of a document, with blank nodes of their own.
func (c *Client) Load(ctx context.Context, address string, visit func(rdf.Quad) error) error {
	accept := "text/turtle, application/n-triples, application/rdf+xml;q=0.9, application/n-quads;q=0.8, " +
		"application/trig;q=0.8, application/ld+json;q=0.7, */*;q=0.1"
	return c.fetch(ctx, address, "", accept, func(reply *http.Response, body io.Reader) error {
		options := syntax.Options{File: reply.Request.URL.Path, Base: reply.Request.URL.String(), FreshBlanks: true}
		options.Context = func(address string) ([]byte, error) { return c.Context(ctx, address) }
		// Servers label files of every syntax as plain text, so that says nothing.
		if contentType := reply.Header.Get("Content-Type"); !strings.HasPrefix(contentType, "text/plain") {
			options.Syntax, _ = syntax.ForMediaType(contentType)
		}
		for quad, err := range syntax.Read(body, options) {
			if err != nil {
				// It is not the request's own syntax error, and must not pass for one.
				return errors.New(err.Error())
			}
			if err := visit(quad); err != nil {
				return err
			}
		}
		return nil
	})
}

func (c *Client) permit(address *url.URL) error {
	switch {
	case address.Scheme != "http" && address.Scheme != "https":
		return fmt.Errorf("%w: only http and https are", ErrForbidden)
	case c.Allow == nil || !c.Allow(address):
		return ErrForbidden
	}
	return nil
}

// fetch posts a form, or gets the address if the form is empty, and reads the reply.
func (c *Client) fetch(ctx context.Context, address, form, accept string, read func(*http.Response, io.Reader) error) error {
	limited, cancel := context.WithTimeout(ctx, c.Timeout)
	defer cancel()
	reply, err := c.send(limited, address, form, accept)
	if err == nil {
		defer func() { _ = reply.Body.Close() }() // All that matters has been read.
		body := &io.LimitedReader{R: reply.Body, N: c.MaxBytes + 1}
		if reply.StatusCode != http.StatusOK {
			excerpt, _ := io.ReadAll(io.LimitReader(body, 200))
			return fmt.Errorf("the server answered %d %s: %q", reply.StatusCode, http.StatusText(reply.StatusCode), excerpt)
		}
		if err = read(reply, body); body.N == 0 {
			return fmt.Errorf("the reply is larger than the limit of %s", Size(c.MaxBytes))
		}
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return ctx.Err()
	case err != nil && limited.Err() != nil:
		return fmt.Errorf("there was no complete reply within %v", c.Timeout)
	}
	return err
}

func (c *Client) send(ctx context.Context, address, form, accept string) (*http.Response, error) {
	method := http.MethodGet
	if form != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(ctx, method, address, strings.NewReader(form))
	if err != nil {
		return nil, err
	}
	if err := c.permit(request.URL); err != nil {
		return nil, err
	}
	request.Header.Set("Accept", accept)
	request.Header.Set("User-Agent", "Bifolium (SPARQL client)")
	if form != "" {
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	client := http.Client{Transport: c.Transport, CheckRedirect: func(next *http.Request, earlier []*http.Request) error {
		if len(earlier) > maxRedirects {
			return fmt.Errorf("there were more than %d redirects", maxRedirects)
		}
		// After a 301 or 302, as from http to https, net/http would drop the query.
		if form != "" && next.Method == http.MethodGet && next.Response.StatusCode != http.StatusSeeOther {
			next.Method, next.Body, next.ContentLength = method, io.NopCloser(strings.NewReader(form)), int64(len(form))
			next.Header.Set("Content-Type", request.Header.Get("Content-Type"))
		}
		return c.permit(next.URL)
	}}
	return client.Do(request)
}

// Size writes a limit in the unit in which it was most likely given.
func Size(bytes int64) string {
	if bytes >= 1<<20 {
		return fmt.Sprint(bytes>>20, " MiB")
	}
	return fmt.Sprint(bytes, " bytes")
}
