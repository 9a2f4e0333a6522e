package xmlrecord

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// wrapper is what the XML around a record says of it.
type wrapper struct {
	id, datestamp string
	// isOAI tells an OAI-PMH header from a harvester's own wrapper.
	isOAI, isDeleted bool
}

// wrapperOf reads an element as an OAI-PMH record, or as one that a harvester such as
// REPOX has written, with its id and status as attributes.
func wrapperOf(n *record.Node) wrapper {
	if n.Name != "record" {
		return wrapper{}
	}
	if header := n.Child("header"); header != nil {
		return wrapper{
			id: header.ChildText("identifier"), datestamp: header.ChildText("datestamp"),
			isOAI: true, isDeleted: header.Attribute("status") == "deleted",
		}
	}
	isDeleted := strings.EqualFold(n.Attribute("deleted"), "true") || n.Attribute("status") == "deleted"
	return wrapper{id: cmp.Or(n.Attribute("id"), n.Attribute("identifier")), isDeleted: isDeleted}
}

// isStub reports whether an element that holds no record only announces a deletion.
func isStub(n *record.Node) bool {
	w := wrapperOf(n)
	return w.isDeleted && w.id != "" && (w.isOAI || n.AllText() == "")
}

// wrapper returns the innermost one around the element that has just been closed. Its id
// is for the first record in it alone.
func (p *parser) wrapper() (found wrapper) {
	for i := range p.open {
		e := &p.open[i]
		w := wrapperOf(&e.Node)
		holdsMetadata := i+1 < len(p.open) && p.open[i+1].Name == "metadata"
		if (w.isOAI || (w.id != "" && holdsMetadata)) && e.entries == p.entries && (w.isOAI || !found.isOAI) {
			found = w
		}
	}
	return found
}

// identify gives the records of one element their wrapper's id. It is the id of the
// first. The others, if they have ids of their own, only go when the first is deleted.
func (w wrapper) identify(records []record.Record) {
	for i := range records {
		r := &records[i]
		if i == 0 && w.id != "" {
			isID := func(a record.Attribute) bool { return a.Name == record.MarkID }
			r.Root.Attributes = slices.DeleteFunc(slices.Clone(r.Root.Attributes), isID)
		}
		switch {
		case w.isOAI && (i == 0 || r.Root.Attribute(record.MarkID) != ""):
			r.OAI = w.id
		case i == 0:
			r.Root.Set(record.MarkID, w.id)
		}
	}
}

// isInResponseHead reports whether the element that has just been closed was a child of an OAI-PMH response.
func (p *parser) isInResponseHead() bool {
	return len(p.open) > 0 && p.open[len(p.open)-1].Name == "OAI-PMH"
}

// isMetadataRoot reports whether the element that has just been opened is what an OAI-PMH record holds.
func (p *parser) isMetadataRoot() bool {
	n := len(p.open)
	return n >= 3 && p.open[n-2].Name == "metadata" && p.open[n-3].Name == "record"
}

// namespace returns what a prefix stands for in the element that is open, or "".
func (p *parser) namespace(prefix string) string {
	wanted := xml.Name{Space: "xmlns", Local: prefix}
	if prefix == "" {
		wanted = xml.Name{Local: "xmlns"}
	}
	for i := len(p.open) - 1; i >= 0; i-- {
		for _, declaration := range p.open[i].declarations {
			if declaration.Name == wanted {
				return declaration.Value
			}
		}
	}
	return ""
}
