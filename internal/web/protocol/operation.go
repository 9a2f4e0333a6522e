package protocol

import (
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"

	"github.com/bifolium/bifolium/internal/web/access"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/sparql"
)

const (
	formType = "application/x-www-form-urlencoded"
	// maxAnonymousBody bounds what anyone at all can make the server hold and parse.
	maxAnonymousBody = 4 << 20
)

// operation is a request of the SPARQL Protocol (§2.1, §2.2).
type operation struct {
	// kind is "query", "update", or "" for a request that has neither.
	kind, text string
	parameters url.Values
}

func readOperation(w http.ResponseWriter, r *http.Request) (op operation, err error) {
	if op.parameters, err = parseParameters(r.URL.RawQuery); err != nil {
		return op, err
	}
	if r.Method == http.MethodPost {
		if err := op.readBody(w, r); err != nil {
			return op, err
		}
	}
	queries, updates := op.parameters["query"], op.parameters["update"]
	switch {
	case len(queries)+len(updates) > 1:
		return op, reply.Errorf(http.StatusBadRequest,
			"a request may hold one query or one update, and this holds %d", len(queries)+len(updates))
	case len(queries) == 1:
		op.kind, op.text = "query", queries[0]
	case len(updates) == 1 && r.Method == http.MethodPost:
		op.kind, op.text = "update", updates[0]
	case len(updates) == 1:
		return op, reply.Errorf(http.StatusBadRequest, "an update must be sent by POST")
	case r.Method == http.MethodPost:
		return op, reply.Errorf(http.StatusBadRequest, `the form has no field "query" or "update"`)
	}
	return op, nil
}

func parseParameters(text string) (url.Values, error) {
	// Hand-typed requests leave the semicolons of SPARQL as they are.
	parameters, err := url.ParseQuery(strings.ReplaceAll(text, ";", "%3B"))
	if err != nil {
		return nil, reply.Errorf(http.StatusBadRequest, "the parameters cannot be read: %w", err)
	}
	return parameters, nil
}

// readBody adds what a POST holds to the parameters.
func (op *operation) readBody(w http.ResponseWriter, r *http.Request) error {
	mediaType, details, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	direct := map[string]string{"application/sparql-query": "query", "application/sparql-update": "update"}[mediaType]
	if direct == "" && mediaType != formType {
		return reply.Errorf(http.StatusUnsupportedMediaType,
			"the Content-Type must be %s, application/sparql-query or application/sparql-update", formType)
	}
	if charset := details["charset"]; direct != "" && charset != "" && !strings.EqualFold(charset, "utf-8") {
		return reply.Errorf(http.StatusUnsupportedMediaType, "the text must be in UTF-8, not %s", charset)
	}
	limit := int64(maxAnonymousBody)
	if access.CallerOf(r).Staff {
		limit = sparql.MaxBytes
	}
	reply.LimitBody(w, r, limit)
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return fmt.Errorf("reading the request: %w", err)
	}
	if direct != "" {
		op.parameters.Add(direct, string(body))
		return nil
	}
	form, err := parseParameters(string(body))
	for name, values := range form {
		op.parameters[name] = append(op.parameters[name], values...)
	}
	return err
}

// dataset returns the dataset that two parameters give, or nil.
func (op *operation) dataset(defaultName, namedName string) (*sparql.Dataset, error) {
	var dataset sparql.Dataset
	for name, graphs := range map[string]*[]rdf.Term{defaultName: &dataset.Default, namedName: &dataset.Named} {
		for _, iri := range op.parameters[name] {
			if iri == "" { // a form's field that was left empty
				continue
			}
			if !rdf.ValidIRI(iri) {
				return nil, reply.Errorf(http.StatusBadRequest, "%s %q is not an absolute IRI", name, iri)
			}
			*graphs = append(*graphs, rdf.IRI(iri))
		}
	}
	if dataset.Default == nil && dataset.Named == nil {
		return nil, nil
	}
	return &dataset, nil
}

// bindings reads the parameters "$name=term", by which RDF4J's clients give a
// variable its value.
func (op *operation) bindings(query *sparql.Query, prologue sparql.Prologue) (bindings []sparql.Binding, err error) {
	for parameter, values := range op.parameters {
		if name, ok := strings.CutPrefix(parameter, "$"); ok && query.Mentions(name) {
			term, err := sparql.ParseTerm(values[0], prologue)
			if err != nil {
				return nil, reply.Errorf(http.StatusBadRequest, "the value of %s is not an IRI or a literal: %v", parameter, err)
			}
			bindings = append(bindings, sparql.Binding{Name: name, Term: term})
		}
	}
	return bindings, nil
}
