package web_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/web"
	"github.com/bifolium/bifolium/rdf"
)

var lives = flag.Int("lives", 4, "how many seeds TestRandomWrites tries")

// life is a served store to which random things are done, and what others hold of it.
type life struct {
	*vault
	random *rand.Rand
	// since is when the mirrors were last brought up to date.
	since          time.Time
	feed, exported map[string]string
	// sheet and backup are taken at one step, and used at a later one.
	sheet, backup string
}

// After any writes, a store is what its inputs give, mirrors agree with it, and no secret is out.
// For a long run: go test ./internal/web -run RandomWrites -lives 30
func TestRandomWrites(t *testing.T) {
	for seed := range uint64(*lives) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			l := &life{vault: newVault(t), random: rand.New(rand.NewPCG(seed, 13)), feed: map[string]string{}, exported: map[string]string{}}
			if seed == 1 {
				l.pushToVirtuoso()
			}
			must(t, l.ingest())
			first, start := l.Quads(""), l.latest()
			for range 25 {
				l.step()
				l.equalsItsRebuild()
				l.mirrorsAgree()
				l.pagesAreAsAfterARestart()
				if l.keepsItsSecrets(); t.Failed() {
					return
				}
			}
			for number := l.latest(); number > start; number-- {
				_, err := l.catalog.Undo(t.Context(), catalog.UndoRequest{Write: catalog.Write{PublishPrivate: true}, Change: number})
				must(t, err)
			}
			catalogtest.SameQuads(t, l.Quads(""), first)
			l.mirrorsAgree()
		})
	}
}

func (l *life) pick(choices ...string) string { return choices[l.random.IntN(len(choices))] }

func (l *life) record() string { return fmt.Sprintf("photos/p%d", l.random.IntN(8)) }

func (l *life) latest() int {
	changes, err := l.catalog.History(l.tb.Context(), catalog.HistoryRequest{Limit: 1})
	must(l.tb, err)
	return changes[0].Number
}

func (l *life) step() {
	steps := []func() error{
		l.ingest, l.ingest, l.remap, l.remove, l.edit, l.edit, l.editSheet, l.runUpdate, l.runUpdate, l.load,
		l.fix, l.fix, l.hide, l.link, l.undo, l.undo, l.restore, l.rebase,
	}
	err := steps[l.random.IntN(len(steps))]()
	_, isConflict := errors.AsType[*catalog.ConflictError](err)
	refusals := []error{catalog.ErrNoRecord, catalog.ErrNoFix, catalog.ErrDecision, catalog.ErrNothingToUndo}
	if !isConflict && !slices.ContainsFunc(refusals, func(refusal error) bool { return errors.Is(err, refusal) }) {
		must(l.tb, err)
	}
	changes, _ := l.catalog.History(l.tb.Context(), catalog.HistoryRequest{Limit: 1})
	l.tb.Log(changes[0].Number, changes[0].Summary, err)
}

// ingest stores a new version of the source "photos". Its private column is sometimes renamed to one
// that would be public.
func (l *life) ingest() error {
	donor := "Donor"
	if l.Entry("photos", "p0") != nil {
		donor = l.pick("Donor", "Donor", "contributor")
	}
	text := "id,parent,title,subject,date,collection,Shelf," + donor + "\n"
	for n := range 8 {
		parent := ""
		if n >= 6 {
			parent = l.pick("p0", "p1", "")
		}
		if n == 0 || l.random.IntN(6) > 0 {
			text += fmt.Sprintf("p%d,%s,%s,%s,%s,%s,%[7]s box,%[7]s donor %[1]d\n", n, parent, l.pick("Depot", "Mill", "Mill", ""),
				l.pick("", "Floods", "Sawmills; Floods", "High water"), l.pick("", "1921", "ca. 1930"), l.pick("", "Views"), marker)
		}
	}
	request := catalog.IngestRequest{Inputs: []catalog.Input{{Reader: strings.NewReader(text), Name: "photos.csv"}}, Sync: l.random.IntN(3) == 0}
	request.Yes, request.Force = true, l.random.IntN(8) == 0
	if l.Entry("photos", "p0") == nil {
		request.ParsedCrosswalk = catalogtest.Crosswalk(l.tb, "columns: {Donor: [contributor, private]}")
	}
	_, err := l.catalog.Ingest(l.tb.Context(), request)
	return err
}

func (l *life) remap() error {
	request := catalog.RemapRequest{Source: "photos"}
	request.Set = map[string]string{"publisher": l.pick("", "Hale Press")}
	if l.random.IntN(3) == 0 {
		request.ParsedCrosswalk = catalogtest.Crosswalk(l.tb, l.pick("columns: {Donor: description}", "columns: {Donor: [contributor, private]}"))
	}
	_, err := l.catalog.Remap(l.tb.Context(), request)
	return err
}

