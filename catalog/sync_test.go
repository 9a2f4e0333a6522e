package catalog_test

import (
	"strings"
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

func TestSyncingASheetKeepsWhatItsExportHeldBack(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title,description\ng1,,Untitled\ng2,Bridge,Iron\ng3,Depot,Brick\n", "")
	var sheet strings.Builder
	l.must(l.Export(t.Context(), catalog.ExportRequest{Format: "csv", To: &sheet}))
	edited, _, _ := strings.Cut(sheet.String(), "g3,Depot")
	inputs := []catalog.Input{{Path: catalogtest.File(t, "edit.csv", edited)}}
	l.must(l.Ingest(t.Context(), catalog.IngestRequest{Inputs: inputs, Sync: true}))
	if !l.exports("Untitled", false) || l.exports("Brick", false) {
		t.Error("only the record whose row was deleted should be removed")
	}
}
