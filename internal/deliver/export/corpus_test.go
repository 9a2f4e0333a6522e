package export_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/change/ingest"
	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
	"github.com/bifolium/bifolium/rdf/syntax"
)

func ingested(t *testing.T, path string) (*catalogtest.Store, ingest.Counts) {
	t.Helper()
	store := catalogtest.New(t)
	return store, store.Run(ingest.Job{Source: "corpus", Paths: []string{path}})
}

// hasRefusal is the one file with a record that is refused: its header says that it
// is deleted, yet it has metadata.
var hasRefusal = filepath.FromSlash("qdc/temple/p16002coll31.oai.qdc.xml")

// Each file of the corpus goes the whole way: in, in again, out as JSON-LD that
// json-gold reads back, and out as a sheet that changes nothing when it returns.
func TestCorpusRoundTrips(t *testing.T) {
	root, files := suite.Path(t, "corpus"), 0
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		name, _ := filepath.Rel(root, path)
		if err != nil || entry.IsDir() || name == "SOURCES.md" || strings.HasPrefix(name, "values") {
			return err
		}
		files++
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			store, first := ingested(t, path)
			again := store.Run(ingest.Job{Source: "corpus", Paths: []string{path}})
			if first.Read != first.Added+first.Unchanged+first.Refused || again.Unchanged != first.Read-first.Refused {
				t.Errorf("first %+v, then %+v", first, again)
			}
			if first.Refused > 0 != (name == hasRefusal) {
				t.Errorf("%d records were refused", first.Refused)
			}
			text, summary := written(t, store, export.Options{Format: export.JSONLD, All: true})
			catalogtest.SameQuads(t, parsed(t, syntax.JSONLD, text), publicTriples(store))
			sheet, _ := written(t, store, export.Options{Format: export.CSV, All: true})
			if back := store.Ingest("corpus", sheet); back.Unchanged != summary.Written || back.Read != summary.Written {
				t.Errorf("the sheet of %d records came back as %+v", summary.Written, back)
			}
			store.Verify()
			readsBackFromMODS(t, store)
		})
		return nil
	})
	if err != nil || files != 133 {
		t.Errorf("%d files, error %v", files, err)
	}
}

const toNQuads = `
const text = require("fs").readFileSync(0, "utf8");
const documentLoader = (url) => { throw new Error("will not fetch " + url); };
require("jsonld").toRDF(JSON.parse(text), {format: "application/n-quads", safe: true, documentLoader})
	.then((quads) => process.stdout.write(quads));`

func TestNPMJSONLDReadsTheExport(t *testing.T) {
	node := suite.Program(t, "node")
	modules := filepath.Join(suite.Root(t), ".ci", "node_modules")
	if _, err := os.Stat(filepath.Join(modules, "jsonld")); err != nil {
		suite.Missing(t, "the npm package jsonld, in .ci/node_modules,")
	}
	for _, sample := range []string{
		"csv/idaho-collectionbuilder/demo-compoundobjects-metadata.csv", "csv/new-college-florida/output.csv",
		"csv/campero-postcards", "mods/wayne-state", "marc", "edm",
	} {
		store, _ := ingested(t, suite.Path(t, "corpus", sample))
		text, _ := written(t, store, export.Options{Format: export.JSONLD, All: true})
		command := exec.CommandContext(t.Context(), node, "-e", toNQuads)
		command.Env, command.Stdin, command.Stderr = append(os.Environ(), "NODE_PATH="+modules), strings.NewReader(text), os.Stderr
		quads, err := command.Output()
		catalogtest.Must(t, err)
		catalogtest.SameQuads(t, parsed(t, syntax.NQuads, string(quads)), publicTriples(store))
	}
}
