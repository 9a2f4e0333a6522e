package saved_test

import (
	"testing"

	"github.com/bifolium/bifolium/sparql"
	"github.com/bifolium/bifolium/sparql/saved"
)

func FuzzRead(f *testing.F) {
	f.Add("\uFEFFPREFIX : <x:>\n# tag: one\n# The first.\n# bind: a, b\nASK { ?a :p ?b }\r\n\n#tag: two\nDESCRIBE :s")
	f.Add(`"a"@en--rtl`)
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = sparql.ParseTerm(text, sparql.Prologue{}) // as the value of a parameter
		queries, _ := saved.Read(text, "fuzz.rq")
		names := map[string]bool{}
		for _, query := range queries {
			if query.Name == "" || names[query.Name] {
				t.Errorf("a query has the name %q", query.Name)
			}
			names[query.Name] = true
			_, _ = query.Prepare(sparql.Prologue{})
		}
	})
}
