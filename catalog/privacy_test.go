package catalog_test

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/mapping"
)

// library is a catalog with the one source "gifts". Its methods end the test at any error.
type library struct {
	*catalog.Catalog
	t *testing.T
}

func newLibrary(t *testing.T) library {
	return library{catalog.Open(filepath.Join(t.TempDir(), "bifolium.db")), t}
}

func (l library) must(_ any, err error) {
	l.t.Helper()
	catalogtest.Must(l.t, err)
}

func (l library) ingest(sheet, crosswalk string) catalog.IngestResult {
	l.t.Helper()
	request := catalog.IngestRequest{Source: "gifts", Inputs: []catalog.Input{{Path: catalogtest.File(l.t, "gifts.csv", sheet)}}}
	if crosswalk != "" {
		request.ParsedCrosswalk = catalogtest.Crosswalk(l.t, crosswalk)
	}
	result, err := l.Ingest(l.t.Context(), request)
	catalogtest.Must(l.t, err)
	return result
}

func (l library) remove(selection catalog.Selection) (change int) {
	l.t.Helper()
	result, err := l.Remove(l.t.Context(), catalog.RemoveRequest{Selection: selection})
	catalogtest.Must(l.t, err)
	return result.Change
}

func (l library) backup() (path string) {
	l.t.Helper()
	var content bytes.Buffer
	catalogtest.Must(l.t, l.Backup(l.t.Context(), &content))
	return catalogtest.File(l.t, "backup.db", content.String())
}

func (l library) exports(text string, withHidden bool) bool {
	l.t.Helper()
	var export strings.Builder
	l.must(l.Export(l.t.Context(), catalog.ExportRequest{Format: "nquads", To: &export, All: true, Hidden: withHidden}))
	return strings.Contains(export.String(), text)
}

func TestARemovedRecordComesBackNoMorePublicThanItWas(t *testing.T) {
	const (
		gifts = "id,title,description,Shelf,Until\ng1,Depot,SECRET,closed,2999-01-01\ng2,Bridge,Iron,open,\n"
		// The default crosswalk sends "description" to the field of that name, and knows neither of the others.
		hiding    = "extends: default\nfields:\n  unpublished: {column: Shelf, when: {is: closed}}\n"
		embargoed = "extends: default\nfields:\n  embargo: Until\n"
	)
	record, source := catalog.Selection{Records: []string{"gifts/g1"}}, catalog.Selection{Source: "gifts"}
	private := catalog.FixRequest{Add: []catalog.Fix{{Action: "private", Field: "description", Old: []string{"SECRET"}}}}
	restore := func(l library, backup string) catalog.Written {
		result, err := l.Restore(l.t.Context(), catalog.RestoreRequest{Path: backup})
		catalogtest.Must(l.t, err)
		return result.Written
	}
	undo := func(l library, change int) catalog.Written {
		result, err := l.Undo(l.t.Context(), catalog.UndoRequest{Change: change})
		catalogtest.Must(l.t, err)
		return result.Written
	}
	for name, comeBack := range map[string]func(library) catalog.Written{
		"hidden, and restored after a compaction": func(l library) catalog.Written {
			l.ingest(gifts, "")
			backup := l.backup()
			l.must(l.Hide(l.t.Context(), catalog.VisibilityRequest{Selection: record}))
			l.remove(record)
			l.must(l.Compact(l.t.Context()))
			return restore(l, backup)
		},
		"private, and restored": func(l library) catalog.Written {
			l.ingest(gifts, "")
			backup := l.backup()
			l.must(l.Fix(l.t.Context(), private))
			l.remove(record)
			return restore(l, backup)
		},
		"private by a fix that has gone": func(l library) catalog.Written {
			l.ingest(gifts, "")
			l.must(l.Fix(l.t.Context(), private))
			l.remove(record)
			l.must(l.Fix(l.t.Context(), catalog.FixRequest{Remove: []int{1}}))
			return l.ingest(gifts, "").Written
		},
		"hidden by a crosswalk that has gone": func(l library) catalog.Written {
			l.ingest(gifts, hiding)
			removal := l.remove(record)
			l.must(l.Remap(l.t.Context(), catalog.RemapRequest{Mapping: catalog.Mapping{Crosswalk: "default"}}))
			return undo(l, removal)
		},
		"hidden under another id": func(l library) catalog.Written {
			l.ingest(gifts, hiding+"  id: title\n")
			byID := catalog.Mapping{ParsedCrosswalk: catalogtest.Crosswalk(l.t, "extends: default\nfields:\n  id: id\n")}
			result, err := l.Remap(l.t.Context(), catalog.RemapRequest{Mapping: byID})
			catalogtest.Must(l.t, err)
			return result.Written
		},
		"embargoed in a source that has gone": func(l library) catalog.Written {
			l.ingest(gifts, embargoed)
			l.remove(source)
			return l.ingest(gifts, "").Written
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLibrary(t)
			written := comeBack(l)
			if !l.exports("Depot", true) || !l.exports("Iron", false) {
				t.Error("the records should both be back")
			}
			if l.exports("SECRET", false) {
				t.Error("the record came back public")
			}
			isKept := func(w mapping.Finding) bool {
				return w.Rule == catalog.RuleKeptHidden || w.Rule == catalog.RuleKeptPrivate
			}
			if !slices.ContainsFunc(written.Warnings, isKept) {
				t.Errorf("no warning says so: %v", written.Warnings)
			}
			l.must(l.Publish(t.Context(), catalog.VisibilityRequest{Selection: record}))
			l.must(l.Remap(t.Context(), catalog.RemapRequest{Write: catalog.Write{PublishPrivate: true}}))
			if !l.exports("SECRET", false) {
				t.Error("the record cannot be published")
			}
		})
	}
}

