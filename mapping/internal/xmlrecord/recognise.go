package xmlrecord

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/datacite"
	"github.com/bifolium/bifolium/mapping/internal/marc"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/sheet"
)

const formats = "Dublin Core, MODS, MARCXML, EDM, METS, EAD, DataCite, LIDO or BIBFRAME"

// otherFormats names, by their root elements, the formats that are known and not read.
// Nothing in them is taken for a record.
var otherFormats = map[string]string{
	"TEI": "TEI", "TEI.2": "TEI", "teiCorpus": "TEI", "vra": "VRA Core", "eac-cpf": "EAC-CPF", "eac": "EAC-CPF",
	"pbcoreCollection": "PBCore", "pbcoreDescriptionDocument": "PBCore", "ONIXMessage": "ONIX", "ONIXmessage": "ONIX",
	"alto": "ALTO", "premis": "PREMIS", "mads": "MADS", "madsCollection": "MADS", "doi_batch": "Crossref's XML",
	"MD_Metadata": "ISO 19139", "cdwalite": "CDWA Lite", "cdwaliteWrap": "CDWA Lite", "museumdatWrap": "museumdat",
}

// mayBeRecord reports whether the element has a name that records have.
func (e *element) mayBeRecord() bool {
	switch e.Name {
	case "mods", "dc", "qualifieddc", "dublin_core", "dim", "RDF", "Aggregation", "record", "row", "item",
		"mets", "ead", "lido":
		return true
	}
	return false
}

// seals reports whether nothing inside the element is a record of its own.
func (e *element) seals() bool {
	switch e.Name {
	case "mods", "dc", "qualifieddc", "RDF", "Aggregation", "about", "setDescription", "Identify", "datafield",
		"mets", "ead", "lido":
		return true
	}
	return e.sealed || e.isDC || otherFormats[e.Name] != ""
}

// consider emits whatever an element that has just been closed turns out to be.
func (p *parser) consider(e *element) error {
	if e.Name == "OAI-PMH" {
		p.isResponse = p.entries > 0 || e.Child("error") != nil || e.Child("ListRecords") != nil
	}
	if p.entries > e.entries {
		if e.damage == "" {
			return nil
		}
		p.reading.Problems = append(p.reading.Problems[:min(len(p.reading.Problems), 100)], record.Problem{
			Rule: "xml-damaged-wrapper", Message: "The XML around a record is not well formed.", Value: e.damage, Advice: "Check the record there.",
		})
		return nil
	}
	header, copied := e.Child("header"), p.source.copied
	p.source.copied = nil
	switch {
	case e.Name == "error" && p.root == "OAI-PMH" && e.Attribute("code") != "noRecordsMatch":
		return fmt.Errorf("the OAI-PMH response is an error: %s: %s", e.Attribute("code"), e.Text)
	case e.Name == "request" && p.isInResponseHead():
		p.origin.BaseURL = e.Text
	case e.Name == "responseDate" && p.isInResponseHead():
		p.origin.ResponseDate = e.Text
	case e.Name == "resumptionToken":
		p.reading.Continues = e.Text != ""
	case e.damage != "":
		return p.refuse("xml-damaged", "The record is not well-formed XML.", e.damage, "Correct the XML there, or export the record again.")
	case isStub(&e.Node):
		p.entries++
		return p.emit(record.Entry{Deleted: wrapperOf(&e.Node).id})
	case e.Name == "record" && (header != nil || e.Child("recordData") != nil) && !e.holdsDC:
		return p.refuse("xml-format-unknown", "The record holds no "+formats+".",
			e.First("header", "identifier").Text, adviceOnFormat(e))
	}
	if e.Name != "RDF" {
		return p.accept(p.recordsIn(e))
	}
	records, problems := recordsInRDF(&e.Node, copied)
	for _, problem := range problems {
		return p.refuse(problem.Rule, problem.Message, problem.Value, problem.Advice)
	}
	return p.accept(records)
}

func adviceOnFormat(e *element) string {
	const advice = "Export or harvest it in one of those formats."
	for _, content := range e.First("metadata").Children {
		return "It holds " + cmp.Or(otherFormats[content.Name], "<"+content.Name+">") + ". " + advice
	}
	return advice
}

