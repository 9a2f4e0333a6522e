package saved_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/saved"
)

const records = `INSERT DATA { GRAPH <x:photos> {
<x:1> a dpla:SourceResource ; dcterms:title "Depot" ; dcterms:identifier "p1" ; dcterms:description "The Café, flooded" ;
	dcterms:subject <x:floods> , <x:depots> ; dcterms:creator <x:hale> ; dcterms:spatial <x:ames> ; dc:date <x:1d> ;
	dcterms:type dcmitype:StillImage ; dcterms:isPartOf <x:rail> .
<x:1a> edm:aggregatedCHO <x:1> ; edm:rights <x:free> ; edm:isShownAt <x:page1> ; edm:preview <x:thumb> .
<x:1d> skos:prefLabel "1921" ; edm:begin "1921-01-01"^^xsd:date .
<x:2> a dpla:SourceResource ; dcterms:title "Depot" ; dcterms:identifier "p1" ; dcterms:subject <x:floods> ; dc:date <x:2d> .
<x:2a> edm:aggregatedCHO <x:2> ; edm:rights <x:free> ; edm:isShownAt <x:page2> .
<x:2d> skos:prefLabel "olden days" .
<x:3> a dpla:SourceResource ; dcterms:title "Mill" ; dc:rights "Ask us" .
<x:3a> edm:aggregatedCHO <x:3> ; edm:isShownAt <x:page3> ; edm:preview <x:thumb> .
<x:floods> a skos:Concept ; skos:prefLabel "Floods" ; skos:exactMatch <x:lcsh> .
<x:depots> a skos:Concept ; skos:prefLabel "Depots" .
<x:hale> a edm:Agent ; skos:prefLabel "Hale, Mark" .
<x:hale2> a edm:Agent ; skos:prefLabel "hale mark." .
<x:ames> a dpla:Place ; skos:prefLabel "Ames" .
<x:rail> a pcdm:Collection ; dcterms:title "Railways" .
} GRAPH <x:/authority/links> {
<x:lcsh> skos:prefLabel "Floods" ; skos:broader <x:disasters> .
<x:disasters> skos:prefLabel "Disasters" .
} }`

func TestBuiltin(t *testing.T) {
	wants := map[string]string{
		"sources":                    "x:photos,3",
		"search":                     "x:1,Depot",
		"missing-rights":             "x:3,Mill,Ask us",
		"missing-links":              "x:2,Depot,edm:preview",
		"missing-subjects":           "x:3,Mill",
		"missing-dates":              "x:3,Mill",
		"unread-dates":               "olden days,1,x:2",
		"duplicate-titles":           "Depot,2",
		"duplicate-identifiers":      "p1,2",
		"unreconciled-subjects":      "Depots,1",
		"unreconciled-names":         "Hale, Mark,1",
		"variant-headings":           "edm:Agent,Hale, Mark | hale mark.",
		"places-without-coordinates": "Ames,1",
		"top-subjects":               "Floods,2;Depots,1",
		"subjects-rolled-up":         "Disasters,2,x:disasters;Floods,2,x:lcsh",
		"records-by-decade":          "1920,1",
		"records-by-collection":      "Railways,1",
		"records-by-type":            ",2;dcmitype:StillImage,1",
		"records-by-rights":          "x:free,2;,1",
		"field-completeness": "dcterms:title,3,100;edm:isShownAt,3,100;dc:date,2,66;dcterms:identifier,2,66;dcterms:subject,2,66;" +
			"edm:preview,2,66;edm:rights,2,66;dc:rights,1,33;dcterms:creator,1,33;dcterms:description,1,33;" +
			"dcterms:isPartOf,1,33;dcterms:spatial,1,33;dcterms:type,1,33",
	}
	prologue := sparql.Prologue{Prefixes: ontologies.Prefixes()}
	update, err := sparql.PrepareUpdate(records, prologue)
	must(t, err)
	store, err := rdfstore.OpenTemp()
	must(t, err)
	defer func() { must(t, store.Close()) }()
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error { return update.Apply(t.Context(), tx, sparql.Options{}) }))

	for _, entry := range saved.Builtin() {
		query, err := entry.Prepare(prologue)
		must(t, err)
		var rows []string
		must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
			words := sparql.Binding{Name: "words", Term: rdf.String("FLOOD* cafe")}
			for solution, err := range query.On(snapshot, sparql.Options{}).Select(t.Context(), words) {
				must(t, err)
				var cells []string
				for _, term := range solution.Terms {
					cells = append(cells, ontologies.Abbreviate(term.Value()))
				}
				rows = append(rows, strings.Join(cells, ","))
			}
			return nil
		}))
		if got := strings.Join(rows, ";"); got != wants[entry.Name] || got == "" || entry.Description == "" {
			t.Errorf("%s (%s):\n got %s\nwant %s", entry.Name, entry.Description, got, wants[entry.Name])
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestErrorsGiveTheLineOfTheFile(t *testing.T) {
	queries, err := saved.Read("PREFIX : <x:>\r\n#tag: a\r\nASK {}\r\n\r\n# tag: b\r\nASK { :s :p }\r\n", "mine.rq")
	must(t, err)
	if _, err := queries[1].Prepare(sparql.Prologue{File: "mine.rq"}); err == nil || !strings.HasPrefix(err.Error(), "mine.rq:6:13:") {
		t.Errorf("got %v", err)
	}
	if _, err := saved.Read("# tag: a\n# tag: a\n", "mine.rq"); err == nil || !strings.HasPrefix(err.Error(), "mine.rq:2:") {
		t.Errorf("got %v", err)
	}
}

func ExampleRead() {
	queries, err := saved.Read(`
# tag: by-creator
# The records of one creator.
# bind: creator
SELECT ?item { ?item <http://purl.org/dc/terms/creator> ?creator }`, "mine.rq")
	fmt.Println(queries[0].Name, queries[0].Parameters, queries[0].Description, err)
	// Output: by-creator [creator] The records of one creator. <nil>
}
