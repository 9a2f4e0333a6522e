package change_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/change/ingest"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

const varied = `id,title,subject,place,date,creator,shelf
p1,Depot,Floods; Railroads,"Boise, Idaho",1921,unknown,A1
p2,Bridge,Floods,,circa 1922,"Hale, R.",
p3,,Mills,Ohio,sometime,,A3
`

// reportOf returns all that an ingest says, but for which records were new.
func reportOf(t *testing.T, store *catalogtest.Store, text string) (report []string) {
	t.Helper()
	store.Write(history.Ingest, func(w *change.Writer) error {
		w.SetBase(w.Base)
		outcomes, err := ingest.Ingest(w, []ingest.Job{store.Job("photos", text)}, found(&report))
		o := outcomes[0]
		report = append(report, fmt.Sprint(o.Invalid, o.Nodes, o.Filled, o.Columns.Placeholders, o.Columns.Unmapped()))
		for _, use := range o.Columns.Mapped() {
			report = append(report, fmt.Sprint(use.Column, use.Field, use.Count))
		}
		return err
	})
	slices.Sort(report)
	return report
}

func TestSkippedRecordsAreReportedLikeBuiltOnes(t *testing.T) {
	store := catalogtest.New(t)
	changed := strings.Replace(varied, "Bridge,Floods", "Bridge,Rivers; Ice", 1)
	withoutFirst := strings.Replace(changed, "p1,Depot,Floods; Railroads,\"Boise, Idaho\",1921,unknown,A1\n", "", 1)
	for _, text := range []string{varied, varied, changed, changed, withoutFirst, varied} {
		if diff := cmp.Diff(reportOf(t, catalogtest.New(t), text), reportOf(t, store, text)); diff != "" {
			t.Errorf("against a new store:\n%s", diff)
		}
	}
	store.Verify()
}

// storeAsEarlierRelease gives a record a title that its inputs do not, as another mapper might have.
func storeAsEarlierRelease(t *testing.T, store *catalogtest.Store, id string, change func(*records.Entry)) {
	t.Helper()
	entry := store.Entry("photos", id)
	change(entry)
	catalogtest.Must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
		base := records.NewReader(tx.Snapshot).Base
		tx.Put(records.TableEntries, entry.Key(), entry.Encode())
		tx.Add(rdf.Quad{
			Subject: rdf.IRI(base.Item("photos", id)), Predicate: rdf.IRI("http://purl.org/dc/terms/title"),
			Object: rdf.String("Stale " + id), Graph: base.SourceGraph("photos"),
		})
		return nil
	}))
}

func TestOnlyRecordsWithNewInputsOrAnotherBuilderAreBuilt(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", photos)
	storeAsEarlierRelease(t, store, "p1", func(e *records.Entry) { e.Hash++ })
	storeAsEarlierRelease(t, store, "p2", func(e *records.Entry) { e.Hash, e.Builder, e.Inputs = 0, 0, 0 })
	store.Ingest("photos", photos)
	if !mentions(store, "Stale p1") || mentions(store, "Stale p2") {
		t.Error("the ingest should skip p1, and build p2")
	}
	store.Remap("photos", ingest.Choices{}, ingest.Options{})
	if mentions(store, "Stale p1") {
		t.Error("a remap skipped a record")
	}
}

func TestFixDoesNotCountWhatANewReleaseMapsDifferently(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", photos)
	for _, id := range []string{"p1", "p3"} {
		storeAsEarlierRelease(t, store, id, func(e *records.Entry) { e.Hash, e.Builder, e.Inputs = 0, 0, 0 })
	}
	before := store.Entry("photos", "p1").Modified
	result := store.Write(history.Fix, func(w *change.Writer) error {
		_, err := w.AddFixes([]fix.Fix{{Action: fix.Fill, Field: "title", New: "Untitled"}}, false)
		return err
	})
	if result.Records != 1 || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0].Message, "updated 2 records") {
		t.Errorf("%d records, and the warnings %v", result.Records, result.Warnings)
	}
	if mentions(store, "Stale") || !store.Entry("photos", "p1").Modified.After(before) {
		t.Error("p1 was not brought up to date, with a new datestamp")
	}
}

func TestSkippedRecordIsCheckedAgainstTheOthers(t *testing.T) {
	rules, err := profile.Load(t.Context(), catalogtest.File(t, "unique.ttl", `
		@prefix sh: <http://www.w3.org/ns/shacl#> .
		@prefix dcterms: <http://purl.org/dc/terms/> .
		<urn:unique> a sh:NodeShape ; sh:targetClass <http://pcdm.org/models#Object> ;
			sh:property [ sh:path (dcterms:title [ sh:inversePath dcterms:title ]) ; sh:maxCount 1 ] .`))
	catalogtest.Must(t, err)
	store := catalogtest.New(t)
	for _, step := range []struct {
		title   string
		invalid int
	}{{"Mill", 0}, {"Depot", 2}, {"Depot", 2}, {"Mill", 0}} {
		job := store.Job("photos", "id,title\np1,Depot\np2,"+step.title+"\n")
		job.Profile = rules
		if got := store.Run(job).Invalid; got != step.invalid || store.Entry("photos", "p1").Invalid != (got > 0) {
			t.Errorf("with the title %s, %d records are invalid", step.title, got)
		}
	}
	store.Verify()
}
