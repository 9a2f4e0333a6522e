package web_test

import (
	"bytes"
	"compress/gzip"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/testkit/suite"
	"github.com/bifolium/bifolium/internal/web"
)

// press sends a form as staff, and returns the page that it ends on.
func (s *site) press(path, fields string) answer {
	s.tb.Helper()
	return s.arrive(s.send("POST "+path, fields, asStaff, asForm), path).answer
}

// pressWithFile is press for a form with a file, which is given as FIELD=NAME. Nothing in fields is escaped.
func (s *site) pressWithFile(path, fields, file, content string) answer {
	s.tb.Helper()
	field, name, _ := strings.Cut(file, "=")
	texts := strings.FieldsFunc(fields, func(r rune) bool { return r == '&' })
	return s.arrive(s.sendForm(path, []formFile{{field, name, content}}, texts...), path).answer
}

// goAhead confirms a preview.
func (s *site) goAhead(preview answer) answer {
	s.tb.Helper()
	return s.press(strings.Fields(preview.is(200, `id="confirm"`).request)[1], "")
}

func (s *site) changes() []catalog.Change {
	s.tb.Helper()
	changes, err := catalog.Use(s.Store.Store).History(s.tb.Context(), catalog.HistoryRequest{})
	must(s.tb, err)
	return changes
}

func TestLoadingAVocabularyOfHerOwn(t *testing.T) {
	s := newSite(t)
	s.Ingest("halls", "id,title,subject\n1,North door,Old Main\n")
	s.Ingest("more", "id,title,subject\n1,Stacks,Law Library\n")
	s.get("/review", asStaff).is(200, "No vocabulary is loaded", `class="button primary" href="/vocabularies"`)
	s.press("/vocabularies/match", "").is(200, "fetch or upload one")

	const own, table = "name=+&own=Campus Buildings", "id,label\nb1,Old Main\nb2,Law Library\n"
	load := func(fields, content string) answer {
		return s.pressWithFile("/vocabularies/load", fields, "file=halls.csv", content)
	}
	load(own, table).is(400, "at least one field")
	load("name=../up", table).is(400, "cannot be the name of a vocabulary")
	load(own+"&fields=subject", table).is(200, "halls.csv", "how its URIs begin").lacks("bifolium-upload")
	load(own+"&fields=subject&prefix="+term, table).
		is(200, "Loaded campus-buildings. It has 2 headings (2 new)", "Used for: Subject", `<option value="campus-buildings">`).
		lacks(">Undo<")
	if n := len(s.changes()); n != 2 {
		t.Errorf("the history has %d changes, want only the two ingests", n)
	}

	s.press("/vocabularies/match", "source=halls").is(200, "1 heading: 1 linked (1 of them just now).", ">Undo<")
	s.press("/vocabularies/match", "").is(200, "2 headings: 2 linked (1 of them just now).")
	s.press("/vocabularies/match", "recheck=yes").is(200, "No linked heading has been changed")
	load("name=campus-buildings&replace=yes&prefix="+term, "id,label\nb1,Founders Hall\n").
		is(200, "relabels 1 heading and drops 1")
	s.press("/vocabularies/match", "recheck=yes").
		is(200, "is now &#34;Founders Hall", "has been cancelled", `id="heading"`)

	preview := s.press("/vocabularies/remove", "name=campus-buildings")
	s.get("/vocabularies", asStaff).is(200, "Your vocabularies")
	s.goAhead(preview).is(200, "Removed campus-buildings", "No vocabulary is loaded")
	s.query(`ASK { ?heading skos:exactMatch <`+term+`b1> }`).is(200, "true")
}

func TestADamagedVocabularyCanBeLoadedAgain(t *testing.T) {
	s := newSite(t).withVocabulary()
	must(t, os.WriteFile(filepath.Join(authority.Folder(s.Path()), "lcsh.index"), []byte("noise"), 0o600))
	s.get("/vocabularies", asStaff).is(200, "damaged", `id="load-vocabulary"`)
	s.pressWithFile("/vocabularies/load", "name=lcsh&replace=yes", "file=a.csv", "uri,label\n"+term+"a,Cats\n").
		is(200, "1 heading").lacks("damaged")
}

