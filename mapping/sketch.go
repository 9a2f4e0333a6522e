package mapping

import (
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// sketch is an item in the making.
type sketch struct {
	item              *Item
	self, aggregation rdf.Term
	// The triples are gathered in buffers that outlast the item, and then copied.
	public, private, shared triples
	// parts counts the item's own nodes by name, so as to number them.
	parts map[string]int
	// own finds the item's own nodes by what they stand for.
	own map[ownNode]rdf.Term
}

type ownNode struct {
	private     bool
	name, label string
}

// triples is a set that keeps its order. It has an index only when it is large.
type triples struct {
	list []rdf.Quad
	// marks has a number for each triple of a short list. Triples with different marks differ.
	marks []uint16
	index map[rdf.Quad]bool
}

const indexFrom = 200

func (t *triples) add(subject rdf.Term, property string, object rdf.Term) {
	quad := rdf.Quad{Subject: subject, Predicate: rdf.IRI(property), Object: object}
	if len(t.list) < indexFrom {
		mark := markOf(object.Value())
		for i, earlier := range t.marks {
			if earlier == mark && t.list[i] == quad {
				return
			}
		}
		t.marks = append(t.marks, mark)
	} else if t.indexed(quad) {
		return
	}
	t.list = append(t.list, quad)
}

// markOf goes by a text's length and end, as IRIs mostly begin alike.
func markOf(text string) uint16 {
	if text == "" {
		return 0
	}
	return uint16(len(text))<<8 | uint16(text[len(text)-1])
}

func (t *triples) indexed(quad rdf.Quad) bool {
	if t.index == nil {
		t.index = map[rdf.Quad]bool{}
		for _, earlier := range t.list {
			t.index[earlier] = true
		}
	}
	found := t.index[quad]
	t.index[quad] = true
	return found
}

func (t *triples) addType(subject rdf.Term, class string) {
	t.add(subject, rdf.RDFType, rdf.IRI(class))
}

// take empties the set into a slice, which is spare if that is large enough.
func (t *triples) take(spare []rdf.Quad) []rdf.Quad {
	list := t.list
	t.list, t.marks, t.index = t.list[:0], t.marks[:0], nil
	if len(list) == 0 {
		return nil
	}
	return append(spare[:0], list...)
}

func (s *sketch) begin(item *Item, values int) {
	if s.parts == nil {
		s.parts, s.own = map[string]int{}, map[ownNode]rdf.Term{}
	}
	clear(s.parts)
	clear(s.own)
	s.item, s.self, s.aggregation = item, rdf.IRI(item.IRI), rdf.IRI(item.IRI+AggregationSuffix)
	item.Origins = slices.Grow(item.Origins[:0], values+1)
	for _, class := range []string{ontologies.PCDMObject, ontologies.DPLASourceResource, ontologies.EDMProvidedCHO} {
		s.public.addType(s.self, class)
	}
	s.public.addType(s.aggregation, ontologies.OREAggregation)
	s.public.add(s.aggregation, ontologies.EDMAggregatedCHO, s.self)
}

func (s *sketch) finish() {
	item := s.item
	item.Public, item.Private, item.Shared = s.public.take(item.Public), s.private.take(nil), s.shared.take(item.Shared)
	s.item = nil
}

func (s *sketch) graph(private bool) *triples {
	if private {
		return &s.private
	}
	return &s.public
}

// part returns one of the item's own nodes, such as "#date-1", and whether it is
// new. Private nodes are numbered apart, so that public IRIs show no gaps.
func (s *sketch) part(private bool, name, label string) (node rdf.Term, isNew bool) {
	key := ownNode{private, name, label}
	if node, found := s.own[key]; found {
		return node, false
	}
	if private {
		name = "private-" + name
	}
	s.parts[name]++
	s.own[key] = rdf.IRI(s.item.IRI + "#" + name + "-" + strconv.Itoa(s.parts[name]))
	return s.own[key], true
}

func (s *sketch) origin(v *crosswalk.Value, property string, object rdf.Term) {
	s.item.Origins = append(s.item.Origins, Origin{
		Rule: (*Rule)(&v.Rule.Target), Column: v.Column, Value: v.Text, Supplied: v.Supplied,
		Property: property, Object: object, Note: v.Note, Composed: v.Composed, Default: v.Default,
	})
}

func (s *sketch) report(n note, v *crosswalk.Value) {
	s.item.Findings = append(s.item.Findings, n.about(v))
}