func TestARemovedSourceGoesOnHidingItsInvalidRecords(t *testing.T) {
	const gifts = "id,title,description\ng1,,SECRET\ng2,Bridge,Iron\n"
	l, source := newLibrary(t), catalog.Selection{Source: "gifts"}
	l.ingest(gifts, "")
	l.must(l.Hide(t.Context(), catalog.VisibilityRequest{Selection: source, OnlyInvalid: true}))
	l.remove(source)
	if hidden := l.ingest(gifts, "").Total().Hidden; hidden != 1 {
		t.Errorf("%d records are hidden, want 1", hidden)
	}
}

func TestAClusterSuggestsASpellingThatIsPublic(t *testing.T) {
	const full = "Tenney, Charles Wesley, 1873-1947"
	for name, test := range map[string]struct{ header, crosswalk string }{
		"private column": {"Donor", "columns:\n  Donor: [contributor, private]\n"},
		"hidden records": {"contributor", "extends: default\nfields:\n  unpublished: {column: title, when: {is: Letter}}\n"},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLibrary(t)
			l.ingest("id,title,creator,"+test.header+"\ng1,Depot,\"Tenney, C.W.\",\n"+
				`g2,Letter,,"`+full+"\"\n"+`g3,Letter,,"`+full+"\"\n", test.crosswalk)
			clusters, err := l.Clusters(t.Context(), catalog.ClustersRequest{})
			catalogtest.Must(t, err)
			if len(clusters) != 1 || !strings.Contains(clusters[0].Reason, `only staff can see "`+full) {
				t.Fatalf("got %+v, want one cluster that names the private spelling", clusters)
			}
			l.must(l.Merge(t.Context(), catalog.MergeRequest{Accept: clusters}))
			if l.exports("Wesley", false) || !l.exports("Tenney, C.W.", false) {
				t.Error("the merge should leave the public spelling as it was")
			}
		})
	}
}

