package catalog_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

func TestCellsThatNameFieldsAreNotTakenForTheHeader(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("shelf", "id,title,subject\na,Mill,Topic\nb,Weir,Date\nc,Barn,Places\n")
	c := catalog.Use(store.Store)
	fixed, err := c.Fix(t.Context(), catalog.FixRequest{Import: inputOf("field,old value,new value\nsubject,Topic,Title\n")})
	if err != nil || fixed.Records != 1 {
		t.Errorf("the sheet of fixes changed %d records: %v", fixed.Records, err)
	}
	const clusters = "cluster,decision,keep,value,fields\n1,accept,Date,Date,subject\n1,,,Places,subject\n"
	merged, err := c.Merge(t.Context(), catalog.MergeRequest{Review: inputOf(clusters)})
	if err != nil || merged.Records != 1 {
		t.Errorf("the sheet of clusters changed %d records: %v", merged.Records, err)
	}
}

// sheet exports the records for editing.
func (l library) sheet(request catalog.ExportRequest) string {
	l.t.Helper()
	var text strings.Builder
	request.Format, request.All, request.To = "csv", true, &text
	l.must(l.Export(l.t.Context(), request))
	return text.String()
}

// set edits a field of the record g1.
func (l library) set(field, value string) {
	l.t.Helper()
	l.must(l.Edit(l.t.Context(), catalog.EditRequest{Record: "gifts/g1", Set: []catalog.FieldValue{{Field: field, Value: value}}}))
}

func TestASheetKeepsItsHiddenRecordsHiddenWhereverItIsAdded(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title,Donor\ng1,Depot,Bo Sund\ng2,Ann Lee,Bo Sund\n", "columns:\n  Donor: [contributor, private]\n")
	l.hide("gifts/g2")
	sheet := l.sheet(catalog.ExportRequest{Hidden: true})
	if strings.Contains(sheet, "Sund") {
		t.Error("the sheet has a private value")
	}
	namesake := newLibrary(t)
	namesake.ingest("id,title\nx1,Mill\n", "")
	standalone := catalog.Mapping{ParsedCrosswalk: catalogtest.Crosswalk(t, "extends: none\nfields: {title: title}\n")}
	for name, test := range map[string]struct {
		library
		catalog.IngestRequest
	}{
		"another source":            {l, catalog.IngestRequest{Source: "copy"}},
		"another store":             {newLibrary(t), catalog.IngestRequest{}},
		"a crosswalk of its own":    {newLibrary(t), catalog.IngestRequest{Mapping: standalone}},
		"a source of the same name": {namesake, catalog.IngestRequest{}},
	} {
		result, _ := test.add(sheet, test.IngestRequest)
		if counts := result.Total(); counts.Added != 2 || counts.Hidden != 1 || test.exports("Ann Lee", false) {
			t.Errorf("%s: got %+v", name, counts)
		}
	}
	_, rules := l.add(strings.Replace(sheet, ",yes,", ",,", 1), catalog.IngestRequest{})
	if !slices.Equal(rules, []string{"hidden-kept"}) || l.exports("Ann Lee", false) {
		t.Errorf("emptying the cell gave the warnings %q", rules)
	}
	l.must(l.Publish(t.Context(), catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{"gifts/g2"}}}))
	if result, _ := l.add(sheet, catalog.IngestRequest{}); result.Changed {
		t.Error("an old sheet hid a record that has since been published")
	}
}

func TestANoticeOfDeletionInASheetIsNoRecord(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title\ng1,Depot\ng2,Mill\n", "")
	l.remove(catalog.Selection{Records: []string{"gifts/g2"}})
	result, _ := newLibrary(t).add(l.sheet(catalog.ExportRequest{Since: time.Unix(1, 0)}), catalog.IngestRequest{})
	if counts := result.Total(); counts.Read != 1 {
		t.Errorf("got %+v", counts)
	}
}

