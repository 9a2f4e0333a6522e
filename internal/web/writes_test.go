package web_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/web"
)

const mapSheet = `id,title,creator,date,Shelf
m1,Harbour,Publications Department,1900,A1
m2,Estuary,Publications Dept.,someday,A2
m3,Ridge,Publications Department,1920,B7
`

// pagesOfWrites has, for each method of the catalog that writes, how a person does that in the pages, and what
// they are then told.
var pagesOfWrites = map[string]func(*site){
	"Ingest": func(s *site) {
		s.add("plans.csv", "id,title\np1,Hall\n").store().reads("Added 1 record from plans.csv", "Undo")
	},
	"Remap": func(s *site) {
		s.visit("/source/maps/columns").press("Save the columns", "Field for Shelf=identifier").reads("3 records changed", "Undo")
	},
	"Remove": func(s *site) {
		s.visit("/item/maps/m1").press(">Remove<").confirm().reads("Removed", "2 records", "Undo")
	},
	"Edit": func(s *site) {
		s.visit("/item/maps/m1").follow(">Edit<").press(">Save<", "Title=Port").reads("Edited the title of maps/m1", "Undo")
	},
	"Fix": func(s *site) {
		s.visit("/fixes").press("Preview", "field=title", "old=Ridge", "new=Crest").reads("1 record").confirm().reads("Changes 1 record", "Undo")
	},
	"Merge": func(s *site) {
		s.visit("/headings/clusters").press("Apply these", "decision-0=merge").confirm().reads("Merged 1 cluster", "Nothing to merge")
	},
	"Hide": func(s *site) {
		s.visit("/source/maps/manage").press("Hide the source").reads("This source is hidden", "Undo")
	},
	"Publish": func(s *site) {
		s.visit("/item/maps/m1").press(">Hide<").press(">Publish<").confirm().reads("Published", "Undo")
		s.get("/item/maps/m1").is(200)
	},
	"Undo": func(s *site) { s.visit("/history").press("Undo change").confirm().reads("Undone by") },
	"Prune": func(s *site) {
		tomorrow := time.Now().AddDate(0, 0, 1).Format(time.DateOnly)
		s.visit("/settings").press("Preview forgetting", "before="+tomorrow).reads("cannot be undone").confirm().reads("Forgot 1 change")
	},
	"Compact": func(s *site) {
		s.visit("/item/maps/m1").press(">Remove<").confirm()
		s.visit("/settings").press("Erase removed").reads("cannot be undone").confirm().reads("Erased 1 removed record")
	},
	"Update": func(s *site) {
		s.visit("/query").press(">Run<", "query=DELETE WHERE { ?item dcterms:title 'Ridge' }").
			press("Preview the update").reads("1 record").confirm().reads("Ran an update", "Undo")
	},
	"Load": func(s *site) {
		s.visit("/settings").press("Preview the RDF", "file@a.ttl=<a> <b> 'Linked' .").confirm().reads("a.ttl", "Undo")
		s.query(`ASK { <`+s.url+`/a> ?p "Linked" }`).is(200, "true")
	},
	"Reconcile": func(s *site) {
		s.withPhotos().withVocabulary()
		s.visit("/vocabularies").press(`id="match"`).reads("Undo")
	},
	"Decide": func(s *site) {
		s.withPhotos().withVocabulary().reconcile()
		s.visit("/review").press(`name="reject"`).reads("Undo")
	},
	"Rebase": func(s *site) {
		s.visit("/settings").press("Preview the new address", "base=https://data.example.edu/").confirm().reads("Changed the base", "Undo")
		s.visit("/settings").press("Preview the new address", "base=https://real.example.edu/", "identifiers=on").confirm()
		s.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").is(200, "<identifier>https://real.example.edu/item/maps/m1<")
	},
	"Restore": func(s *site) {
		backup := s.visit("/settings").follow("Download a backup").body
		s.visit("/item/maps/m1").press(">Remove<").confirm()
		s.visit("/settings").press("Preview the restore", "file@monday.db="+backup).confirm().reads("Restored the backup monday.db", "Undo")
		s.get("/item/maps/m1").is(200, "Harbour")
	},
	"Remember": func(s *site) {
		s.visit("/settings").press(">Save<", "institution=Tallis Library", "email=staff@tallis.example").reads("Undo")
		s.get("/oai?verb=Identify").is(200, ">Tallis Library<", "staff@tallis.example")
	},
}

var (
	// automatic lists the writes that a server makes by itself.
	automatic = []string{"EndEmbargoes", "RefreshDue", "Push"}
	readOnly  = []string{
		"Backup", "CheckOutput", "Clusters", "Differences", "Erasable", "Export", "ExportFixes", "Fixes", "History",
		"Query", "Suggest", "Validate", "View", "Why",
	}
)

func TestEveryWriteHasAPage(t *testing.T) {
	for method := range reflect.TypeFor[*catalog.Catalog]().Methods() {
		takesWrite := false
		for parameter := range method.Type.Ins() {
			if parameter.Kind() == reflect.Struct {
				_, takesWrite = parameter.FieldByName("DryRun")
			}
		}
		if !takesWrite && slices.Contains(slices.Concat(automatic, readOnly), method.Name) {
			continue
		}
		t.Run(method.Name, func(t *testing.T) {
			t.Parallel()
			if pagesOfWrites[method.Name] == nil {
				t.Fatal("no page makes this write")
			}
			s := newSite(t, func(c *web.Config) { c.Name, c.Email, c.MaxUpload = "", "", 1<<24 })
			s.Ingest("maps", mapSheet)
			pagesOfWrites[method.Name](s)
			s.Verify()
		})
	}
}