func TestTGMLoadsThroughTheForm(t *testing.T) {
	content, err := os.ReadFile(suite.Path(t, "authorities/vocab/tgm.tsv.gz"))
	must(t, err)
	newSite(t).pressWithFile("/vocabularies/load", "name=tgm", "file=tgm.tsv.gz", string(content)).
		is(200, "Loaded Thesaurus for Graphic Materials (TGM). It has 7,063 headings (7,063 new) and 5,301 variants.")
}

func TestFetchingSaysTheSizeFirst(t *testing.T) {
	var packed bytes.Buffer
	packer, err := gzip.NewWriterLevel(&packed, gzip.NoCompression)
	must(t, err)
	_, err = io.WriteString(packer, "#"+strings.Repeat("-", 3000)+"\n<http://id.loc.gov/vocabulary/graphicMaterials/tgm1> "+
		`<http://www.loc.gov/mads/rdf/v1#authoritativeLabel> "Cats" .`+"\n")
	must(t, err)
	must(t, packer.Close())
	var downloads atomic.Int32
	service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.URL.Path, "graphicMaterials") {
			http.NotFound(w, r)
			return
		}
		if r.Method == http.MethodGet {
			downloads.Add(1)
		}
		w.Header().Set("ETag", `"first"`)
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(packed.Bytes()))
	}))
	defer service.Close()
	s := newSite(t, func(c *web.Config) { c.LOCURL = service.URL })
	fetch := func(name string) answer { return s.press("/vocabularies/fetch", "name="+name) }

	preview := fetch("tgm").is(200, "The download is 3 kB.")
	if downloads.Load() != 0 {
		t.Error("the download began before it was confirmed")
	}
	s.goAhead(preview).is(200, "It has 1 heading (1 new)", "Update Thesaurus")
	s.goAhead(fetch("tgm")).is(200, "has not changed since you last fetched it")
	s.goAhead(fetch("lcnaf").is(200, "The download is several GB.")).is(200, "404 Not Found", "upload it")
	fetch("aat").is(400)
}

// withHeadingsToReview has three headings that wait: two subjects with strong and fair candidates, and a name.
func withHeadingsToReview(t *testing.T) *site {
	s := newSite(t)
	s.Ingest("town", "id,title,subject,creator\n1,A,Bridge; Portrait photography; Zzyzx,\"Smith, John\"\n2,B,Bridge; Sawmills,\n")
	s.pressWithFile("/vocabularies/load", "name=lcsh", "file=a.csv", strings.ReplaceAll(`uri,label,type,broader
@bridges,Bridges,Topic,@works
@game,Bridge (Game),Topic,
@works,Public works,Topic,
@mills,Sawmills,Topic,
@portraits,Portrait photographs,Topic,
@far,Portrait photography of small dogs,Topic,
`, "@", term)).is(200, "6 headings")
	s.pressWithFile("/vocabularies/load", "name=lcnaf", "file=a.csv", strings.ReplaceAll(`uri,label,type
@smith1,"Smith, John, 1580-1631",PersonalName
@smith2,"Smith, John, 1938-1994",PersonalName
`, "@", term)).is(200, "2 headings")
	s.press("/vocabularies/match", "").
		is(200, "5 headings: 1 linked (1 of them just now), 3 to review, 1 with no candidate.")
	return s
}

var tickPattern = regexp.MustCompile(`name="heading" value="([^"]*)" checked`)

// ticks returns the fields that a table sends when all its rows are ticked.
func (s *site) ticks(filters string) string {
	fields := url.Values{}
	for _, match := range tickPattern.FindAllStringSubmatch(s.get("/review/table?tick=all&"+filters, asStaff).body, -1) {
		fields.Add("heading", html.UnescapeString(match[1]))
	}
	return fields.Encode()
}

