package mapping

import (
	"cmp"
	"strconv"

	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// relate ties the item to its parents and its members, as the plan has them.
func (b *builder) relate() {
	plan, id := &b.config.Plan, b.item.ID
	iri := func(id string) rdf.Term { return rdf.IRI(ItemIRI(b.config.Base, b.config.Source, id)) }
	for _, parent := range b.parents[id] {
		if title, isCollection := plan.Collections[parent]; isCollection {
			b.joinCollection(node{kind: "collection", class: ontologies.PCDMCollection, label: normalise.Label(title)})
			continue
		}
		b.item.Parent = cmp.Or(b.item.Parent, parent)
		b.public.add(b.self, ontologies.PCDMMemberOf, iri(parent))
	}
	members := plan.Members[id]
	if _, isCollection := plan.Collections[id]; isCollection || len(members) == 0 {
		return
	}
	proxy := func(i int) rdf.Term { return rdf.IRI(b.item.IRI + "#proxy-" + strconv.Itoa(i+1)) }
	b.public.add(b.self, ontologies.IANAFirst, proxy(0))
	b.public.add(b.self, ontologies.IANALast, proxy(len(members)-1))
	for i, member := range members {
		b.public.add(b.self, ontologies.PCDMHasMember, iri(member))
		b.public.addType(proxy(i), ontologies.OREProxy)
		b.public.add(proxy(i), ontologies.OREProxyFor, iri(member))
		b.public.add(proxy(i), ontologies.OREProxyIn, b.self)
		if i > 0 {
			b.public.add(proxy(i), ontologies.IANAPrev, proxy(i-1))
			b.public.add(proxy(i-1), ontologies.IANANext, proxy(i))
		}
	}
}
