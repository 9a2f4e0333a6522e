//go:build unix

package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

func TestPushToVirtuoso(t *testing.T) {
	workload := suite.Path(t, "bench")
	w, engine := workshop{t, t.TempDir()}, suite.Virtuoso(t)
	catalogtest.Must(t, w.child(suite.Program(t, "python3"), filepath.Join(workload, "gen.py"), "10000", "data").Run())
	run := func(args ...string) (string, int) {
		command := w.child("bifolium", args...)
		command.Env = append(os.Environ(), "BIFOLIUM_REMOTE_PASSWORD=dba")
		output, _ := command.CombinedOutput()
		return string(output), command.ProcessState.ExitCode()
	}
	push := func(want string) {
		t.Helper()
		output, status := run("push", "--user", "dba", "--graph-store", engine+"/sparql-graph-crud-auth?graph-uri=", "--update", engine+"/sparql-auth")
		if status != exitDone || !strings.Contains(output, want) {
			t.Fatalf("exit status %d: %s", status, output)
		}
	}
	w.do("ingest", "data/records.csv")
	push("1 sent whole")

	sheet, err := os.ReadFile(filepath.Join(w.folder, "data", "records.csv"))
	catalogtest.Must(t, err)
	rows := strings.SplitAfter(string(sheet), "\n")
	for i := 1; i < len(rows); i += 40 {
		rows[i] = strings.Replace(rows[i], " of ", " «über» ", 1)
	}
	w.save("data/records.csv", strings.Join(slices.Delete(rows, 2000, 2300), ""))
	w.do("ingest", "data/records.csv", "--sync")
	push("0 sent whole, 1 updated")
	push("1 unchanged")

	const graph = "GRAPH <http://localhost:8080/source/records> "
	lines := func(text string) []string { return slices.Sorted(strings.Lines(text)) }
	for _, query := range []string{
		`SELECT ?p (COUNT(*) AS ?n) { ` + graph + `{ ?s ?p ?o } } GROUP BY ?p`,
		`SELECT ?item ?title { ?item a dpla:SourceResource ; dcterms:title ?title }`,
		`SELECT ?label (COUNT(?item) AS ?n) { ?item dcterms:subject/skos:prefLabel ?label } GROUP BY ?label`,
		`SELECT ?item ?begin ?rights { ?a edm:aggregatedCHO ?item ; edm:rights ?rights . ?item dc:date/edm:begin ?begin }`,
	} {
		here, there := w.do("query", "--format", "tsv", query), w.do("query", "--format", "tsv", "--endpoint", engine+"/sparql", query)
		if !slices.Equal(lines(here), lines(there)) || len(lines(here)) < 10 {
			t.Errorf("%s: %d lines here, %d there", query, len(lines(here)), len(lines(there)))
		}
	}
	for form, want := range map[string]string{"SELECT *": "gave 10,000 of", "CONSTRUCT { ?s ?p ?o }": "gave 10,001 triples, which is its limit"} {
		if output, status := run("query", "--endpoint", engine+"/sparql", form+" { "+graph+"{ ?s ?p ?o } }"); !strings.Contains(output, want) {
			t.Errorf("%s: exit status %d: %.300s", form, status, output)
		}
	}
	shapes := filepath.Join(workload, "shapes.ttl")
	here, there := w.do("validate", "--shapes", shapes, "--format", "csv"), w.do("validate", "--shapes", shapes, "--format", "csv", "--endpoint", engine+"/sparql")
	if len(lines(here)) != len(lines(there)) || len(lines(here)) < 100 {
		t.Errorf("%d findings here, %d there", len(lines(here)), len(lines(there)))
	}
}
