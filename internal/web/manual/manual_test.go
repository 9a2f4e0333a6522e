package manual_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/bifolium/bifolium/internal/web/manual"
)

func TestRender(t *testing.T) {
	files := fstest.MapFS{
		"README.md": {Data: []byte("# Front\n\n[a](docs/a.md), and the list: [z](docs/z.md) [a](docs/a.md)")},
		"LICENSE":   {Data: []byte("Free.")},
		"docs/z.md": {Data: []byte("# Last by name")},
		"docs/a.md": {Data: []byte("# The `a` page\n## SPARQL 1.2, `--why`\n## Où?\n## Où\n" +
			"[1](z.md#top) [2](../README.md) [3](#où) [4](https://example.org/a.md) ![5](images/p.png)\n" +
			"[6](javascript:alert(1)) `<table>`\n\n<script>alert(1)</script>\n\n| n |\n| --: |\n| 1 |\n")},
	}
	pages, err := manual.Render(files, "/lib/help")
	if err != nil {
		t.Fatal(err)
	}
	var list []string
	for _, page := range pages {
		list = append(list, page.Href+" "+page.Title)
	}
	want := []string{"/lib/help Front", "/lib/help/z Last by name", "/lib/help/a The a page", "/lib/help/LICENSE Licence"}
	if diff := cmp.Diff(want, list); diff != "" {
		t.Fatal(diff)
	}
	sections := []manual.Section{{"sparql-12---why", "SPARQL 1.2, --why"}, {"où", "Où?"}, {"où-1", "Où"}}
	if diff := cmp.Diff(sections, pages[2].Sections); diff != "" {
		t.Error(diff)
	}
	html := string(pages[2].HTML)
	for _, part := range []string{
		`<h2 id="où-1">`, `href="/lib/help/z#top"`, `href="/lib/help"`, `href="#o%C3%B9"`, `href="https://example.org/a.md"`,
		`src="/lib/help/images/p.png"`, `<code>&lt;table&gt;</code>`, `<td align="right">`,
	} {
		if !strings.Contains(html, part) {
			t.Errorf("the page lacks %s:\n%s", part, html)
		}
	}
	if strings.Contains(html, "alert") {
		t.Errorf("the page has a script:\n%s", html)
	}
}
