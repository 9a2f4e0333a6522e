package crosswalk

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
)

// layout is what a program makes of the names of a record's cells. It never changes, so the records
// that fill the same columns can share one.
type layout struct {
	columns []*column
	headers []*selector.Header
	// cells is in the order in which the rules take them.
	cells []takenCell
	// active holds, in order, the places of the steps that may give a value.
	active []int
	// companions is set if any column is the companion of another.
	companions bool
}

type takenCell struct {
	taker
	index int
}

func isDetail(cell *record.Node) bool { return cell.Attribute(record.MarkDetail) != "" }

func newLayout(p *Program, cells []record.Node) *layout {
	l := &layout{
		columns: make([]*column, len(cells)), headers: make([]*selector.Header, len(cells)),
		cells: make([]takenCell, 0, len(cells)), active: slices.Clone(p.unbound),
	}
	for i := range cells {
		c := p.column(cells[i].Name)
		l.columns[i], l.headers[i] = c, c.header
		l.companions = l.companions || c.companion
		for _, t := range c.takers {
			if s := &p.steps[t.step]; !isDetail(&cells[i]) || s.written || t.rank < len(s.selectors) {
				l.cells, l.active = append(l.cells, takenCell{t, i}), append(l.active, t.step)
			}
		}
	}
	slices.SortFunc(l.cells, func(a, b takenCell) int {
		return cmp.Or(a.step-b.step, a.rank-b.rank, a.index-b.index)
	})
	slices.Sort(l.active)
	l.active = slices.Compact(l.active)
	return l
}

// layoutCache holds the layouts that one program has given to recent records.
type layoutCache struct {
	program *Program
	byKey   map[string]*layout
	key     []byte
}

func (c *layoutCache) of(p *Program, cells []record.Node) *layout {
	const mostLayouts, longestKey = 256, 8 << 10
	if c.program != p || len(c.byKey) == mostLayouts {
		c.program, c.byKey = p, map[string]*layout{}
	}
	c.key = c.key[:0]
	for i := range cells {
		length := 2 * uint64(len(cells[i].Name))
		if isDetail(&cells[i]) {
			length++
		}
		c.key = append(binary.AppendUvarint(c.key, length), cells[i].Name...)
	}
	l := c.byKey[string(c.key)]
	if l != nil {
		return l
	}
	l = newLayout(p, cells)
	if len(c.key) <= longestKey {
		c.byKey[string(c.key)] = l
	}
	return l
}