func (l *life) remove() error {
	_, err := l.catalog.Remove(l.tb.Context(), catalog.RemoveRequest{Selection: catalog.Selection{Records: []string{l.record()}}})
	return err
}

func (l *life) edit() error {
	request := catalog.EditRequest{Record: l.record()}
	switch l.random.IntN(5) {
	case 0:
		request.Set = []catalog.FieldValue{{Field: "title", Value: l.pick("Mill", "Edited")}}
	case 1:
		request.Set = []catalog.FieldValue{{Field: "date", Value: l.pick("1921", "1950-06")}}
	case 2:
		request.Add = []catalog.FieldValue{{Field: "subject", Value: l.pick("Floods", "Snow")}}
	case 3:
		request.Remove = []catalog.FieldValue{{Field: l.pick("subject", "title", "collection")}}
	default:
		request.Reset = []string{l.pick("title", "subject", "date")}
	}
	_, err := l.catalog.Edit(l.tb.Context(), request)
	return err
}

func (l *life) editSheet() error {
	if l.sheet == "" {
		l.sheet = l.export(catalog.ExportRequest{Format: "csv", Source: "photos", All: true})
		return nil
	}
	edited := strings.NewReplacer(",Depot,", ",Station,", "Floods", "Deluges").Replace(l.sheet)
	if l.sheet = ""; strings.Count(edited, "\n") < 2 {
		return nil
	}
	_, err := l.catalog.Ingest(l.tb.Context(), catalog.IngestRequest{Inputs: []catalog.Input{{Reader: strings.NewReader(edited), Name: "edit.csv"}}})
	return err
}

func (l *life) runUpdate() error {
	item := "<" + l.base() + "item/" + l.record() + ">"
	_, err := l.catalog.Update(l.tb.Context(), catalog.UpdateRequest{Text: l.pick(
		`DELETE { ?i dcterms:title "Mill" } INSERT { ?i dcterms:title "Sawmill" } WHERE { ?i dcterms:title "Mill" }`,
		`DELETE { ?c skos:prefLabel "Floods" } INSERT { ?c skos:prefLabel "Sawmills" } WHERE { ?c skos:prefLabel "Floods" }`,
		`DELETE { ?d skos:prefLabel "1921" } INSERT { ?d skos:prefLabel "1922" } WHERE { ?d skos:prefLabel "1921" }`,
		`INSERT { ?c skos:altLabel "Deluges" } WHERE { ?c skos:prefLabel "Floods" }`,
		`INSERT { `+item+` dcterms:extent "1 print" } WHERE { `+item+` a ?type }`,
		`DELETE { `+item+` dcterms:contributor ?c } INSERT { `+item+` dcterms:creator ?c } WHERE { `+item+` dcterms:contributor ?c }`,
		`DELETE WHERE { `+item+` ?p ?o }`,
		`CLEAR SILENT GRAPH <urn:notes>`,
	)})
	return err
}

func (l *life) load() error {
	notes := catalog.Input{Reader: strings.NewReader(`<urn:a> <urn:b> "` + l.pick("x", "y", "z") + `" .`), Name: "notes.nt"}
	_, err := l.catalog.Load(l.tb.Context(), catalog.LoadRequest{Inputs: []catalog.Input{notes}, Graph: rdf.IRI("urn:notes"), Replace: l.random.IntN(2) == 0})
	return err
}

func (l *life) fix() error {
	fixes := []catalog.Fix{
		{Action: "replace", Field: "subject", Old: []string{"High water"}, New: "Floods", KeepLinks: true},
		{Action: "replace", Field: "title", Old: []string{"^(Mill|Depot)$"}, New: "Old ${1}", Pattern: true},
		{Action: "fill", Field: "title", New: "Untitled"},
		{Action: "set", Field: "type", New: "Text", Where: []catalog.FieldValue{{Field: "subject", Value: "Floods"}}},
		{Action: "split", Field: "subject", Mark: " "},
		{Action: "move", Field: "contributor", To: "creator"},
		{Action: "private", Field: "date"},
	}
	f := fixes[l.random.IntN(len(fixes))]
	f.Source = "photos"
	// Fix 1 is the vault's.
	number := []int{2 + l.random.IntN(2)}
	requests := []catalog.FixRequest{{Add: []catalog.Fix{f}}, {Add: []catalog.Fix{f}}, {Remove: number}, {First: number}}
	_, err := l.catalog.Fix(l.tb.Context(), requests[l.random.IntN(len(requests))])
	return err
}

func (l *life) hide() error {
	request := catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{l.record()}}}
	if l.random.IntN(3) == 0 {
		request = catalog.VisibilityRequest{Selection: catalog.Selection{Source: "photos"}, OnlyInvalid: l.random.IntN(3) > 0}
	}
	method := l.catalog.Hide
	if l.random.IntN(3) == 0 {
		method = l.catalog.Publish
	}
	_, err := method(l.tb.Context(), request)
	return err
}

