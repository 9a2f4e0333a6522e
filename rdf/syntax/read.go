package syntax

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/jsonld"
	"github.com/bifolium/bifolium/rdf/ntriples"
	"github.com/bifolium/bifolium/rdf/rdfxml"
	"github.com/bifolium/bifolium/rdf/turtle"
)

// Options says how to read a document. Every field may be left out.
type Options struct {
	// Syntax is found from File and the content if it is not given.
	Syntax Syntax
	// File names the input in errors.
	File string
	// Base is what relative IRIs are resolved against.
	Base string
	// FreshBlanks relabels the blank nodes, so that they differ from those of any
	// other document. A document that is added to other data needs it.
	FreshBlanks bool
	// Warn is told of whatever a JSON-LD document says that gives no statement.
	Warn func(message string)
}

// Read returns the quads of a document. The sequence ends at the first error,
// which is an [*rdf.SyntaxError] unless the input itself failed.
func Read(input io.Reader, options Options) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		quads, err := options.open(input)
		if err != nil {
			yield(rdf.Quad{}, options.locate(err))
			return
		}
		scope := strings.ToLower(rand.Text()[:16]) + "-"
		quads(func(quad rdf.Quad, err error) bool {
			if err != nil {
				return yield(quad, options.locate(err))
			}
			if options.FreshBlanks {
				relabel(&quad.Subject, scope)
				relabel(&quad.Object, scope)
				relabel(&quad.Graph, scope)
			}
			return yield(quad, nil)
		})
	}
}

func relabel(term *rdf.Term, scope string) {
	if term.IsBlank() {
		*term = rdf.Blank(scope + term.Value())
	}
}

func (o Options) open(input io.Reader) (iter.Seq2[rdf.Quad, error], error) {
	text, start, err := decode(input)
	if err != nil {
		return nil, err
	}
	if o.Syntax == "" {
		o.Syntax = detect(o.File, start)
	}
	switch o.Syntax {
	case Turtle:
		return turtle.Read(text, o.Base), nil
	case TriG:
		return turtle.ReadTriG(text, o.Base), nil
	case NTriples:
		return ntriples.Read(text), nil
	case NQuads:
		return ntriples.ReadQuads(text), nil
	case RDFXML:
		return rdfxml.Read(text, o.Base), nil
	case JSONLD:
		return jsonld.Read(text, jsonld.Options{Base: o.Base, Warn: o.Warn}), nil
	}
	return nil, fmt.Errorf("%q is not an RDF syntax", o.Syntax)
}

func (o Options) locate(err error) error {
	if fault, ok := errors.AsType[*rdf.SyntaxError](err); ok {
		fault.File = o.File
		return fault
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("the data is cut short: %w", err)
	}
	if o.File != "" {
		err = fmt.Errorf("%s: %w", o.File, err)
	}
	return err
}
