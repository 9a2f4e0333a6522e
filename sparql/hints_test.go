package sparql_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

const photographs = `PREFIX edm: <http://www.europeana.eu/schemas/edm/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
	PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
	:depot :title "Depot" ; :subject :rail ; :date :span ; :created "1955-06-01"^^xsd:date ; :in :album ; :by "Hale" ; :pages 2 ;
		:year "1955"^^xsd:gYear ; :size "12" ; :name "Depot"@en ; :link <x:web/depot> .
	:mill :title "Mill" ; :subject :rail ; :created "1921-03-04"^^xsd:date ; :in :album .
	:rail skos:prefLabel "Railroads" . :span skos:prefLabel "June 1955" ; edm:begin "1955-06-01"^^xsd:date .
	:depotRecord edm:aggregatedCHO :depot ; edm:rights :free . :millRecord edm:aggregatedCHO :mill ; edm:rights :free .`

// warnings runs a query, and returns its warnings and the number of values in its answer.
func warnings(t *testing.T, store *rdfstore.Store, text string) (said string, values int) {
	const prefixes = `PREFIX edm: <http://www.europeana.eu/schemas/edm/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#> `
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		evaluator := prepare(t, prefixes+text).On(snapshot.Restrict(rdf.Term.IsZero), sparql.Options{})
		for solution, err := range evaluator.Select(t.Context()) {
			must(t, err)
			values += len(slices.DeleteFunc(solution.Terms, rdf.Term.IsZero))
		}
		said = strings.Join(evaluator.Warnings(), "\n")
		return nil
	}))
	return said, values
}

