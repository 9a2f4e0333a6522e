package export

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/ontologies"
)

// linksPerPage is the length of a page for browsing.
const linksPerPage = 500

//go:embed site.html
var siteLayout string

var siteTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("").Parse(siteLayout)) })

// siteSections gives the title of the list of each kind of page, by the first segment of their IRIs.
var siteSections = [][2]string{
	{"item", "Records"}, {"collection", "Collections"}, {"concept", "Subjects and genres"}, {"agent", "Names"}, {"place", "Places"},
}

// sitePage is what site.html lays out.
type sitePage struct {
	// Root is the way from the page to the top of the site.
	Root, Title, Thumbnail string
	Rows                   []siteRow
	// HasData means that index.jsonld lies beside the page.
	HasData bool
	Schema  template.JS
}

type siteRow struct {
	Label string
	Links []siteLink
}

// siteLink is a text, which may lead to a Page of the site or to a URL elsewhere.
type siteLink struct{ Text, Page, URL string }

// siteHeading is a heading, and the records that use it.
type siteHeading struct {
	node  *describe.Node
	users []siteLink
}

// site is a static site under way.
type site struct {
	*siteFolder
	base string
	// links has a link to the page of every record and heading, by IRI.
	links    map[string]siteLink
	headings map[string]*siteHeading
}

// writeSite reads the records twice: first to learn which pages there will be, so that no link is dead.
func (e *exporter) writeSite(folder *siteFolder) error {
	s := &site{siteFolder: folder, base: string(e.catalog.Base), links: map[string]siteLink{}, headings: map[string]*siteHeading{}}
	itself := func(record *Record) (*Record, error) { return record, nil }
	for record, err := range each(e, itself) {
		if err != nil {
			return err
		}
		s.list(record)
	}
	for record, err := range each(e, itself) {
		if err == nil {
			err = s.saveResource(record.Item.Term.Value(), s.recordPage(record.Record), Document(record.Record))
		}
		if err != nil {
			return err
		}
	}
	for iri, heading := range s.headings {
		data := Document(&describe.Record{Item: heading.node, Aggregation: heading.node, Nodes: []*describe.Node{heading.node}})
		if err := s.saveResource(iri, s.headingPage(heading), data); err != nil {
			return err
		}
	}
	if err := s.saveLists(); err != nil {
		return err
	}
	return s.saveSitemap(&e.summary)
}

// list notes the pages of a record and of its headings.
func (s *site) list(record *Record) {
	item := record.Item.Term.Value()
	link := s.addLink(item, cmp.Or(first(record.Record, "title"), record.ID))
	for _, node := range record.Nodes {
		iri := node.Term.Value()
		if _, isOurs := records.Base(s.base).RelativeIRI(iri); node.Own || !isOurs || strings.Contains(iri, "#") {
			continue
		}
		if s.headings[iri] == nil {
			s.headings[iri] = &siteHeading{node: node}
			s.addLink(iri, textOfValue(describe.Value{Term: node.Term, Node: node}))
		}
		s.headings[iri].users = append(s.headings[iri].users, link)
	}
}

func (s *site) addLink(iri, text string) siteLink {
	address, _ := siteAddress(strings.TrimPrefix(iri, s.base))
	s.links[iri] = siteLink{Text: text, Page: address + "/index.html"}
	return s.links[iri]
}

func textOfValue(value describe.Value) string {
	if name, isType := strings.CutPrefix(value.Value(), ontologies.DCMIType); isType {
		return name
	}
	return cmp.Or(value.Label(), value.Details(), value.Value())
}

func (s *site) linkTo(value describe.Value) siteLink {
	if link, hasPage := s.links[value.Value()]; hasPage && value.IsIRI() {
		return link
	}
	link := siteLink{Text: textOfValue(value)}
	if isWebAddress(value.Value()) && !strings.HasPrefix(value.Value(), s.base) {
		link.URL = value.Value()
	}
	return link
}

