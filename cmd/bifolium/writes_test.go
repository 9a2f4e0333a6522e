//go:build linux && (amd64 || arm64)

package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
)

// writeKind is one kind of write, for the tests that break it off.
type writeKind struct {
	name string
	// method is the catalog's method that makes the write, if one does.
	method string
	// command is for the shell.
	command string
	// prepare, if set, changes the usual workshop first.
	prepare func(workshop)
	way     way
	// mayFailLate means that the command may end with exit status 2 although the write is done.
	mayFailLate bool
}

// way is how a write reaches the disk.
type way int

const (
	inPlace way = iota
	// byDraft leaves the write so little memory that it must go by a draft.
	byDraft
	// killingServer and killingClient hand the write to a server. The second also uses a draft, since a write
	// in place takes its first step only when it is too late to cancel.
	killingServer
	killingClient
)

const (
	syncPhotos = "bifolium ingest photos.csv --sync"
	loadTopics = "bifolium load topics.nt --graph urn:topics"
	fillMaker  = "bifolium fix fill creator Hale"
	rebase     = "bifolium store rebase https://data.example.org/"
	// removal is the number of the change that removes a record from the usual workshop.
	removal = 3
)

var writeKinds = []writeKind{
	{name: "first ingest", method: "Ingest", command: syncPhotos, prepare: workshop.removeStore},
	{name: "ingest", method: "Ingest", command: syncPhotos},
	{name: "editing sheet", method: "Ingest", command: "bifolium ingest edited.csv"},
	{name: "scheduled harvest", method: "RefreshDue", command: "call-catalog RefreshDue", prepare: workshop.addDueFeed},
	{name: "remap", method: "Remap", command: "bifolium remap --set language=English"},
	{name: "remove", method: "Remove", command: "bifolium remove p1 p2"},
	{name: "edit", method: "Edit", command: "bifolium edit p1 --set title=Depot --add subject=Trains"},
	{name: "fix", method: "Fix", command: fillMaker},
	{name: "cluster", method: "Merge", command: "bifolium cluster --apply clusters.csv"},
	{name: "update", method: "Update", command: `bifolium update 'DELETE { ?i dcterms:title ?t }
		INSERT { ?i dcterms:title ?u } WHERE { ?i dcterms:title ?t BIND (UCASE(?t) AS ?u) }'`},
	{name: "load", method: "Load", command: loadTopics},
	{name: "reconcile", method: "Reconcile", command: "bifolium reconcile"},
	{name: "review sheet", method: "Decide", command: "bifolium reconcile --apply review.csv", prepare: workshop.review},
	{name: "hide", method: "Hide", command: "bifolium hide --source photos"},
	{name: "publish", method: "Publish", command: "bifolium publish p3"},
	{name: "embargo", method: "EndEmbargoes", command: "call-catalog EndEmbargoes", prepare: workshop.addEndedEmbargo},
	{name: "undo", method: "Undo", command: fmt.Sprint("bifolium undo ", removal)},
	{name: "prune", method: "Prune", command: "bifolium history prune --before 2999-01-01"},
	{name: "settings", method: "Remember", command: "call-catalog Remember"},
	{name: "compact", method: "Compact", command: "bifolium store compact"},
	{name: "rebase", method: "Rebase", command: rebase},
	{name: "restore", method: "Restore", command: "bifolium store restore backup.db"},
	// An upgrade is a change of its own, which is kept if the write that set it off is interrupted.
	{name: "upgrade", command: "bifolium store compact", prepare: workshop.useFormat1, mayFailLate: true},
	{name: "authority load", command: "bifolium authority load lcsh newer.tsv"},
	{name: "ingest by a draft", command: syncPhotos, way: byDraft},
	{name: "load by a draft", command: loadTopics, way: byDraft},
	{name: "fix by a draft", command: fillMaker, way: byDraft},
	{name: "rebase by a draft", command: rebase, way: byDraft},
	// A command whose server has died cannot know what was done.
	{name: "handed to a server that is killed", command: syncPhotos, way: killingServer, mayFailLate: true},
	{name: "handed to a server by a command that is killed", command: syncPhotos, way: killingClient},
}

