// Package rdfrecord finds records in linked data: BIBFRAME, and resources that are
// described in Dublin Core or schema.org, as Fedora's and Hyrax's are.
//
// A record is a tree with a child for each statement, named by its property's local
// name. A child that stands for a resource has that resource's label as its text, and its
// description below it. Its attributes are "resource", the IRI, and "authority", the best
// link to an authority file. Each rdf:type is a child called "class", with a "name".
package rdfrecord

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"path"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/jsonld"
	"github.com/bifolium/bifolium/rdf/syntax"
)

// relativeBase resolves relative IRIs, such as the <> that Fedora's files have for their
// subject. No IRI that begins with it is ever published.
const relativeBase = "http://relative.invalid/"

const (
	maxTriples  = 2_000_000
	maxWarnings = 10
)

var errTooManyTriples = errors.New("the file holds more than 2,000,000 triples; divide it into smaller files")

// Read reads RDF that has been decoded to UTF-8. The file's name gives an id to a record
// that has only a relative IRI.
func Read(r *bufio.Reader, file string, reading *record.Reading, emit func(record.Entry) error) error {
	reading.Format = "rdf"
	warn := func(message string) {
		if len(reading.Problems) < maxWarnings {
			reading.Problems = append(reading.Problems, record.Problem{
				Rule: "json-ld-not-read", Message: "Part of the JSON-LD was skipped, " +
					"because it has no meaning as RDF.",
				Value: message, Advice: "Correct the key or its value, or define the key in the document's context.",
			})
		}
	}
	sample, _ := r.Peek(r.Size()) // A read error comes again when the text is read.
	options := syntax.Options{Base: relativeBase}
	if declared := declaration.Find(sample); declared != nil { // The encoding that it names is no longer true.
		options.Syntax = syntax.RDFXML
		if _, err := r.Discard(len(declared)); err != nil {
			return err
		}
	}
	quads := syntax.Read(r, options)
	if isJSON(sample) {
		quads = jsonld.Read(r, jsonld.Options{Base: relativeBase, Context: knownContext, Warn: warn})
	}
	g, err := newGraph(quads)
	if err != nil {
		return err
	}
	row := 0
	for entry := range g.entries(path.Base(strings.ReplaceAll(file, `\`, "/"))) {
		row++
		entry.Row = row
		if err := emit(entry); err != nil {
			return err
		}
	}
	if row == 0 {
		return fmt.Errorf("%w: %w", record.ErrUnrecognised, record.ErrPlainRDF)
	}
	return nil
}

// Embedded returns the records in an rdf:RDF element that has been cut from other XML.
func Embedded(document io.Reader) (entries []record.Entry, err error) {
	g, err := newGraph(syntax.Read(document, syntax.Options{Syntax: syntax.RDFXML, Base: relativeBase}))
	if err != nil {
		return nil, err
	}
	for entry := range g.entries("") {
		entries = append(entries, entry)
	}
	return entries, nil
}

var schemaContext = lazyregexp.New(`^https?://(www\.)?schema\.org(/|/docs/jsonldcontext\.json(ld)?)?$`)

// knownContext stands in for schema.org's context, of which records need only the vocabulary.
func knownContext(iri string) ([]byte, error) {
	if schemaContext.MatchString(iri) {
		return []byte(`{"@context": {"@vocab": "` + schemaOrg + `", "schema": "` + schemaOrg +
			`", "id": "@id", "type": "@type"}}`), nil
	}
	return nil, fmt.Errorf("%w: contexts are not downloaded, so copy this context into the file, "+
		"or export the records in another RDF syntax",
		record.ErrUnrecognised)
}

func (g *graph) entries(file string) iter.Seq[record.Entry] {
	return func(yield func(record.Entry) bool) {
		schema, subjects := record.BIBFRAME, g.works()
		if subjects == nil {
			schema, subjects = record.RDF, g.described()
		}
		for _, subject := range subjects {
			subject.isRecord = true
		}
		for _, subject := range subjects {
			if !yield(g.entry(schema, subject, file)) {
				return
			}
		}
	}
}

func (g *graph) entry(schema record.Schema, subject *resource, file string) record.Entry {
	t := &tree{record: subject, schema: schema, large: g.large, open: map[*resource]bool{}}
	root := record.Node{Children: t.describe(subject, 0)}
	if t.nodes > maxTreeNodes {
		return record.Entry{Problems: []record.Problem{{
			Rule: "record-too-complex", Value: subject.iri(), Advice: "Check whether this is really several " +
				"records, and if so divide it.",
			Message: "The record has more than 100,000 values, or repeats a part too often to be searched.",
		}}}
	}
	root.Set("about", subject.iri())
	root.Set(record.MarkID, idOf(subject, file))
	if schema == record.RDF {
		markRelatives(&root, subject, file)
	}
	return record.Entry{Record: &record.Record{Schema: schema, Root: root}}
}

// idOf prefers a record's IRI. With only a relative one, it takes an identifier or else
// the file's name. A blank node without an identifier gets no id.
func idOf(r *resource, file string) string {
	if r.iri() != "" {
		return r.iri()
	}
	for _, identifier := range r.objects(identifiers...) {
		if text := identifier.text(); text != "" {
			return text
		}
	}
	if r.term.Kind() == rdf.KindIRI && file != "" {
		return strings.TrimSuffix(file, path.Ext(file)) + strings.TrimPrefix(r.term.Value(), relativeBase)
	}
	return ""
}