func TestAnIngestReportsARenamedPrivateColumnAsPrivate(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title,Donor\ng1,Depot,Ann Lee\n", "columns:\n  Donor: [contributor, private]\n")
	columns := l.ingest("id,title,Contributor\ng1,Depot,Ann Lee\n", "").Sources[0].Columns
	for _, use := range columns.Mapped() {
		if use.Private != (use.Column == "Contributor") {
			t.Errorf("wrong privacy in %+v", use)
		}
	}
}

func TestAPrivateColumnRaisesNoFalseConflict(t *testing.T) {
	const crosswalk = "fields:\n  description: [{column: Description}, {column: Donor, private: true}]\n" +
		"  dcterms:provenance: {column: Price, private: true}\n"
	for sheet, want := range map[string][]string{
		"id,title,Description,Given by,Cost\ng1,Depot,Brick,Ann Lee,Ten\n": {"column-missing", "column-missing"},
		"id,title,Description,Donor,Price\ng1,Depot,Brick,Anne Lee,Ten\n":  nil,
		"id,title,Description,Donor,Price\ng1,Depot,Wood,Ann Lee,Six\n":    {"edit-conflict", "edit-conflict"},
	} {
		l := newLibrary(t)
		l.ingest("id,title,Description,Donor,Price\ng1,Depot,Brick,Ann Lee,Ten\n", crosswalk)
		l.set("description", "Red brick")
		l.set("dcterms:provenance", "Eleven")
		_, rules := l.add(sheet, catalog.IngestRequest{})
		if !slices.Equal(rules, want) || !l.exports("Red brick", false) || l.exports("Lee", true) || l.exports("Eleven", true) {
			t.Errorf("%q: got the warnings %q, want %q", sheet, rules, want)
		}
	}
}

func TestAFixPutsNothingPublicInAPrivateField(t *testing.T) {
	for _, fix := range []string{
		"{fix: fill, field: 'dcterms:provenance', new: From Bo}",
		"{fix: set, field: 'dcterms:provenance', new: From Bo}",
		"{fix: move, field: description, to: 'dcterms:provenance'}",
	} {
		l := newLibrary(t)
		l.ingest("id,title,description,Donor\ng1,Depot,,Ann Lee\ng2,Mill,From Bo,\n",
			"fields:\n  dcterms:provenance: {column: Donor, private: true}\n")
		result, err := l.Fix(t.Context(), catalog.FixRequest{Import: inputOf("- " + fix + "\n")})
		if err != nil || result.Records == 0 || l.exports("provenance", true) {
			t.Errorf("%s: %d records changed, and the error is %v", fix, result.Records, err)
		}
	}
}

func TestEveryKindOfFieldStaysPrivateWhenItsFixIsRemoved(t *testing.T) {
	for _, field := range []string{"title", "alternative", "creator", "date", "collection", "data_provider", "rights"} {
		l := newLibrary(t)
		l.ingest("id,description,"+field+"\ng1,Iron,SECRET\n", "")
		l.must(l.Fix(t.Context(), catalog.FixRequest{Add: []catalog.Fix{{Action: "private", Field: field}}}))
		l.must(l.Fix(t.Context(), catalog.FixRequest{Remove: []int{1}}))
		if !l.exports("Iron", false) || l.exports("SECRET", false) {
			t.Errorf("the %s should stay private, and the description public", field)
		}
	}
}

func TestAColumnThatIsRenamedAndStillMappedIsNotMissed(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title,author\ng1,Depot,Ann Lee\n", "")
	if _, rules := l.add("id,title,creator\ng1,Depot,Ann Lee\n", catalog.IngestRequest{}); rules != nil {
		t.Errorf("got the warnings %q", rules)
	}
}

