package web_test

import (
	"bytes"
	"mime/multipart"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/w3c"
	"github.com/bifolium/bifolium/internal/web"
	"github.com/bifolium/bifolium/rdf"
)

func TestEmptyStoreSaysWhatToDo(t *testing.T) {
	s := newSite(t)
	for _, path := range []string{"/", "/search", "/findings", "/review"} {
		s.get(path, asStaff).is(200, `class="empty"`, `class="button primary" href="/add"`)
	}
	s.get("/query?saved=sources").is(200, "Nothing matches")
	for _, path := range []string{"/nowhere", "/item/a/b", "/concept/0", "/source/a", "/findings/a", "/add/a"} {
		s.get(path, asStaff, asPage).is(404, "<h1>Not found</h1>")
	}
}

func TestQueryPageNamesASlip(t *testing.T) {
	newSite(t).withPhotos().get("/query?query=ASK%7B%3Fitem+dc:title+%3Ftitle%7D").is(200, "did you mean dcterms:title?")
}

func TestOverviewCounts(t *testing.T) {
	s := newSite(t).withPhotos()
	s.get("/", asStaff).is(200, "Ready for an aggregator").lacks("asks more")
	s.Ingest("more", sheet(10, "Title")+"old,Charter,,1215\n")
	s.get("/", asStaff).is(200, "Offered to harvesters", "no data provider: 11;", "no rights: 12.").lacks("Ready for an aggregator")
	s.get("/").is(200, "41 <small>in 2 sources", "39 <small>95%", "1 of those fall outside")
	s.get("/source/more").is(200, "11 <small>in 1 source", `href="/search?decade=1900&amp;source=more"`, "1900s: 10 records", "0 of 7")
	s.Edit(`INSERT { GRAPH <` + base + `authority/links> { ?c skos:exactMatch <http://id.loc.gov/authorities/subjects/sh1> } } WHERE { ?c skos:prefLabel "Topic 1" }`)
	s.get("/source/more").is(200, "1 of 7")
	s.get("/item/more/r0001").is(200, `<a href="http://id.loc.gov/authorities/subjects/sh1">LCSH</a>`)
}

func TestIRIsResolve(t *testing.T) {
	s := newSite(t).withPhotos()
	for _, property := range []string{"dcterms:subject", "dcterms:creator", "dcterms:spatial", "dcterms:isPartOf", "^edm:aggregatedCHO/edm:aggregatedCHO"} {
		iri := strings.Fields(s.query(`SELECT ?node { <`+base+`item/photos/p2> `+property+` ?node }`, "Accept: text/csv").body)[1]
		path := "/" + strings.TrimPrefix(iri, base)
		s.get(path, "Accept: text/html,application/xml;q=0.9,*/*;q=0.8").is(200, "Sawmill and log pond").says("Vary", "Accept")
		turtle, err := triplesOf(s.get(path, "Accept: text/turtle").is(200))
		must(t, err)
		jsonld, err := triplesOf(s.get(path, "Accept: application/ld+json").is(200))
		must(t, err)
		must(t, w3c.Compare(jsonld, turtle))
		if w3c.NewGraph(turtle).Object(rdf.IRI(iri), rdf.RDFType).IsZero() {
			t.Errorf("%s does not say what it is", path)
		}
	}
	s.Ingest("album", "id,parent,title\nbook,,Album\nleaf,book,First leaf\n")
	s.get("/item/album/book").is(200, "1 part", `<a href="/item/album/leaf">First leaf</a>`)
	s.get("/item/album/leaf").is(200, `Part of <a href="/item/album/book">Album</a>`)
}

// walk follows a list from page to page, and counts the records that it links to.
func (s *site) walk(path, query string) int {
	next, item := regexp.MustCompile(`rel="next" href="([^"]+)"`), regexp.MustCompile(`href="/item/[^"]+"`)
	seen := map[string]bool{}
	for {
		body := s.get(path+query, asStaff).is(200).body
		for _, href := range item.FindAllString(body, -1) {
			seen[href] = true
		}
		found := next.FindStringSubmatch(body)
		if found == nil {
			return len(seen)
		}
		query = strings.ReplaceAll(found[1], "&amp;", "&")
	}
}

func TestListsArePagedWithoutLoss(t *testing.T) {
	s := newSite(t)
	s.Ingest("set", sheet(230, "Title"))
	for _, list := range [][2]string{{"/search", "?q=title&sort=newest"}, {"/findings/set", "?rule=0"}} {
		if n := s.walk(list[0], list[1]); n != 230 {
			t.Errorf("%s lists %d records", list[0], n)
		}
	}
	s.get("/search?page=99999999999999999999&decade=x").is(200)
	s.get("/search?page=-3").is(200, "Page 1 of 12")
}

func TestFindingsGoDownToTheRow(t *testing.T) {
	s := newSite(t)
	s.Ingest("set", "id,title,When made\na,One,1900\nb,,1901\n")
	s.Ingest("dates", "id,title,Date\na,=SUM(A1),=2020-13-34\na,Two,1900\n")
	s.get("/findings", asStaff).is(200, "A title is required", `href="/findings/set?rule=`, "rows that were refused", "row 3")
	s.get("/findings?source=dates", asStaff).is(200).lacks("A title is required")
	s.get("/findings/dates", asStaff).is(200, ">2</td>", ">Date</td>", "=2020-13-34")
	s.get("/findings/dates?format=csv", asStaff).is(200, "'=2020-13-34").says("Content-Disposition", "findings.csv")
	s.get("/item/set/b", asStaff).is(200, "A title is required", "When made")
	s.get("/item/set/b").is(200).lacks("A title is required", "When made")
}

