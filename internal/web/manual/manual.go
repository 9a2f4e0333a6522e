// Package manual turns the project's Markdown files into pages for the server.
//
// The files are written to be read in the repository, so [Render] gives their headings the anchors that
// GitHub does, and points the links between them at the server's addresses.
package manual

import (
	"bytes"
	"cmp"
	"fmt"
	"html/template"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/v2/ast"
	"github.com/yuin/goldmark/v2/extension"
	"github.com/yuin/goldmark/v2/parser"
	"github.com/yuin/goldmark/v2/renderer/html"
	"github.com/yuin/goldmark/v2/text"
)

const (
	frontFile   = "README.md"
	licenceFile = "LICENSE"
)

// Page is one file of the manual.
type Page struct {
	// Name ends the page's address. The front page has none.
	Name        string
	Href, Title string
	// Sections are the page's second-level headings.
	Sections []Section
	HTML     template.HTML
}

// Section is a heading in a page.
type Section struct{ Anchor, Title string }

// Render returns the README, the pages under docs in the order in which the README lists them, and the
// licence. Root is the address of the front page. A page's is that, a slash and its name.
func Render(files fs.FS, root string) ([]Page, error) {
	names, err := fileNames(files)
	if err != nil {
		return nil, err
	}
	pages := make([]Page, len(names))
	for i, name := range names {
		source, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		if name == licenceFile {
			source = append([]byte("# Licence\n\n"), source...)
		}
		pages[i], err = document{name, root, source}.render()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return pages, nil
}

func fileNames(files fs.FS) ([]string, error) {
	front, err := fs.ReadFile(files, frontFile)
	if err != nil {
		return nil, err
	}
	names, err := fs.Glob(files, "docs/*.md")
	// The README ends with a table of the pages, so the last link to each gives its place.
	place := func(name string) int { return bytes.LastIndex(front, []byte("("+name+")")) }
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(place(a), place(b)) })
	return slices.Concat([]string{frontFile}, names, []string{licenceFile}), err
}

// document is a file on its way to being a page.
type document struct {
	file, root string
	source     []byte
}

func (d document) render() (Page, error) {
	tree := parser.New(parser.WithExtensions(extension.NewTableParser())).Parse(d.source)
	page, taken := Page{Name: nameOf(d.file), Href: d.addressOf(d.file)}, anchors{}
	visit(tree, func(node ast.Node) {
		switch node := node.(type) {
		case *ast.Link:
			node.Destination = d.rewrite(node.Destination)
		case *ast.Image:
			node.Destination = d.rewrite(node.Destination)
		case *ast.Heading:
			title := d.textOf(node)
			anchor := taken.add(title)
			node.SetAttribute("id", text.NewMultiLineValue(anchor, text.IdentityDecoder))
			switch node.Level {
			case 1:
				page.Title = title
			case 2:
				page.Sections = append(page.Sections, Section{anchor, title})
			}
		}
	})
	// The content security policy forbids the style attributes by which columns are otherwise aligned.
	tables := extension.NewTableHTMLRenderer(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute))
	var markup strings.Builder
	err := html.New(html.WithExtensions(tables)).Render(&markup, d.source, tree)
	// The renderer escapes all text and leaves out raw HTML, so every tag is its own.
	page.HTML = template.HTML(accessible(markup.String()))
	return page, err
}

// accessible lets the keyboard scroll what may be wider than the screen, and makes a plain cell of an empty
// header, which a screen reader would announce.
func accessible(markup string) string {
	return strings.NewReplacer(
		"<pre>", `<pre tabindex="0">`,
		"<table>", `<div class="scroll" tabindex="0"><table>`, "</table>", "</table></div>",
		"<th></th>", "<td></td>", `<th align="right"></th>`, "<td></td>",
	).Replace(markup)
}

func visit(tree ast.Node, each func(ast.Node)) {
	// Walk fails only if its function does.
	_ = ast.Walk(tree, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			each(node)
		}
		return ast.WalkContinue, nil
	})
}

// textOf returns a heading's words without their markup.
func (d document) textOf(heading ast.Node) string {
	var words strings.Builder
	visit(heading, func(node ast.Node) {
		switch node := node.(type) {
		case *ast.Text:
			words.WriteString(node.Value.Value(d.source))
		case *ast.CodeSpan:
			words.WriteString(node.Value.Value(d.source))
		}
	})
	return words.String()
}

func nameOf(file string) string {
	if file == frontFile {
		return ""
	}
	return strings.TrimSuffix(strings.TrimPrefix(file, "docs/"), ".md")
}

func (d document) addressOf(file string) string {
	return strings.TrimSuffix(d.root+"/"+nameOf(file), "/")
}

// rewrite turns a link to another file into that file's address. It leaves other links as they are.
func (d document) rewrite(destination text.SingleLineValue) text.SingleLineValue {
	target, err := url.Parse(destination.Value(d.source))
	if err != nil || target.IsAbs() || target.Path == "" {
		return destination
	}
	address := d.addressOf(path.Join(path.Dir(d.file), target.Path))
	if target.Fragment != "" {
		address += "#" + target.Fragment
	}
	return text.NewSingleLineValue(address, text.IdentityDecoder)
}

// anchors has those that a page's headings have taken.
type anchors map[string]bool

// add returns the anchor of the next heading. One that is taken gets a number.
func (a anchors) add(title string) string {
	stem := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			return unicode.ToLower(r)
		}
		return -1
	}, title)
	anchor := stem
	for n := 1; a[anchor]; n++ {
		anchor = stem + "-" + strconv.Itoa(n)
	}
	a[anchor] = true
	return anchor
}
