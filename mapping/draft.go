package mapping

import (
	"slices"
	"strconv"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// draft is an item in the making.
type draft struct {
	item              *Item
	self, aggregation rdf.Term
	// The triples are gathered in buffers that outlast the item, and then copied
	// to slices of just the right size.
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
	list  []rdf.Quad
	index map[rdf.Quad]bool
}

const indexFrom = 200

func (t *triples) add(subject rdf.Term, property string, object rdf.Term) {
	quad := rdf.Quad{Subject: subject, Predicate: rdf.IRI(property), Object: object}
	if len(t.list) < indexFrom {
		for i := range t.list {
			if t.list[i].Object.Value() == object.Value() && t.list[i] == quad {
				return
			}
		}
	} else if t.indexed(quad) {
		return
	}
	t.list = append(t.list, quad)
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

func (t *triples) take() []rdf.Quad {
	var list []rdf.Quad
	if len(t.list) > 0 {
		list = slices.Clone(t.list)
	}
	t.list, t.index = t.list[:0], nil
	return list
}

func (d *draft) begin(item *Item, values int) {
	if d.parts == nil {
		d.parts, d.own = map[string]int{}, map[ownNode]rdf.Term{}
	}
	clear(d.parts)
	clear(d.own)
	d.item, d.self, d.aggregation = item, rdf.IRI(item.IRI), rdf.IRI(item.IRI+AggregationSuffix)
	item.Origins = make([]Origin, 0, values+1)
	for _, class := range []string{ontologies.PCDMObject, ontologies.DPLASourceResource, ontologies.EDMProvidedCHO} {
		d.public.addType(d.self, class)
	}
	d.public.addType(d.aggregation, ontologies.OREAggregation)
	d.public.add(d.aggregation, ontologies.EDMAggregatedCHO, d.self)
}

func (d *draft) finish() {
	d.item.Public, d.item.Private, d.item.Shared = d.public.take(), d.private.take(), d.shared.take()
	d.item = nil
}

func (d *draft) graph(private bool) *triples {
	if private {
		return &d.private
	}
	return &d.public
}

// part returns one of the item's own nodes, such as "#date-1", and whether it is
// new. Private nodes are numbered apart, so that public IRIs show no gaps.
func (d *draft) part(private bool, name, label string) (node rdf.Term, isNew bool) {
	key := ownNode{private, name, label}
	if node, found := d.own[key]; found {
		return node, false
	}
	if private {
		name = "private-" + name
	}
	d.parts[name]++
	d.own[key] = rdf.IRI(d.item.IRI + "#" + name + "-" + strconv.Itoa(d.parts[name]))
	return d.own[key], true
}

func (d *draft) origin(v *crosswalk.Value, property string, object rdf.Term) {
	d.item.Origins = append(d.item.Origins, Origin{
		Rule: (*Rule)(&v.Rule.Target), Column: v.Column, Value: v.Text, Property: property, Object: object,
	})
}

func (d *draft) report(n note, v *crosswalk.Value) {
	d.item.Findings = append(d.item.Findings, n.about(v))
}
