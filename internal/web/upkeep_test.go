package web_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/bifolium/bifolium/internal/testkit/suite"
	"github.com/bifolium/bifolium/rdfstore"
)

func TestErasingSaysHowManyRecordsFirst(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", sheet(3, "Map"))
	for _, id := range []string{"r0001", "r0002"} {
		s.visit("/item/maps/" + id).press(">Remove<").confirm()
	}
	s.visit("/settings").press("Erase removed").reads("erases 2 removed records").confirm().reads("Erased 2 removed")
	s.visit("/settings").press("Erase removed").reads("erases 0 removed records")
}

func TestARestoreShowsSettingsInWords(t *testing.T) {
	s := newSite(t)
	s.add("maps.csv", "id,title,Giver\nm1,Harbour,Mrs Quill\n").store("Field for Giver=private:", "data_provider=Town")
	backup := s.visit("/settings").follow("Download a backup").body
	s.visit("/source/maps/manage").press("Remove the source").confirm()
	s.visit("/settings").press("Preview the restore", "file@b.db="+backup).
		reads("Giver: Description, private", "data_provider: Town").lacks("{&#34;", "extends")
}

func TestThePagesTellOfAnUpgrade(t *testing.T) {
	old, err := os.ReadFile(filepath.Join(suite.Root(t), "testdata", "format-1", "format-1.db"))
	must(t, err)
	path := filepath.Join(t.TempDir(), "old.db")
	must(t, os.WriteFile(path, old, 0o600))
	store, err := rdfstore.Open(path, rdfstore.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	s := &site{tb: t, url: serve(t, store)}
	const warning = "Your first change upgrades it"
	s.get("/").is(200).lacks(warning)
	s.visit("/settings").reads(warning).press(">Save<", "institution=Town").
		reads("has been upgraded", "old.db.format-1").lacks(warning)
}

func TestTheHubIsTheProviderInTheEDMFeed(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", "id,title,type,data_provider,rights,is_shown_at\n"+
		"m1,Harbour,Image,Town,http://rightsstatements.org/vocab/NoC-US/1.0/,https://example.org/m1\n")
	const list = "/oai?verb=ListRecords&metadataPrefix=edm"
	s.get(list).is(200).lacks("Harbour")
	s.visit("/settings").press(">Save<", "hub=Plains Hub")
	s.get(list).is(200, "<edm:provider>Plains Hub</edm:provider>")
}
