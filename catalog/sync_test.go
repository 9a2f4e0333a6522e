package catalog_test

import (
	"regexp"
	"slices"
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

func TestSyncingASheetRemovesOnlyTheRecordsWhoseRowsWereDeleted(t *testing.T) {
	withoutDepot := func(sheet string) string { return regexp.MustCompile(`(?m)^g3,.*\n`).ReplaceAllString(sheet, "") }
	for name, test := range map[string]struct {
		change  func(l library, sheet string) string
		removed int
	}{
		"a deleted row":   {func(_ library, sheet string) string { return withoutDepot(sheet) }, 1},
		"and a new row":   {func(_ library, sheet string) string { return withoutDepot(sheet) + "g9,Weir,gifts,\n" }, 1},
		"a damaged state": {func(_ library, sheet string) string { return strings.Replace(sheet, "was:", "is:", 1) }, 0},
		"a newer record": {func(l library, sheet string) string {
			l.ingest("id,title\ng4,Ferry\n", "")
			return sheet
		}, 0},
		"a record published since": {func(l library, sheet string) string {
			l.must(l.Publish(t.Context(), catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{"gifts/g0"}}}))
			return sheet
		}, 0},
	} {
		l := newLibrary(t)
		l.ingest("id,title\ng0,Barn\ng1,Mill\ng2,Bridge\ng3,Depot\n", "")
		l.hide("gifts/g0")
		result, rules := l.add(test.change(l, l.sheet(catalog.ExportRequest{})), catalog.IngestRequest{Sync: true})
		if result.Total().Removed != test.removed || slices.Contains(rules, "sync-skipped") != (test.removed == 0) {
			t.Errorf("%s: got %+v and the warnings %q", name, result.Total(), rules)
		}
	}
}
