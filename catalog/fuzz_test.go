package catalog_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
	"github.com/bifolium/bifolium/rdfstore"
)

var dryRun = catalog.Write{DryRun: true}

const shelf = `id,title,creator,subject,date,rights,donor notes,parent
a,Mill race,"Roe, Ann",Mills; Rivers,1921,CC BY 4.0,Ask first,
a1,Front,,,,,,a
b,Weir,Ann Roe,mills,31/31/1900,,,
c,Barn,"Lee, Bo",Barns,ca. 1900,,,
d,Silo,,,,,,
`

// usedCatalog returns a catalog whose records have been fixed, edited, hidden and removed.
func usedCatalog(f *testing.F) (*catalog.Catalog, *catalogtest.Store) {
	store := catalogtest.New(f)
	c, ctx := catalog.Use(store.Store), f.Context()
	done := func(_ any, err error) { catalogtest.Must(f, err) }
	done(c.Ingest(ctx, catalog.IngestRequest{
		Inputs: []catalog.Input{{Path: catalogtest.File(f, "shelf.csv", shelf)}}, Mapping: catalog.Mapping{Profile: "dpla"},
	}))
	done(c.Fix(ctx, catalog.FixRequest{Add: []catalog.Fix{{Action: "fill", Field: "type", New: "Image"}}}))
	done(c.Edit(ctx, catalog.EditRequest{Record: "a", Set: []catalog.FieldValue{{Field: "date", Value: "soon"}}}))
	done(c.Update(ctx, catalog.UpdateRequest{Text: `INSERT DATA { GRAPH <urn:notes> { <urn:a> <urn:b> "c"@en } }`}))
	done(c.Hide(ctx, catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{"c"}}}))
	done(c.Remove(ctx, catalog.RemoveRequest{Selection: catalog.Selection{Records: []string{"d"}}}))
	done(c.Merge(ctx, catalog.MergeRequest{Reject: []catalog.Cluster{{
		Fields: []string{"subject"}, Values: []catalog.ClusterValue{{Label: "Mills"}, {Label: "mills"}},
	}}}))
	return c, store
}

// fuzzDryRun gives texts to a write that is a dry run. It may refuse them, but must leave the store alone.
func fuzzDryRun(f *testing.F, c *catalog.Catalog, write func(ctx context.Context, text string) error, seeds ...string) {
	f.Helper()
	revision := func(tb testing.TB) (n uint64) {
		catalogtest.Must(tb, c.View(func(s *rdfstore.Snapshot) error {
			n = s.Revision()
			return nil
		}))
		return n
	}
	for _, seed := range seeds {
		// A seed that is refused would teach the fuzzer little.
		catalogtest.Must(f, write(f.Context(), seed))
		f.Add(seed)
	}
	before := revision(f)
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		if err := write(ctx, text); err != nil && strings.Contains(err.Error(), "runtime error") {
			t.Error(err)
		}
		if revision(t) != before {
			t.Fatal("a dry run changed the store")
		}
	})
}

func inputOf(text string) *catalog.Input {
	return &catalog.Input{Name: "shelf", Reader: strings.NewReader(text)}
}

func FuzzFileOfFixes(f *testing.F) {
	c, _ := usedCatalog(f)
	fuzzDryRun(f, c, func(ctx context.Context, text string) error {
		_, err := c.Fix(ctx, catalog.FixRequest{Write: dryRun, Import: inputOf(text)})
		return err
	},
		"# Fixes\n- fix: replace\n  field: title\n  old: ['(M)ill', (007)]\n  pattern: true\n  new: \"${1}\"\n"+
			"  where:\n  - field: subject\n    is: Rivers\n",
		"- {fix: split, field: creator, mark: ','}\n---\n- fix: move\n  field: subject\n  old: Barns\n  to: place\n",
		"- fix: private\n  field: creator\n  source: shelf\n- fix: set\n  field: rights\n  new: >\n    In Copyright\n",
		"field,old value,new value,source\nsubject,mills,Mills,shelf\ndate,1921,,\n")
}

