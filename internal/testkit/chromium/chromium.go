// Package chromium drives a browser for tests. The browser can reach nothing but loopback.
package chromium

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/bifolium/bifolium/internal/testkit/suite"
)

// The widths at which pages are looked at.
const (
	Wide  = 1280
	Phone = 390
)

// patience is how long a page may take to show something, on a busy machine.
const patience = time.Minute

// Step is something that a person does.
type Step = chromedp.Action[chromedp.Void]

// Browser is one tab. Its methods end the test if they fail.
type Browser struct {
	T   *testing.T
	ctx context.Context
}

// New starts a browser that ends with the test.
func New(t *testing.T) Browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(suite.Program(t, "chromium")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.WSURLReadTimeout(patience))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 9*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := Browser{t, ctx}
	b.Resize(Wide)
	return b
}

// In returns the same tab, for a subtest.
func (b Browser) In(t *testing.T) Browser { return Browser{t, b.ctx} }

func (b Browser) must(err error) {
	b.T.Helper()
	if err != nil {
		b.T.Fatal(err)
	}
}

// Resize gives the window a width.
func (b Browser) Resize(width int) { b.Do(chromedp.EmulateViewport(int64(width), 860)) }

// Do runs steps that stay on the page.
func (b Browser) Do(steps ...Step) {
	b.T.Helper()
	b.must(chromedp.Do(b.ctx, steps...))
}

// Begin runs steps that lead to another page, which may be that of a job.
func (b Browser) Begin(steps ...Step) {
	b.T.Helper()
	_, err := chromedp.RunResponse(b.ctx, steps...)
	b.must(err)
}

// Load is Begin, and then waits for any job to end.
func (b Browser) Load(steps ...Step) {
	b.T.Helper()
	b.Begin(steps...)
	b.WaitFor("the page", `document.readyState == "complete" && !document.getElementById("progress")`)
}

// WaitFor waits until an expression is true. It cannot be run while one page gives way to another.
func (b Browser) WaitFor(what, expression string) {
	b.T.Helper()
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		if holds, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("Boolean("+expression+")")); holds {
			return
		}
	}
	b.T.Fatalf("waited in vain for %s, on this page:\n%.3000s",
		what, b.Eval("location.href + '\\n' + document.body.innerText"))
}

// Go opens an address.
func (b Browser) Go(address string) {
	b.T.Helper()
	b.Load(chromedp.Navigate(address))
}

// Eval returns the text that a script gives, or that its promise does.
func (b Browser) Eval(script string) string {
	b.T.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise))
	b.must(err)
	return text
}

// find returns a script for the first element that a selector finds. After " with ", the selector may give a
// text that the element must have, and after " then " another selector to look for inside it.
func find(selector string) string {
	outer, inner, hasInner := strings.Cut(selector, " then ")
	css, text, _ := strings.Cut(outer, " with ")
	script := fmt.Sprintf(`[...document.querySelectorAll(%q)].find(e => e.textContent.includes(%q))`, css, text)
	if hasInner {
		script += fmt.Sprintf(`?.querySelector(%q)`, inner)
	}
	return script
}

// mark waits for an element, and returns a selector of it alone.
func (b Browser) mark(selector string) chromedp.CSS {
	b.T.Helper()
	b.WaitFor(selector, find(selector))
	b.Eval(`document.querySelector("[data-marked]")?.removeAttribute("data-marked");` +
		`(e => (e.dataset.marked = "", e.scrollIntoView({block: "center", inline: "center"}), ""))(` + find(selector) + `)`)
	return "[data-marked]"
}

// Clicking returns the step of clicking an element.
func (b Browser) Clicking(selector string) Step {
	b.T.Helper()
	return chromedp.Click(b.mark(selector))
}

// Click clicks an element that stays on the page.
func (b Browser) Click(selector string) {
	b.T.Helper()
	b.Do(b.Clicking(selector))
}

// Follow clicks a link or a button that leads to another page.
func (b Browser) Follow(selector string) {
	b.T.Helper()
	b.Load(b.Clicking(selector))
}

// Fill gives a box a text, or chooses the value of a menu.
func (b Browser) Fill(selector, value string) {
	b.T.Helper()
	b.mark(selector)
	got := b.Eval(`(e => { e.focus(); e.value = ` + strconv.Quote(value) + `;
		for (const type of ["input", "change"]) e.dispatchEvent(new Event(type, {bubbles: true}));
		return e.value })(document.querySelector("[data-marked]"))`)
	if got != value {
		b.T.Fatalf("%s does not take %q", selector, value)
	}
}

// Choose gives a form a file.
func (b Browser) Choose(selector, path string) {
	b.T.Helper()
	b.Do(chromedp.SetUploadFiles(b.mark(selector), []string{path}))
}

// Shows waits until an element has a text, or a box has it as its value.
func (b Browser) Shows(selector, text string) {
	b.T.Helper()
	b.WaitFor(fmt.Sprintf("%q in %s", text, selector),
		`(e => (typeof e?.value == "string" ? e.value : e?.innerText)?.includes(`+strconv.Quote(text)+`))(`+find(selector)+`)`)
}

// Download clicks a link, and returns the path of the file that the browser saves.
func (b Browser) Download(selector string) string {
	b.T.Helper()
	folder := b.T.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder,
	})
	b.must(err)
	b.Click(selector)
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		files, err := os.ReadDir(folder)
		b.must(err)
		if len(files) == 1 && !strings.HasPrefix(files[0].Name(), ".") && filepath.Ext(files[0].Name()) != ".crdownload" {
			return filepath.Join(folder, files[0].Name())
		}
	}
	b.T.Fatalf("%s gave no file", selector)
	return ""
}

// Screenshot saves a picture of the window, or of the whole page.
func (b Browser) Screenshot(path string, whole bool) {
	b.T.Helper()
	capture := chromedp.CaptureScreenshot()
	if whole {
		capture = chromedp.FullScreenshot(100)
	}
	picture, err := chromedp.Run(b.ctx, capture)
	b.must(err)
	b.must(os.WriteFile(path, picture, 0o600))
}

// Faults returns what axe-core finds wrong with the page, and says so if the page scrolls sideways.
func (b Browser) Faults() string {
	b.T.Helper()
	axe, err := os.ReadFile(filepath.Join(suite.Root(b.T), ".ci", "node_modules", "axe-core", "axe.min.js"))
	if err != nil {
		suite.Missing(b.T, "the npm package axe-core, in .ci/node_modules,")
	}
	if b.Eval(`typeof axe`) == "undefined" {
		b.Eval(string(axe) + `;""`)
	}
	return b.Eval(`axe.run({resultTypes: ["violations"], preload: false}).then(({violations}) => [
		...violations.map(v => v.help + ": " + v.nodes.slice(0, 3).map(n => n.html.slice(0, 200)).join(" ")),
		...(document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : []),
	].join("\n"))`)
}
