package jsonrecord

import (
	"github.com/bifolium/bifolium/mapping/internal/marc"
	"github.com/bifolium/bifolium/mapping/internal/record"
)

// isMARC recognises MARC-in-JSON, as Koha, FOLIO and pymarc write it.
func isMARC(object *record.Node) bool {
	return object.ChildText("leader") != "" && object.Child("fields") != nil
}

// marcRecord gives MARC-in-JSON the shape that binary MARC has. Each field, and each
// subfield, is an object whose one key is its tag or code.
func marcRecord(from *record.Node) record.Node {
	root := record.Node{Children: []record.Node{{Name: record.Leader, Text: from.ChildText("leader")}}}
	for _, field := range members(from, "fields") {
		node := record.Node{Name: field.Name, Text: field.Text}
		if field.Children != nil {
			node.Attributes = marc.Indicators(marc.Indicator(field.ChildText("ind1")) + marc.Indicator(field.ChildText("ind2")))
		}
		for _, subfield := range members(&field, "subfields") {
			node.Children = append(node.Children, record.Node{Name: subfield.Name, Text: marc.Text(subfield.Text)})
		}
		root.Children = append(root.Children, node)
	}
	return root
}

// members returns the values within the objects of an array.
func members(object *record.Node, array string) (found []record.Node) {
	for _, child := range object.Children {
		if child.Name == array {
			found = append(found, child.Children...)
		}
	}
	return found
}
