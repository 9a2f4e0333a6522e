package mapping

import (
	"cmp"
	"slices"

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
	// region is the code of the state or country that tells a place from its namesakes.
	region  string
	private bool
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
		term = rdf.IRI(headingIRI(b.config.Base, n.kind, n.label, n.language, n.latitude, n.longitude))
	case n.region != "":
		term = rdf.IRI(headingIRI(b.config.Base, n.kind, n.label, n.language) + "-" + n.region)
	default:
		term = rdf.IRI(headingIRI(b.config.Base, n.kind, n.label, n.language))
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
	label, link := normalise.Heading(v.Text)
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

// annotateBeside annotates a node with the values that came from the same element
// as its name, and returns the rest.
func (b *builder) annotateBeside(shared rdf.Term, name *crosswalk.Value, values []*crosswalk.Value) []*crosswalk.Value {
	return slices.DeleteFunc(values, func(v *crosswalk.Value) bool {
		beside := v.Beside(name) && !name.Rule.Private
		if beside {
			b.annotate(shared, []*crosswalk.Value{v})
		}
		return beside
	})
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