func FuzzEditingSheet(f *testing.F) {
	c, _ := usedCatalog(f)
	var sheet strings.Builder
	_, err := c.Export(f.Context(), catalog.ExportRequest{Format: "csv", To: &sheet, All: true, Hidden: true})
	catalogtest.Must(f, err)
	fuzzDryRun(f, c, func(ctx context.Context, text string) error {
		_, err := c.Ingest(ctx, catalog.IngestRequest{Write: dryRun, Inputs: []catalog.Input{*inputOf(text)}})
		return err
	}, sheet.String(), strings.NewReplacer("Weir", "Dam", "Rivers", "Brooks|Ponds").Replace(sheet.String()), shelf)
}

func FuzzSheetOfClusters(f *testing.F) {
	c, _ := usedCatalog(f)
	fuzzDryRun(f, c, func(ctx context.Context, text string) error {
		_, err := c.Merge(ctx, catalog.MergeRequest{Write: dryRun, Review: inputOf(text)})
		return err
	}, "cluster,decision,keep,value,fields,source\n1,accept,\"Roe, Ann\",Ann Roe,creator contributor,\n"+
		"1,,,\"Roe, Ann\",creator contributor,\n2,no,,Barns,subject,shelf\n2,,,Mills,subject,shelf\n")
}

// FuzzUpdateOfRecords reaches the code that reads an update's triples back as edits.
func FuzzUpdateOfRecords(f *testing.F) {
	c, _ := usedCatalog(f)
	fuzzDryRun(f, c, func(ctx context.Context, text string) error {
		_, err := c.Update(ctx, catalog.UpdateRequest{Write: dryRun, Text: text})
		return err
	},
		`DELETE { ?i dcterms:title ?t } INSERT { ?i dcterms:title "A"@fr ; dcterms:date "1900" }
		WHERE { ?i dcterms:title ?t }`,
		`INSERT { GRAPH ?g { ?i dcterms:subject [ skos:prefLabel "B" ] . ?s skos:note 1 } }
		WHERE { GRAPH ?g { ?i dcterms:subject ?s } }`,
		`DELETE WHERE { GRAPH ?g { ?s skos:prefLabel ?o } }`)
}

// FuzzEditedValue reaches the normaliser of every field. Its text is a field, a line end and a value.
func FuzzEditedValue(f *testing.F) {
	c, _ := usedCatalog(f)
	fuzzDryRun(f, c, func(ctx context.Context, text string) error {
		field, value, _ := strings.Cut(text, "\n")
		values := []catalog.FieldValue{{Field: field, Value: value}}
		_, err := c.Edit(ctx, catalog.EditRequest{Write: dryRun, Record: "b", Add: values})
		return err
	},
		"title@fr\n<p>Caf&eacute; :</p>", "place\nIthaca (N.Y.)", "place\n42°26'N, 76°30'W", "language\nfre; English",
		"rights\nhttps://creativecommons.org/licenses/by/4.0/deed.en", "type\nstill image", "format\nimage/JPG",
		"subject\nMills (http://id.loc.gov/authorities/subjects/sh85085343)", "date\n1920s-1931?")
}

// FuzzProfileFile reads a text as shapes and as a DCTAP table, and checks records against it.
func FuzzProfileFile(f *testing.F) {
	c, _ := usedCatalog(f)
	path := filepath.Join(f.TempDir(), "local")
	fuzzDryRun(f, c, func(ctx context.Context, text string) error {
		file := path + ".csv"
		if strings.HasPrefix(text, "@") {
			file = path + ".ttl"
		}
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			return err
		}
		_, err := c.Remap(ctx, catalog.RemapRequest{Write: dryRun, Mapping: catalog.Mapping{Profile: file}})
		return err
	},
		"shapeID,propertyID,propertyLabel,mandatory,repeatable,valueConstraint,valueConstraintType,severity\n"+
			"Item,dcterms:title,Title,true,false,^[A-Z],pattern,warning\n,subject,,,,Mills|Barns,picklist,\n",
		`@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix d: <http://purl.org/dc/terms/> .
		[] sh:targetSubjectsOf d:title ; sh:property [ sh:path d:creator ; sh:minCount 1 ; sh:name "Maker" ;
		sh:message "No {$this}"@en ; sh:severity sh:Warning ] ;
		sh:sparql [ sh:select "SELECT $this { $this ?p 1 }" ] .`)
}