func (s *site) recordPage(record *describe.Record) sitePage {
	page := sitePage{Title: s.links[record.Item.Term.Value()].Text, Schema: template.JS(SchemaDocument(record))}
	if preview := first(record, "preview"); isWebAddress(preview) {
		page.Thumbnail = preview
	}
	for _, row := range record.Rows() {
		if row.Property != ontologies.PCDMHasMember {
			page.Rows = append(page.Rows, siteRow{row.Label, convert(row.Values, s.linkTo)})
		}
	}
	var parts []siteLink
	for _, member := range record.Members() {
		if link, hasPage := s.links[member]; hasPage {
			parts = append(parts, link)
		}
	}
	if parts != nil {
		page.Rows = append(page.Rows, siteRow{"Pages and parts", parts})
	}
	return page
}

func (s *site) headingPage(heading *siteHeading) sitePage {
	page := sitePage{Title: s.links[heading.node.Term.Value()].Text}
	if matches := heading.node.Values(ontologies.SKOSExactMatch); matches != nil {
		page.Rows = append(page.Rows, siteRow{"Authorities", convert(matches, s.linkTo)})
	}
	page.Rows = append(page.Rows, siteRow{report.Plural(len(heading.users), "record"), heading.users})
	return page
}

// saveResource saves the page and the JSON-LD of a record or heading.
func (s *site) saveResource(iri string, page sitePage, data []byte) error {
	_, folder := siteAddress(strings.TrimPrefix(iri, s.base))
	page.HasData = true
	if err := s.savePage(folder+"/index.html", page); err != nil {
		return err
	}
	return s.save(folder+"/index.jsonld", data)
}

func (s *site) savePage(name string, page sitePage) error {
	page.Root = strings.Repeat("../", strings.Count(name, "/"))
	var text bytes.Buffer
	if err := siteTemplate().Execute(&text, page); err != nil {
		return err
	}
	return s.save(name, text.Bytes())
}

// saveLists saves each section's pages for browsing, and the home page that leads to them.
func (s *site) saveLists() error {
	home := sitePage{Title: "Browse"}
	for _, section := range siteSections {
		var links, lists []siteLink
		for iri, link := range s.links {
			if strings.HasPrefix(iri, s.base+section[0]+"/") {
				links = append(links, link)
			}
		}
		slices.SortFunc(links, func(a, b siteLink) int {
			return cmp.Or(strings.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text)), strings.Compare(a.Page, b.Page))
		})
		for chunk := range slices.Chunk(links, linksPerPage) {
			list := siteLink{
				Text: fmt.Sprintf("%.30s – %.30s", chunk[0].Text, chunk[len(chunk)-1].Text),
				Page: fmt.Sprintf("browse/%s-%d.html", section[0], len(lists)+1),
			}
			lists = append(lists, list)
			if err := s.savePage(list.Page, sitePage{Title: section[1], Rows: []siteRow{{list.Text, chunk}}}); err != nil {
				return err
			}
		}
		if lists != nil {
			home.Rows = append(home.Rows, siteRow{section[1] + " (" + report.Number(len(links)) + ")", lists})
		}
	}
	return s.savePage("index.html", home)
}

// saveSitemap also warns of the pages that are not at their IRIs.
func (s *site) saveSitemap(summary *Summary) error {
	var pages []SitemapEntry
	var moved []string
	for _, iri := range slices.Sorted(maps.Keys(s.links)) {
		address := s.base + strings.TrimSuffix(s.links[iri].Page, "index.html")
		pages = append(pages, SitemapEntry{Address: address})
		if address != iri+"/" {
			moved = append(moved, iri)
		}
	}
	if moved != nil {
		summary.Warnings = append(summary.Warnings, fmt.Sprintf(
			"for %s, the id cannot be the name of a folder, "+
				"so the page is under pages/ and the record's web address will not lead to it. The first is %s",
			report.Plural(len(moved), "record"), moved[0]))
	}
	if len(pages) <= SitemapSize {
		return s.save("sitemap.xml", Sitemap{Pages: pages}.Document())
	}
	var index Sitemap
	for chunk := range slices.Chunk(pages, SitemapSize) {
		name := fmt.Sprintf("sitemap-%d.xml", len(index.Parts)+1)
		index.Parts = append(index.Parts, SitemapEntry{Address: s.base + name})
		if err := s.save(name, Sitemap{Pages: chunk}.Document()); err != nil {
			return err
		}
	}
	return s.save("sitemap.xml", index.Document())
}
