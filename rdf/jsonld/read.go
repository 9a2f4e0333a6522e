package jsonld

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/bifolium/bifolium/rdf"
)

// undefined is a vocabulary that catches the keys which no context defines.
const undefined = "urn:x-undefined:"

// Options says how to read a document.
type Options struct {
	// Base is what relative IRIs are resolved against.
	Base string
	// Context returns the document for a context that is named by its IRI. If it
	// is nil, only contexts that are written out in the document can be used.
	Context func(iri string) ([]byte, error)
	// Warn, if set, is told of whatever gives no statement because it is not
	// well-formed: a key that no context defines, a bad IRI or language tag.
	Warn func(message string)
}

// Read returns the quads of a document, or of several that follow one another.
// The sequence ends at the first error, which is an [*rdf.SyntaxError] unless the
// input itself failed.
func Read(input io.Reader, options Options) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		c := converter{yield: yield, warn: options.Warn, warned: map[string]bool{}}
		for document, err := range documents(input) {
			if err == nil {
				err = c.read(document, options)
			}
			if err != nil && !c.stopped {
				yield(rdf.Quad{}, err)
			}
			if err != nil || c.stopped {
				return
			}
		}
	}
}

func (c *converter) read(document document, options Options) error {
	expanded, err := expand(document.value, options.forExpanding(true))
	if fault, ok := errors.AsType[*ld.JsonLdError](err); ok && fault.Code == ld.InvalidProperty {
		// Safe mode says only that some key is undefined. A catch-all names them.
		catchAll := options.forExpanding(false)
		catchAll.ExpandContext = map[string]any{"@vocab": undefined}
		caught, _ := expand(document.value, catchAll)
		c.reportUndefined(caught)
		expanded, err = expand(document.value, options.forExpanding(false))
	}
	if err != nil {
		fault := &rdf.SyntaxError{Line: document.line, Message: fmt.Sprintf("the JSON-LD that begins here cannot be read: %.300v", err)}
		if errors.Is(err, errRemote) {
			fault.Hint = `put the context itself in place of its address under "@context"`
		}
		return fault
	}
	c.nodes(expanded, rdf.Term{})
	return nil
}

func (o Options) forExpanding(safe bool) *ld.JsonLdOptions {
	options := ld.NewJsonLdOptions(o.Base)
	options.DocumentLoader = contextLoader(o.Context)
	options.SafeMode = safe
	return options
}

// expand guards against json-gold, which panics on some ill-formed documents.
func expand(document any, options *ld.JsonLdOptions) (expanded []any, err error) {
	defer func() {
		if recover() != nil {
			expanded, err = nil, errors.New("a keyword has a value of the wrong kind")
		}
	}()
	return ld.NewJsonLdProcessor().Expand(document, options)
}

func (c *converter) reportUndefined(element any) {
	switch element := element.(type) {
	case []any:
		for _, member := range element {
			c.reportUndefined(member)
		}
	case map[string]any:
		for _, key := range ld.GetOrderedKeys(element) {
			if name, ok := strings.CutPrefix(key, undefined); ok {
				c.drop("the key %.80q, which the context does not define", name)
			} else {
				c.reportUndefined(element[key])
			}
		}
	}
}

var errRemote = errors.New("contexts are not fetched")

// contextLoader takes the place of json-gold's own, which opens URLs and files.
type contextLoader func(iri string) ([]byte, error)

func (load contextLoader) LoadDocument(iri string) (*ld.RemoteDocument, error) {
	if load == nil {
		return nil, fmt.Errorf("%w: %s", errRemote, iri)
	}
	text, err := load(iri)
	if err != nil {
		return nil, err
	}
	document := &ld.RemoteDocument{DocumentURL: iri}
	return document, json.NewDecoder(bytes.NewReader(text)).Decode(&document.Document)
}
