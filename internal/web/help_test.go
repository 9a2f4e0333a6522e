package web_test

import (
	"io/fs"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/bifolium/bifolium"
)

// helpPage has the anchors in a page of the manual, and the addresses that its text and its list of pages link to.
type helpPage struct {
	anchors map[string]bool
	links   []string
}

func (s *site) readHelp(path string) helpPage {
	s.tb.Helper()
	// Markdown's raw HTML is left out, so a page that has any has lost some text.
	tree, err := html.Parse(strings.NewReader(s.get(path).is(200).lacks("raw HTML omitted", ` style="`).body))
	must(s.tb, err)
	page, inMain := helpPage{anchors: map[string]bool{}}, false
	for node := range tree.Descendants() {
		inMain = inMain || node.Type == html.ElementNode && node.Data == "main"
		for _, attribute := range node.Attr {
			switch {
			case attribute.Key == "id" && page.anchors[attribute.Val]:
				s.tb.Errorf("%s has the anchor %s twice", path, attribute.Val)
			case attribute.Key == "id":
				page.anchors[attribute.Val] = true
			case inMain && (attribute.Key == "href" || attribute.Key == "src"):
				page.links = append(page.links, attribute.Val)
			}
		}
	}
	return page
}

func TestEveryLinkInTheManualResolves(t *testing.T) {
	s := newSite(t)
	pages := map[string]helpPage{"/help": s.readHelp("/help")}
	for queue := []string{"/help"}; len(queue) > 0; queue = queue[1:] {
		from := &url.URL{Path: queue[0]}
		for _, link := range pages[from.Path].links {
			to, err := from.Parse(link)
			must(t, err)
			if to.IsAbs() {
				continue
			}
			if strings.HasPrefix(to.Path, "/help/images/") {
				s.get(to.Path).is(200).says("Content-Type", "image/")
				continue
			}
			if strings.HasPrefix(to.Path, "/help/testdata/") {
				s.get(to.Path).is(200, "p30").says("Content-Disposition", "attachment")
				continue
			}
			if _, isRead := pages[to.Path]; !isRead {
				pages[to.Path] = s.readHelp(to.Path)
				queue = append(queue, to.Path)
			}
			if to.Fragment != "" && !pages[to.Path].anchors[to.Fragment] {
				t.Errorf("%s links to %s, which is no heading", from, link)
			}
		}
	}
	docs, err := fs.Glob(bifolium.Manual(), "docs/*.md")
	must(t, err)
	if want := len(docs) + len([]string{"README.md", "LICENSE"}); len(pages) != want {
		t.Errorf("the links lead to %d pages, want %d", len(pages), want)
	}
	for _, path := range []string{"/help/nothing", "/help/tutorial.md", "/help/images/nothing.png"} {
		s.get(path, asPage).is(404, "Not found")
	}
}
