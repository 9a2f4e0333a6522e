package catalog_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/sparql"
)

var ctx = context.Background()

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// photos returns a temporary catalog of two records, and a function that deletes it.
func photos() (c *catalog.Catalog, done func()) {
	folder, err := os.MkdirTemp("", "example")
	check(err)
	c = catalog.Open(filepath.Join(folder, "bifolium.db"))
	const sheet = "id,title,subject,type\np1,Depot,Bridges,Photograf\np2,Mill,Bridge,\n"
	_, err = c.Ingest(ctx, catalog.IngestRequest{Inputs: []catalog.Input{{Name: "photos.csv", Reader: strings.NewReader(sheet)}}})
	check(err)
	return c, func() { check(os.RemoveAll(folder)) }
}

func ExampleCatalog_Ingest() {
	c, done := photos()
	defer done()
	result, err := c.Ingest(ctx, catalog.IngestRequest{Inputs: []catalog.Input{{Name: "maps.csv", Reader: strings.NewReader("id,title\nm1,Ohio\n")}}})
	check(err)
	fmt.Println(result.Sources[0].Source, result.Total().Added, result.Change)
	// Output: maps 1 2
}

func ExampleCatalog_Remap() {
	c, done := photos()
	defer done()
	result, err := c.Remap(ctx, catalog.RemapRequest{Mapping: catalog.Mapping{Set: map[string]string{"language": "eng"}}})
	check(err)
	fmt.Println(result.Total().Changed)
	// Output: 2
}

func ExampleCatalog_RefreshDue() {
	c, done := photos()
	defer done()
	// No source has a schedule, so nothing is harvested.
	fmt.Println(c.RefreshDue(ctx))
	// Output: <nil>
}

func ExampleCatalog_Remove() {
	c, done := photos()
	defer done()
	result, err := c.Remove(ctx, catalog.RemoveRequest{Selection: catalog.Selection{Records: []string{"photos/p1"}}})
	check(err)
	fmt.Println(result.Summary)
	// Output: Removed photos/p1
}

func ExampleCatalog_Edit() {
	c, done := photos()
	defer done()
	result, err := c.Edit(ctx, catalog.EditRequest{Write: catalog.Write{DryRun: true}, Record: "p1", Set: []catalog.FieldValue{{Field: "title", Value: "Station"}}})
	check(err)
	fmt.Println(result.Differences)
	// Output: [{photos/p1 title [Depot] [Station]}]
}

func ExampleCatalog_Why() {
	c, done := photos()
	defer done()
	values, err := c.Why(ctx, "p1")
	check(err)
	fmt.Println(values[0].Value, values[0].Steps)
	// Output: Depot [photos.csv, row 2, column "title"]
}

func ExampleCatalog_Fix() {
	c, done := photos()
	defer done()
	result, err := c.Fix(ctx, catalog.FixRequest{Add: []catalog.Fix{{Action: "fill", Field: "publisher", New: "Hale Press"}}})
	check(err)
	fmt.Println(result.Numbers, result.Records)
	// Output: [1] 2
}

func ExampleCatalog_Fixes() {
	c, done := photos()
	defer done()
	_, err := c.Fix(ctx, catalog.FixRequest{Add: []catalog.Fix{{Action: "private", Field: "subject"}}})
	check(err)
	fixes, err := c.Fixes(ctx)
	check(err)
	fmt.Println(fixes[0].Summary, fixes[0].Records)
	// Output: Make subject private 2
}

func ExampleCatalog_ExportFixes() {
	c, done := photos()
	defer done()
	_, err := c.Fix(ctx, catalog.FixRequest{Add: []catalog.Fix{{Action: "private", Field: "subject"}}})
	check(err)
	var text strings.Builder
	check(c.ExportFixes(&text))
	fmt.Println(strings.Contains(text.String(), "- fix: private"))
	// Output: true
}

