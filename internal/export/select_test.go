package export_test

import (
	"strings"
	"testing"
	"time"

	"github.com/bifolium/bifolium/internal/catalog"
	"github.com/bifolium/bifolium/internal/catalogtest"
	"github.com/bifolium/bifolium/internal/export"
	"github.com/bifolium/bifolium/internal/profile"
	"github.com/bifolium/bifolium/rdf/syntax"
)

func TestDPLAIDIsTheSameInAnExportOfChanges(t *testing.T) {
	store := catalogtest.New(t)
	store.Ingest("letters", "id,title\n1,Letter\n")
	since := store.Entry("letters", "1").Modified.Add(time.Nanosecond)
	store.Ingest("maps", "id,title\n1,Map\n")
	whole, _ := written(t, store, export.Options{Format: export.DPLA})
	letter, atlas, _ := strings.Cut(whole, "\n")
	if changes, _ := written(t, store, export.Options{Format: export.DPLA, Since: since}); changes != atlas {
		t.Errorf("got %swant %s", changes, atlas)
	}

	_, err := catalog.Remove(t.Context(), store.Store, []string{"maps/1"}, catalog.Options{})
	catalogtest.Must(t, err)
	id, _, _ := strings.Cut(atlas, ",")
	if changes, _ := written(t, store, export.Options{Format: export.DPLA, Since: since}); !strings.HasPrefix(changes, id) || strings.HasPrefix(letter, id) {
		t.Errorf("the notice is not of the map: %s", changes)
	}
}

func TestAggregatorsProfileJudgesWhatIsSent(t *testing.T) {
	europeana, err := profile.Load(t.Context(), "europeana")
	catalogtest.Must(t, err)
	store := catalogtest.New(t)
	job := store.Job("photos", "id,title,vault,type,subject,rights,data_provider,is_shown_at\n"+
		"1,Mill,,Image,Mills,http://rightsstatements.org/vocab/InC/1.0/,Library,https://example.org/1\n"+
		"2,,Private words,Image,Mills,http://rightsstatements.org/vocab/InC/1.0/,Library,https://example.org/2\n")
	job.Crosswalk = catalogtest.File(t, "photos.yaml", crosswalk)
	store.Run(job, catalog.Options{})
	for hub, want := range map[string]int{"": 0, "Hub": 1} {
		_, summary := written(t, store, export.Options{Format: export.EDM, Profile: europeana, Hub: hub})
		if summary.Written != want || summary.HeldBack != 2-want {
			t.Errorf("with the hub %q: %+v", hub, summary)
		}
	}
}

func TestShapesKeepEveryTripleInTheDefaultGraph(t *testing.T) {
	store := newStore(t)
	list, err := export.NewContext("list.json", []byte(`[{"@vocab": "http://purl.org/dc/terms/"}, {"id": "@id"}]`))
	catalogtest.Must(t, err)
	everyNode, err := export.NewFrame("frame.json", []byte(`{"@context": {"items": "@graph"}}`))
	catalogtest.Must(t, err)
	for _, shape := range []*export.Shape{list, everyNode} {
		text, _ := written(t, store, export.Options{Format: export.JSONLD, All: true, Shape: shape})
		catalogtest.SameQuads(t, parsed(t, syntax.JSONLD, text), publicTriples(store))
	}
}