func (l *life) link() error {
	if _, err := l.catalog.Reconcile(l.tb.Context(), catalog.ReconcileRequest{}); err != nil {
		return err
	}
	for quad := range l.Quads("/source/") {
		if quad.Object.Value() == "Floods" {
			decision := catalog.Decision{Heading: quad.Subject.Value(), Action: l.pick("accept", "reject", "undo")}
			_, err := l.catalog.Decide(l.tb.Context(), catalog.DecideRequest{Decisions: []catalog.Decision{decision}})
			return err
		}
	}
	return nil
}

func (l *life) undo() error {
	// The vault's changes and the first ingest stay.
	first := l.planted + 2
	if l.latest() < first {
		return nil
	}
	request := catalog.UndoRequest{Change: first + l.random.IntN(l.latest()-first+1), SkipConflicts: l.random.IntN(2) == 0}
	_, err := l.catalog.Undo(l.tb.Context(), request)
	return err
}

func (l *life) restore() error {
	if l.backup != "" {
		_, err := l.catalog.Restore(l.tb.Context(), catalog.RestoreRequest{Path: l.backup})
		return err
	}
	var backup bytes.Buffer
	l.backup = filepath.Join(l.tb.TempDir(), "backup.db")
	return errors.Join(l.catalog.Backup(l.tb.Context(), &backup), os.WriteFile(l.backup, backup.Bytes(), 0o600))
}

func (l *life) rebase() error {
	_, err := l.catalog.Rebase(l.tb.Context(), catalog.RebaseRequest{Base: l.pick("https://one.example.org/", "https://two.example.org/lib/")})
	return err
}

// equalsItsRebuild copies the inputs into an empty store, which computes every record afresh.
func (l *life) equalsItsRebuild() {
	l.tb.Helper()
	l.Verify()
	fresh := catalogtest.New(l.tb)
	l.Read(func(c *records.Reader) {
		fresh.Write(history.Restore, func(w *change.Writer) error { return w.Restore(c) })
	})
	catalogtest.SameQuads(l.tb, l.Quads(""), fresh.Quads(""))
}

// mirrorsAgree brings a harvester's and an aggregator's copies up to date, and compares them with new ones.
// The feed's datestamps are whole seconds, so it is the export that shows whether every change was stamped.
func (l *life) mirrorsAgree() {
	l.tb.Helper()
	for name, mirror := range map[string]struct {
		held   map[string]string
		update func(map[string]string, time.Time)
	}{"feed": {l.feed, l.harvest}, "export": {l.exported, l.takeExport}} {
		full := map[string]string{}
		mirror.update(mirror.held, l.since)
		mirror.update(full, time.Time{})
		if !maps.Equal(mirror.held, full) {
			l.tb.Fatalf("the mirror of the %s has\n%v\nand a new one\n%v", name, mirror.held, full)
		}
	}
	l.Read(func(c *records.Reader) { l.since = c.Modified().Add(time.Nanosecond) })
}

func (l *life) harvest(mirror map[string]string, since time.Time) {
	path := "/oai?verb=ListRecords&metadataPrefix=oai_qdc"
	if !since.IsZero() {
		path += "&from=" + url.QueryEscape(since.UTC().Format(time.RFC3339))
	}
	var page struct {
		Records []struct {
			Identifier string `xml:"header>identifier"`
			Metadata   struct {
				Text string `xml:",innerxml"`
			} `xml:"metadata"`
		} `xml:"ListRecords>record"`
	}
	must(l.tb, xml.Unmarshal([]byte(l.get(path).is(200).body), &page))
	for _, record := range page.Records {
		if mirror[record.Identifier] = record.Metadata.Text; record.Metadata.Text == "" {
			delete(mirror, record.Identifier)
		}
	}
}

func (l *life) takeExport(mirror map[string]string, since time.Time) {
	for line := range strings.Lines(l.export(catalog.ExportRequest{Format: "dpla", Since: since})) {
		var record struct{ ID, Deleted string }
		must(l.tb, json.Unmarshal([]byte(line), &record))
		if mirror[record.ID] = line; record.Deleted != "" {
			delete(mirror, record.ID)
		}
	}
}

// pagesAreAsAfterARestart compares what has been kept up to date from each change with what is read afresh.
func (l *life) pagesAreAsAfterARestart() {
	l.tb.Helper()
	fresh := web.New(l.Store.Store, configOf())
	defer func() { must(l.tb, fresh.Close()) }()
	for _, path := range []string{"/", "/source/photos", "/search?sort=oldest", "/search?q=m", "/search?q=d", "/search?q=1"} {
		want := httptest.NewRecorder()
		fresh.ServeHTTP(want, httptest.NewRequest(http.MethodGet, l.url+path, nil))
		if difference := cmp.Diff(want.Body.String(), l.get(path).body); difference != "" {
			l.tb.Errorf("%s differs from what a new server gives:\n%s", path, difference)
		}
	}
}