func ExampleCatalog_Suggest() {
	c, done := photos()
	defer done()
	suggestions, err := c.Suggest(ctx, "photos")
	check(err)
	fmt.Println(suggestions[0].Summary)
	// Output: Replace "Photograf" with "photograph" in type, in the source photos
}

func ExampleCatalog_Clusters() {
	c, done := photos()
	defer done()
	clusters, err := c.Clusters(ctx, catalog.ClustersRequest{Field: "subject"})
	check(err)
	fmt.Println(clusters[0].Values)
	// Output: [{Bridge 1} {Bridges 1}]
}

func ExampleCatalog_Merge() {
	c, done := photos()
	defer done()
	clusters, err := c.Clusters(ctx, catalog.ClustersRequest{})
	check(err)
	result, err := c.Merge(ctx, catalog.MergeRequest{Accept: clusters})
	check(err)
	fmt.Println(result.Summary)
	// Output: Merged 1 cluster as "Bridges"
}

func ExampleCatalog_Hide() {
	c, done := photos()
	defer done()
	result, err := c.Hide(ctx, catalog.VisibilityRequest{Selection: catalog.Selection{Source: "photos"}})
	check(err)
	fmt.Println(result.Records)
	// Output: 2
}

func ExampleCatalog_Publish() {
	c, done := photos()
	defer done()
	request := catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{"p1"}}}
	_, err := c.Hide(ctx, request)
	check(err)
	result, err := c.Publish(ctx, request)
	check(err)
	fmt.Println(result.Summary)
	// Output: Published photos/p1
}

func ExampleCatalog_EndEmbargoes() {
	c, done := photos()
	defer done()
	// A server calls this now and then.
	fmt.Println(c.EndEmbargoes(ctx))
	// Output: <nil>
}

func ExampleCatalog_History() {
	c, done := photos()
	defer done()
	changes, err := c.History(ctx, catalog.HistoryRequest{Record: "p1"})
	check(err)
	fmt.Println(changes[0].Number, changes[0].Summary)
	// Output: 1 Added 2 records from photos.csv to photos
}

func ExampleCatalog_Differences() {
	c, done := photos()
	defer done()
	_, err := c.Differences(ctx, catalog.DifferencesRequest{Change: 1, Record: "p1", Visit: func(d catalog.Difference) error {
		_, err := fmt.Println(d.Field, d.After)
		return err
	}})
	check(err)
	// Output:
	// record [public]
	// title [Depot]
	// genre [Photograf]
	// subject [Bridges]
}

func ExampleCatalog_Undo() {
	c, done := photos()
	defer done()
	result, err := c.Undo(ctx, catalog.UndoRequest{})
	check(err)
	fmt.Println(result.Change, result.Records)
	// Output: 2 2
}

func ExampleCatalog_Prune() {
	c, done := photos()
	defer done()
	pruned, err := c.Prune(ctx, catalog.PruneRequest{Before: time.Now().Add(time.Minute)})
	check(err)
	fmt.Println(pruned)
	// Output: 1
}

func ExampleCatalog_Query() {
	c, done := photos()
	defer done()
	_, err := c.Query(ctx, catalog.QueryRequest{Text: `ASK { ?item dcterms:title "Depot" }`, Output: sparql.Output{To: os.Stdout}})
	check(err)
	// Output: true
}

func ExampleCatalog_Update() {
	c, done := photos()
	defer done()
	result, err := c.Update(ctx, catalog.UpdateRequest{Text: `DELETE WHERE { ?item dcterms:title "Depot" }`})
	check(err)
	fmt.Println(result.Removed, result.Records, result.Invalid)
	// Output: 1 1 1
}

func ExampleCatalog_Load() {
	c, done := photos()
	defer done()
	result, err := c.Load(ctx, catalog.LoadRequest{Inputs: []catalog.Input{{Name: "notes.nt", Reader: strings.NewReader(`<urn:a> <urn:b> "c" .`)}}})
	check(err)
	fmt.Println(result.Added)
	// Output: 1
}

