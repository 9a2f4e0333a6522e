package pages

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"html/template"
	"strings"
	"time"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/web/protocol"
	"github.com/bifolium/bifolium/internal/web/reply"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf/syntax"
)

const (
	partsPerPage    = 48
	changesOnRecord = 10
	broadMatch      = ontologies.SKOS + "broadMatch"
)

type recordData struct {
	*records.Entry
	IRI, Thumbnail, ShownAt, JSONLD string
	PartOf                          link
	// Schema describes the record to search engines.
	Schema    template.JS
	Rows      []row
	Parts     []card
	PartCount int
	paging

	// These are for staff alone.
	Findings       []mapping.Finding
	Original       [][2]string
	Path           string
	Why            []catalog.Explanation
	Changes        []catalog.Change
	HasMoreChanges bool
}

type row struct {
	Label  string
	Values []value
}

type value struct {
	link
	Language, Details string
	Private           bool
	Authorities       []link
}

// historyPatience bounds the search for a record's changes, which reads all that touched its source.
const historyPatience = 250 * time.Millisecond

// record resolves an item's IRI, and gives staff its story too.
func (s *Site) record(v visit) (*page, error) {
	p, err := s.reading(s.describeRecord)(v)
	if p == nil || err != nil || !v.Staff {
		return p, err
	}
	data := p.Data.(*recordData)
	if data.Why, err = s.Catalog.Why(v.Context(), data.IRI); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(v.Context(), historyPatience)
	defer cancel()
	data.Changes, err = s.Catalog.History(ctx, catalog.HistoryRequest{Record: data.IRI, Limit: changesOnRecord})
	data.HasMoreChanges = len(data.Changes) == changesOnRecord || errors.Is(err, context.DeadlineExceeded)
	if data.HasMoreChanges {
		err = nil
	}
	return p, err
}

// describeRecord sends the public triples, whoever asks, or else gathers the record's page.
func (s *Site) describeRecord(v visit, c *records.Reader) (*page, error) {
	entry, err := entryOf(v, c)
	if err != nil {
		return nil, err
	}
	offer, err := negotiate(v)
	if err != nil {
		return nil, err
	}
	record := c.Describe(entry)
	switch offer.Name {
	case "html":
		data, err := s.recordData(v, c, entry, record)
		return &page{
			Template: "record", Section: "records", Help: "editing-a-record", Title: titleOf(record, entry), Data: data,
		}, err
	case string(syntax.JSONLD):
		return nil, reply.Bytes(v.w, v.Request, offer.MediaType, export.Document(record))
	}
	return nil, protocol.SendTriples(v.w, v.Request, offer, c.Snapshot, record.Triples())
}

func (s *Site) recordData(
	v visit, c *records.Reader, entry *records.Entry, record *describe.Record,
) (*recordData, error) {
	data := &recordData{
		Entry: entry, IRI: record.Item.Term.Value(), Thumbnail: thumbnailOf(c, record),
		ShownAt: webAddress(firstLabel(record, "is_shown_at")),
	}
	var document bytes.Buffer
	if err := json.Indent(&document, export.Document(record), "", "  "); err != nil {
		return nil, err
	}
	data.JSONLD = document.String()
	data.Schema = template.JS(export.SchemaDocument(record))
	if parent := c.Base.Item(entry.Source, entry.Parent); entry.Parent != "" {
		data.PartOf = link{parentTitle(c, entry), s.href(c.Base, parent)}
	}
	members := record.Members()
	data.PartCount, data.paging = len(members), pagingOf(v.URL.Query(), len(members), partsPerPage)
	for _, iri := range onPage(data.paging, members) {
		part, err := s.cardOf(c, iri)
		if err != nil {
			return nil, err
		}
		data.Parts = append(data.Parts, part)
	}
	if v.Staff {
		record, data.Path = c.DescribeWhole(entry), itemPath(entry)
		if err := data.addWorkings(c); err != nil {
			return nil, err
		}
	}
	for _, r := range record.Rows() {
		if r.Property == ontologies.PCDMHasMember || r.Property == ontologies.PCDMMemberOf && entry.Parent != "" {
			continue // they have places of their own on the page
		}
		shown := row{Label: r.Label}
		for _, each := range r.Values {
			shown.Values = append(shown.Values, s.valueOf(c.Base, each))
		}
		data.Rows = append(data.Rows, shown)
	}
	return data, nil
}

// addWorkings adds the findings and the record as it was supplied.
func (d *recordData) addWorkings(c *records.Reader) error {
	source, err := c.Source(d.Source)
	if err != nil {
		return err
	}
	if d.Findings, err = c.Findings(source, d.Entry); err != nil {
		return err
	}
	original, err := c.Original(d.Entry)
	if err != nil || original == nil {
		return err
	}
	for column, text := range original.Fields() {
		d.Original = append(d.Original, [2]string{column, text})
	}
	return nil
}

func (s *Site) valueOf(base records.Base, v describe.Value) value {
	shown := value{
		link: link{Text: cmp.Or(standardLabels()[v.Value()], v.Label())}, Language: v.Language(), Details: v.Details(),
		Private: v.Private,
	}
	if shown.Text == "" {
		shown.Text, shown.Details = cmp.Or(shown.Details, v.Value()), ""
	}
	switch ownNode := strings.HasPrefix(v.Value(), string(base)) && strings.Contains(v.Value(), "#"); {
	case v.IsLiteral() && !strings.ContainsAny(v.Value(), " \n"):
		shown.Href = webAddress(v.Value())
	case v.IsIRI() && !ownNode && !v.Private:
		shown.Href = s.href(base, v.Value())
	}
	for _, match := range v.Node.Values(ontologies.SKOSExactMatch) {
		shown.Authorities = append(shown.Authorities, authorityLink(match.Value()))
	}
	// A coordinated heading may be linked by its parts.
	for _, match := range v.Node.Values(broadMatch) {
		part := authorityLink(match.Value())
		part.Text += ": " + clip(match.Label(), 30)
		shown.Authorities = append(shown.Authorities, part)
	}
	return shown
}