func (s *site) sendFile(name, text string, fields ...string) answer {
	s.tb.Helper()
	return s.sendForm("/add", []formFile{{"file", name, text}}, fields...)
}

type formFile struct{ field, name, text string }

func (s *site) sendForm(path string, files []formFile, fields ...string) answer {
	s.tb.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, f := range files {
		file, err := form.CreateFormFile(f.field, f.name)
		must(s.tb, err)
		_, err = file.Write([]byte(f.text))
		must(s.tb, err)
	}
	for _, field := range fields {
		name, value, _ := strings.Cut(field, "=")
		must(s.tb, form.WriteField(name, value))
	}
	must(s.tb, form.Close())
	return s.send("POST "+path, body.String(), asStaff, "Content-Type: "+form.FormDataContentType())
}

func TestUploadTakesACrosswalk(t *testing.T) {
	s := newSite(t)
	const rules = "extends: default\nfields:\n  title:\n    column: Legend\n"
	path := s.sendForm("/add", []formFile{{"crosswalk", "mine.yaml", rules}, {"file", "maps.csv", "id,Legend\nm1,Harbour\n"}}).is(303).header.Get("Location")
	again := func(files []formFile, fields ...string) answer {
		s.sendForm(path, files, fields...).is(303)
		return s.get(path, asStaff)
	}
	again(nil, "keep_crosswalk=on").is(200, "Use the crosswalk mine.yaml").lacks("A title is required")
	again(nil).is(200, "A title is required")

	onServer := catalogtest.File(t, "notes.yaml", "SECRET: words\n")
	for text, want := range map[string]string{
		"extends: " + onServer:                                  "may extend only",
		"\ufeff{\"\\x65xtends\": " + onServer + "}":             "may extend only",
		"extends: default\r---\rextends: " + onServer + "\r---": "may extend only",
		"extends: default\nfields:\n  titel: Legend\n":          "bad.yaml:3:",
		"fields: [": "not a crosswalk in YAML",
	} {
		again([]formFile{{"crosswalk", "bad.yaml", text}}).is(200, want).lacks("SECRET")
	}

	again([]formFile{{"crosswalk", "mine.yaml", rules}})
	s.send("POST "+path, "confirm=yes", asStaff, asForm).is(303)
	s.Ingest("maps", "id,Legend\nm2,Estuary\n")
	s.get("/search").is(200, "Harbour", "Estuary")
}

func TestUploadTakesAnEditedSheet(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", "id,title\nm1,Harbour\n")
	s.Ingest("plans", "id,title\np1,Hall\n")
	path := s.sendFile("edit.csv", "id,title,bifolium_source\nm1,Port,maps\np1,Court,plans\n", "data_provider=").is(303).header.Get("Location")
	s.get(path, asStaff).is(200, "become edits to the sources <strong>maps</strong>, <strong>plans</strong>")
	s.send("POST "+path, "confirm=yes", asStaff, asForm).is(303)
	s.get("/item/maps/m1").is(200, "Port")
}

func TestUploads(t *testing.T) {
	s := newSite(t, func(c *web.Config) { c.PublicURL = &url.URL{Scheme: "https", Host: "data.example.edu", Path: "/"} })
	trial := func(name, text string, fields ...string) string {
		return s.sendFile(name, text, fields...).is(303).header.Get("Location")
	}
	s.get(trial("scan.jpg", "\xff\xd8\xff\xe0\x00\x10JFIF\x00\x00"), asStaff).is(200, "could not be checked").lacks("bifolium-upload")
	s.get(trial("a.csv", sheet(1, "Title"), "profile=profile.ttl"), asStaff).is(200, "There is no profile")
	s.sendFile("large.csv", strings.Repeat("a", 1<<20)).is(413)
	s.send("POST /add", "file=x", asStaff, asForm).is(400)

	path := trial("../My Maps.csv", sheet(3, "Title"), "data_provider=Tallis Library")
	for range 2 {
		s.send("POST "+path, "confirm=yes", asStaff, asForm).is(303)
		s.get(path, asStaff).is(200, "in the source <strong>My Maps</strong>", `id="added">3<`)
	}
	s.get("/item/My%20Maps/r0002").is(200, "Tallis Library", "https://data.example.edu/item/My%20Maps/r0002")

	path = trial("fewer.csv", sheet(2, "Title"), "source=My Maps", "sync=on")
	s.get(path, asStaff).is(200, "1 record not in this file", `name="sync" checked`)
	s.send("POST "+path, "confirm=yes", asStaff, asForm).is(303)
	s.Read(func(c *records.Reader) {
		if source, err := c.Source("My Maps"); err != nil || source.Records != 2 {
			t.Errorf("the source is %+v (%v), want 2 records", source, err)
		}
	})
}

func TestSearchAndOverviewFollowEachEdit(t *testing.T) {
	s := newSite(t)
	s.Ingest("set", sheet(4, "Title"))
	s.get("/search?q=title").is(200, ">4 records<")
	s.get("/").is(200, "0 of 4")
	s.visit("/item/set/r0001/edit").press(">Save<", "Title=Topic", "Description=Walrus", "Date=1850", "Subject=Topic 2")
	s.get("/search?q=title").is(200, ">3 records<")
	s.get("/search?q=walrus+topic&decade=1850").is(200, ">1 record<")
	s.get("/").is(200, "0 of 3", "1850s: 1 record")
	s.visit("/fixes").press("Preview", "action=private", "field=description").confirm()
	s.get("/search?q=walrus").is(200, "No records match")
}