func ExampleCatalog_Validate() {
	c, done := photos()
	defer done()
	result, err := c.Validate(ctx, catalog.ValidateRequest{})
	check(err)
	fmt.Println(result.Profiles, result.Sources)
	// Output: [source-resource] 1
}

func ExampleCatalog_Reconcile() {
	c, done := photos()
	defer done()
	_, err := c.Reconcile(ctx, catalog.ReconcileRequest{})
	fmt.Println(errors.Is(err, catalog.ErrNoVocabulary))
	// Output: true
}

func ExampleCatalog_Decide() {
	c, done := photos()
	defer done()
	var heading string
	check(c.View(func(snapshot *rdfstore.Snapshot) error {
		for quad := range snapshot.Quads(rdf.Quad{Object: rdf.String("Bridges")}) {
			heading = quad.Subject.Value()
		}
		return nil
	}))
	result, err := c.Decide(ctx, catalog.DecideRequest{Decisions: []catalog.Decision{{Heading: heading, Action: "choose", URI: "https://example.org/bridges"}}})
	check(err)
	fmt.Println(result.New, result.Records)
	// Output: 1 1
}

func ExampleCatalog_Export() {
	c, done := photos()
	defer done()
	result, err := c.Export(ctx, catalog.ExportRequest{Format: "dpla", Profile: "dpla", To: io.Discard})
	check(err)
	fmt.Println(result.Written, result.HeldBack)
	// Output: 0 2
}

func ExampleCatalog_Push() {
	c, done := photos()
	defer done()
	result, err := c.Push(ctx, catalog.PushRequest{GraphStore: "http://localhost:3030/ds/data", Update: "http://localhost:3030/ds/update"})
	check(err)
	fmt.Println(result.Triples)
}

func ExampleCatalog_Backup() {
	c, done := photos()
	defer done()
	var backup bytes.Buffer
	check(c.Backup(ctx, &backup))
	fmt.Println(backup.Len() > 0)
	// Output: true
}

func ExampleCatalog_Restore() {
	c, done := photos()
	defer done()
	backup, err := os.CreateTemp("", "backup")
	check(err)
	defer func() { check(os.Remove(backup.Name())) }()
	check(errors.Join(c.Backup(ctx, backup), backup.Close()))
	_, err = c.Remove(ctx, catalog.RemoveRequest{Selection: catalog.Selection{Records: []string{"p1"}}})
	check(err)
	result, err := c.Restore(ctx, catalog.RestoreRequest{Path: backup.Name()})
	check(err)
	fmt.Println(result.Records)
	// Output: 1
}

func ExampleCatalog_Compact() {
	c, done := photos()
	defer done()
	_, err := c.Remove(ctx, catalog.RemoveRequest{Selection: catalog.Selection{Records: []string{"p1"}}})
	check(err)
	result, err := c.Compact(ctx)
	check(err)
	fmt.Println(result.Erased)
	// Output: 1
}

func ExampleCatalog_Rebase() {
	c, done := photos()
	defer done()
	result, err := c.Rebase(ctx, catalog.RebaseRequest{Base: "https://data.example.org/"})
	check(err)
	fmt.Println(result.Summary)
	// Output: Changed the base from http://localhost:8080/ to https://data.example.org/
}

func ExampleCatalog_View() {
	c, done := photos()
	defer done()
	check(c.View(func(snapshot *rdfstore.Snapshot) error {
		_, err := fmt.Println(snapshot.Format())
		return err
	}))
	// Output: 2
}

func ExampleCatalog_CheckOutput() {
	c, done := photos()
	defer done()
	fmt.Println(c.CheckOutput("photos.jsonld"))
	// Output: <nil>
}

func ExampleCatalog_Remember() {
	c, done := photos()
	defer done()
	written, err := c.Remember(ctx, catalog.RememberRequest{Values: map[string]string{"institution": "Tallis County Library"}})
	check(err)
	fmt.Println(written.Summary)
	// Output: Changed the settings: institution
}
