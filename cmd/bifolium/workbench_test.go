//go:build unix

package main

import (
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/chromium"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

var screenshots = flag.String("screenshots", "", "save a picture of each page of the workbench in this `folder`")

// desk is a librarian's computer: the program, and the browser that it has opened.
type desk struct {
	workshop
	chromium.Browser
	root   string
	server *exec.Cmd
	// seen has the templates of the pages that have been checked.
	seen map[string]bool
}

// open runs "bifolium open", with an opener that only notes the link, and gives that to the browser.
func (d *desk) open() {
	d.t.Helper()
	opener, note := d.t.TempDir(), filepath.Join(d.t.TempDir(), "link")
	for _, name := range []string{"xdg-open", "open"} {
		script := fmt.Sprintf("#!/bin/sh\nprintf %%s \"$1\" > '%s.part' && mv '%[1]s.part' '%[1]s'\n", note)
		catalogtest.Must(d.t, os.WriteFile(filepath.Join(opener, name), []byte(script), 0o700))
	}
	d.server = d.child("bifolium", "open", "--addr", "127.0.0.1:0")
	d.server.Env = append(os.Environ(), tokenVariable+"=", storeVariable+"=", "PATH="+opener+":"+os.Getenv("PATH"))
	catalogtest.Must(d.t, d.server.Start())
	for end := time.Now().Add(time.Minute); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		if link, err := os.ReadFile(note); err == nil {
			d.root, _, _ = strings.Cut(string(link), "signin")
			d.Go(string(link))
			return
		}
	}
	d.t.Fatal("no browser was opened")
}

func (d *desk) stop(signal os.Signal) {
	_ = d.server.Process.Signal(signal) // It may have ended.
	_ = d.server.Wait()
}

var flagOrCommand = regexp.MustCompile(`(^|\s)--[a-z]{2,}|\bbifolium [a-z]+|BIFOLIUM_[A-Z]+`)

// look checks the page at both widths.
func (d *desk) look(name string) {
	d.t.Helper()
	template := d.Eval(`document.body.dataset.page`)
	d.seen[template] = true
	if found := flagOrCommand.FindString(d.Eval(`document.body.textContent`)); found != "" && template != "help" {
		d.t.Errorf("%s mentions %q", name, found)
	}
	section := d.Eval(`document.querySelector("[aria-label=Main] a:last-child").hash.slice(1)`)
	if manual := d.Eval(`fetch("/help/workbench").then(r => r.text())`); section != "" && !strings.Contains(manual, `id="`+section+`"`) {
		d.t.Errorf("%s links to the section %q, which the manual lacks", name, section)
	}
	for _, width := range []int{chromium.Phone, chromium.Wide} {
		d.Resize(width)
		d.Eval(`scrollTo(0, 0), ""`)
		if *screenshots != "" {
			d.Screenshot(filepath.Join(*screenshots, fmt.Sprintf("%s-%d.png", name, width)), false)
			d.Screenshot(filepath.Join(*screenshots, fmt.Sprintf("%s-%d-whole.png", name, width)), true)
		}
		if faults := d.Faults(); faults != "" {
			d.t.Errorf("%s at %d pixels:\n%s", name, width, faults)
		}
	}
}

func (d *desk) step(name string) { d.Follow("nav.steps a with " + name) }

// TestAMonthInTheBrowser does a librarian's whole job with no command but open. The one other command only
// checks a download.
func TestAMonthInTheBrowser(t *testing.T) {
	t.Parallel()
	file := suite.Path(t, "corpus", "contentdm", "idaho-tab", "spec_uihp.txt")
	d := &desk{workshop: workshop{t, t.TempDir()}, Browser: chromium.New(t), seen: map[string]bool{}}
	d.open()
	defer d.stop(syscall.SIGTERM)
	d.setUp()
	d.upload(file)
	d.fillDataProvider()
	d.mergeNames()
	d.correctDate()
	d.link(suite.Path(t, "authorities", "vocab", "tgm.tsv.gz"))
	d.deliver()
	d.uploadAgain(file)
	d.deleteTitles()
	d.stop(syscall.SIGTERM)
	d.open()
	d.undoDeletion()
	d.visitTheRest()
	d.interruptAHarvest()

	templates, err := filepath.Glob(filepath.Join(suite.Root(t), "internal", "web", "pages", "templates", "*.html"))
	catalogtest.Must(t, err)
	for _, path := range templates {
		if name := strings.TrimSuffix(filepath.Base(path), ".html"); !d.seen[name] && name != "layout" {
			t.Errorf("the page %s has not been checked", name)
		}
	}
}

const institution = "University of Idaho Library"

