package sparql_test

import (
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

func TestHints(t *testing.T) {
	store := storeOf(t, `:depot a :Object ; :title "Depot" ; :subject :rail . :rail :label "Railroads" .
		:hidden { :depot :donor :hale ; :subject :feud . :feud :label "Feuds" }`)
	must(t, store.View(func(snapshot *rdfstore.Snapshot) error {
		public := snapshot.Restrict(rdf.Term.IsZero)
		for text, want := range map[string]string{
			`SELECT ?titel { ?s :title ?title }`:             "nothing in the pattern gives ?titel a value",
			`SELECT * { ?s <http://example.org/Titel> ?t }`:  "nothing in the store has the property <http://example.org/Titel>; did you mean :title?",
			`SELECT (COUNT(*) AS ?n) { ?s a :object }`:       "nothing in the store is of the class :object; did you mean :Object?",
			`ASK { ?s :subject "Railroads" }`:                `the values of :subject are not texts but nodes; write :subject/:label "Railroads"`,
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
