package mapping

import (
	"slices"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// collections pairs titles with addresses, by their places in their cells.
func (b *builder) collections(values []*crosswalk.Value) {
	b.hideWithCollections(values)
	var titles, addresses, others []*crosswalk.Value
	for _, v := range values {
		switch {
		case v.Rule.Kind == ontologies.KindCollection:
			titles = append(titles, v)
		case v.Rule.Field == "collection_url" && !v.Rule.Private && address(v) != "":
			addresses = append(addresses, v)
		default:
			others = append(others, v)
		}
	}
	nodes := make([]node, len(titles))
	for i, v := range titles {
		nodes[i] = b.named(v, "collection", ontologies.PCDMCollection)
	}
	for i, v := range addresses {
		page := address(v)
		b.origin(v, v.Rule.Property, rdf.IRI(page))
		if at := partner(titles, v, i, len(addresses)); at >= 0 {
			nodes[at].link = page
		} else {
			nodes = append(nodes, node{kind: "collection", class: ontologies.PCDMCollection, link: page})
		}
	}
	var first rdf.Term
	for i, n := range nodes {
		collection := b.joinCollection(n)
		if i < len(titles) {
			b.origin(titles[i], titles[i].Rule.Property, collection)
			others = b.annotateBeside(collection, titles[i], others)
		}
		if first.IsZero() && !n.private {
			first = collection
		}
	}
	b.annotate(first, others)
}

// hideWithCollections makes private what is said of a record's collections, if all of those are private.
func (b *builder) hideWithCollections(values []*crosswalk.Value) {
	hasTitle := func(isPrivate bool) bool {
		return slices.ContainsFunc(values, func(v *crosswalk.Value) bool {
			return v.Rule.Kind == ontologies.KindCollection && v.Rule.Private == isPrivate
		})
	}
	if !hasTitle(true) || hasTitle(false) {
		return
	}
	for _, v := range values {
		if !v.Rule.Private && !v.Rule.Public {
			v.Rule, _ = b.rule(v.Rule.Field, true) // The field has a rule already, so it is known.
		}
	}
}

func (b *builder) joinCollection(n node) rdf.Term {
	collection, graph := b.mint(n), b.graph(n.private)
	graph.add(b.self, ontologies.DCTerms+"isPartOf", collection)
	graph.add(b.self, ontologies.PCDMMemberOf, collection)
	return collection
}