func (d *desk) setUp() {
	d.Shows("h1", "Welcome")
	d.look("welcome")
	d.Fill("[name=institution]", institution)
	d.Fill("[name=aggregator]", "dpla")
	d.Fill("[name=base]", "https://data.example.edu/")
	d.Follow("#save")
	d.Shows(".brand", institution)
}

func (d *desk) upload(file string) {
	d.look("add")
	d.Choose("[type=file]", file)
	d.Follow("#check")
	d.Shows("#added", "487")
	// The choice is stored though the file has not been checked again with it.
	d.Fill(`[aria-label="Field for Ordering Information"]`, "private:")
	d.Shows("#sample", "Private")
	d.Fill(`[aria-label="Field for Category"]`, "subject")
	d.look("upload")
	d.Follow("#confirm")
	d.Shows("#done", "487")
	d.look("stored")
	d.Follow("#stored .primary")
	d.Follow(`[aria-label="Filter by Subject"]`)
	d.Shows("#facet li with Graduation", "102")
}

func (d *desk) fillDataProvider() {
	d.step("Findings")
	d.look("findings")
	d.Follow(".rules li with A data provider is required then .fix")
	d.Shows("[name=fill]", institution)
	d.look("fix-these")
	d.Follow("#corrections .primary")
	d.Shows("#preview", "487 records")
	d.look("preview")
	d.Follow("#confirm")
	d.Shows("#done", "Undo")
	d.Shows(".figures dd", "0")
}

func (d *desk) mergeNames() {
	d.step("Records")
	d.Follow(`[aria-label="Filter by Creator"]`)
	d.Shows("#facet li with Publication Department", "7")
	d.look("grid")
	d.step("Headings")
	d.look("headings")
	d.Follow("a with Merge spellings")
	d.Click(".cluster with Publication Department then [value=merge]")
	d.look("clusters")
	d.Follow("#decide")
	d.Shows("#preview", "8 records")
	d.Follow("#confirm")
	d.findsTheMerge()
}

func (d *desk) findsTheMerge() {
	d.Go(d.root + "headings?field=creator&q=publication")
	d.Shows("#values li", "26 records")
	d.Shows("#values li", "Publications Department")
}

// correctDate uses only the keyboard, once it is in the grid.
func (d *desk) correctDate() {
	d.step("Records")
	const cell = "tbody tr then [data-field=date]"
	d.Eval(`document.querySelector("tbody [data-field=date]").previousElementSibling.firstChild.focus(), ""`)
	d.Do(chromedp.KeyEvent(kb.ArrowRight + kb.Enter))
	d.Shows("dialog", "Date")
	d.Eval(`document.activeElement.select(), ""`)
	d.Do(chromedp.KeyEvent("Feb. 1931"))
	d.Shows("dialog [role=status]", "1931-02-01 to 1931-02-28")
	d.look("cell")
	d.Do(chromedp.KeyEvent(kb.Enter))
	d.Shows(cell, "Feb. 1931")
	d.Shows("#done", "Edited the date of spec_uihp/0")
	d.WaitFor("the focus to return", `document.activeElement.parentElement.dataset.field == "date"`)
}

func (d *desk) link(vocabulary string) {
	d.Go(d.root + "vocabularies")
	d.Fill("#load-vocabulary [name=name]", "tgm")
	d.Choose("#load-vocabulary [name=file]", vocabulary)
	d.Follow("#load-vocabulary button")
	d.look("vocabularies")
	d.Follow("#match")
	d.Go(d.root + "headings?q=Photographic+prints")
	d.Shows("#values .authority", "TGM")
}

func (d *desk) deliver() {
	d.step("Deliver")
	d.Shows("#ready", "385")
	d.Shows("#feed", "only on this computer")
	d.look("deliver")
	got, err := os.ReadFile(d.Download("#download"))
	catalogtest.Must(d.t, err)
	if want := d.do("export", "--format", "dpla"); string(got) != want || strings.Contains(want, "To order a reproduction") {
		d.t.Errorf("the download has %d bytes and the export %d, or they have the private column", len(got), len(want))
	}
	d.Fill("[name=to]", "excel")
	d.Shows("#delivery", "487 records as Excel")
	if overview := d.do("inspect", d.Download("#download")); !strings.Contains(overview, "487 records") {
		d.t.Errorf("the workbook has:\n%s", overview)
	}
}

