package jsonrecord

import (
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// isPlaceOfRow reports whether an object is a line of JSON Lines, or is in the file's
// own array or one that a search's reply would have.
func (p *parser) isPlaceOfRow(name string, depth int) bool {
	if name == "" {
		return depth == 1 || p.isLines
	}
	return depth > 1 && slices.Contains([]string{"items", "records", "docs", "results", "rows", "objects", "data"}, name)
}

// isRow wants two known keys of the first row, and takes any object after it, so that
// none is lost for being sparse. JSON-LD, whose keywords are attributes, is not rows.
func (p *parser) isRow(object *record.Node) bool {
	if p.schema != "" {
		return p.schema == record.Sheet
	}
	known := map[string]bool{}
	for _, child := range object.Children {
		if len(known) < 2 && child.Text != "" && p.known(child.Name) {
			known[child.Name] = true
		}
	}
	return len(known) > 1 && object.Attributes == nil && object.Child("@context") == nil
}

// appendCells names a nested value by its keys: "creator.name". What lies below a
// very long name stays nested, since every cell would repeat the name.
func appendCells(cells []record.Node, prefix string, object *record.Node) []record.Node {
	const longestPrefix = 200
	for _, child := range object.Children {
		if child.Name = prefix + child.Name; child.Children == nil || len(child.Name) > longestPrefix {
			cells = append(cells, child)
		} else {
			cells = appendCells(cells, child.Name+".", &child)
		}
	}
	return cells
}
