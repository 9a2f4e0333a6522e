package crosswalk

import (
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/selector"
	"github.com/bifolium/bifolium/ontologies"
)

// usage is which nodes of a record have been named or used.
type usage struct {
	// usedCells marks children of the root. They are the whole of a row, which
	// is spared the cost of a map.
	usedCells []bool
	used      map[*record.Node]bool
	claims    map[*record.Node]claim
	// attributeClaims are only of the attributes that are withheld.
	attributeClaims map[attribute]claim
	// passed holds the values that a rule selected and did not keep.
	passed map[slice]passedValue
	// repeats are the values that a rule left out only because it kept the same one.
	repeats []slice
}

// attribute is one of a node's attributes.
type attribute struct {
	node *record.Node
	name string
}

// slice is one of the values in a cell or an element.
type slice struct {
	node     *record.Node
	position int
}

// passedValue is the user's name for where a value is and, for a cell, its index or else -1.
type passedValue struct {
	name string
	cell int
}

// claim is the first layer to name a node.
type claim struct {
	layer int
	// withheld means that the layer ignores the node or keeps it private.
	withheld, ignored bool
}

// with returns the claim after a step has named its node too. Only the first layer to do so counts.
func (c claim) with(s *step, isFirst bool) claim {
	if !isFirst && c.layer != s.layer {
		return c
	}
	return claim{s.layer, c.withheld || s.withholds(), c.ignored || s.Field == ""}
}

// bars reports whether a claim keeps its node from a step. To make a mark such as "restricted" private must
// not publish its record, so only ignoring the mark keeps it from a rule that hides.
func (c claim) bars(s *step) bool {
	return c.layer < s.layer && (c.ignored || c.withheld && !s.hides())
}

func (u usage) reset(cells int) usage {
	clear(u.used)
	clear(u.claims)
	clear(u.attributeClaims)
	clear(u.passed)
	u.repeats = u.repeats[:0]
	u.usedCells = append(u.usedCells[:0], make([]bool, cells)...)
	return u
}

// Use counts the place that a value came from as mapped.
func (e *Evaluation) Use(v *Value) {
	m := selector.Match{Node: v.node, Parent: &e.scope.Root, Attribute: v.attribute}
	if v.InColumn {
		m = e.scope.Cell(v.index)
	}
	e.use(&m)
}

func (e *Evaluation) use(m *selector.Match) {
	if m.Header != nil {
		e.usedCells[m.Index] = true
		return
	}
	if e.used == nil {
		e.used = map[*record.Node]bool{}
	}
	// To use an attribute is not to use what the element holds.
	if m.Parent != nil && (m.Attribute == "" || len(m.Node.Children) == 0) {
		e.used[m.Node] = true
	}
}

// pass notes a value that a rule does not keep, so that it counts as unmapped unless
// another rule does. The conditions on ids and marks are tests, and lose nothing.
func (e *Evaluation) pass(v *Value) {
	if v.Rule.Kind == ontologies.KindKey {
		return
	}
	if e.passed == nil {
		e.passed = map[slice]passedValue{}
	}
	passed := passedValue{v.Column, -1}
	if v.InColumn {
		passed.cell = v.index
	}
	e.passed[slice{v.node, v.Position}] = passed
}

// stakeClaims marks what each layer names by path or by tag, before any rule
// runs. Columns are claimed when they are bound. A MARC field is claimed subfield
// by subfield. One that is private or ignored takes its 880s with it, since they say the same.
func (e *Evaluation) stakeClaims() {
	for _, s := range e.program.claimants {
		selectors := s.selectors
		if s.withholds() {
			selectors = append(selector.InOtherScripts(selectors), selectors...)
		}
		for _, from := range selectors {
			for _, m := range from.Select(nil, &e.scope, &e.scope.Root) {
				nodes := m.Subfields
				if nodes == nil && m.Attribute == "" && m.Fixed == "" {
					nodes = []*record.Node{m.Node}
				}
				e.stake(s, nodes)
				if m.Attribute != "" && s.withholds() {
					e.stakeAttribute(s, attribute{m.Node, m.Attribute})
				}
			}
		}
	}
}

func (e *Evaluation) stake(s step, nodes []*record.Node) {
	if e.claims == nil {
		e.claims = map[*record.Node]claim{}
	}
	for _, n := range nodes {
		c, found := e.claims[n]
		e.claims[n] = c.with(&s, !found)
	}
}