// uploadAgain sends a file with another date for the edited record, a changed title, a new record and one fewer.
func (d *desk) uploadAgain(file string) {
	text, err := os.ReadFile(file)
	catalogtest.Must(d.t, err)
	rows := strings.Split(string(text), "\n")
	change := func(row int, header, value string) {
		cells := strings.Split(rows[row], "\t")
		cells[slices.Index(strings.Split(rows[0], "\t"), header)] = value
		rows[row] = strings.Join(cells, "\t")
	}
	change(1, "Date", "1899")
	change(2, "Title", "A better title")
	change(3, "CONTENTdm number", "9000")
	d.save("export (7).txt", strings.Join(rows, "\n"))

	d.step("Add")
	d.Choose("[type=file]", filepath.Join(d.folder, "export (7).txt"))
	d.Follow("#check")
	d.Shows("#verdict", "a new version of the source spec_uihp")
	d.Shows("#differences", "1 new record")
	d.Shows("#differences", "Title: 1 change")
	d.Shows("#missing", "1 record not in this file")
	d.Shows("#conflicts", "Feb. 1931")
	d.Shows(`[aria-label="Field for Category"]`, "subject")
	d.Click("#conflicts [value=file]")
	d.Click("[name=sync]")
	d.look("update")
	d.Follow("#confirm")
	d.Follow("#stored .primary")
	d.Shows("#total", "487 records")
	d.Shows("tbody tr then [data-field=date]", "1899")
	d.Shows("#grid", "A better title")
}

func (d *desk) deleteTitles() {
	d.Follow("nav a with Query")
	d.Fill("#query", "DELETE { ?item dcterms:title ?title } WHERE { ?item a pcdm:Object; dcterms:title ?title }")
	d.Follow("#run")
	d.Follow("#preview-update")
	d.Shows("#preview", "487 records")
	d.Follow("#confirm")
	d.Shows("#done", "487 records changed")
}

func (d *desk) undoDeletion() {
	d.Go(d.root + "source/spec_uihp/records?is.title=")
	d.Shows("#total", "487 of 487")
	d.step("History")
	d.look("history")
	d.Follow(".changes li with Ran an update then a")
	d.look("change")
	d.Follow("#undo")
	d.Follow("#confirm")
	d.Go(d.root + "source/spec_uihp/records?is.title=")
	d.Shows("#total", "0 of 487")
	d.findsTheMerge()
}

// visitTheRest checks the pages that the month did not need.
func (d *desk) visitTheRest() {
	d.step("Add")
	d.Choose("[type=file]", filepath.Join(suite.Root(d.t), "testdata", "photos.csv"))
	d.Follow("#check")
	d.Follow("#confirm")
	d.Go(d.root + "vocabularies")
	d.Follow("#match")
	for name, path := range map[string]string{
		"overview": "", "source": "source/spec_uihp", "sources": "records", "columns": "source/spec_uihp/columns",
		"manage": "source/spec_uihp/manage", "record": "item/spec_uihp/1", "edit": "item/spec_uihp/1/edit",
		"search": "search?q=gymnasium", "rows": "findings/spec_uihp?rule=0", "fixes": "fixes", "suggested": "fixes/suggested",
		"review": "review", "review-table": "review/table", "feed": "feed", "query": "query?saved=top-subjects",
		"settings": "settings", "help": "help/workbench", "signin": "signin", "problem": "nowhere",
	} {
		d.Go(d.root + path)
		d.Eval(`document.querySelectorAll("details:not(.side)").forEach(each => each.open = true), ""`)
		d.look(name)
	}
	d.Go(d.root + "source/spec_uihp/columns")
	d.Fill(`[aria-label="Field for Ordering Information"]`, "description")
	d.Follow("#save")
	d.Shows("#kept", "Ordering Information")
	d.look("kept")
}

// interruptAHarvest cancels a job, and then kills the program during another.
func (d *desk) interruptAHarvest() {
	feed := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("verb") != "ListSets" {
			<-r.Context().Done()
		}
		_, _ = io.WriteString(w, `<OAI-PMH><ListSets><set><setSpec>maps</setSpec><setName>Old maps</setName></set></ListSets></OAI-PMH>`)
	}))
	defer feed.Close()
	defer feed.CloseClientConnections()
	d.Go(d.root + "settings")
	d.Fill("[name=remotes]", feed.URL)
	d.Follow("#save")
	begin := func() {
		d.step("Add")
		d.Fill("[name=address]", feed.URL+"/oai")
		d.Follow("#list-sets")
		d.Click("label with Old maps")
		if !d.seen["addfeed"] {
			d.look("harvest")
		}
		d.Begin(d.Clicking("#harvest"))
	}
	begin()
	d.look("progress")
	d.Follow("#progress button")
	d.Shows("#ended", "You cancelled this")

	begin()
	job := strings.TrimPrefix(d.Eval("location.href"), d.root)
	d.stop(syscall.SIGKILL)
	d.Shows("#progress", "does not answer")
	d.open()
	d.Go(d.root + job)
	d.Shows("#ended", "interrupted")
	d.look("interrupted")
	d.findsTheMerge()
}
