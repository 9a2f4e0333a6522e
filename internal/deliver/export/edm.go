package export

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"slices"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/weburi"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

const edmRoot = `<rdf:RDF xmlns:rdf="` + rdf.RDF + `"
  xmlns:dc="` + ontologies.DC + `" xmlns:dcterms="` + ontologies.DCTerms + `"
  xmlns:edm="` + ontologies.EDM + `" xmlns:ore="` + ontologies.ORE + `"
  xmlns:owl="http://www.w3.org/2002/07/owl#" xmlns:skos="` + ontologies.SKOS + `"
  xmlns:wgs84_pos="` + ontologies.Geo + `">
`

// edmElements gives the element for each field of a ProvidedCHO, in the order of
// Europeana's schema. Resources means that the element may refer to one.
var edmElements = []struct {
	field, element string
	resources      bool
}{
	{"contributor", "dc:contributor", true}, {"creator", "dc:creator", true}, {"date", "dc:date", true},
	{"description", "dc:description", false}, {"format", "dc:format", false}, {"identifier", "dc:identifier", false},
	{"language", "dc:language", false}, {"publisher", "dc:publisher", true}, {"relation", "dc:relation", true},
	{"rights", "dc:rights", false}, {"subject", "dc:subject", true}, {"title", "dc:title", false},
	{"type", "dc:type", true}, {"alternative", "dcterms:alternative", false}, {"extent", "dcterms:extent", false},
	{"collection", "dcterms:isPartOf", false}, {"replaced_by", "dcterms:isReplacedBy", false},
	{"replaces", "dcterms:replaces", false}, {"place", "dcterms:spatial", true}, {"temporal", "dcterms:temporal", true},
	{"genre", "edm:hasType", true},
}

// edmClasses gives, for each kind of node, Europeana's class and its elements in
// the schema's order, each with the property that it is taken from.
var edmClasses = []struct {
	class, element string
	elements       [][2]string
}{
	{ontologies.EDMAgent, "edm:Agent", [][2]string{{"skos:prefLabel", ontologies.SKOSPrefLabel}, {"owl:sameAs", ontologies.SKOSExactMatch}}},
	{ontologies.DPLAPlace, "edm:Place", [][2]string{
		{"wgs84_pos:lat", ontologies.GeoLat}, {"wgs84_pos:long", ontologies.GeoLong},
		{"skos:prefLabel", ontologies.SKOSPrefLabel}, {"owl:sameAs", ontologies.SKOSExactMatch},
	}},
	{ontologies.EDMTimeSpan, "edm:TimeSpan", [][2]string{
		{"skos:prefLabel", ontologies.SKOSPrefLabel}, {"edm:begin", ontologies.EDMBegin}, {"edm:end", ontologies.EDMEnd},
	}},
	{ontologies.SKOSConcept, "skos:Concept", [][2]string{{"skos:prefLabel", ontologies.SKOSPrefLabel}, {"skos:exactMatch", ontologies.SKOSExactMatch}}},
}

// Europeana returns a record as Europeana's RDF/XML, without an XML declaration.
// The hub is the provider of a record that names none.
func Europeana(record *Record, hub string) []byte {
	w := &edmWriter{}
	w.WriteString(edmRoot)
	w.providedCHO(record)
	views := w.webResources(record)
	w.contextualNodes()
	w.aggregation(record, views, hub)
	w.WriteString("</rdf:RDF>\n")
	return w.Bytes()
}

type edmWriter struct {
	bytes.Buffer
	// contextual are the nodes that the ProvidedCHO refers to.
	contextual []*describe.Node
}

func (w *edmWriter) providedCHO(record *Record) {
	w.open("edm:ProvidedCHO", record.Item.Term.Value())
	for _, e := range edmElements {
		for _, value := range record.Named(e.field) {
			w.value(e.element, value, e.resources)
		}
	}
	// Europeana's schema has no such element, so it refuses a hidden record that is sent by mistake.
	w.text("dcterms:accessRights", rdf.String(record.mark()))
	w.text("edm:type", rdf.String(edmType(record)))
	w.close("edm:ProvidedCHO")
}

