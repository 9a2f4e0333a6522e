package web_test

import (
	"context"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/bifolium/bifolium/internal/testkit/suite"
)

type (
	css  = chromedp.CSS
	step = chromedp.Action[chromedp.Void]
)

// browser is a Chromium that can reach nothing but loopback.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func newBrowser(t *testing.T) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(suite.Program(t, "chromium")),
		chromedp.DisableGPU, chromedp.WindowSize(1280, 900), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	must(t, chromedp.Do(ctx))
	return browser{t, ctx}
}

func (b browser) do(steps ...step) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, steps...))
}

// load runs steps that lead to another page, and waits for it.
func (b browser) load(steps ...step) {
	b.t.Helper()
	_, err := chromedp.RunResponse(b.ctx, steps...)
	must(b.t, err)
	// The page of a job moves on by itself, and a script cannot be run while it does.
	const isSettled = `document.readyState == "complete" && !document.getElementById("progress")`
	for {
		if settled, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool](isSettled)); settled {
			return
		}
		must(b.t, b.ctx.Err())
		time.Sleep(20 * time.Millisecond)
	}
}

func (b browser) eval(script string) string {
	b.t.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](script))
	must(b.t, err)
	return text
}

// shows checks the text of the first element that a selector finds.
func (b browser) shows(selector, want string) {
	b.t.Helper()
	if got := b.eval(`(e => typeof e?.value == "string" ? e.value : e?.innerText ?? "")(document.querySelector(` + strconv.Quote(selector) + `))`); !strings.Contains(got, want) {
		b.t.Fatalf("%s is %q, want %q in it, on this page:\n%s", selector, got, want, b.eval("document.body.innerText"))
	}
}

func TestInABrowser(t *testing.T) {
	t.Parallel()
	s, b := newSite(t), newBrowser(t)
	b.load(chromedp.Navigate(s.url + "/add"))
	b.load(chromedp.SendKeys(css("[name=token]"), token+kb.Enter))
	// Each part goes on from the store that the last has left.
	for _, part := range []struct {
		name string
		run  func(browser, *site)
	}{{"upload", upload}, {"search", searchAndBrowse}, {"query", editQuery}, {"review", review}, {"phone", fitPhone}} {
		if !t.Run(part.name, func(t *testing.T) { part.run(browser{t, b.ctx}, &site{s.Store, t, s.url}) }) {
			break
		}
	}
}

func upload(b browser, s *site) {
	b.do(chromedp.SetUploadFiles(css("[type=file]"), []string{samplePath(b.t)}))
	b.load(chromedp.Click(css("#check")))
	b.shows("#added", "30")
	b.shows("#mapping .unused", "Shelf")
	b.do(chromedp.SetValue(css("[name=profile]"), "dpla"))
	b.load(chromedp.Click(css("#recheck")))
	b.shows("#findings", "checked against dpla")
	s.get("/item/photos/p1").is(404)
	b.load(chromedp.Click(css("#confirm")))
	b.shows("#stored", "photos")
	s.get("/item/photos/p27", asStaff).is(200, "held back", "photos.csv, row 28")
}

func searchAndBrowse(b browser, s *site) {
	b.load(chromedp.Navigate(s.url + "/search"))
	b.shows("#total", "30 records")
	b.load(chromedp.Click(css("[href*='decade=1900']")))
	b.shows(".chosen", "Decade: 1900s")
	b.load(chromedp.SendKeys(css("[name=q]"), "SAWMILL pond"+kb.Enter))
	b.shows("#total", "1 record")
	b.shows(".chosen", "Decade: 1900s")
	b.load(chromedp.Click(css(".results a")))
	b.shows("h1", "Sawmill and log pond")
	b.load(chromedp.Click(css(".fields a[href^='/agent/']")))
	b.shows("h1", "Lindqvist, Greta")
}

func editQuery(b browser, s *site) {
	control := chromedp.KeyModifiers(chromedp.ModifierCtrl)
	b.load(chromedp.Navigate(s.url + "/query"))
	b.eval(`document.getElementById("query").select(), ""`)
	b.do(chromedp.SendKeys(css("#query"), "sel"+kb.Tab+" * { ?item dcte"+kb.Tab+"tit"))
	b.shows("#offers", "dcterms:title")
	b.do(chromedp.KeyEvent(kb.Tab + " ?name ]"))
	b.shows("#query", "SELECT * { ?item dcterms:title ?name ]")
	b.load(chromedp.Click(css("#run")))
	b.shows(".editor mark", "]")
	b.shows("#problem", "Line 1, column 38")

	b.do(chromedp.KeyEvent(kb.Delete + "; a pcdm:Object } ORDER BY ?name "))
	b.load(chromedp.KeyEvent(kb.Enter, control))
	b.shows("#answer", "30 rows")
	b.shows(".answer a[href^='/item/photos/']", "item/photos/p")
	s.get(strings.TrimPrefix(b.eval("location.href"), s.url)).is(200, "30 rows")
	s.get(b.eval(`document.querySelector("[download]").getAttribute("href")`)).is(200, "item,name", "Sawmill and log pond")

	b.load(chromedp.Click(css("[href='?saved=search']")))
	b.load(chromedp.SendKeys(css("[name='$words']"), "pike poles"+kb.Enter))
	b.shows(".answer", "Sawmill and log pond")
}

func fitPhone(b browser, s *site) {
	b.do(chromedp.EmulateViewport(360, 740))
	for _, path := range []string{"/", "/search", "/item/photos/p30", "/query?saved=top-subjects", "/findings", "/findings/photos", "/review", "/add"} {
		b.load(chromedp.Navigate(s.url + path))
		if faults := b.eval(`[
			document.documentElement.scrollWidth > innerWidth && "scrolls sideways",
			document.querySelectorAll("h1").length != 1 && "has not one h1",
			[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].some(e => !e.labels.length && !e.ariaLabel) && "has a field with no label",
		].filter(Boolean).join(", ")`); faults != "" {
			b.t.Errorf("%s %s", path, faults)
		}
	}
}
