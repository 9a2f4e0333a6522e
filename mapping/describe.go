package mapping

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/crosswalk"
	"github.com/bifolium/bifolium/mapping/internal/normalise"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdf/xsd"
)

// describe makes triples of a record's values. Most stand alone; places,
// collections, types, rights and the dates within one element are each settled together.
func (b *builder) describe(values []crosswalk.Value) {
	var dates, places, collections, types, rights []*crosswalk.Value
	for i := range values {
		switch v := &values[i]; {
		case v.Placeholder:
			b.origin(v, v.Rule.Property, rdf.Term{})
			b.report(placeholder, v)
		case v.Rule.Kind == ontologies.KindPlace || v.Rule.Node == ontologies.NodePlace:
			places = append(places, v)
		case v.Rule.Kind == ontologies.KindCollection || v.Rule.Node == ontologies.NodeCollection:
			collections = append(collections, v)
		case v.Rule.Kind == ontologies.KindDate && v.Nested():
			dates = append(dates, v)
		case v.Rule.Kind == ontologies.KindType:
			types = append(types, v)
		case v.Rule.Kind == ontologies.KindRights:
			rights = append(rights, v)
		default:
			b.describeOne(v)
		}
	}
	b.nestedDates(dates)
	b.places(places)
	b.collections(collections)
	b.types(types)
	b.rights(rights)
}

func (b *builder) describeOne(v *crosswalk.Value) {
	switch v.Rule.Kind {
	case ontologies.KindAgent:
		b.state(v, b.heading(v, "agent", ontologies.EDMAgent))
	case ontologies.KindConcept:
		b.state(v, b.heading(v, "concept", ontologies.SKOSConcept))
	case ontologies.KindDate:
		b.date(v)
	case ontologies.KindLanguage:
		b.language(v)
	default:
		b.state(v, b.simple(v))
	}
}

// state gives a value's own property an object, unless that is zero.
func (b *builder) state(v *crosswalk.Value, object rdf.Term) {
	b.stateOn(b.subject(v), v, v.Rule.Property, object)
}

func (b *builder) stateOn(subject rdf.Term, v *crosswalk.Value, property string, object rdf.Term) {
	if !object.IsZero() {
		b.graph(v.Rule.Private).add(subject, property, object)
		b.origin(v, property, object)
	}
}

func (b *builder) subject(v *crosswalk.Value) rdf.Term {
	switch v.Rule.Node {
	case ontologies.NodeAggregation:
		return b.aggregation
	case ontologies.NodeFile:
		return b.file(v)
	}
	return b.self
}

// file returns the file that a value describes: the first for the first value in
// a cell, and so on. It is public as soon as anything public is said of it.
func (b *builder) file(v *crosswalk.Value) rdf.Term {
	file := rdf.IRI(b.item.IRI + "#file-" + strconv.Itoa(v.Position+1))
	graph := &b.public
	if v.Rule.Private && !slices.ContainsFunc(b.values, func(other crosswalk.Value) bool {
		return other.Rule.Node == ontologies.NodeFile && other.Position == v.Position && !other.Rule.Private && !other.Placeholder
	}) {
		graph = &b.private
	}
	graph.add(b.self, ontologies.PCDMHasFile, file)
	graph.addType(file, ontologies.PCDMFile)
	return file
}

// simple returns a value that is a literal or a URL. One that does not fit its
// kind is kept as text, where a profile can object to it.
func (b *builder) simple(v *crosswalk.Value) rdf.Term {
	text := cmp.Or(v.Text, v.URI)
	switch v.Rule.Kind {
	case ontologies.KindURL:
		if url := address(v); url != "" {
			return rdf.IRI(url)
		}
		b.report(notURL, v)
		return rdf.String(text)
	case ontologies.KindTextOrURL:
		if url, ok := normalise.URL(text); ok && !strings.Contains(text, " ") {
			return rdf.IRI(url)
		}
	case ontologies.KindFormat:
		if mediaType, ok := normalise.MediaType(text); ok {
			return rdf.String(mediaType)
		}
	case ontologies.KindInteger:
		return b.typed(v, normalise.Integer(text), rdf.XSDInteger)
	case ontologies.KindDecimal:
		return b.typed(v, text, rdf.XSDDecimal)
	}
	if v.Rule.Datatype != "" {
		return b.typed(v, text, v.Rule.Datatype)
	}
	if v.Rule.Field == "identifier" {
		return rdf.String(text)
	}
	return rdf.LangString(text, v.Language)
}

func (b *builder) typed(v *crosswalk.Value, text, datatype string) rdf.Term {
	if literal := rdf.Typed(text, datatype); xsd.Valid(literal) {
		return literal
	}
	b.report(wrongDatatype.advising("Write it as an "+ontologies.Abbreviate(datatype)+", without units."), v)
	return rdf.String(text)
}