// modelFile matches the address or the media type of a file with 3D geometry.
var modelFile = lazyregexp.New(`(?i)^model/|\.(glb|gltf|obj|stl|ply|fbx|dae|x3d|usdz|3ds|e57|nx[sz])([?#]|$)`)

// edmType returns Europeana's word for the first type that has one. Europeana keeps 3D for models, so an
// object that was only photographed is an IMAGE.
func edmType(record *Record) string {
	for _, described := range record.withParts() {
		for _, known := range typesOf(described) {
			if known.Europeana == "" {
				continue
			}
			files := slices.Concat(record.files(), texts(record.Named("format")), texts(record.Named("file_type")))
			if known.Europeana == "IMAGE" && slices.ContainsFunc(files, modelFile.MatchString) {
				return "3D"
			}
			return known.Europeana
		}
	}
	return ""
}

// EuropeanaFaults returns the reasons for which Europeana's XML schema would refuse the record's
// document. The hub is as in [Europeana].
func EuropeanaFaults(record *Record, hub string) (faults []string) {
	if edmType(record) == "" {
		faults = append(faults,
			"It has no type that Europeana accepts: a text, an image, an object, a sound or a video.")
	}
	if first(record.Record, "data_provider") == "" {
		faults = append(faults, "It has no data provider.")
	}
	if cmp.Or(first(record.Record, "provider"), hub) == "" {
		faults = append(faults, "It has no provider, which is the aggregator that passes it on.")
	}
	if !rdf.ValidIRI(record.Aggregation.Text(ontologies.EDMRights)) {
		faults = append(faults, "It has no standard rights statement or licence.")
	}
	return faults
}

// value writes text where that says all, and a reference where the node has links,
// bounds or coordinates too.
func (w *edmWriter) value(element string, value describe.Value, resources bool) {
	labels := value.Node.Values(ontologies.SKOSPrefLabel)
	saysMore := slices.ContainsFunc([]string{ontologies.SKOSExactMatch, ontologies.EDMBegin, ontologies.EDMEnd, ontologies.GeoLat},
		func(property string) bool { return value.Node.Values(property) != nil })
	saysMore = saysMore || labels != nil && value.IsAuthority()
	switch language, isLanguage := ontologies.LanguageOf(value.Value()); {
	case value.IsLiteral():
		w.text(element, value.Term)
	case isLanguage && !resources:
		w.text(element, rdf.String(cmp.Or(language.TwoLetter, language.Code)))
	case resources && (saysMore || labels == nil):
		w.resource(element, value.Value())
		if saysMore && !slices.Contains(w.contextual, value.Node) {
			w.contextual = append(w.contextual, value.Node)
		}
	case labels != nil:
		w.text(element, labels[0].Term)
	default:
		w.text(element, rdf.String(cmp.Or(value.Label(), value.Value())))
	}
}

// webResources describes the record's file and those of its parts, and returns
// their addresses in order.
func (w *edmWriter) webResources(record *Record) (views []string) {
	manifest := first(record.Record, "iiif_manifest")
	listed := map[string]bool{first(record.Record, "is_shown_at"): true}
	describeView := func(view, title string) {
		if listed[view] || !rdf.ValidIRI(view) {
			return
		}
		w.open("edm:WebResource", view)
		w.text("dc:description", rdf.String(title))
		if len(views) > 0 {
			w.resource("edm:isNextInSequence", views[len(views)-1])
		} else {
			w.resource("dcterms:isReferencedBy", manifest)
		}
		w.close("edm:WebResource")
		views, listed[view] = append(views, view), true
	}
	for _, file := range texts(record.Named("object")) {
		describeView(file, "")
	}
	for _, part := range record.Parts {
		describeView(viewOf(part), first(part, "title"))
		for _, file := range texts(part.Named("object")) {
			describeView(file, first(part, "title"))
		}
	}
	if page := first(record.Record, "is_shown_at"); views == nil && manifest != "" && rdf.ValidIRI(page) {
		w.open("edm:WebResource", page)
		w.resource("dcterms:isReferencedBy", manifest)
		w.close("edm:WebResource")
	}
	return views
}