func TestEveryWritingMethodIsAKindOfWrite(t *testing.T) {
	others := []string{
		"Backup", "CheckOutput", "Clusters", "Differences", "Erasable", "Export", "ExportFixes", "Fixes", "History",
		"Query", "Suggest", "Validate", "View", "Why",
		"Push", // It notes each graph as it goes, so that it can resume. It is not all or nothing.
	}
	for method := range reflect.TypeFor[*catalog.Catalog]().Methods() {
		isKind := slices.ContainsFunc(writeKinds, func(k writeKind) bool { return k.method == method.Name })
		if !isKind && !slices.Contains(others, method.Name) {
			t.Errorf("if %s writes to the store, add it to writeKinds", method.Name)
		}
	}
}

// usualWorkshop has a small store with a history, and the files for every kind of write.
func usualWorkshop(t *testing.T) workshop {
	t.Helper()
	w := workshop{t, t.TempDir()}
	w.save("photos.csv", sheetOf(0, 40, "Draft"))
	w.do("ingest", "photos.csv")
	w.do("store", "backup", "backup.db")
	w.save("photos.csv", sheetOf(0, 40, "View"))
	w.do("ingest", "photos.csv")
	w.do("remove", "p0")
	w.do("hide", "p3")
	w.save("photos.csv", sheetOf(5, 60, "Scene"))
	w.save("edited.csv", strings.ReplaceAll(w.do("export", "--format", "csv"), "View", "Vista"))
	w.save("clusters.csv", "cluster,decision,keep,value,fields\n"+
		"1,accept,Topic 1,Topic 1,subject\n1,,,Topic 2,subject\n2,accept,Floods,Floods,subject\n2,,,Topic 4,subject\n")
	w.save("topics.nt", lines(500, "<urn:topic:%d> <urn:label> \"Topic %[1]d\" .\n"))
	const header, heading = "uri\tlabel\tkind\n", "http://id.loc.gov/authorities/subjects/sh%08d\tTopic %[1]d\tpref\n"
	w.save("lcsh.tsv", header+lines(30, heading))
	w.save("newer.tsv", header+lines(60, heading))
	w.save("terms.txt", "Topic 1\nTopic 50\n")
	w.do("authority", "load", "lcsh", "lcsh.tsv")
	return w
}

// lines formats the numbers below a count.
func lines(count int, format string) string {
	var text strings.Builder
	for n := range count {
		fmt.Fprintf(&text, format, n)
	}
	return text.String()
}

func (w workshop) store() string { return filepath.Join(w.folder, defaultStore) }

func (w workshop) removeStore() { catalogtest.Must(w.t, os.Remove(w.store())) }

func (w workshop) useFormat1() { w.save(defaultStore, fixture(w.t, "format-1").read("format-1.db")) }

func (w workshop) review() {
	w.do("reconcile", "--all", "--review", "review.csv")
	rows := strings.Split(w.read("review.csv"), "\n")
	for i, row := range rows {
		if cells := strings.SplitN(row, ",", 3); strings.HasPrefix(row, "Topic 1") {
			rows[i] = cells[0] + ",reject," + cells[2]
		}
	}
	w.save("review.csv", strings.Join(rows, "\n"))
}

// addEndedEmbargo ingests a record while the clock says 2000.
func (w workshop) addEndedEmbargo() {
	w.save("theses.csv", "id,title,embargo\nt1,Salmon,2010-01-01\n")
	synctest.Test(w.t, func(t *testing.T) {
		inputs := []catalog.Input{{Path: filepath.Join(w.folder, "theses.csv")}}
		_, err := catalog.Open(w.store()).Ingest(t.Context(), catalog.IngestRequest{Inputs: inputs})
		catalogtest.Must(t, err)
	})
}

// addDueFeed harvests a feed, removes one of its records, and makes it due by forgetting the history.
func (w workshop) addDueFeed() {
	const record = "<record><header><identifier>m%d</identifier></header>" +
		"<metadata><dc><title>Map %[1]d</title></dc></metadata></record>"
	feed := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(response, "<OAI-PMH><responseDate>2024-05-06T07:08:09Z</responseDate>"+
			"<Identify/><ListRecords>%s</ListRecords></OAI-PMH>", lines(20, record))
	}))
	w.t.Cleanup(feed.Close)
	w.do("ingest", feed.URL, "--source", "maps", "--oai-prefix", "oai_dc", "--every", "24h")
	w.do("remove", "maps/m1")
	w.do("history", "prune", "--before", "2999-01-01")
}