func newRecord(schema record.Schema, root record.Node) record.Record {
	root.Name, root.Text = "", ""
	return record.Record{Schema: schema, Root: root}
}

// namedRecord returns the record that an element is, if its name and its children tell.
func namedRecord(n *record.Node) (record.Record, bool) {
	switch {
	case n.Name == "mods":
		return newRecord(record.MODS, *n), true
	case n.Name == "record" && cmp.Or(n.Child("datafield"), n.Child("controlfield"), n.Child("leader")) != nil:
		return newRecord(record.MARC, marcRecord(n)), true
	case n.Name == "dublin_core" || n.Name == "dim":
		return newRecord(record.DC, dspaceRecord(n)), true
	case n.Name == "lido" && n.Children != nil:
		linkLIDO(n)
		return newRecord(record.LIDO, *n), true
	case datacite.IsXML(n):
		return newRecord(record.DataCite, datacite.FromXML(*n)), true
	}
	return record.Record{}, false
}

func (p *parser) recordsIn(e *element) []record.Record {
	if e.Name == "mods" && e.verbatim {
		return []record.Record{ownMODS(e.Node)}
	}
	if r, ok := namedRecord(&e.Node); ok {
		return []record.Record{r}
	}
	one := func(schema record.Schema, root record.Node) []record.Record {
		return []record.Record{newRecord(schema, root)}
	}
	switch {
	case e.Name == "mets":
		return metsRecords(&e.Node, p.wrapper().id)
	case e.Name == "ead":
		return eadRecords(&e.Node, p.wrapper().id)
	case otherFormats[e.Name] != "":
	case e.Name == "Aggregation" && nestedObject(e.Child("aggregatedCHO")) != nil: // RDF/XML may do without its root.
		return rdfRecords(&record.Node{Children: []record.Node{e.Node}})
	case isXOAI(&e.Node):
		return one(record.DC, xoaiRecord(&e.Node))
	case e.Name == "item" && e.Child("elementSetContainer") != nil:
		return one(record.Sheet, omekaRecord(&e.Node))
	case e.Name == "metadata" && e.ChildText("identifier") != "" && e.ChildText("mediatype") != "":
		return one(record.InternetArchive, e.Node)
	case e.Name == "dc" || e.Name == "qualifieddc" || p.isTitledMetadata(e) || (e.holdsDC && !e.isDC && e.Name != "about"):
		return one(record.DC, dcRecord(e.Node))
	case p.isFlatRecord(e) || p.isTableRow(e):
		return one(record.Sheet, flatRecord(e.Node))
	}
	return nil
}

// isFlatRecord is wary of <item> and <row>, which lists and tables have too.
func (p *parser) isFlatRecord(e *element) bool {
	if !e.mayBeRecord() || len(e.Children) == 0 || p.isWebPage() || slices.ContainsFunc(p.open, func(e element) bool { return e.mayBeRecord() }) {
		return false
	}
	return e.Name == "record" || (len(e.Children) > 1 && slices.ContainsFunc(e.Children, func(n record.Node) bool { return p.known(n.Name) }))
}

// isTitledMetadata finds the formats that copy Dublin Core's names into a namespace of
// their own, such as ETD-MS, in an OAI-PMH record.
func (p *parser) isTitledMetadata(e *element) bool {
	n := len(p.open)
	return n > 1 && p.open[n-1].Name == "metadata" && p.open[n-2].Name == "record" && e.ChildText("title") != ""
}

// isTableRow finds a database's export, whose rows are named after their table: <photo>
// in <photos>, or anything in the roots that Access and others write.
func (p *parser) isTableRow(e *element) bool {
	if len(p.open) != 1 {
		return false
	}
	if p.root == "FMPDSORESULT" { // FileMaker's.
		return e.Name == "ROW"
	}
	if p.root != e.Name+"s" && p.root != "dataroot" && p.root != "records" {
		return false
	}
	if p.rowName == "" && p.entries == 0 && slices.ContainsFunc(e.Children, func(n record.Node) bool { return p.known(n.Name) }) {
		p.rowName = e.Name
	}
	return e.Name == p.rowName && len(e.Children) > 0
}

