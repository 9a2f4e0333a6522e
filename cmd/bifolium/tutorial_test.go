//go:build unix

package main

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/bifolium/bifolium/internal/testkit/catalogtest"
	"github.com/bifolium/bifolium/internal/testkit/chromium"
	"github.com/bifolium/bifolium/internal/testkit/suite"
)

var illustrate = flag.Bool("illustrate", false, "replace the tutorial's pictures in docs/images")

// learner follows docs/tutorial.md in the browser.
type learner struct {
	*desk
	tutorial, sample string
}

// TestTutorial follows the tutorial. To make its pictures again:
//
//	go test ./cmd/bifolium -run TestTutorial -illustrate
func TestTutorial(t *testing.T) {
	t.Parallel()
	followInBrowser(t, projectSample(t))
}

// followInBrowser follows the tutorial with the sample file at a path.
func followInBrowser(t *testing.T, sample string) {
	page, err := os.ReadFile(filepath.Join(suite.Root(t), "docs", "tutorial.md"))
	catalogtest.Must(t, err)
	l := learner{
		desk:     &desk{workshop: workshop{t, t.TempDir()}, Browser: chromium.New(t)},
		tutorial: strings.Join(strings.Fields(string(page)), " "),
		sample:   sample,
	}
	l.open()
	defer l.stop(syscall.SIGTERM)
	l.addTheFile()
	l.fixTheFindings()
	l.editADate()
	l.renameAndUndo()
	l.download()
	l.addTheFileAgain()
	l.clearAway()
}

// press follows a link or a button, which the tutorial must name in bold.
func (l learner) press(element, label string) {
	l.t.Helper()
	if !strings.Contains(l.tutorial, "**"+label+"**") {
		l.t.Errorf("the tutorial does not say to press %q", label)
	}
	l.Follow(element + " with " + label)
}

func (l learner) picture(name string, height int64) {
	l.t.Helper()
	if !*illustrate {
		return
	}
	l.Do(chromedp.EmulateViewport(1120, height))
	l.Eval(`scrollTo(0, 0), ""`)
	l.Screenshot(filepath.Join(suite.Root(l.t), "docs", "images", "tutorial-"+name+".png"), false)
	l.Resize(chromium.Wide)
}

func (l learner) checkTheFile() {
	l.Choose("[type=file]", l.sample)
	l.press("button", "Check the file")
}

func (l learner) addTheFile() {
	l.Fill("[name=institution]", "Alder Creek Public Library")
	l.Fill("[name=aggregator]", "dpla")
	l.press("button", "Save, and add records")
	l.checkTheFile()
	l.Shows("#added", "30")
	l.Shows(".figures div with Held back then dd", "2")
	l.picture("add", 440)
	l.Fill(`[aria-label="Field for Shelf"]`, "private:")
	l.Shows("#sample", "Private")
	l.press("button", "Store the records")
}

func (l learner) fixTheFindings() {
	l.press("nav.steps a", "Findings")
	l.Shows(".figures dd", "2")
	l.picture("findings", 640)
	l.Follow(".rules li with Is Shown At must be a URL then .fix")
	l.Fill("[name=new-0]", "https://library.example.org/items/p30")
	l.press("#corrections button", "Preview")
	l.Shows("#preview", "1 record")
	l.press("button", "Apply the fix")

	l.Follow(".rules li with in words is required then .fix")
	l.Fill("[name=fill]", "http://rightsstatements.org/vocab/CNE/1.0/")
	l.press("#corrections button", "Preview")
	l.Shows("#preview", "1 record")
	l.press("button", "Apply the fix")
	l.Shows(".figures dd", "0")
}

func (l learner) editADate() {
	l.press("nav.steps a", "Records")
	l.Follow(`[aria-label="Filter by Creator"]`)
	l.picture("grid", 720)
	l.Follow("#facet a with Close")
	l.Click("[data-field=date] with 1/18/50 then a")
	l.Fill("dialog [name=new-0]", "January 18, 1950")
	l.Shows("dialog [role=status]", "1950-01-18")
	l.picture("edit", 560)
	l.Click("dialog button with Save")
	l.Shows("#done", "Edited the date of photos/p28")
}

func (l learner) renameAndUndo() {
	const railroads = "#values li with Railroads then "
	l.press("nav.steps a", "Headings")
	l.Click(railroads + "summary")
	l.Fill(railroads+"[name=new]", "Railways")
	l.Follow(railroads + "button")
	l.Shows("#preview", "4 records")
	l.press("button", "Apply the fix")
	l.Shows("#values", "Railways")

	l.press("nav.steps a", "History")
	l.Follow(".changes li with Railways then a")
	l.press("button", "Undo this change")
	l.press("button", "Undo it")
	l.step("Headings")
	l.Shows("#values", "Railroads")
}

func (l learner) download() {
	l.press("nav.steps a", "Deliver")
	l.Shows("#ready", "30")
	l.picture("deliver", 600)
	file, err := os.ReadFile(l.Download("#download"))
	catalogtest.Must(l.t, err)
	if records := string(file); strings.Count(records, "\n") != 30 || strings.Contains(records, "Box 1") {
		l.t.Errorf("want 30 records without their shelves, but the download is\n%s", records)
	}
}

func (l learner) addTheFileAgain() {
	l.press("nav.steps a", "Add")
	l.checkTheFile()
	l.Shows("#verdict", "a new version of the source photos")
	l.Shows("#changed", "30 unchanged")
}

func (l learner) clearAway() {
	l.step("Records")
	l.press("main a", "Manage")
	l.press("button", "Remove the source")
	l.press("#preview button", "Remove")
	l.step("Deliver")
	l.Shows("main", "Nothing to deliver yet")
}
