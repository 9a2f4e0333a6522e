package mapping

import (
	"cmp"
	"strconv"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// node is a heading: something that a value names, and that has triples of its own.
type node struct {
	// kind is the word for it in its IRI, and class its rdf:type.
	kind, class     string
	label, language string
	// link is an authority's URI or, for a collection, a page about it.
	link                string
	latitude, longitude string
	private             bool
}

// mint describes a node and returns it. A public node is shared, and named by
// what it says. A private one is the item's own, since a shared node is public.
func (b *builder) mint(n node) rdf.Term {
	var term rdf.Term
	graph := &b.shared
	switch {
	case n.private:
		term, _ = b.part(true, n.kind, digest(n.label, n.language, n.link, n.latitude, n.longitude))
		graph = &b.private
	case n.label == "" && n.latitude == "":
		term = rdf.IRI(n.link)
	case n.latitude != "":
		term = rdf.IRI(b.config.Base + n.kind + "/" + digest(n.label, n.language, n.latitude, n.longitude))
	default:
		term = rdf.IRI(b.config.Base + n.kind + "/" + digest(n.label, n.language))
	}
	graph.addType(term, n.class)
	labelled, linked := ontologies.SKOSPrefLabel, ontologies.SKOSExactMatch
	if n.class == ontologies.PCDMCollection {
		labelled, linked = ontologies.DCTermsTitle, ontologies.EDMIsShownAt
	}
	if n.label != "" {
		graph.add(term, labelled, rdf.LangString(n.label, n.language))
	}
	if n.link != "" && (n.link != term.Value() || n.class == ontologies.PCDMCollection) {
		graph.add(term, linked, rdf.IRI(n.link))
	}
	if n.latitude != "" {
		graph.add(term, ontologies.GeoLat, rdf.Typed(n.latitude, rdf.XSDDecimal))
		graph.add(term, ontologies.GeoLong, rdf.Typed(n.longitude, rdf.XSDDecimal))
	}
	return term
}

// heading returns the node for a name or a term, or the zero Term if the value
// has neither a label nor a usable link.
func (b *builder) heading(v *crosswalk.Value, kind, class string) rdf.Term {
	n := b.named(v, kind, class)
	if n.label == "" && n.link == "" {
		return rdf.Term{}
	}
	return b.mint(n)
}

func (b *builder) named(v *crosswalk.Value, kind, class string) node {
	label, link := normalise.Hyperlink(v.Text)
	n := node{kind: kind, class: class, label: normalise.Label(label), language: v.Language, private: v.Rule.Private}
	if link = cmp.Or(v.URI, link); link == "" {
		return n
	}
	read := normalise.Authority
	if class == ontologies.PCDMCollection {
		read = normalise.URL
	}
	var ok bool
	if n.link, ok = read(link); !ok {
		n.link = ""
		if n.label == "" {
			n.label = normalise.Label(cmp.Or(v.Text, link))
		} else if !normalise.IsLocalNumber(link) {
			dropped := *v
			dropped.Text = link
			b.report(linkDropped, &dropped)
		}
	}
	return n
}

// collections pairs titles with addresses, by their places in their cells.
func (b *builder) collections(values []*crosswalk.Value) {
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
		}
		if first.IsZero() && !n.private {
			first = collection
		}
	}
	b.annotate(first, others)
}

func (b *builder) joinCollection(n node) rdf.Term {
	collection, graph := b.mint(n), b.graph(n.private)
	graph.add(b.self, ontologies.DCTerms+"isPartOf", collection)
	graph.add(b.self, ontologies.PCDMMemberOf, collection)
	return collection
}

// partner finds which of some labels goes with v, the nth of count values of its
// own field. It returns -1 if there is no telling.
func partner(labels []*crosswalk.Value, v *crosswalk.Value, n, count int) int {
	if v.Of > 1 {
		for i, label := range labels {
			if label.Of == v.Of && label.Position == v.Position {
				return i
			}
		}
	}
	if len(labels) == count && (v.Of == 1 || v.Of == count) {
		return n
	}
	return -1
}

// annotate gives further properties to a shared node. A private value, or one
// with no node to go on, is said of the item.
func (b *builder) annotate(shared rdf.Term, values []*crosswalk.Value) {
	for _, v := range values {
		object := b.simple(v)
		if shared.IsZero() || v.Rule.Private {
			b.stateOn(b.self, v, v.Rule.Property, object)
			continue
		}
		b.shared.add(shared, v.Rule.Property, object)
		b.origin(v, v.Rule.Property, object)
	}
}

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