func TestOnlyTheseRoutesNeedNoSignIn(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", mapSheet)
	server := web.New(s.Store.Store, configOf())
	must(t, server.Close())
	public := []string{
		"/", "/{$}", "/source/{source}", "/search", "/item/{source}/{id}", "/concept/{id}", "/agent/{id}", "/place/{id}",
		"/collection/{id}", "/sitemap.xml", "/query", "/signin", "/signout", "/healthz",
	}
	for _, pattern := range server.Patterns {
		method, path, hasMethod := strings.Cut(pattern, " ")
		if !hasMethod || slices.Contains(public, path) || strings.HasPrefix(path, "/help") || strings.HasPrefix(path, "/assets") {
			continue
		}
		line := method + " " + wildcard.ReplaceAllString(strings.NewReplacer("{source}", "maps", "{id}", "m1").Replace(path), "1")
		s.send(line, "", asForm).is(401)
		if method == http.MethodPost {
			s.send(line, "", asForm, asStaff, "Sec-Fetch-Site: cross-site").is(403)
		}
	}
}

func TestAStalePreviewIsShownAgain(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", mapSheet)
	preview := s.visit("/fixes").press("Preview", "action=fill", "field=subject", "new=Maps").reads("3 records")
	s.Ingest("plans", "id,title\np1,Hall\n")
	again := preview.confirm().reads("changed in the meantime", "4 records")
	s.get("/item/maps/m1").is(200).lacks("Maps<")
	done := again.confirm().reads("Added fix 1")
	again.confirm().reads("Added fix 1")
	s.visit(done.path).reads("Added fix 1").press(">Undo<").reads("no fixes yet")
}

func TestAnUndoLeavesWhatHasChangedAgain(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", mapSheet)
	first := s.visit("/source/maps/records?contains.title=r").press(">Preview<", "field=title", "new=Port").confirm()
	s.visit("/item/maps/m1/edit").press(">Save<", "Title=Haven")
	first.press(">Undo<").reads("This undo skips", "maps/m1: see change 3").confirm()
	s.get("/item/maps/m1").is(200, "Haven")
	s.get("/item/maps/m2").is(200, "Estuary")
}

func TestHistoryHasTheNameGivenAtSignIn(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", mapSheet)
	cookie, _, _ := strings.Cut(s.send("POST /signin", "token="+token+"&name=Zoë+<b>", asForm).header.Get("Set-Cookie"), ";")
	s.send("POST /item/maps/m1/manage", "do=hide&back=//example.org", asForm, "Cookie: "+cookie).is(303).says("Location", "/item/maps/m1?done=")
	s.visit("/history").reads("Zoë <b>")
}

func TestATicketSignsInOnce(t *testing.T) {
	server := web.New(newSite(t).Store.Store, configOf())
	defer func() { must(t, server.Close()) }()
	path := "http://localhost/" + server.SignInPath()
	for _, want := range []int{303, 401} {
		got := httptest.NewRecorder()
		server.ServeHTTP(got, httptest.NewRequest(http.MethodGet, path, nil))
		if got.Code != want || want == 303 && got.Header().Get("Location") != "/settings" {
			t.Errorf("status %d to %q, want %d", got.Code, got.Header().Get("Location"), want)
		}
	}
}

func TestSavedQueriesAreTheStaffs(t *testing.T) {
	s := newSite(t)
	s.Ingest("maps", mapSheet)
	text := "SELECT ?item { ?item dcterms:title 'Ridge' }"
	saved := s.visit("/query?query="+url.QueryEscape(text)).press(">Save<", "name=My & ridge").reads("Your queries", "1 row", "Ridgeitem/maps/m3")
	s.get(saved.path).is(200).lacks("Ridge", "My &amp;")
	saved.press(">Delete<").press(">Undo<").reads("My & ridge")
	s.visit("/query?query=" + url.QueryEscape("DELETE WHERE { ?item dcterms:title ] }")).reads("Line 1, column 36")
}

func TestFeedsAreHarvestedOnlyFromAllowedAddresses(t *testing.T) {
	other := newSite(t)
	other.Ingest("maps", mapSheet)
	other.Ingest("plans", "id,title\np1,Hall\n")
	mover := httptest.NewServer(http.RedirectHandler(other.url+"/oai?verb=ListSets", http.StatusFound))
	defer mover.Close()
	allow := func(address string) func(*web.Config) {
		return func(c *web.Config) {
			parsed, err := url.Parse(address)
			must(t, err)
			c.Remotes = []*url.URL{parsed}
		}
	}
	choose := func(s *site, address string) view {
		return s.visit("/add").press("Choose its sets", "address="+address)
	}

	strict := newSite(t, allow(mover.URL))
	choose(strict, other.url+"/oai").is(403)
	choose(strict, mover.URL).is(422, "not an allowed address")
	choose(strict, samplePath(t)).is(400)
	strict.send("POST /add/feed", "source=a&address="+url.QueryEscape(other.url+"/oai"), asStaff, asForm).is(403)
	// Only a person's own server lets the settings allow an address.
	strict.send("POST /settings", "institution=A&remotes="+url.QueryEscape(other.url), asStaff, asForm).is(303)
	choose(strict, other.url+"/oai").is(403)

	s := newSite(t, allow(other.url))
	choose(s, other.url+"/oai").reads("plans").press(">Harvest<", "set=maps", "source=theirs", "every=7d").reads("3 records", "hidden")
	other.Ingest("maps", mapSheet+"m4,Marsh,,,\n")
	s.visit("/source/theirs/manage").reads("every 7d").press("Harvest now").reads("Added 1 record")
	s.visit("/source/theirs/manage").press("Harvest now", "every=never").reads("only when you ask")
}