// Each mistake gets its warning. The query as the warning corrects it gets an answer, and no warning.
func TestWarningsShowAFormThatWorks(t *testing.T) {
	store := storeOf(t, photographs)
	for _, c := range []struct{ query, mistake, warning, correction string }{
		{`{ ?s :created ?d FILTER(%s) }`, `?d > 1950`,
			`?d > 1950 is an error for every row, and so is never true: ?d is a date, such as "1955-06-01"^^xsd:date, and 1950 is a number; write `,
			`YEAR(?d) > 1950`},
		{`{ ?s :created ?d FILTER(%s) }`, `"1950" < ?d`, `"1950" is a text`, `1950 < YEAR(?d)`},
		{`{ ?s :created ?d FILTER(%s) }`, `?d >= "1950-01-01"`, `is a text`, `?d >= "1950-01-01"^^xsd:date`},
		{`{ ?s :created ?d FILTER(%s) }`, `?d < NOW()`, `NOW() is a date with a time`, `?d < xsd:date(NOW())`},
		{`{ ?s :created ?d FILTER(%s) }`, `?d = 1955`, `compares values of different kinds`, `YEAR(?d) = 1955`},
		{`{ ?s :created ?d FILTER(%s) }`, `?d = "1955"`, `each value of :created that was tried is of another kind`, `YEAR(?d) = 1955`},
		{`{ ?s :year ?y FILTER(%s) }`, `?y > 1950`, `?y is a year`, `YEAR(?y) > 1950`},
		{`{ ?s :size ?n FILTER(%s) }`, `?n > 5`, `?n is a text`, `xsd:integer(?n) > 5`},
		{`{ ?s :name ?n FILTER(%s) }`, `?n = "Depot"`, `a text with a language`, `STR(?n) = "Depot"`},
		{`{ ?s :link ?u FILTER(%s) }`, `REGEX(?u, "web")`, `?u is an IRI`, `REGEX(STR(?u), "web")`},
		{`{ ?s :title ?t ; :created ?d FILTER(?t = "x" || %s) }`, `CONTAINS(?d, "19")`, `?d is a date`, `CONTAINS(STR(?d), "19")`},
		{`{ ?s :title ?t OPTIONAL { ?s :created ?d FILTER(%s) } }`, `?d > 1950`, `is an error for every row`, `YEAR(?d) > 1950`},
		{`{ ?s :size ?n BIND(%s AS ?m) }`, `?n * 2`, `never has a value`, `xsd:decimal(?n) * 2`},
		{`{ ?s :subject ?h . ?h skos:prefLabel ?hLabel FILTER(%s) }`, `CONTAINS(LCASE(?h), "rail")`,
			`add ?h skos:prefLabel ?hLabel to the pattern`, `CONTAINS(LCASE(?hLabel), "rail")`},
		{`{ ?s :subject ?h . ?h skos:prefLabel ?hLabel FILTER(%s) }`, `CONTAINS(STR(?h), "Railr")`,
			`the rows ran out at FILTER(`, `CONTAINS(STR(?hLabel), "Railr")`},
		{`{ ?s :date ?d . ?d edm:begin ?dBegin FILTER(%s) }`, `?d > 1950`, `add ?d edm:begin ?dBegin`, `YEAR(?dBegin) > 1950`},
		{`{ ?s :title ?t . %s }`, `?s edm:rights ?r`, `edm:rights is on the item's aggregation`, `[] edm:aggregatedCHO ?s ; edm:rights ?r`},
		{`{ ?s :in :album OPTIONAL { %s } }`, `?s edm:rights ?r`, `not on the item`, `[] edm:aggregatedCHO ?s ; edm:rights ?r`},
		{`{ %s }`, `:depot edm:rights ?r`, `not on the item`, `[] edm:aggregatedCHO :depot ; edm:rights ?r`},
		{`{ ?a edm:aggregatedCHO [] . %s }`, `?a :title ?t`, `:title is on the item`, `?a edm:aggregatedCHO/:title ?t`},
		{`{ { SELECT (GROUP_CONCAT(%s) AS ?all) { ?s :in ?c OPTIONAL { ?s :by ?n } } GROUP BY ?c } }`, `?n`,
			`GROUP_CONCAT(?n) is empty for 1 group in which some row has no ?n`, `COALESCE(?n, "")`},
		{`{ { SELECT (SUM(%s) AS ?all) { ?s :in ?c OPTIONAL { ?s :pages ?n } } } }`, `?n`, `SUM(?n) is empty`, `COALESCE(?n, 0)`},
		{`{ { SELECT (AVG(%s) AS ?all) { ?s :size ?n } } }`, `?n`, `is not a number`, `xsd:decimal(?n)`},
	} {
		wrong, right := "SELECT * "+fmt.Sprintf(c.query, c.mistake), "SELECT * "+fmt.Sprintf(c.query, c.correction)
		if said, _ := warnings(t, store, wrong); !strings.Contains(said, c.warning) || !strings.Contains(said, c.correction) {
			t.Errorf("%s\n got %s\nwant %s and %s", wrong, said, c.warning, c.correction)
		}
		if said, values := warnings(t, store, right); said != "" || values == 0 {
			t.Errorf("%s: got %d values and %q", right, values, said)
		}
	}
}

