package xmlrecord

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

// rdfRecords makes a record of each edm:ProvidedCHO or dpla:SourceResource in an rdf:RDF
// or, if there is none, of each description that has a Dublin Core title or identifier.
//
// EDM's schema fixes the shape of its RDF/XML, so it is read as XML: files that
// aggregators accept have relative IRIs and undeclared prefixes, which RDF refuses.
func rdfRecords(root *record.Node) (records []record.Record) {
	g := newGraph(root)
	for _, object := range g.objects {
		records = append(records, record.Record{Schema: record.EDM, Root: g.record(object)})
	}
	if records != nil {
		return records
	}
	for _, description := range root.Children {
		if cmp.Or(description.Child("title"), description.Child("identifier")) != nil {
			records = append(records, record.Record{Schema: record.DC, Root: dcRecord(description)})
		}
	}
	return records
}

type graph struct {
	resources, objects []*record.Node
	described          map[string]*record.Node
	// about lists the proxies and aggregations of each object.
	about map[string][]*record.Node
}

func newGraph(root *record.Node) *graph {
	g := &graph{described: map[string]*record.Node{}, about: map[string][]*record.Node{}}
	for i := range root.Children {
		resource := &root.Children[i]
		g.resources, g.described[resource.Attribute("about")] = append(g.resources, resource), resource
		if resource.Name == "ProvidedCHO" || resource.Name == "SourceResource" {
			g.objects = append(g.objects, resource)
		}
		link := cmp.Or(resource.Child("aggregatedCHO"), resource.Child("proxyFor"))
		if link == nil {
			continue
		}
		target := link.Attribute("resource")
		if nested := nestedObject(link); nested != nil {
			object := *nested
			g.objects, target, link.Children = append(g.objects, &object), nested.Attribute("about"), nil
		}
		g.about[target] = append(g.about[target], resource)
	}
	delete(g.described, "")
	return g
}

// nestedObject returns the object that a property holds, by EDM's name or DPLA's, or nil.
func nestedObject(property *record.Node) *record.Node {
	if property == nil {
		return nil
	}
	return cmp.Or(property.Child("ProvidedCHO"), property.Child("SourceResource"))
}

// record gathers what is said of an object. The provider's proxy, where Europeana
// has moved the description, is merged into it.
func (g *graph) record(object *record.Node) record.Node {
	related := g.about[object.Attribute("about")]
	if len(g.objects) == 1 {
		related = slices.DeleteFunc(slices.Clone(g.resources), func(r *record.Node) bool { return r == object })
	}
	root := record.Node{Children: []record.Node{g.resolve(object)}}
	root.Children[0].Name = "ProvidedCHO"
	for _, resource := range related {
		resolved := g.resolve(resource)
		if resource.Name == "Proxy" && resource.ChildText("europeanaProxy") != "true" {
			root.Children[0].Children = append(root.Children[0].Children, resolved.Children...)
		} else {
			root.Children = append(root.Children, resolved)
		}
	}
	return root
}

// maxLabels bounds the search of a resource, which many properties may name.
const maxLabels = 500

// resolve gives each property that refers to a resource that resource's label as
// its text, and its coordinates and bounds as attributes.
func (g *graph) resolve(resource *record.Node) record.Node {
	resolved := *resource
	resolved.Children = slices.Clone(resource.Children)
	for i := range resolved.Children {
		property := &resolved.Children[i]
		target := g.described[property.Attribute("resource")]
		if len(property.Children) == 1 && property.Text == "" {
			target = &property.Children[0]
			property.Attributes = append(slices.Clip(property.Attributes), record.Attribute{Name: "resource", Value: target.Attribute("about")})
			property.Children = nil
		}
		if target != nil && property.Text == "" {
			describe(property, target.Children[:min(len(target.Children), maxLabels)])
		}
	}
	return resolved
}

// describe prefers a label without a language, then the English one, then the first.
func describe(property *record.Node, statements []record.Node) {
	best, bestRank := &record.Node{}, 0
	var latitude, longitude string
	for i := range statements {
		switch statement := &statements[i]; statement.Name {
		case "prefLabel", "label":
			if rank := slices.Index([]string{"en", ""}, statement.Attribute("lang")) + 2; rank > bestRank {
				best, bestRank = statement, rank
			}
		case "lat":
			latitude = statement.Text
		case "long":
			longitude = statement.Text
		case "begin", "end":
			property.Attributes = append(slices.Clip(property.Attributes), record.Attribute{Name: statement.Name, Value: statement.Text})
		}
	}
	property.Text = best.Text
	// A reference that means nothing outside the document has now done its work.
	property.Attributes = slices.DeleteFunc(slices.Concat(property.Attributes, best.Attributes), func(a record.Attribute) bool {
		return a.Name == "resource" && best.Text != "" && !strings.HasPrefix(a.Value, "http")
	})
	if latitude != "" && longitude != "" {
		property.Attributes = append(property.Attributes, record.Attribute{Name: "coordinates", Value: latitude + ", " + longitude})
	}
}
