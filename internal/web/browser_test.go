package web_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/bifolium/bifolium/internal/testkit/chromium"
)

type (
	css     = chromedp.CSS
	browser = chromium.Browser
)

func TestInABrowser(t *testing.T) {
	t.Parallel()
	s, b := newSite(t), chromium.New(t)
	b.Go(s.url + "/add")
	b.Load(chromedp.SendKeys(css("[name=token]"), token+kb.Enter))
	// Each part goes on from the store that the last has left.
	for _, part := range []struct {
		name string
		run  func(browser, *site)
	}{{"upload", upload}, {"search", searchAndBrowse}, {"query", editQuery}, {"review", review}} {
		if !t.Run(part.name, func(t *testing.T) { part.run(b.In(t), &site{s.Store, t, s.url}) }) {
			break
		}
	}
}

func upload(b browser, s *site) {
	b.Do(chromedp.SetUploadFiles(css("[type=file]"), []string{samplePath(b.T)}))
	b.Load(chromedp.Click(css("#check")))
	b.Shows("#added", "30")
	b.Shows("#mapping .unused", "Shelf")
	b.Do(chromedp.SetValue(css("[name=profile]"), "dpla"))
	b.Load(chromedp.Click(css("#recheck")))
	b.Shows("#findings", "checked against dpla")
	s.get("/item/photos/p1").is(404)
	b.Load(chromedp.Click(css("#confirm")))
	b.Shows("#stored", "photos")
	s.get("/item/photos/p27", asStaff).is(200, "held back", "photos.csv, row 28")
}

func searchAndBrowse(b browser, s *site) {
	b.Go(s.url + "/search")
	b.Shows("#total", "30 records")
	b.Load(chromedp.Click(css("[href*='decade=1900']")))
	b.Shows(".chosen", "Decade: 1900s")
	b.Load(chromedp.SendKeys(css("[name=q]"), "SAWMILL pond"+kb.Enter))
	b.Shows("#total", "1 record")
	b.Shows(".chosen", "Decade: 1900s")
	b.Load(chromedp.Click(css(".results a")))
	b.Shows("h1", "Sawmill and log pond")
	b.Load(chromedp.Click(css(".fields a[href^='/agent/']")))
	b.Shows("h1", "Lindqvist, Greta")
}

func editQuery(b browser, s *site) {
	control := chromedp.KeyModifiers(chromedp.ModifierCtrl)
	b.Go(s.url + "/query")
	b.Eval(`document.getElementById("query").select(), ""`)
	b.Do(chromedp.SendKeys(css("#query"), "sel"+kb.Tab+" * { ?item dcte"+kb.Tab+"tit"))
	b.Shows("#offers", "dcterms:title")
	b.Do(chromedp.KeyEvent(kb.Tab + " ?name ]"))
	b.Shows("#query", "SELECT * { ?item dcterms:title ?name ]")
	b.Load(chromedp.Click(css("#run")))
	b.Shows(".editor mark", "]")
	b.Shows("#problem", "Line 1, column 38")

	b.Do(chromedp.KeyEvent(kb.Delete + "; a pcdm:Object } ORDER BY ?name "))
	b.Load(chromedp.KeyEvent(kb.Enter, control))
	b.Shows("#answer", "30 rows")
	b.Shows(".answer a[href^='/item/photos/']", "item/photos/p")
	s.get(strings.TrimPrefix(b.Eval("location.href"), s.url)).is(200, "30 rows")
	s.get(b.Eval(`document.querySelector("[download]").getAttribute("href")`)).is(200, "item,name", "Sawmill and log pond")

	b.Load(chromedp.Click(css("[href='?saved=search']")))
	b.Load(chromedp.SendKeys(css("[name='$words']"), "pike poles"+kb.Enter))
	b.Shows(".answer", "Sawmill and log pond")
}