// address returns a value as a URL, or "". A workbook's cell, or a snippet of
// HTML, may show a label for its address.
func address(v *crosswalk.Value) string {
	if url, ok := normalise.URL(v.Text); ok {
		return url
	}
	_, linked := normalise.Hyperlink(v.Text)
	if url, ok := normalise.URL(cmp.Or(v.URI, linked)); ok {
		return url
	}
	return ""
}

func (b *builder) language(v *crosswalk.Value) {
	languages := normalise.Languages(v.Text)
	if languages == nil && v.URI != "" {
		languages = normalise.Languages(v.URI)
	}
	if languages == nil {
		b.report(languageUnknown, v)
		b.state(v, b.heading(v, "language", ontologies.DCTermsLinguisticSystem))
	}
	for _, language := range languages {
		node := rdf.IRI(language.IRI)
		if b.state(v, node); !v.Rule.Private {
			b.shared.addType(node, ontologies.DCTermsLinguisticSystem)
			b.shared.add(node, ontologies.SKOSPrefLabel, rdf.String(language.Label))
		}
	}
}

// types gives each word its DCMI type, and keeps as a genre any that says more.
func (b *builder) types(values []*crosswalk.Value) {
	classes := make([]normalise.Type, len(values))
	typed, specificImage := false, false
	for i, v := range values {
		classes[i], _ = normalise.ReadType(cmp.Or(v.Text, v.URI))
		typed = typed || classes[i].IRI != ""
		specificImage = specificImage || (!v.Rule.Private && strings.HasSuffix(classes[i].IRI, "Image") && classes[i].IRI != ontologies.DCMIType+"Image")
	}
	for i, v := range values {
		class := classes[i]
		if class.IRI != "" && (class.IRI != ontologies.DCMIType+"Image" || !specificImage) {
			b.state(v, rdf.IRI(class.IRI))
		}
		if class.IRI == "" && typed {
			b.report(typeAsGenre, v)
		} else if class.IRI == "" {
			b.report(typeUnknown, v)
		}
		if class.IRI == "" || class.Genre {
			b.stateOn(b.self, v, ontologies.EDM+"hasType", b.heading(v, "concept", ontologies.SKOSConcept))
		}
	}
}

// rights puts standard statements on the aggregation and wording on the item. A
// setting supplies whichever of the two the record lacks.
func (b *builder) rights(values []*crosswalk.Value) {
	hasStatement, hasWording := false, false
	var doubtful []*crosswalk.Value
	for _, v := range values {
		rights := normalise.ReadRights(v.Text)
		if v.URI != "" {
			rights = rights.WithLink(v.Text, v.URI)
		} else if v.Verbatim {
			rights = normalise.Rights{Wording: true}
		}
		if v.Rule.Setting && hasStatement {
			rights.IRIs = nil
		}
		subject, property := b.aggregation, ontologies.EDMRights
		if v.Rule.Property != ontologies.DCRights {
			subject, property = b.subject(v), v.Rule.Property
		}
		for _, iri := range rights.IRIs {
			b.stateOn(subject, v, property, rdf.IRI(iri))
			if v.Rule.Setting {
				b.checkWording(doubtful, iri)
			}
			if !rights.Wording && v.Text != iri && normalise.IsURL(v.Text) {
				b.report(rightsRespelled.advising("It is now "+iri+"."), v)
			}
		}
		if rights.Wording && (!v.Rule.Setting || !hasWording) {
			b.state(v, rdf.LangString(cmp.Or(normalise.Text(normalise.Unescape(normalise.StripTags(v.Text))), v.URI, v.Text), v.Language))
		}
		if !v.Rule.Private && v.Rule.Property == ontologies.DCRights {
			hasStatement, hasWording = hasStatement || rights.IRIs != nil, hasWording || rights.Wording
			doubtful = append(doubtful, v)
		}
	}
	for _, v := range doubtful {
		if hasStatement {
			break
		}
		if iri := normalise.SuggestRights(v.Text); iri != "" {
			b.report(rightsNotStandard.advising("If "+iri+" is right, put it in a rights column, "+
				"or set it as the source's default."), v)
		}
	}
}

// checkWording reports the record's own wording where a setting's statement contradicts it.
func (b *builder) checkWording(wordings []*crosswalk.Value, statement string) {
	for _, v := range wordings {
		if normalise.Contradicts(v.Text, statement) {
			advice := "The record now says " + statement + " as well. Give the record the statement that is right for it."
			b.report(rightsContradicted.advising(advice), v)
		}
	}
}