func TestDecidingInBulk(t *testing.T) {
	s := withHeadingsToReview(t)
	table := func(filters string) answer { return s.get("/review/table?"+filters, asStaff) }
	table("").
		is(200, "3 headings to review", "Topic · Broader: <span dir=\"auto\">Public works", ">Person<").lacks(" checked", "Sawmills")
	table("field=creator").is(200, "1 heading to review", "Smith, John").lacks("Bridge")
	table("field=subject&strength=fair").is(200, "1 heading to review", "Portrait photographs")
	table("field=place&page=9").is(200, "No heading is in this list")
	s.get("/review?at=2", asStaff).is(200, "1 weak candidate").lacks(`aria-keyshortcuts="2"`)

	before := len(s.changes())
	s.press("/review/table", "ticked=accept").is(200, "No heading was chosen")
	s.press("/review/table", s.ticks("")).is(400)
	s.press("/review/table?field=subject", "ticked=accept&"+s.ticks("field=subject")).
		is(200, "Made 2 decisions", ">Undo<", "No heading is in this list")
	s.query(`ASK { ?a skos:exactMatch <`+term+`bridges> . ?b skos:exactMatch <`+term+`portraits> }`).is(200, "true")
	if n := len(s.changes()) - before; n != 1 {
		t.Errorf("the decisions are %d changes, want 1", n)
	}

	preview := s.press("/review/table", "all=reject").is(200, "It decides on 1 heading.")
	table("").is(200, "1 heading to review")
	s.goAhead(preview).is(200, "Made 1 decision", "Nothing is waiting")
	table("status=local").is(200, "1 heading kept local", "Smith, John")
	s.press("/review/table", "ticked=accept&"+s.ticks("status=none")).is(200, "Skipped: 1 heading with no candidate")

	// A link can be corrected even when nothing waits.
	fields, err := url.ParseQuery(s.ticks("status=linked"))
	must(t, err)
	s.get("/review?heading="+url.QueryEscape(strings.Fields(fields.Get("heading"))[0]), asStaff).
		is(200, "It is linked to <q>Bridges")
	s.press("/review/table", "ticked=reject&"+fields.Encode()).is(200, "Made 3 decisions")
	s.query(`ASK { ?heading skos:exactMatch ?uri }`).is(200, "false")
}

func TestDecisionsRecordWhoMadeThem(t *testing.T) {
	s := withHeadingsToReview(t)
	cookie, _, _ := strings.Cut(s.send("POST /signin", "name=Greta&token="+token, asForm).is(303).header.Get("Set-Cookie"), ";")
	fields, err := url.ParseQuery(s.ticks("field=creator"))
	must(t, err)
	s.send("POST /review", "reject=&heading="+strings.Fields(fields.Get("heading"))[0], "Cookie: "+cookie, asForm).is(303)
	s.send("POST /review/table", "ticked=accept&"+s.ticks(""), "Cookie: "+cookie, asForm).is(303)
	for _, change := range s.changes()[:2] {
		if change.Who != "Greta" {
			t.Errorf("%q was made by %q", change.Summary, change.Who)
		}
	}
}

func TestAReviewSheetGoesOutAndComesBack(t *testing.T) {
	s := withHeadingsToReview(t)
	download := s.get("/review/sheet?field=creator", asStaff).is(200).says("Content-Disposition", "review.xlsx")
	sendBack := func(decision string) answer {
		book, err := excelize.OpenReader(strings.NewReader(download.body))
		must(t, err)
		must(t, book.SetCellStr(book.GetSheetName(0), "B2", decision))
		filled, err := book.WriteToBuffer()
		must(t, err)
		must(t, book.Close())
		return s.pressWithFile("/review/sheet", "", "sheet=review.xlsx", filled.String())
	}
	sendBack("perhaps").is(200, "is not a decision", "Nothing was changed")
	preview := sendBack(term+"smith2").is(200, "The sheet has 1 decision, 1 of them new.")
	preview.is(200, "linked: Smith, John, 1938-1994").lacks("skos:")
	const isLinked = `ASK { ?name skos:exactMatch <` + term + `smith2> }`
	s.query(isLinked).is(200, "false")
	s.goAhead(preview).is(200, "Made 1 decision", "2 headings to review")
	s.query(isLinked).is(200, "true")
}