func TestWarningsSayWhereTheRowsRanOut(t *testing.T) {
	store := storeOf(t, photographs+` :hidden { :mill :donor "Hale" ; :link :secret . :secret skos:prefLabel "Feuds" }`)
	for pattern, want := range map[string]string{
		`{ ?s :title "Barn" }`:                          `there are no rows: nothing matches ?s :title "Barn"`,
		`{ ?s :title ?t FILTER(STRLEN(?t) > 9) }`:       `the rows ran out at FILTER(STRLEN(?t) > 9), which leaves none of the 2 rows from ?s :title ?t`,
		`{ :mill :in ?c . ?c :title ?t } ORDER BY ?t`:   `the rows ran out at ?c :title ?t, which leaves none of the 1 row from :mill :in ?c`,
		`{ ?s :by ?n FILTER NOT EXISTS { ?s :in ?c } }`: `the rows ran out at NOT EXISTS { ?s :in ?c }, which leaves none of the 1 row from ?s :by ?n`,
		`{ ?s :title ?t } OFFSET 2`:                     `there are no rows after OFFSET 2`,
		`{ ?s :title ?t FILTER(?titel > "A") }`:         `the expression ?titel > "A" is an error for every row: nothing in its group gives ?titel a value`,
		`{ ?s :donor ?d }`:                              `nothing in the store has the property :donor`,
		// These are as their authors mean them.
		`{ ?s :pages ?n FILTER(?n = "2" || ?n = 2) }`:                                        "",
		`{ ?s :title ?t } LIMIT 0`:                                                           "",
		`{ ?s ?p ?o FILTER(CONTAINS(?o, "Mill")) }`:                                          "",
		`{ ?s :title ?t OPTIONAL { ?s :none ?n } FILTER(!BOUND(?n) || ?n > 1) }`:             "",
		`{ ?s :title ?t FILTER(?t = ?wanted || !BOUND(?wanted)) }`:                           "",
		`{ ?s :title ?t OPTIONAL { ?s :none ?n } BIND(STR(?n) AS ?m) }`:                      "",
		`{ ?s :title ?t FILTER NOT EXISTS { ?s :title "Barn" ; :none ?n } }`:                 "",
		`{ { SELECT (COUNT(*) AS ?n) { ?s :title "Barn" } } }`:                               "",
		`{ { SELECT (SUM(?n) AS ?m) { ?s :in ?c OPTIONAL { ?s :pages ?n } } GROUP BY ?s } }`: "",
	} {
		if got, _ := warnings(t, store, "SELECT * "+pattern); got != want {
			t.Errorf("%s\n got %s\nwant %s", pattern, got, want)
		}
	}
}

// The sieve turns most texts away unread. It must not hide that one could be compared.
func TestOneComparableValueAmongManySilencesTheWarning(t *testing.T) {
	var data strings.Builder
	for i := range 100 {
		fmt.Fprintf(&data, ":s%d :p :o%[1]d . ", i)
	}
	const query = `SELECT * { ?s :p ?o FILTER(CONTAINS(?o, "mill")) }`
	for extra, want := range map[string]string{"": "is an error for every row", `:s :p "barn" .`: "the rows ran out"} {
		if got, _ := warnings(t, storeOf(t, data.String()+extra), query); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestHints(t *testing.T) {
	store := storeOf(t, `:depot a :Object ; :title "Depot" ; :subject :rail . :rail :label "Railroads" .
		:hidden { :depot :donor :hale ; :subject :feud . :feud :label "Feuds" }`)
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		public := snapshot.Restrict(rdf.Term.IsZero)
		for text, want := range map[string]string{
			`SELECT ?titel { ?s :title ?title }`:             "nothing in the pattern gives ?titel a value",
			`SELECT * { ?s <http://example.org/Titel> ?t }`:  "nothing in the store has the property <http://example.org/Titel>; did you mean :title?",
			`SELECT (COUNT(*) AS ?n) { ?s a :object }`:       "nothing in the store is of the class :object; did you mean :Object?",
			`ASK { ?s :subject "Railroads" }`:                `the values of :subject are resources, not text; write :subject/:label "Railroads"`,
			`ASK { ?s :donor ?d . ?t :donor ?e }`:            "nothing in the store has the property :donor",
			`ASK { ?s :donors ?d }`:                          "nothing in the store has the property :donors",
			`ASK { ?s :subject "Feuds" }`:                    "",
			`SELECT ?given { ?s :title "Mill" ; ?p :other }`: "",
			`ASK { ?s :title ?t OPTIONAL { ?s :a ?a } MINUS { ?s :b ?b } { ?s :c ?c } UNION {} FILTER NOT EXISTS { ?s :d ?d } SERVICE :s { ?s :e ?e } }`: "",
		} {
			hints := prepare(t, text).On(public, sparql.Options{}).Hints(sparql.Binding{Name: "given", Term: rdf.String("a")})
			if got := strings.Join(hints, "\n"); got != want {
				t.Errorf("%s: got %q, want %q", text, got, want)
			}
		}
		return nil
	}))
}
