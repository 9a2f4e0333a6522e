package xmlrecord

import (
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// ownOrigin is the recordOrigin with which Bifolium's own MODS records begin.
const ownOrigin = "Exported from Bifolium"

// noteOrigin has the rest of a MODS record read as it stands, if the element that has just been closed
// says that Bifolium wrote it.
func (p *parser) noteOrigin(e *element) {
	n := len(p.open)
	if e.Name == "recordOrigin" && e.Text == ownOrigin && n >= 2 && p.open[n-2].Name == "mods" {
		p.open[n-2].verbatim = true
	}
}

// ownMODS marks a record that Bifolium wrote, and takes its headings' further links out of their extension.
func ownMODS(root record.Node) record.Record {
	root.Mark(record.MarkVerbatim)
	i := slices.IndexFunc(root.Children, func(n record.Node) bool {
		return n.Name == "extension" && n.Attribute("displayLabel") == "Further links"
	})
	if i >= 0 {
		root.Children = slices.Concat(root.Children[:i], root.Children[i].Children, root.Children[i+1:])
	}
	return newRecord(record.MODS, root)
}