// accept emits the records of one element.
func (p *parser) accept(records []record.Record) error {
	if len(records) == 0 {
		return nil
	}
	w := p.wrapper()
	if w.isDeleted {
		return p.refuseDeleted(w.id)
	}
	w.identify(records)
	for i := range records {
		p.entries++
		p.records++
		entry := record.Entry{Row: p.records, Record: &records[i]}
		if i == 0 && w.isOAI && w.id != "" {
			entry.Origin = new(p.origin)
			entry.Origin.Identifier, entry.Origin.Datestamp = w.id, w.datestamp
		}
		if err := p.emit(entry); err != nil {
			return err
		}
	}
	return nil
}

// refuseDeleted believes the header of a record that has both been deleted and
// kept its metadata, since to publish what was withdrawn is the greater harm.
func (p *parser) refuseDeleted(identifier string) error {
	if err := p.emit(record.Entry{Deleted: identifier}); err != nil {
		return err
	}
	return p.refuse("oai-deleted-with-metadata",
		"The record has metadata, but its header says that it is deleted. It was treated as deleted.",
		identifier, "In the repository, correct the header or remove the metadata.")
}

func (p *parser) refuse(rule, message, value, advice string) error {
	p.entries++
	p.records++
	return p.emit(record.Entry{Row: p.records, Problems: []record.Problem{{Rule: rule, Message: message, Value: value, Advice: advice}}})
}

// marcRecord gives MARCXML the shape that binary MARC has.
func marcRecord(from *record.Node) (root record.Node) {
	for _, child := range from.Children {
		field := record.Node{Name: child.Attribute("tag")}
		switch child.Name {
		case "leader":
			field = record.Node{Name: record.Leader, Text: child.Text}
		case "controlfield":
			field.Text = child.Text
		case "datafield":
			field.Attributes = marc.Indicators(marc.Indicator(child.Attribute("ind1")) + marc.Indicator(child.Attribute("ind2")))
			for _, subfield := range child.Children {
				field.Children = append(field.Children, record.Node{Name: subfield.Attribute("code"), Text: marc.Text(subfield.Text)})
			}
		default:
			field = child
		}
		root.Children = append(root.Children, field)
	}
	return root
}

// dcRecord makes an element's rdf:resource its text, if it has no other, and a
// container's members elements of their own.
func dcRecord(from record.Node) record.Node {
	root := record.Node{Attributes: from.Attributes}
	for _, child := range from.Children {
		if container := cmp.Or(child.Child("Bag"), child.Child("Seq"), child.Child("Alt")); container != nil {
			for _, member := range container.Children {
				member.Name = child.Name
				root.Children = append(root.Children, member)
			}
			continue
		}
		if child.AllText() == "" {
			child.Text = child.Attribute("resource")
		}
		root.Children = append(root.Children, child)
	}
	if about := from.Attribute("about"); about != "" {
		root.Children = append(root.Children, record.Node{Name: "about", Text: about})
	}
	return root
}

// unlist puts the members of a list, <keywords> or <authors>, in its place. A member with
// parts gives numbered cells, "author1_lname", so that each part is mapped or not by itself.
func unlist(elements []record.Node) (cells []record.Node) {
	for _, list := range elements {
		if list.Text != "" || len(list.Children) == 0 || list.Name != list.Children[0].Name+"s" {
			cells = append(cells, list)
			continue
		}
		for i, member := range list.Children {
			if member.Text != "" || len(member.Children) == 0 {
				cells = append(cells, member)
				continue
			}
			for _, part := range member.Children {
				part.Name = fmt.Sprintf("%s%d_%s", member.Name, i+1, part.Name)
				cells = append(cells, part)
			}
		}
	}
	return cells
}

// flatRecord treats elements as the cells of a row.
func flatRecord(root record.Node) record.Node {
	root.Children = unlist(root.Children)
	names := make([]string, len(root.Children))
	for i, child := range root.Children {
		names[i] = child.Name
	}
	sheet.MarkSystemDates(names)
	for i, name := range names {
		root.Children[i].Name = name
	}
	root.Children = slices.DeleteFunc(root.Children, func(n record.Node) bool {
		return strings.TrimSpace(n.Text) == "" && n.Children == nil && n.Attributes == nil
	})
	return root
}