func (e *Evaluation) stakeAttribute(s step, a attribute) {
	if e.attributeClaims == nil {
		e.attributeClaims = map[attribute]claim{}
	}
	c, found := e.attributeClaims[a]
	e.attributeClaims[a] = c.with(&s, !found)
}

// isAttributeWithheld reports whether an earlier layer ignores an attribute or keeps it private.
func (e *Evaluation) isAttributeWithheld(node *record.Node, name string) bool {
	return e.attributeClaims[attribute{node, name}].bars(e.step)
}

// isFree reports whether a rule may have a match, which it narrows to the
// subfields that no earlier layer has named.
func (e *Evaluation) isFree(s *step, m *selector.Match) bool {
	if m.Attribute != "" && e.isAttributeWithheld(m.Node, m.Attribute) {
		return false
	}
	if len(e.claims) == 0 {
		return true
	}
	if s.Kind == ontologies.KindKey {
		return !e.isWithheld(m)
	}
	earlier := func(n *record.Node) bool { c, found := e.claims[n]; return found && c.layer < s.layer }
	if m.Subfields != nil {
		m.Subfields = slices.DeleteFunc(m.Subfields, earlier)
		return len(m.Subfields) > 0
	}
	for at := m; at != nil; at = at.Parent {
		if earlier(at.Node) {
			return false
		}
	}
	return s.parts != nil || !e.isWithheld(m)
}

// isWithheld reports whether an earlier layer ignores a match or keeps it
// private, so that an inherited rule cannot publish it as part of another value.
func (e *Evaluation) isWithheld(m *selector.Match) bool {
	if m.Header != nil && e.columns[m.Index].claim.bars(e.step) {
		return true
	}
	if m.Attribute != "" && e.isAttributeWithheld(m.Node, m.Attribute) {
		return true
	}
	if len(e.claims) == 0 {
		return false
	}
	for at := m.Parent; at != nil; at = at.Parent {
		if e.claims[at.Node].bars(e.step) {
			return true
		}
	}
	if m.Subfields != nil {
		return slices.ContainsFunc(m.Subfields, e.holdsWithheld)
	}
	return m.Attribute == "" && e.holdsWithheld(m.Node)
}

func (e *Evaluation) holdsWithheld(n *record.Node) bool {
	for i := range n.Children {
		if e.holdsWithheld(&n.Children[i]) {
			return true
		}
	}
	return e.claims[n].bars(e.step)
}

// Unmapped returns the names of the places that hold values which no rule took.
func (e *Evaluation) Unmapped() (names []string) {
	for i := range e.record.Root.Children {
		if child := &e.record.Root.Children[i]; !e.usedCells[i] {
			names = e.unmapped(names, child, child.Name)
		}
	}
	names = e.partlyMapped(names)
	slices.Sort(names)
	return slices.Compact(names)
}

// partlyMapped adds the places that were used, though one of their values was not.
func (e *Evaluation) partlyMapped(names []string) []string {
	if len(e.passed) == 0 {
		return names
	}
	for i := range e.Values {
		if v := &e.Values[i]; v.Rule.Kind != ontologies.KindKey {
			delete(e.passed, slice{v.node, v.Position})
		}
	}
	for _, at := range e.repeats {
		delete(e.passed, at)
	}
	for at, passed := range e.passed {
		if e.used[at.node] || (passed.cell >= 0 && e.usedCells[passed.cell]) {
			names = append(names, passed.name)
		}
	}
	return names
}

func (e *Evaluation) unmapped(names []string, n *record.Node, path string) []string {
	switch {
	case e.used[n]:
	case e.holdsUsed(n):
		for i := range n.Children {
			names = e.unmapped(names, &n.Children[i], path+"/"+n.Children[i].Name)
		}
	case n.AllText() != "" || isLink(n):
		names = append(names, path)
	}
	return names
}

// isLink reports whether an element's value is in an attribute, as RDF, XLink and MODS allow.
func isLink(n *record.Node) bool {
	return slices.ContainsFunc(n.Attributes, func(a record.Attribute) bool {
		return a.Value != "" && (a.Name == "resource" || a.Name == "href" || a.Name == "valueURI")
	})
}

func (e *Evaluation) holdsUsed(n *record.Node) bool {
	for i := range n.Children {
		if e.used[&n.Children[i]] || e.holdsUsed(&n.Children[i]) {
			return true
		}
	}
	return false
}
