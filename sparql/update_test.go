package sparql_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

const allQuads = "SELECT ?g ?s ?p ?o { { GRAPH ?g { ?s ?p ?o } } UNION { ?s ?p ?o } }"

func apply(t *testing.T, store *rdfstore.Store, text string, options sparql.Options) error {
	t.Helper()
	update, err := sparql.PrepareUpdate(text, prologue)
	must(t, err)
	return store.Update(t.Context(), func(tx *rdfstore.Tx) error { return update.Apply(t.Context(), tx, options) })
}

func TestUpdatesOfTheUnion(t *testing.T) {
	for text, want := range map[string]string{
		"DELETE DATA { :a :p 1 }":                                    ":h :a :q 2",
		"INSERT DATA { :a :p 1 , 5 }":                                " :a :p 5|:g :a :p 1|:h :a :p 1|:h :a :q 2",
		"DELETE { ?s :q ?o } INSERT { ?s :q 3 } WHERE { ?s :q ?o }":  ":g :a :p 1|:h :a :p 1|:h :a :q 3",
		"DELETE { ?s ?p ?o } INSERT { ?s ?p ?o } WHERE { ?s ?p ?o }": ":g :a :p 1|:h :a :p 1|:h :a :q 2",
		"WITH :h DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }":             ":g :a :p 1",
		"CLEAR DEFAULT": ":g :a :p 1|:h :a :p 1|:h :a :q 2",
		"COPY :g TO :h": ":g :a :p 1|:h :a :p 1",
		"MOVE :h TO :g ; DELETE WHERE { ?s :p ?o }":                    ":g :a :q 2",
		"INSERT { ?o :p 1 . GRAPH ?o { :a :p 1 } } WHERE { :a :q ?o }": ":g :a :p 1|:h :a :p 1|:h :a :q 2",
	} {
		store := storeOf(t, `:g { :a :p 1 } :h { :a :p 1 ; :q 2 }`)
		must(t, apply(t, store, text, sparql.Options{}))
		if got, err := answer(t, store, allQuads, sparql.Options{NoUnion: true}); got != want {
			t.Errorf("%s\n got %s (%v)\nwant %s", text, got, err, want)
		}
	}
}

func TestAFailedUpdateChangesNothing(t *testing.T) {
	store := storeOf(t, `:g { :a :p 1 }`)
	update, err := sparql.PrepareUpdate("DROP ALL ; INSERT DATA { :b :p 2 } ; CLEAR GRAPH :g", prologue)
	must(t, err)
	// Even a caller that goes on after the error commits nothing.
	must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		if err := update.Apply(t.Context(), tx, sparql.Options{}); err == nil || !strings.HasPrefix(err.Error(), "operation 3: there is no graph") {
			t.Errorf("got %v", err)
		}
		return nil
	}))
	expect(t, store, sparql.Options{NoUnion: true}, map[string]string{allQuads: ":g :a :p 1"})
}

func TestUpdateOptions(t *testing.T) {
	store := ring(t, 300)
	if err := apply(t, store, "INSERT { ?a ?c ?e } WHERE { "+endless+" }", sparql.Options{Memory: 4 << 20}); !errors.Is(err, sparql.ErrBudget) {
		t.Errorf("got %v", err)
	}
	if apply(t, store, "WITH :g DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }", sparql.Options{Dataset: &sparql.Dataset{}}) == nil {
		t.Error("WITH was accepted beside a dataset")
	}
}
