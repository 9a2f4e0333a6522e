package mapping_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
)

func Example() {
	ctx := context.Background()
	in, err := mapping.Open(mapping.Options{}, "../testdata/photos.csv")
	if err != nil {
		log.Fatal(err)
	}
	config := mapping.Config{Base: "https://data.example.org/", Source: "photos"}
	if config.Plan, _, err = mapping.Survey(ctx, in.Records(ctx), config, true); err != nil {
		log.Fatal(err)
	}
	mapper, err := mapping.NewMapper(config)
	if err != nil {
		log.Fatal(err)
	}
	for entry, err := range in.Records(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		item := mapper.Map(entry)
		for _, triple := range item.Public {
			if triple.Subject.Value() == "https://data.example.org/item/photos/p17#date-1" && triple.Object.IsLiteral() {
				fmt.Println(ontologies.Abbreviate(triple.Predicate.Value()), triple.Object.Value())
			}
		}
	}
	// Output:
	// skos:prefLabel ca. 1921
	// skos:notation 1921~
	// edm:begin 1921-01-01
	// edm:end 1921-12-31
}

func ExampleParseCrosswalk() {
	_, err := mapping.ParseCrosswalk("mine.yaml", []byte("fields:\n  titel: Caption\n"))
	fmt.Println(strings.ReplaceAll(err.Error(), " (any other property is written like dcterms:provenance)", ""))
	// Output:
	// mine.yaml:2:3: there is no field "titel"; did you mean "title"?
	//     titel: Caption
	//     ^
}

func ExampleCell() {
	fmt.Println(mapping.Cell("subject", "Bridges", "Fire; its causes"))
	fmt.Println(mapping.Cell("title", "=SUM(A1)"))
	// Output:
	// Bridges|Fire\; its causes
	// '=SUM(A1)
}