func TestAnOldSheetKeepsNewerValuesIfAsked(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title,date,subject,subject uri\ng1,Depot,1920,Floods,https://example.org/floods\n", "")
	sheet := strings.NewReplacer("Depot", "Station", ",1920,", ",1925,", "org/floods", "org/high-water").Replace(l.sheet(catalog.ExportRequest{}))
	l.set("date", "ca. 1930")
	l.set("subject", "Railways")
	_, rules := l.add(sheet, catalog.IngestRequest{KeepNewer: true})
	if !l.exports("Station", false) || !l.exports("1930~", false) || l.exports("high-water", false) {
		t.Error("the sheet should change the title alone")
	}
	if skipped := slices.DeleteFunc(rules, func(rule string) bool { return rule != "cell-changed-twice" }); len(skipped) != 2 {
		t.Errorf("got %d warnings, want those on the date and the URI", len(skipped))
	}
	l.add(sheet, catalog.IngestRequest{})
	if !l.exports("1925-12-31", false) || l.exports("1930", false) {
		t.Error("the sheet's date was not used")
	}
}

func TestACellCanBeChangedAgainInTheSameSheet(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title\ng1,Depot\n", "")
	sheet := l.sheet(catalog.ExportRequest{})
	l.add(strings.Replace(sheet, "Depot", "Staton", 1), catalog.IngestRequest{})
	l.add(strings.Replace(sheet, "Depot", "Station", 1), catalog.IngestRequest{})
	if !l.exports("Station", false) {
		t.Error("the second change was not made")
	}
}

func TestARowOfARemovedRecordIsInNoCount(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title\ng1,Depot\ng2,Mill\n", "")
	sheet := l.sheet(catalog.ExportRequest{})
	l.remove(catalog.Selection{Records: []string{"gifts/g2"}})
	result, rules := l.add(sheet, catalog.IngestRequest{})
	if result.Total() != (catalog.Counts{Read: 1, Unchanged: 1}) || !slices.Equal(rules, []string{"record-removed"}) {
		t.Errorf("got %+v and the warnings %q", result.Total(), rules)
	}
}

func TestANewRowGetsTheDefaultsOfItsSource(t *testing.T) {
	l := newLibrary(t)
	defaults := map[string]string{"data_provider": "Tallis", "is_shown_at": "https://example.org/{id}", "publisher": "Unsaid"}
	l.add("id,title,data provider,publisher\ng1,Depot,Other,Other\n", catalog.IngestRequest{Mapping: catalog.Mapping{Set: defaults}})
	l.add("id,title,publisher,bifolium_source\ng2,Mill,Dent,gifts\n", catalog.IngestRequest{})
	if !l.exports("Tallis", false) || !l.exports("example.org/g2", false) || !l.exports("Dent", false) || l.exports("Unsaid", false) {
		t.Error(l.sheet(catalog.ExportRequest{}))
	}
}

func TestAFileOfDeletionsAloneIsNotDoubted(t *testing.T) {
	l := newLibrary(t)
	standalone := catalog.Mapping{ParsedCrosswalk: catalogtest.Crosswalk(t, "extends: none\nfields: {title: title}\n")}
	if _, rules := l.add("delete,reason\ntrue,Given back to the donor\n", catalog.IngestRequest{Mapping: standalone}); rules != nil {
		t.Errorf("got the warnings %q", rules)
	}
	if ids := l.ingest("id,title\ng1,Depot\n", "").Sources[0].IDs; ids["sheet"] != "id" {
		t.Errorf("the next file takes its ids from %q", ids)
	}
}

func TestANewRowUnderAHiddenParentIsHidden(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,parent,title\ng1,,Album\ng2,g1,Front\n", "")
	l.hide("gifts/g1")
	_, rules := l.add("id,parent,title,bifolium_source\ng3,g1,Back,gifts\n", catalog.IngestRequest{})
	if l.exports("Back", false) || !slices.Contains(rules, "parent-hidden") {
		t.Errorf("got the warnings %q", rules)
	}
}

func TestAnOldSheetPublishesNoValueThatHasSinceBeenMadePrivate(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title,subject\ng1,Depot,Floods; Ann Lee\n", "")
	sheet := strings.Replace(l.sheet(catalog.ExportRequest{}), "Floods", "Rivers", 1)
	l.must(l.Fix(t.Context(), catalog.FixRequest{Import: inputOf("- {fix: private, field: subject, old: Ann Lee}\n")}))
	_, rules := l.add(sheet, catalog.IngestRequest{})
	if l.exports("Ann Lee", true) || !slices.Equal(rules, []string{"cell-may-be-private"}) {
		t.Errorf("got the warnings %q", rules)
	}
}