func (w *edmWriter) contextualNodes() {
	for _, kind := range edmClasses {
		for _, node := range w.contextual {
			if node.Text(rdf.RDFType) != kind.class {
				continue
			}
			w.open(kind.element, node.Term.Value())
			for _, e := range kind.elements {
				w.property(e[0], e[1], node.Values(e[1]))
			}
			w.close(kind.element)
		}
	}
}

var decimalNumber = lazyregexp.New(`^[-+]?(\d+\.?\d*|\.\d+)$`)

// property writes the values of a contextual node that the schema has room for.
func (w *edmWriter) property(element, property string, values []describe.Value) {
	for i, value := range values {
		switch property {
		case ontologies.SKOSExactMatch:
			w.resource(element, value.Value())
		case ontologies.SKOSPrefLabel:
			w.text(element, value.Term)
		case ontologies.GeoLat, ontologies.GeoLong:
			if i == 0 && decimalNumber.MatchString(value.Value()) {
				w.text(element, rdf.String(value.Value()))
			}
		default:
			if i == 0 {
				w.text(element, value.Term)
			}
		}
	}
}

// aggregation maps our object, the file itself, to Europeana's isShownBy, and our
// preview to its object, from which it makes thumbnails.
func (w *edmWriter) aggregation(record *Record, views []string, hub string) {
	shownBy := ""
	if files := record.files(); len(files) > 0 {
		shownBy = files[0]
	}
	w.open("ore:Aggregation", record.Aggregation.Term.Value())
	w.resource("edm:aggregatedCHO", record.Item.Term.Value())
	w.text("edm:dataProvider", rdf.String(first(record.Record, "data_provider")))
	for _, view := range views {
		if view != shownBy {
			w.resource("edm:hasView", view)
		}
	}
	w.resource("edm:isShownAt", first(record.Record, "is_shown_at"))
	w.resource("edm:isShownBy", shownBy)
	w.resource("edm:object", record.thumbnail())
	w.text("edm:provider", rdf.String(cmp.Or(first(record.Record, "provider"), hub)))
	w.resource("edm:rights", record.Aggregation.Text(ontologies.EDMRights))
	w.text("edm:intermediateProvider", rdf.String(first(record.Record, "intermediate_provider")))
	w.close("ore:Aggregation")
}

func (w *edmWriter) open(element, about string) {
	w.WriteString("  <" + element + ` rdf:about="`)
	w.escaped(weburi.AnyURI(about))
	w.WriteString("\">\n")
}

func (w *edmWriter) close(element string) { w.WriteString("  </" + element + ">\n") }

// resource writes nothing for what is not an IRI.
func (w *edmWriter) resource(element, iri string) {
	if rdf.ValidIRI(iri) {
		w.WriteString("    <" + element + ` rdf:resource="`)
		w.escaped(weburi.AnyURI(iri))
		w.WriteString("\"/>\n")
	}
}

// text writes nothing for empty text.
func (w *edmWriter) text(element string, literal rdf.Term) {
	if literal.Value() == "" {
		return
	}
	w.WriteString("    <" + element)
	if language := XMLLanguage(literal); language != "" {
		w.WriteString(` xml:lang="` + language + `"`)
	}
	w.WriteString(">")
	w.escaped(literal.Value())
	w.WriteString("</" + element + ">\n")
}

func (w *edmWriter) escaped(text string) {
	_ = xml.EscapeText(w, []byte(text)) // A buffer takes every write.
}
