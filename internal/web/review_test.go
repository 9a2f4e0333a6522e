package web_test

import (
	"encoding/json"
	"errors"
	"io"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/bifolium/bifolium/internal/link/authority"
	"github.com/bifolium/bifolium/internal/link/reconcile"
)

const term = "https://terms.example.org/"

// withVocabulary loads a few made-up headings under the name of LCSH.
func (s *site) withVocabulary() *site {
	s.tb.Helper()
	text := "@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <" + term + `> .
		:mills a skos:Concept; skos:prefLabel "Sawmills" .
		:drift a skos:Concept; skos:prefLabel "Inundations"; skos:altLabel "High water" .
		:floods1 a skos:Concept; skos:prefLabel "Floods (Rivers)" . :floods2 a skos:Concept; skos:prefLabel "Floods (Mythology)" .
		:streets1 a skos:Concept; skos:prefLabel "Streets (Roads)" . :streets2 a skos:Concept; skos:prefLabel "Streets (Musical group)" .`
	file := authority.File{Name: "terms.ttl", Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }}
	_, err := authority.Load(s.tb.Context(), authority.Folder(s.Path()), "lcsh", []authority.File{file}, authority.LoadOptions{})
	must(s.tb, err)
	return s
}

func (s *site) reconcile() {
	s.tb.Helper()
	set, err := authority.Open(authority.Folder(s.Path()))
	must(s.tb, err)
	_, err = reconcile.Run(s.tb.Context(), s.Store.Store, set, reconcile.Options{})
	must(s.tb, errors.Join(err, set.Close()))
}

func TestDecisionsAloneLeaveTheOverviewEmpty(t *testing.T) {
	s := newSite(t).withVocabulary()
	s.Ingest("mills", "id,title,subject\n1,Mill,Sawmills\n")
	s.reconcile()
	s.RemoveSource("mills")
	if page := s.get("/", asStaff).is(200, "No records yet"); strings.Contains(page.body, "Query the triples") {
		t.Error("the page offers triples to query")
	}
}

func TestReconciliationService(t *testing.T) {
	s := newSite(t)
	s.get("/reconcile").is(200, `"versions":["0.2"]`, `"identifierSpace"`, `"schemaSpace"`, `"defaultTypes":[]`).says("Access-Control-Allow-Origin", "*")
	s.withVocabulary().get("/reconcile").is(200, `"id":"lcsh"`)

	batch := "queries=" + url.QueryEscape(`{"safe":{"query":"sawmills","type":"lcsh"}, "doubtful":{"query":"Floods","type":["lcsh"],"limit":1,"properties":[]},
		"none":{"query":"Zzyzx","type":null}, "elsewhere":{"query":"Sawmills","type":"tgm"}, "empty":{}}`)
	for _, got := range []answer{s.get("/reconcile?" + batch), s.send("POST /reconcile", batch, asForm)} {
		var results map[string]struct {
			Result []struct {
				ID, Name string
				Score    float64
				Match    bool
			}
		}
		must(t, json.Unmarshal([]byte(got.is(200, `"none":{"result":[]}`, `"elsewhere":{"result":[]}`, `"empty":{"result":[]}`).body), &results))
		safe, doubtful := results["safe"].Result, results["doubtful"].Result
		if len(safe) == 0 || safe[0].ID != term+"mills" || safe[0].Name != "Sawmills" || !safe[0].Match ||
			len(doubtful) != 1 || doubtful[0].Match || doubtful[0].Score >= safe[0].Score {
			t.Errorf("the results are %+v", results)
		}
	}
	s.get("/reconcile/suggest?prefix=Inund").is(200, `"name":"Inundations"`)
	s.get("/reconcile/view?id="+url.QueryEscape(term+"mills")).is(303).says("Location", term+"mills")
	s.get("/reconcile/view?id=https://other.example/").is(404)
	s.get("/reconcile?queries=[").is(400)
}

func review(b browser, s *site) {
	linked := func(uri, want string) {
		b.T.Helper()
		s.query(`ASK { ?heading skos:prefLabel "Streets"; skos:exactMatch <`+term+uri+`> }`).is(200, want)
	}
	b.Go(s.url + "/review")
	b.Shows(".empty", "No vocabulary is loaded")
	s.withVocabulary().reconcile()
	b.Load(chromedp.Reload())
	b.Shows("#heading", "Streets")
	b.Shows(".results", "Main Street")
	second := strings.TrimPrefix(b.Eval(`document.querySelectorAll("[name=choose]")[1].value`), term)

	b.Load(chromedp.KeyEvent("2"))
	linked(second, "true")
	b.Shows("#heading", "Floods")
	b.Load(chromedp.KeyEvent("u"))
	linked(second, "false")
	b.Shows("#heading", "Streets")

	b.Do(chromedp.KeyEvent("/"))
	b.Eval(`document.activeElement.value = "", ""`) // chromedp types even a key that the page has taken
	b.Load(chromedp.KeyEvent("high water" + kb.Enter))
	b.Shows(".candidates", "Inundations")
	b.Load(chromedp.KeyEvent("a"))
	linked("drift", "true")
	b.Shows("#last", "linked to")

	b.Load(chromedp.KeyEvent("r"))
	b.Shows("#last", "Floods stays a local heading")
	b.Load(chromedp.KeyEvent("u"))
	b.Shows("#heading", "Floods")
	s.press("/review", "heading=urn:none&reject=").is(400, "record has the heading")
	s.get("/review?at=999", asStaff).is(200, `id="heading"`)
}
