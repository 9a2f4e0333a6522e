package change_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/change/ingest"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/mapping"
)

const photos = `id,title,subject,date,shelf
p1,Depot,Floods; Railroads,1921,A1
p2,Bridge,Floods,1922,A2
p3,,Mills,1923,A3
`

func expect(t *testing.T, got, want ingest.Counts) {
	t.Helper()
	if got != want {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}

// found returns options that gather findings, as "rule row column".
func found(into *[]string) ingest.Options {
	return ingest.Options{Found: func(f mapping.Finding) {
		if f.Rule != "type-recommended" {
			*into = append(*into, strings.TrimSpace(fmt.Sprint(f.Rule, " ", f.Row, " ", f.Column)))
		}
	}}
}

func mentions(store *catalogtest.Store, text string) bool {
	for quad := range store.Quads("") {
		if strings.Contains(quad.String(), text) {
			return true
		}
	}
	return false
}

func TestSecondIngestLeavesTheFileAlone(t *testing.T) {
	store := catalogtest.New(t)
	job := store.Job("photos", photos)
	expect(t, store.Run(job), ingest.Counts{Read: 3, Added: 3, Invalid: 1})
	before, err := os.ReadFile(store.Path())
	catalogtest.Must(t, err)
	var findings []string
	expect(t, store.RunWith(job, found(&findings)), ingest.Counts{Read: 3, Unchanged: 3, Invalid: 1})
	if after, _ := os.ReadFile(store.Path()); !bytes.Equal(before, after) {
		t.Error("the store's file changed")
	}
	if !slices.Equal(findings, []string{"title-required 4 title"}) {
		t.Errorf("findings: %q", findings)
	}
}

func TestOneEditedCellChangesOneRecord(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", photos)
	first := store.Entry("photos", "p2").Modified
	edited := strings.Replace(photos, "Railroads", "Trains", 1)
	expect(t, store.Ingest("photos", edited), ingest.Counts{Read: 3, Changed: 1, Unchanged: 2, Invalid: 1})
	if mentions(store, "Railroads") || !mentions(store, "Floods") {
		t.Error("a subject must go with its last record, and no sooner")
	}
	// An unmapped cell changes the record, but nothing that a harvester has.
	expect(t, store.Ingest("photos", strings.Replace(edited, "A2", "B7", 1)), ingest.Counts{Read: 3, Changed: 1, Unchanged: 2, Invalid: 1})
	if !store.Entry("photos", "p2").Modified.Equal(first) || !store.Entry("photos", "p1").Modified.After(first) {
		t.Error("only the record whose triples changed may have a new time")
	}
	recased := strings.Replace(strings.Replace(edited, "A2", "B7", 1), "id,title", "ID,TITLE", 1)
	expect(t, store.Ingest("photos", recased), ingest.Counts{Read: 3, Unchanged: 3, Invalid: 1})
}

func TestRepeatedAndMissingIDsAreRefusedAndStopASync(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", photos)
	var findings []string
	job := store.Job("photos", "id,title\np1,Depot\np1,Again\n,Nameless\n")
	job.Sync = true
	expect(t, store.RunWith(job, found(&findings)), ingest.Counts{Read: 3, Changed: 1, Refused: 2})
	want := []string{"id-repeated 3 id", "id-missing 4 id", "sync-skipped 0", "column-missing 0 subject", "column-missing 0 date"}
	if !slices.Equal(findings, want) {
		t.Errorf("got %q, want %q", findings, want)
	}
}

func TestSameSheetUnderAnotherNameIsWarnedOf(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", photos)
	var messages string
	store.RunWith(store.Job("photos copy", photos), ingest.Options{Found: func(f mapping.Finding) { messages += f.Message }})
	if !strings.Contains(messages, `repeat the source "photos"`) {
		t.Errorf("findings: %s", messages)
	}
}

func TestSourceRemembersItsChoicesAndRemaps(t *testing.T) {
	store := catalogtest.New(t)
	job := store.Job("photos", photos)
	job.Set = map[string]string{"title": "Untitled {id}"}
	expect(t, store.Run(job), ingest.Counts{Read: 3, Added: 3})
	expect(t, store.Ingest("photos", photos), ingest.Counts{Read: 3, Unchanged: 3})

	crosswalk := catalogtest.Crosswalk(t, "extends: default\nfields:\n  identifier:\n    column: shelf\n    private: true\n")
	expect(t, store.Remap("", ingest.Choices{Crosswalk: crosswalk}, ingest.Options{}), ingest.Counts{Read: 3, Changed: 3})
	expect(t, store.Ingest("photos", photos), ingest.Counts{Read: 3, Unchanged: 3})
	if private := len(store.Quads("/private/")); private != 3 {
		t.Errorf("%d private quads, want 3", private)
	}

	// A new profile applies to the records that the input lacks, too.
	job = store.Job("photos", "id,title\np4,Mill\n")
	rules, err := profile.Load(t.Context(), "dpla")
	catalogtest.Must(t, err)
	job.Profile = rules
	expect(t, store.Run(job), ingest.Counts{Read: 1, Added: 1, Invalid: 1})
	if !store.Entry("photos", "p1").Withdrawn() || store.Entry("photos", "p4").Withdrawn() {
		t.Error("a record is withdrawn only if it was once valid")
	}
	store.Verify()
}

func TestPrivateTitleCountsOnlyForAProfileWithPrivateFields(t *testing.T) {
	crosswalk := catalogtest.Crosswalk(t, "extends: default\nfields:\n  title: {column: title, private: true}\n")
	for name, invalid := range map[string]int{"source-resource": 1, "byu-photographs": 0} {
		rules, err := profile.Load(t.Context(), name)
		catalogtest.Must(t, err)
		store := catalogtest.New(t)
		job := store.Job("photos", "id,title,subject\np1,Depot,Floods\n")
		job.Crosswalk, job.Profile = crosswalk, rules
		expect(t, store.Run(job), ingest.Counts{Read: 1, Added: 1, Invalid: invalid})
	}
}

func TestFindingSaysWhenTheMissingValueIsPrivate(t *testing.T) {
	rules, err := profile.Load(t.Context(), "dpla")
	catalogtest.Must(t, err)
	store := catalogtest.New(t)
	job := store.Job("photos", "id,title,donor,rights\np1,Depot,Ann,In Copyright\np2,,,\n")
	job.Profile, job.Crosswalk = rules, catalogtest.Crosswalk(t, "extends: default\nfields:\n"+
		"  title: {column: title, private: true}\n  data_provider: {column: donor, private: true}\n  rights: {column: rights, private: true}\n")
	store.Run(job)
	var explained []string
	store.Read(func(c *records.Reader) {
		source, err := c.Source("photos")
		catalogtest.Must(t, err)
		for finding, err := range c.SourceFindings(source, "", func(*records.Rule) bool { return true }) {
			if catalogtest.Must(t, err); strings.Contains(finding.Advice, "private") && finding.Severity == mapping.Violation {
				explained = append(explained, finding.Record+" "+finding.Column)
			}
		}
	})
	if slices.Sort(explained); !slices.Equal(explained, []string{"p1 donor", "p1 rights", "p1 title"}) {
		t.Errorf("got %q", explained)
	}
}

func TestFeedDeletesAndRepeats(t *testing.T) {
	record := func(id string) string {
		return `<record><header><identifier>` + id + `</identifier></header><metadata>
			<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"><title xmlns="http://purl.org/dc/elements/1.1/">Title ` + id + `</title></dc>
			</metadata></record>`
	}
	deleted := func(id string) string {
		return `<record><header status="deleted"><identifier>` + id + `</identifier></header></record>`
	}
	page := func(records ...string) string {
		return "<OAI-PMH><ListRecords>" + strings.Join(records, "") + "</ListRecords></OAI-PMH>"
	}
	store := catalogtest.New(t)
	expect(t, store.Ingest("feed", page(record("oai:x:1"), record("oai:x:2"), record("oai:x:1"), deleted("oai:x:9"))),
		ingest.Counts{Read: 3, Added: 2, Unchanged: 1})
	expect(t, store.Ingest("feed", page(deleted("oai:x:1"), deleted("oai:x:2"), record("oai:x:2"), record("oai:x:3"), deleted("oai:x:3"))),
		ingest.Counts{Read: 2, Added: 1, Unchanged: 1, Removed: 2})
	if mentions(store, "Title oai:x:1") || !mentions(store, "Title oai:x:2") || mentions(store, "Title oai:x:3") {
		t.Error("the last word on each record must stand")
	}
	store.Verify()
}

// Whatever the history of a source, its graph is the one that a single ingest of
// its present records would give.
func TestAnyHistoryEndsWhereOneIngestWould(t *testing.T) {
	const header = "id,parent,order,title,subject,subject uri,place,latitude,longitude,date,collection,language\n"
	sheet := func(rows map[int]string) string {
		text := header
		for _, id := range slices.Sorted(maps.Keys(rows)) {
			text += rows[id]
		}
		return text
	}
	for seed := range uint64(5) {
		random := rand.New(rand.NewPCG(seed, 1))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		store, rows := catalogtest.New(t), map[int]string{}
		store.Ingest("neighbour", header+"1,,,Other,Floods,,Ohio,,,,Views,eng\n")
		for range 12 {
			part := map[int]string{}
			for range 1 + random.IntN(5) {
				id, parent := random.IntN(12), ""
				if id >= 6 {
					parent = fmt.Sprint(id % 3)
				}
				part[id] = fmt.Sprintf("%d,%s,%d,%s,%s,%s,%s,%s,%s\n", id, parent, id, pick("Depot", "Mill", ""),
					pick(",", "Floods,", "Mills,", "Floods,http://example.org/floods"), pick(",,", "Ohio,,", "Ohio,40.1,-82.5"),
					pick("", "1921", "1921; ca. 1930", "1915-06-31"), pick("", "Views"), pick("", "eng"))
			}
			maps.Copy(rows, part)
			job := store.Job("photos", sheet(rows))
			if random.IntN(3) == 0 && len(rows) > 1 {
				delete(rows, slices.Sorted(maps.Keys(rows))[random.IntN(len(rows))])
				job = store.Job("photos", sheet(rows))
				job.Sync = true
			}
			store.RunWith(job, ingest.Options{Force: true})
			fresh := catalogtest.New(t)
			fresh.Ingest("photos", sheet(rows))
			catalogtest.SameQuads(t, store.Quads("/photos"), fresh.Quads("/photos"))
			store.Verify()
		}
	}
}

func TestPartsComeAndGoWithoutTheirParent(t *testing.T) {
	const header = "id,parent,title\n"
	store := catalogtest.New(t)
	same := func(rows string) {
		t.Helper()
		fresh := catalogtest.New(t)
		fresh.Ingest("albums", header+rows)
		catalogtest.SameQuads(t, store.Quads(""), fresh.Quads(""))
		store.Verify()
	}
	store.Ingest("albums", header+"a,,Album\na1,a,Cover\nb,,Loose\n")
	store.Ingest("albums", header+"a2,a,Page\n")
	same("a,,Album\na1,a,Cover\na2,a,Page\nb,,Loose\n")

	before := store.Entry("albums", "a").Modified
	store.Ingest("albums", header+"a2,a,First page\n")
	if !store.Entry("albums", "a").Modified.After(before) {
		t.Error("a changed page must change its parent, which carries it in exports")
	}
	for _, step := range []struct {
		name string
		rows string
	}{{"a1", "a,,Album\na2,a,First page\nb,,Loose\n"}, {"albums/a", "b,,Loose\n"}} {
		store.Remove(step.name)
		same(step.rows)
	}
}

func TestRemovedSourceLeavesOnlyItsDeletions(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", photos)
	store.RemoveSource("photos")
	if left := len(store.Quads("")); left > 0 || !store.Entry("photos", "p1").Deleted {
		t.Fatalf("%d quads are left", left)
	}
	store.Verify()
	expect(t, store.Ingest("photos", photos), ingest.Counts{Read: 3, Added: 3, Invalid: 1})
	store.Verify()
}
