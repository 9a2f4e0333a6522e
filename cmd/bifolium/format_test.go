//go:build unix

package main

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
	"github.com/bifolium/bifolium/rdfstore"
)

// The files in testdata/format-1 were written by the first release, and are never to
// be made again: they stand for what its users have.
func TestFormat1OpensWhole(t *testing.T) {
	w := fixture(t, "format-1")
	do := func(args ...string) string { return w.do(append(args, "--store", "format-1.db")...) }
	w.save("terms.txt", "Railways\n")

	// All of it must come through a rewrite by this release, too.
	for range 2 {
		w.expect(do("store", "check"), "14 records")
		quads := do("query", "--format", "tsv", `SELECT ?s ?p ?o ?g { { GRAPH ?g { ?s ?p ?o } } UNION { ?s ?p ?o FILTER isBlank(?s) } }`)
		if got, want := slices.Sorted(strings.Lines(quads)), slices.Collect(strings.Lines(w.read("quads.tsv"))); !slices.Equal(got, want) {
			t.Errorf("got %d quads, want %d:\n%s", len(got), len(want), quads)
		}
		w.expect(do("store", "stats", "--json"), `"base":"https://data.example.org/"`,
			`"name":"albums","profile":"local","records":3,"invalid":0`, `"name":"photos","profile":"dpla","records":9,"invalid":1`)
		w.expect(do("show", "photos/p1"), "photos.csv, row 2", "has been edited", "Box 1  [private]", "glass negative")
		w.expect(do("show", "photos/p29"), "1915-06-31", "warning")
		w.expect(do("export", "--since", "2000"), `item/photos/p2"},"deleted":"2026-12-20T`, `"prefLabel":"Streets"},{"@id"`)
		w.expect(do("export", "--format", "dpla", "--source", "albums"), `"title":"Front cover"},{"@id":"https://data.example.org/item/albums/a1-2"`)
		w.expect(do("reconcile", "--terms", "terms.txt", "--vocabulary", "lcsh", "--format", "jsonl"), `"uri":"https://vocab.example.org/1"`)
		do("reconcile", "--all", "--review", "decisions.csv")
		w.expect(w.read("decisions.csv"), "rejected", "https://vocab.example.org/3")
		do("store", "compact")
	}

	// The originals map again by the remembered crosswalk, setting and profile.
	w.expect(do("remap", "--force", "--json"), `"read":14,"added":0`, `"refused":0,"removed":0,"invalid":1`)
	w.expect(do("show", "photos/p1"), "Box 1  [private]", "Cascade Hub")
	w.expect(do("store", "check"), "14 records")
}

func fixture(t *testing.T, path ...string) workshop {
	t.Helper()
	return workshop{t, filepath.Join(append([]string{suite.Root(t), "testdata"}, path...)...)}.copy()
}

func (w workshop) read(name string) string {
	w.t.Helper()
	text, err := os.ReadFile(filepath.Join(w.folder, name))
	catalogtest.Must(w.t, err)
	return string(text)
}

func (w workshop) expect(output string, parts ...string) {
	w.t.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			w.t.Errorf("no %q in\n%s", part, output)
		}
	}
}

func (w workshop) pushLedger(store string) map[string]string {
	w.t.Helper()
	rows := map[string]string{}
	catalogtest.Must(w.t, catalog.Open(filepath.Join(w.folder, store)).View(func(snapshot *rdfstore.Snapshot) error {
		for key, row := range snapshot.Range("pushes", "", "") {
			rows[key] = string(row)
		}
		return nil
	}))
	return rows
}

// The first release also wrote testdata/format-1/edited: a store with edits, a record that its own system
// hides and a push ledger, with two exports and an editing sheet.
func TestUpgradeKeepsExportsIDsAndDatestamps(t *testing.T) {
	w := fixture(t, "format-1", "edited")
	do := func(args ...string) string { return w.do(append(args, "--store", "edited.db")...) }
	ledger, old := w.pushLedger("edited.db"), w.read("edited.db")

	// An export must not publish the hidden record, so it is the first write.
	w.expect(do("export", "--format", "dpla", "--source", "tapes", "--since", "2000"), "Open tape", `"deleted":"20`)
	if w.read("edited.db.format-1") != old || len(ledger) == 0 || !maps.Equal(w.pushLedger("edited.db"), ledger) {
		t.Error("the old file or the push ledger was not kept")
	}
	// The sheet is older than two removals, and has no state to tell that by.
	w.save("sheet.csv", regexp.MustCompile(`(?m)^(p6|a3),.*\n`).ReplaceAllString(w.read("sheet.csv"), ""))
	for _, command := range [][]string{{"store", "check"}, {"ingest", "sheet.csv"}, {"remap"}} {
		do(command...)
		for _, format := range []string{"nquads", "dpla"} {
			if got := do("export", "--format", format, "--all", "--since", "2000", "--source", "photos"); got != w.read("photos."+format) {
				t.Errorf("after %s, the export as %s is\n%s", command, format, got)
			}
		}
	}
	w.expect(do("history", "show", "1"), "+ title: Old depot", "+ contributor: Private helper [private]", "- date: 1923-04")

	w.save("photos.csv", strings.Replace(w.read("photos.csv"), "Ask first", "Free to use", 1))
	do("ingest", "photos.csv")
	w.expect(do("show", "photos/p1"), "Old depot", "Free to use", "Mrs Ames  [private]", "https://vocab.example.org/2")
}

func TestUpgradeGivesFindingsTheWordsOfThisRelease(t *testing.T) {
	w := fixture(t, "format-1")
	findings := func() (rules []string) {
		catalogtest.Must(t, catalog.Open(filepath.Join(w.folder, "format-1.db")).View(func(snapshot *rdfstore.Snapshot) error {
			sources, err := records.NewReader(snapshot).Sources()
			for _, source := range sources {
				for _, rule := range source.Rules {
					if rule.Count > 0 {
						rules = append(rules, rule.Name+": "+rule.Message+" "+rule.Advice)
					}
				}
			}
			return err
		}))
		return slices.Sorted(slices.Values(rules))
	}
	old := findings()
	w.do("store", "compact", "--store", "format-1.db")
	upgraded := findings()
	w.do("remap", "--store", "format-1.db")
	remapped := findings()
	isNew := func(rule string) bool { return !slices.Contains(upgraded, rule) }
	if slices.Equal(old, upgraded) || slices.ContainsFunc(remapped, isNew) {
		t.Errorf("the upgrade gives\n%s\nand a remap\n%s", strings.Join(upgraded, "\n"), strings.Join(remapped, "\n"))
	}
}

// The files in testdata/format-2 are never to be made again either.
func TestFormat2OpensWhole(t *testing.T) {
	w := fixture(t, "format-2")
	do := func(args ...string) string { return w.do(append(args, "--store", "format-2.db")...) }
	for _, command := range []string{"check", "compact"} {
		do("store", command)
		quads := do("query", "--format", "tsv", `SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }`)
		if strings.Join(slices.Sorted(strings.Lines(quads)), "") != w.read("quads.tsv") {
			t.Errorf("after %s, the quads are\n%s", command, quads)
		}
	}
	w.expect(do("fix", "list"), `1  1 record  Replace "Hale, R."`)
	w.expect(do("show", "photos/p4"), "hidden")
	w.expect(do("undo", "5"), "1 record changed")
	w.expect(do("show", "photos/p1"), "Depot", "Mrs Ames  [private]", "https://vocab.example.org/1")
}
