package export_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/suite"
	"github.com/bifolium/bifolium/ontologies"
)

const everyField = `id,title,title@fr,alternative,creator,creator uri,contributor,publisher,publisher uri,rights_holder,date,temporal,` +
	`description,extent,format,genre,genre uri,identifier,language,place,place uri,latitude,longitude,subject,subject uri,type,relation,` +
	`replaces,replaced_by,rights,collection,collection_url,data_provider,provider,intermediate_provider,is_shown_at,preview,object,iiif_manifest
007,Mill & <pond>,Le moulin,Old mill,"Hale, Ann",http://id.loc.gov/authorities/names/n1,"Lee, Bo",Rand,http://viaf.org/viaf/2,Hale estate,` +
	`ca. 1921,1900-1910,A mill.,1 print,image/tiff|Glass,Postcards,http://vocab.getty.edu/aat/3,A-1|https://example.org/ark/1,fre|Hawaiian,` +
	`Alder (Or.),http://sws.geonames.org/4/,45.5,-122.5,Mills--Oregon|Ponds,http://id.loc.gov/authorities/subjects/sh5|,Image,` +
	`Mill book|https://example.org/r,Mill 1,Mill 3,In Copyright|Ask first.,Mill views,https://example.org/c,UCLA,Hub,Host,` +
	`https://example.org/1,https://example.org/t.jpg,https://example.org/1.tif,https://example.org/m.json
2,Song,,,,,,,,,1950-06,,,,,,,,,,,,,http://id.loc.gov/authorities/subjects/sh6,,Sound,,,,,,,,,,,,,
`

// fieldsAndLinks returns each field's values, with their languages and links, by record and field. It
// leaves out pages and hidden records, which are no records in MODS.
func fieldsAndLinks(t *testing.T, store *catalogtest.Store) map[string][]string {
	t.Helper()
	all := map[string][]string{}
	store.Read(func(c *records.Reader) {
		for entry, err := range c.Entries("", "") {
			catalogtest.Must(t, err)
			isPart, err := c.IsPart(entry)
			catalogtest.Must(t, err)
			if isPart || entry.Hidden != "" {
				continue
			}
			record := c.Describe(entry)
			for _, field := range ontologies.Fields() {
				values, key := record.Field(field), entry.ID+" "+field.Name
				if field.Kind == ontologies.KindRights {
					values = slices.Concat(values, record.Aggregation.Values(ontologies.EDMRights))
				}
				if field.Kind == ontologies.KindKey {
					continue
				}
				for _, value := range values {
					all[key] = append(all[key], value.Label()+"@"+value.Language()+" "+strings.Join(export.Matches(value), " "))
				}
				slices.Sort(all[key])
			}
		}
	})
	return all
}

// readsBackFromMODS checks that a store's MODS export gives another store the same fields and links.
func readsBackFromMODS(t *testing.T, store *catalogtest.Store) {
	t.Helper()
	text, summary := written(t, store, export.Options{Format: export.MODS, All: true})
	if summary.Written == 0 {
		return
	}
	again, _ := ingested(t, catalogtest.File(t, "mods.xml", text))
	if difference := cmp.Diff(fieldsAndLinks(t, store), fieldsAndLinks(t, again)); difference != "" {
		t.Errorf("the MODS came back with other fields or links: %.3000s", difference)
	}
}

func TestMODSReadsBackWithTheSameFieldsAndLinks(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", everyField)
	text, _ := written(t, store, export.Options{Format: export.MODS})
	for _, want := range []string{
		`<name authority="naf" valueURI="http://id.loc.gov/authorities/names/n1">`,
		`<topic authority="lcsh" valueURI="http://id.loc.gov/authorities/subjects/sh5">Mills--Oregon</topic>`,
		`<note type="ownership" displayLabel="Data provider">UCLA</note>`,
		`<url usage="primary display" access="object in context">https://example.org/1</url>`,
		`xlink:href="http://rightsstatements.org/vocab/InC/1.0/">http://rightsstatements.org/vocab/InC/1.0/</accessCondition>`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the export lacks %s\n%s", want, text)
		}
	}
	readsBackFromMODS(t, store)
}

// Another system's MODS is tidied, and its gaps are filled by guesses. Ours must come back as it was.
func TestMODSIsNotTidiedWhenItComesBack(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("photos", `id,title,publisher,publisher uri,description,identifier,date,object,file_name,file_size,file_checksum
1,Wait.. what,"Rand & Co.,",http://viaf.org/viaf/1,"One.
Two.",https://example.org/ark/1,1969-04-25|25 April 1969,https://example.org/a|https://example.org/b,a.tif|b.tif,10|20,f0|f1
2,Again,"Rand & Co.,",http://id.loc.gov/authorities/names/n2,,,,,,,
`)
	readsBackFromMODS(t, store)
	text, _ := written(t, store, export.Options{Format: export.MODS})
	folder := filepath.Dir(catalogtest.File(t, "mods.xml", text))
	if suite.ValidateXML(t, "feed-mods.xsd", folder) != 1 || !strings.Contains(text, "Further links") {
		t.Errorf("the export lacks the second link\n%s", text)
	}
}

func TestMODSCarriesPagesAndTellsOfDeletions(t *testing.T) {
	store := newStore(t)
	store.Remove("photos/p2")
	text, summary := written(t, store, export.Options{Format: export.MODS, Since: time.Unix(1, 0)})
	if summary.Written != 1 || summary.Parts != 2 || strings.Count(text, `type="constituent"`) != 2 ||
		!strings.Contains(text, "<?deleted "+string(records.DefaultBase)+"item/photos/p2 ") || strings.Contains(text, "SECRET") {
		t.Errorf("%+v\n%s", summary, text)
	}
}

func TestEDMTypesAndViews(t *testing.T) {
	for _, c := range []struct{ cells, want string }{
		{"Physical Object,https://example.org/jug.jpg", "<edm:type>IMAGE<"},
		{"Physical Object,https://example.org/jug.glb", "<edm:type>3D<"},
		{"Image,https://example.org/a.jpg|https://example.org/b.jpg", `<edm:hasView rdf:resource="https://example.org/b.jpg"/>`},
	} {
		store := catalogtest.New(t)
		store.Ingest("objects", "id,title,type,object\n1,Jug,"+c.cells+"\n")
		text, summary := written(t, store, export.Options{Format: export.EDM})
		if !strings.Contains(text, c.want) {
			t.Errorf("%s: want %s in\n%s", c.cells, c.want, text)
		}
		if warnings := strings.Join(summary.Warnings, "\n"); !strings.Contains(warnings, "will refuse 1 record") {
			t.Errorf("a record without rights or providers gave the warnings %q", warnings)
		}
	}
}
