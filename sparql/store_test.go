package sparql_test

import (
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/turtle"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

var prologue = sparql.Prologue{Prefixes: map[string]string{"": "x:", "xsd": rdf.XSD}}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func newStore(tb testing.TB) *rdfstore.Store {
	tb.Helper()
	store, err := rdfstore.OpenTemp()
	must(tb, err)
	tb.Cleanup(func() { must(tb, store.Close()) })
	return store
}

func fill(tb testing.TB, store *rdfstore.Store, quads iter.Seq2[rdf.Quad, error]) {
	tb.Helper()
	must(tb, store.Update(tb.Context(), func(tx *rdfstore.Tx) error {
		for quad, err := range quads {
			if err != nil {
				return err
			}
			tx.Add(quad)
		}
		return nil
	}))
}

// storeOf returns a store that holds some TriG, which may use the prologue.
func storeOf(tb testing.TB, trig string) *rdfstore.Store {
	tb.Helper()
	store := newStore(tb)
	fill(tb, store, turtle.ReadTriG(strings.NewReader("PREFIX : <x:> PREFIX xsd: <"+rdf.XSD+"> "+trig), ""))
	return store
}

func prepare(tb testing.TB, text string) *sparql.Query {
	tb.Helper()
	query, err := sparql.Prepare(text, prologue)
	must(tb, err)
	return query
}

var abbreviations = strings.NewReplacer("<x:", ":", "<"+rdf.XSD, "xsd:", ">", "", "\t", " ")

// answer returns a query's rows, in short form and divided by "|". They are sorted
// unless the query orders them.
func answer(tb testing.TB, store *rdfstore.Store, text string, options sparql.Options, bindings ...sparql.Binding) (string, error) {
	tb.Helper()
	var out strings.Builder
	query := prepare(tb, text)
	err := store.View(func(snapshot *rdfstore.Snapshot) error {
		return query.On(snapshot, options).Write(tb.Context(), sparql.Output{To: &out, Format: "tsv"}, bindings...)
	})
	rows := strings.Split(strings.TrimSuffix(abbreviations.Replace(out.String()), "\n"), "\n")
	if query.Form() != sparql.Ask {
		rows = rows[1:]
	}
	if !strings.Contains(text, "ORDER BY") {
		slices.Sort(rows)
	}
	return strings.Join(rows, "|"), err
}

// expect checks the answers to some queries.
func expect(t *testing.T, store *rdfstore.Store, options sparql.Options, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		if got, err := answer(t, store, text, options); err != nil || got != want {
			t.Errorf("%s\n got %s (%v)\nwant %s", text, got, err, want)
		}
	}
}
