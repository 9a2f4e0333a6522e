package web_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

// hub is a served store that takes over another repository's records.
type hub struct {
	*site
	catalog *catalog.Catalog
}

func newHub(t *testing.T) *hub {
	s := newSite(t)
	return &hub{s, catalog.Use(s.Store.Store)}
}

// harvest ingests a response with some records. An id that begins with "-" is a deletion.
func (h *hub) harvest(source, identifiers string, ids ...string) catalog.IngestResult {
	h.tb.Helper()
	response := `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:d="http://www.openarchives.org/OAI/2.0/oai_dc/">
<responseDate>2024-05-06T09:00:00+02:00</responseDate>
<request verb="ListRecords">https://me:SECRET@old.example.org/oai?key=SECRET</request><ListRecords>`
	for _, id := range ids {
		if id, isDeleted := strings.CutPrefix(id, "-"); isDeleted {
			response += `<record><header status="deleted"><identifier>oai:old:` + id + `</identifier></header></record>`
			continue
		}
		response += `<record><header><identifier>oai:old:` + id + `</identifier><datestamp>2020-01-02</datestamp></header>
<metadata><d:dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Barn ` + id + `</dc:title></d:dc></metadata></record>`
	}
	result, err := h.catalog.Ingest(h.tb.Context(), catalog.IngestRequest{
		Inputs: []catalog.Input{{Reader: strings.NewReader(response + "</ListRecords></OAI-PMH>")}},
		Source: source, OAIIdentifiers: identifiers,
	})
	must(h.tb, err)
	return result
}

// offers checks the whole feed, and that GetRecord agrees with it. A deleted identifier begins with "-".
func (h *hub) offers(want ...string) {
	h.tb.Helper()
	var got []string
	for _, record := range h.feed("metadataPrefix=oai_dc").Records {
		identifier := record.Header.Identifier
		one := h.get("/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=" + strings.ReplaceAll(identifier, "%", "%25"))
		if record.Header.Status == "deleted" {
			one.is(200, `status="deleted"`)
			identifier = "-" + identifier
		} else {
			one.is(200, "<dc:title>Barn")
		}
		got = append(got, strings.NewReplacer(base+"item/", "", "%3A", ":").Replace(identifier))
	}
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		h.tb.Errorf("the feed has %q, want %q", got, want)
	}
}

func (h *hub) undo() {
	h.tb.Helper()
	_, err := h.catalog.Undo(h.tb.Context(), catalog.UndoRequest{})
	must(h.tb, err)
}

func TestKeptIdentifiersOutlastEveryChange(t *testing.T) {
	h, ctx := newHub(t), t.Context()
	h.harvest("hub", "keep", "1", "2")
	h.offers("oai:old:1", "oai:old:2")
	if h.harvest("hub", "", "1", "2").Changed {
		t.Error("the same records changed the store")
	}
	var backup bytes.Buffer
	must(t, h.catalog.Backup(ctx, &backup))

	h.harvest("hub", "", "-1", "3")
	h.offers("-oai:old:1", "oai:old:2", "oai:old:3")
	h.undo()
	h.offers("oai:old:1", "oai:old:2", "-oai:old:3")

	_, err := h.catalog.Hide(ctx, catalog.VisibilityRequest{Selection: catalog.Selection{Records: []string{"hub/oai:old:2"}}})
	must(t, err)
	h.offers("oai:old:1", "-oai:old:2", "-oai:old:3")
	_, err = h.catalog.Rebase(ctx, catalog.RebaseRequest{Base: "https://new.example.org/", NewIdentifiers: true})
	must(t, err)
	h.offers("oai:old:1", "-oai:old:2", "-oai:old:3")

	_, err = h.catalog.Remap(ctx, catalog.RemapRequest{Mapping: catalog.Mapping{Set: map[string]string{"id": "{title}"}}})
	must(t, err)
	h.offers("oai:old:1", "-oai:old:2", "-oai:old:3")

	h.RemoveSource("hub")
	_, err = h.catalog.Compact(ctx)
	must(t, err)
	h.offers("-oai:old:1", "-oai:old:2", "-oai:old:3")
	path := filepath.Join(t.TempDir(), "backup.db")
	must(t, os.WriteFile(path, backup.Bytes(), 0o600))
	_, err = h.catalog.Restore(ctx, catalog.RestoreRequest{Write: catalog.Write{PublishPrivate: true}, Path: path})
	must(t, err)
	h.offers("oai:old:1", "oai:old:2", "-oai:old:3")
}

func TestHarvestersHearOfAChangeOfIdentifiers(t *testing.T) {
	h := newHub(t)
	h.harvest("hub", "", "1")
	h.offers("hub/oai:old:1")
	before := h.Entry("hub", "oai:old:1").Modified
	h.harvest("hub", "keep", "1", "2")
	h.offers("-hub/oai:old:1", "oai:old:1", "oai:old:2")
	if !h.Entry("hub", "oai:old:1").Modified.After(before) {
		t.Error("the record has its old datestamp")
	}
	h.harvest("hub", "own", "2")
	h.offers("hub/oai:old:1", "-oai:old:1", "hub/oai:old:2", "-oai:old:2")
	h.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").lacks("provenance")
	h.undo()
	h.offers("-hub/oai:old:1", "oai:old:1", "-hub/oai:old:2", "oai:old:2")
}

func TestNoIdentifierIsOfferedTwice(t *testing.T) {
	h := newHub(t)
	h.harvest("a", "keep", "1")
	if warnings := h.harvest("b", "keep", "1").Warnings; !strings.Contains(fmt.Sprint(warnings), "oai-identifier-taken") {
		t.Errorf("the warnings are %v", warnings)
	}
	h.offers("oai:old:1", "b/oai:old:1")
	h.RemoveSource("a")
	h.harvest("b", "", "1")
	h.offers("oai:old:1", "-b/oai:old:1")
}

func TestProvenanceIsValid(t *testing.T) {
	h := newHub(t)
	h.harvest("hub", "keep", "1", "a[b]%")
	h.get("/oai?verb=GetRecord&metadataPrefix=mods&identifier=oai:old:1").is(200,
		`<originDescription harvestDate="2024-05-06T07:00:00Z" altered="true">`, "<baseURL>https://old.example.org/oai<",
		"<datestamp>2020-01-02<", "<metadataNamespace>http://www.openarchives.org/OAI/2.0/oai_dc/<").lacks("SECRET")
	h.offers("oai:old:1", "oai:old:a%5Bb%5D%25")
	ours := filepath.Join(suite.Root(t), "internal", "web", "oai", "testdata", "provenance.xsd")
	for _, prefix := range []string{"oai_dc", "mods"} {
		schema := filepath.Join(t.TempDir(), "feed.xsd")
		must(t, os.WriteFile(schema, fmt.Appendf(nil, `<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation=%q/>
<import namespace="http://www.openarchives.org/OAI/2.0/provenance" schemaLocation=%q/></schema>`,
			suite.Path(t, "schemas", "feed-"+prefix+".xsd"), ours), 0o600))
		h.validReplies(schema, "verb=ListRecords&metadataPrefix="+prefix)
	}
}
