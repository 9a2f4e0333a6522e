package shapes_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/turtle"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes"
)

func Example() {
	set, err := shapes.Compile(turtle.Read(strings.NewReader(`
		PREFIX sh: <http://www.w3.org/ns/shacl#>
		[] sh:targetClass <Photo> ; sh:property [ sh:path <http://purl.org/dc/terms/title> ; sh:minCount 1 ] .`),
		"http://example.org/"))
	if err != nil {
		log.Fatal(err)
	}
	store, err := rdfstore.OpenTemp()
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = store.Close() }()

	ctx := context.Background()
	err = store.Update(ctx, func(tx *rdfstore.Tx) error {
		tx.Add(rdf.Quad{Subject: rdf.IRI("http://example.org/p17"), Predicate: rdf.IRI(rdf.RDFType), Object: rdf.IRI("http://example.org/Photo")})
		if err := tx.Flush(); err != nil {
			return err
		}
		_, err := set.Validate(ctx, tx.Snapshot, shapes.Options{Found: func(result shapes.Result) error {
			fmt.Println(result.Focus, result.Describe())
			return nil
		}})
		return err
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output: <http://example.org/p17> dcterms:title must have at least 1 value.
}