func TestWhatDescribesAPrivateValueIsPrivate(t *testing.T) {
	const sheet = "id,title,location,latitude,longitude,collection,collection url,collection description\n" +
		"g1,Dig,Hidden Valley,41.25,-96.5,Lee papers,https://example.org/lee,Given by Lee\n"
	for _, test := range []struct{ crosswalk, fix, secret string }{
		{fix: "field: place, old: Hidden Valley", secret: "41.25"},
		{fix: "field: location", secret: "41.25"},
		{fix: "field: collection, old: Lee papers", secret: "ee"},
		{crosswalk: "columns:\n  location: [place, private]\n", secret: "41.25"},
		{crosswalk: "columns:\n  collection: [collection, private]\n", secret: "ee"},
	} {
		l := newLibrary(t)
		l.ingest(sheet, test.crosswalk)
		if test.fix != "" {
			l.must(l.Fix(t.Context(), catalog.FixRequest{Import: inputOf("- {fix: private, " + test.fix + "}\n")}))
		}
		if l.exports(test.secret, true) {
			t.Errorf("%+v: the secret is exported", test)
		}
	}
}

func TestEveryExportKeepsItsHiddenRecordsHiddenInAnotherStore(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,title\ng1,Depot\ng2,Ann Lee\n", "")
	l.hide("gifts/g2")
	for format, extension := range map[string]string{
		"jsonld": "jsonld", "jsonl": "jsonl", "nquads": "nq", "turtle": "ttl", "schema": "jsonld", "dpla": "jsonl",
		"edm": "zip", "mods": "xml", "xlsx": "xlsx",
	} {
		var export strings.Builder
		l.must(l.Export(t.Context(), catalog.ExportRequest{Format: format, To: &export, All: true, Hidden: true}))
		path, other := catalogtest.File(t, "staff."+extension, export.String()), newLibrary(t)
		l.must(other.Ingest(t.Context(), catalog.IngestRequest{Inputs: []catalog.Input{{Path: path}}}))
		if !other.exports("Depot", false) || other.exports("Ann Lee", false) || !other.exports("Ann Lee", true) {
			t.Errorf("%s: the wrong records are public", format)
		}
	}
}

func TestPartsFollowAHiddenParentThatAnUndoBringsBack(t *testing.T) {
	l := newLibrary(t)
	l.ingest("id,parent,title\ng1,,Album\ng2,g1,Front\ng3,,Mill\n", "")
	l.hide("gifts/g1")
	l.add("id,parent,title\ng2,g1,Front\ng3,,Mill\n", catalog.IngestRequest{Sync: true})
	undone, err := l.Undo(t.Context(), catalog.UndoRequest{})
	if err != nil || undone.Warnings != nil || l.exports("Front", false) {
		t.Errorf("got the warnings %v and the error %v", undone.Warnings, err)
	}
	l.must(l.Publish(t.Context(), catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{"gifts/g1"}}}))
	if !l.exports("Front", false) {
		t.Error("the part was not published with its parent")
	}
}

func TestAValueStaysPrivateInItsFieldThoughAnotherFieldShowsIt(t *testing.T) {
	const sheet = "id,title,subject,contributor\ng1,Depot,Ann Lee,Ann Lee\n"
	for name, uncover := range map[string]func(library){
		"without the fix": func(library) {},
		"reworded":        func(l library) { l.ingest(strings.Replace(sheet, "Lee\n", "B. Lee\n", 1), "") },
		"removed":         func(l library) { l.remove(catalog.Selection{Records: []string{"gifts/g1"}}) },
	} {
		l := newLibrary(t)
		l.ingest(sheet, "")
		l.must(l.Fix(t.Context(), catalog.FixRequest{Import: inputOf("- {fix: private, field: contributor, old: Ann Lee}\n")}))
		uncover(l)
		l.must(l.Fix(t.Context(), catalog.FixRequest{Remove: []int{1}}))
		l.ingest(sheet, "")
		if l.exports("terms/contributor", true) || !l.exports("terms/subject", false) {
			t.Errorf("%s: only the subject should be public", name)
		}
		l.must(l.Remap(t.Context(), catalog.RemapRequest{Write: catalog.Write{PublishPrivate: true}}))
		if !l.exports("terms/contributor", false) {
			t.Errorf("%s: the contributor cannot be published", name)
		}
	}
}
