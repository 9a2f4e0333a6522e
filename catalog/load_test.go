package catalog_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

func TestLargeLoadIntoAFilledGraphCanBeUndone(t *testing.T) {
	t.Setenv(scratch.MemoryVariable, "20000")
	c := catalog.Open(filepath.Join(t.TempDir(), "test.db"))
	load := func(from, to int) catalog.LoadResult {
		var text strings.Builder
		for n := from; n < to; n++ {
			fmt.Fprintf(&text, "<urn:topic:%d> <urn:label> \"Topic\" .\n", n)
		}
		inputs := []catalog.Input{{Path: catalogtest.File(t, "topics.nt", text.String())}}
		result, err := c.Load(t.Context(), catalog.LoadRequest{Inputs: inputs, Graph: rdf.IRI("urn:topics"), Replace: true})
		catalogtest.Must(t, err)
		return result
	}
	load(0, 3000)
	if result := load(1000, 5000); result.Added != 2000 || result.Removed != 1000 {
		t.Errorf("%d added and %d removed", result.Added, result.Removed)
	}
	_, err := c.Undo(t.Context(), catalog.UndoRequest{})
	catalogtest.Must(t, err)
	catalogtest.Must(t, c.View(func(snapshot *rdfstore.Snapshot) error {
		first := 0
		for range snapshot.Quads(rdf.Quad{Subject: rdf.IRI("urn:topic:0")}) {
			first++
		}
		if quads := snapshot.Stats().Quads; quads != 3000 || first != 1 {
			t.Errorf("%d quads, %d of them about the first topic", quads, first)
		}
		return snapshot.Check(t.Context())
	}))
}
