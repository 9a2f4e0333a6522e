package sparql_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	store, err := rdfstore.OpenTemp() // or rdfstore.Open("bifolium.db", rdfstore.Options{})
	check(err)
	defer func() { check(store.Close()) }()
	prologue := sparql.Prologue{Base: "http://example.org/", Prefixes: map[string]string{"dcterms": "http://purl.org/dc/terms/"}}

	update, err := sparql.PrepareUpdate(`INSERT DATA {
		<p17> dcterms:title "Depot after the flood" .
		<p18> dcterms:title "Café on Main Street" .
	}`, prologue)
	check(err)
	check(store.Update(ctx, func(tx *rdfstore.Tx) error { return update.Apply(ctx, tx, sparql.Options{}) }))

	search, err := sparql.Prepare(`SELECT ?item ?title { ?item dcterms:title ?title FILTER bifolium:keywords(?title, ?words) }`, prologue)
	check(err)
	check(store.View(func(snapshot *rdfstore.Snapshot) error {
		words := sparql.Binding{Name: "words", Term: rdf.String("cafe")}
		for solution, err := range search.On(snapshot, sparql.Options{}).Select(ctx, words) {
			if err != nil {
				return err
			}
			fmt.Println(solution.Get("item"), solution.Get("title").Value())
		}
		return nil
	}))
	// Output: <http://example.org/p18> Café on Main Street
}

func ExampleEvaluator_Write() {
	store, err := rdfstore.OpenTemp()
	check(err)
	defer func() { check(store.Close()) }()
	query, err := sparql.Prepare(`SELECT (0.1 + 0.2 AS ?sum) {}`, sparql.Prologue{})
	check(err)
	check(store.View(func(snapshot *rdfstore.Snapshot) error {
		return query.On(snapshot, sparql.Options{}).Write(context.Background(), sparql.Output{To: os.Stdout, Format: "tsv"})
	}))
	// Output:
	// ?sum
	// 0.3
}

func ExamplePrepare_mistake() {
	_, err := sparql.Prepare(`SELECT * { ?item wdt:P31 ?class }`, sparql.Prologue{File: "cats.rq"})
	fmt.Println(err)
	// Output:
	// cats.rq:1:18: the prefix "wdt:" is not declared
	//   SELECT * { ?item wdt:P31 ?class }
	//                    ^
	// hint: begin with PREFIX wdt: <http://www.wikidata.org/prop/direct/>
}
