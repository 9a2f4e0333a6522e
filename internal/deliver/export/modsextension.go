package export

import (
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/ontologies"
)

// modsExtension holds what MODS has no place for, where aggregators pass it over and an ingest finds it: the
// facts of each file, and a heading's links after the first.
func modsExtension(record *describe.Record) []element {
	files := parent("extension", convert(record.Item.Values(ontologies.PCDMHasFile), modsFile)...)
	links := parent("extension", furtherLinks(record)...)
	return []element{files.with("displayLabel", "Files"), links.with("displayLabel", "Further links")}
}

func modsFile(file describe.Value) element {
	var facts []element
	for _, field := range ontologies.Fields() {
		if field.Node == ontologies.NodeFile {
			name := ontologies.Abbreviate(field.Property)
			facts = append(facts, convert(file.Node.Values(field.Property), textIn(name))...)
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
