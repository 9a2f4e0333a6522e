package export

import (
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/ontologies"
)

// modsExtension holds what MODS has no place for, where aggregators pass it over and an ingest finds it: the
// facts of each file, and a heading's links after the first.
func modsExtension(record *describe.Record) []element {
	return []element{
		parent("extension", convert(record.Item.Values(ontologies.PCDMHasFile), modsFile)...).with("displayLabel", "Files"),
		parent("extension", furtherLinks(record)...).with("displayLabel", "Further links"),
	}
}

func modsFile(file describe.Value) element {
	var facts []element
	for _, field := range ontologies.Fields() {
		if field.Node == ontologies.NodeFile {
			facts = append(facts, convert(file.Node.Values(field.Property), textIn(ontologies.Abbreviate(field.Property)))...)
		}
	}
	e := parent("pcdm:File", facts...)
	for _, prefix := range []string{"pcdm", "ebucore", "premis"} {
		e = e.with("xmlns:"+prefix, ontologies.Prefixes()[prefix])
	}
	return e
}

// furtherLinks repeats each heading's element for each of its links but the first.
func furtherLinks(record *describe.Record) (elements []element) {
	for _, h := range modsHeadings {
		for _, heading := range record.Named(h.field) {
			if uris := Matches(heading); len(uris) > 1 {
				for _, uri := range uris[1:] {
					elements = append(elements, h.newElement(heading, uri))
				}
			}
		}
	}
	return elements
}