// FuzzExportFrame reads a text as the context, and as the frame, of an export in JSON-LD.
func FuzzExportFrame(f *testing.F) {
	c, _ := usedCatalog(f)
	path := filepath.Join(f.TempDir(), "frame.json")
	fuzzDryRun(f, c, func(ctx context.Context, text string) error {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			return err
		}
		request := catalog.ExportRequest{Format: "jsonld", To: io.Discard, All: true, Context: path}
		if strings.Contains(text, "@embed") {
			request.Context, request.Frame = "", path
		}
		_, err := c.Export(ctx, request)
		return err
	},
		`{"@context": {"d": "http://purl.org/dc/terms/", "t": {"@id": "d:title", "@container": "@language"}}}`,
		`{"@type": "http://www.openarchives.org/ore/terms/Aggregation", "@embed": "@always", "@explicit": false}`)
}

// readEverything reads all that a store holds, and computes its records again. Errors are expected.
func readEverything(ctx context.Context, c *catalog.Catalog, record string) {
	_ = c.View(func(s *rdfstore.Snapshot) error {
		_, err := records.NewReader(s).Verify(ctx)
		return err
	})
	changes, _ := c.History(ctx, catalog.HistoryRequest{})
	for _, change := range changes {
		visit := func(catalog.Difference) error { return nil }
		_, _ = c.Differences(ctx, catalog.DifferencesRequest{Change: change.Number, Visit: visit})
	}
	_, _ = c.Why(ctx, record)
	_, _ = c.Fixes(ctx)
	_, _ = c.Clusters(ctx, catalog.ClustersRequest{})
	_, _ = c.Export(ctx, catalog.ExportRequest{Format: "jsonld", To: io.Discard, All: true})
	_, _ = c.Remap(ctx, catalog.RemapRequest{Write: dryRun, Mapping: catalog.Mapping{Set: map[string]string{"extent": "1"}}})
	_, _ = c.Undo(ctx, catalog.UndoRequest{Write: dryRun})
}

// FuzzStoredRow replaces one row of a store. A packed row is fuzzed unpacked, to get past its checksum.
func FuzzStoredRow(f *testing.F) {
	type row struct {
		table, key string
		value      []byte
		isPacked   bool
	}
	c, store := usedCatalog(f)
	tables := append(records.InputTables(), records.TablePacks, records.TableReadings, records.TableCatalog,
		records.TableSources, records.TableEntries, records.TableTallies, records.TableFindings, records.TableParents,
		history.TableChanges, history.TableSteps)
	var rows []row
	store.Read(func(r *records.Reader) {
		for _, table := range tables {
			for key, value := range r.Snapshot.Range(table, "", "") {
				unpacked := codec.Unpack(value)
				rows = append(rows, row{table, key, append([]byte{}, value...), !unpacked.Failed})
				if !unpacked.Failed {
					value = unpacked.Rest
				}
				f.Add(uint8(len(rows)-1), append([]byte{}, value...))
			}
		}
	})
	f.Fuzz(func(t *testing.T, n uint8, value []byte) {
		chosen := rows[int(n)%len(rows)]
		put := func(value []byte) {
			catalogtest.Must(t, store.Update(t.Context(), func(tx *rdfstore.Tx) error {
				tx.Put(chosen.table, chosen.key, value)
				return nil
			}))
		}
		if chosen.isPacked {
			value = codec.Pack(value)
		}
		put(value)
		defer put(chosen.value)
		readEverything(t.Context(), c, "shelf/a")
	})
}

// FuzzStoreFile overwrites some bytes in a store of each format. The older is upgraded on the way.
func FuzzStoreFile(f *testing.F) {
	var stores [][]byte
	for i, format := range []string{"format-1", "format-2"} {
		store, err := os.ReadFile(filepath.Join(suite.Root(f), "testdata", format, format+".db"))
		catalogtest.Must(f, err)
		stores = append(stores, store)
		for _, page := range []uint8{0, 2, 9, 20, 33} {
			f.Add(uint8(i), page, uint16(10), []byte{0xFF})
		}
	}
	f.Fuzz(func(t *testing.T, format, page uint8, offset uint16, damage []byte) {
		const pageSize = 4096
		store := append([]byte{}, stores[int(format)%len(stores)]...)
		copy(store[(int(page)*pageSize+int(offset)%pageSize)%len(store):], damage)
		c := catalog.Open(catalogtest.File(t, "damaged.db", string(store)))
		// Damage to the file's pages is found by this check, and the rows of such a file are not read.
		if c.View(func(s *rdfstore.Snapshot) error { return s.Check(t.Context()) }) == nil {
			readEverything(t.Context(), c, "photos/p1")
		}
	})
}
