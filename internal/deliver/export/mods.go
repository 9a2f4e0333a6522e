package export

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/weburi"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// The namespace and the schema of MODS 3.7.
const (
	MODSNamespace = "http://www.loc.gov/mods/v3"
	MODSSchema    = "http://www.loc.gov/standards/mods/v3/mods-3-7.xsd"
)

const modsDeclarations = ` xmlns="` + MODSNamespace + `" xmlns:xlink="http://www.w3.org/1999/xlink"` +
	` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="` + MODSNamespace + " " + MODSSchema + `"`

// modsAuthorities gives the Library of Congress's code for a vocabulary, by a part of its URIs.
var modsAuthorities = [][2]string{
	{"id.loc.gov/authorities/subjects/", "lcsh"}, {"id.loc.gov/authorities/names/", "naf"},
	{"id.loc.gov/authorities/genreForms/", "lcgft"}, {"id.loc.gov/authorities/childrensSubjects/", "lcshac"},
	{"id.loc.gov/authorities/demographicTerms/", "lcdgt"}, {"id.loc.gov/vocabulary/graphicMaterials/", "lctgm"},
	{"id.worldcat.org/fast/", "fast"}, {"vocab.getty.edu/aat/", "aat"}, {"vocab.getty.edu/tgn/", "tgn"},
	{"vocab.getty.edu/ulan/", "ulan"}, {"id.nlm.nih.gov/mesh/", "mesh"}, {"viaf.org/", "viaf"},
	{"geonames.org/", "geonames"}, {"wikidata.org/", "wikidata"}, {"d-nb.info/gnd/", "gnd"}, {"orcid.org/", "orcid"},
}

// modsTypes gives the resource type of MODS for each DCMI type that has an exact one.
var modsTypes = map[string]string{
	"Text": "text", "StillImage": "still image", "MovingImage": "moving image", "Sound": "sound recording",
	"PhysicalObject": "three dimensional object", "Software": "software, multimedia",
}

var mediaType = lazyregexp.New(`^(application|audio|image|model|text|video)/[\w.+-]+$`)

// writeMODS writes one modsCollection. MODS has no element for a deletion, so a notice is a processing
// instruction, which no reader will take for a record.
func (e *exporter) writeMODS(w io.Writer) error {
	if _, err := io.WriteString(w, xml.Header+"<modsCollection"+modsDeclarations+">\n"); err != nil {
		return err
	}
	err := e.writeEach(w, "", func(record *Record) ([]byte, error) {
		if record.Notice {
			return fmt.Appendf(nil, "<?deleted %s %s?>\n", record.Item.Term.Value(), timestamp(record.Modified)), nil
		}
		return modsRecord(record, e.Hub, ""), nil
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, "</modsCollection>\n")
	return err
}

// MODSDocument returns a record as MODS 3.7, without an XML declaration.
func MODSDocument(record *Record) []byte { return modsRecord(record, "", modsDeclarations) }

func modsRecord(record *Record, hub, declarations string) []byte {
	var out bytes.Buffer
	out.WriteString("<mods" + declarations + ` version="3.7">` + "\n")
	for _, group := range [][]element{
		{modsRecordInfo(record)}, modsDescription(record.Record), modsSubjects(record.Record), modsRelations(record),
		modsAccess(record, hub), modsExtension(record.Record),
	} {
		for _, e := range group {
			e.write(&out, "  ")
		}
	}
	out.WriteString("</mods>\n")
	return out.Bytes()
}

// modsRecordInfo comes first in a record. Its origin tells an ingest to take the values that follow as they are.
func modsRecordInfo(record *Record) element {
	return parent("recordInfo",
		element{name: "recordIdentifier", text: record.ID}, element{name: "recordOrigin", text: "Exported from Bifolium"},
		element{name: "recordInfoNote", text: record.mark()}.with("type", "visibility"))
}

// modsHeadings has the fields whose values may be linked, each with the element for a value and one link.
var modsHeadings = []struct {
	field      string
	newElement func(heading describe.Value, uri string) element
}{
	{"creator", modsName("creator")}, {"contributor", modsName("contributor")},
	{"rights_holder", modsName("copyright holder")}, {"genre", headingIn("genre")},
	{"publisher", modsPublisher}, {"subject", modsTopic}, {"place", modsPlace},
	{"data_provider", modsNote("ownership", "Data provider")},
	{"intermediate_provider", modsNote("admin", "Intermediate provider")},
	{"provider", modsProvider},
}

var modsProvider = modsNote("provider", "Provider")

// headingsOf makes an element of each value of some fields, with its first exact link.
func headingsOf(record *describe.Record, fields ...string) (elements []element) {
	for _, h := range modsHeadings {
		if !slices.Contains(fields, h.field) {
			continue
		}
		for _, heading := range record.Named(h.field) {
			elements = append(elements, h.newElement(heading, firstMatch(heading)))
		}
	}
	return elements
}

// elementsFor makes an element of each value of a field.
func elementsFor(record *describe.Record, field string, newElement func(describe.Value) element) []element {
	return convert(record.Named(field), newElement)
}

func modsDescription(record *describe.Record) (elements []element) {
	add := func(field string, newElement func(describe.Value) element) {
		elements = append(elements, elementsFor(record, field, newElement)...)
	}
	add("title", titleInfo)
	add("alternative", func(v describe.Value) element { return titleInfo(v).with("type", "alternative") })
	elements = append(elements, headingsOf(record, "creator", "contributor", "rights_holder")...)
	add("type", modsType)
	elements = append(elements, headingsOf(record, "genre")...)
	var origin []element
	for _, publisher := range headingsOf(record, "publisher") {
		origin = append(origin, publisher.children...)
	}
	origin = append(origin, elementsFor(record, "date", textIn("dateCreated"))...)
	elements = append(elements, parent("originInfo", origin...))
	add("language", modsLanguage)
	physical := append(elementsFor(record, "format", modsFormat), elementsFor(record, "extent", textIn("extent"))...)
	elements = append(elements, parent("physicalDescription", physical...))
	add("description", textIn("abstract"))
	add("identifier", func(v describe.Value) element {
		if isWebAddress(v.Value()) {
			return textIn("identifier")(v).with("type", "uri")
		}
		return textIn("identifier")(v).with("type", "local")
	})
	return elements
}

func modsSubjects(record *describe.Record) []element {
	subjects := headingsOf(record, "subject", "place")
	for _, period := range record.Named("temporal") {
		subjects = append(subjects, parent("subject", textIn("temporal")(period)))
	}
	return subjects
}

func modsRelations(record *Record) (items []element) {
	add := func(kind string, children ...element) {
		items = append(items, parent("relatedItem", children...).with("type", kind))
	}
	for _, collection := range record.Named("collection") {
		// DPLA's mappers look for a host, and the Plains to Peaks guidelines for a series.
		for _, kind := range []string{"host", "series"} {
			add(kind, titleInfo(collection), parent("location", modsURL(collection.Node.Text(ontologies.EDMIsShownAt))))
		}
	}
	for _, relation := range record.Named("relation") {
		if relation.IsIRI() {
			add("", parent("location", modsURL(relation.Value())))
		} else {
			add("", titleInfo(relation))
		}
	}
	for _, earlier := range record.Named("replaces") {
		add("preceding", titleInfo(earlier))
	}
	for _, later := range record.Named("replaced_by") {
		add("succeeding", titleInfo(later))
	}
	for _, part := range record.Parts {
		children := append(elementsFor(part, "title", titleInfo), modsLocation(part, first(part, "preview")))
		items = append(items, parent("relatedItem", children...).with("type", "constituent").with("otherType", "page or part"))
	}
	return items
}

// modsAccess says who has the item, where it is, and on what terms.
func modsAccess(record *Record, hub string) (elements []element) {
	elements = headingsOf(record.Record, "data_provider", "intermediate_provider", "provider")
	if record.Named("provider") == nil {
		elements = append(elements, modsProvider(describe.Value{Term: rdf.String(hub)}, ""))
	}
	elements = append(elements, modsLocation(record.Record, record.thumbnail()))
	for _, statement := range record.Aggregation.Values(ontologies.EDMRights) {
		// The guidelines want the URI in the attribute, and DPLA's mappers in the text.
		condition := element{name: "accessCondition", text: statement.Value()}.with("type", "use and reproduction")
		elements = append(elements, condition.with("xlink:href", weburi.AnyURI(statement.Value())))
	}
	for _, wording := range record.Named("rights") {
		elements = append(elements, textIn("accessCondition")(wording).with("type", "local rights statement"))
	}
	return elements
}

func modsLocation(record *describe.Record, preview string) element {
	urls := []element{
		modsURL(first(record, "is_shown_at")).with("usage", "primary display").with("access", "object in context"),
		modsURL(preview).with("access", "preview"),
		modsURL(first(record, "iiif_manifest")).with("note", "IIIF manifest"),
	}
	for _, file := range texts(record.Named("object")) {
		urls = append(urls, modsURL(file).with("access", "raw object"))
	}
	return parent("location", urls...)
}

// modsURL is empty for what is not an IRI.
func modsURL(address string) element {
	if !rdf.ValidIRI(address) {
		return element{}
	}
	return element{name: "url", text: weburi.AnyURI(address)}
}

func titleInfo(title describe.Value) element { return parent("titleInfo", textIn("title")(title)) }

func modsName(role string) func(describe.Value, string) element {
	term := element{name: "roleTerm", text: role}.with("type", "text").with("authority", "marcrelator")
	return func(agent describe.Value, uri string) element {
		return linked(parent("name", textIn("namePart")(agent), parent("role", term)), uri)
	}
}

func modsPublisher(agent describe.Value, uri string) element {
	return parent("originInfo", headingIn("publisher")(agent, uri))
}

func modsTopic(subject describe.Value, uri string) element {
	return linked(parent("subject", headingIn("topic")(subject, uri)), uri)
}

func modsPlace(place describe.Value, uri string) element {
	coordinates := element{name: "coordinates", text: coordinatesOf(place)}
	return parent("subject", headingIn("geographic")(place, uri), parent("cartographics", coordinates))
}

func modsNote(kind, label string) func(describe.Value, string) element {
	return func(agent describe.Value, uri string) element {
		return textIn("note")(agent).with("type", kind).with("displayLabel", label).with("xlink:href", weburi.AnyURI(uri))
	}
}

func modsType(value describe.Value) element {
	for _, known := range dcmiTypes() {
		if known.IRI != value.Value() {
			continue
		}
		if word := modsTypes[strings.TrimPrefix(known.IRI, ontologies.DCMIType)]; word != "" {
			return element{name: "typeOfResource", text: word}
		}
		return element{name: "typeOfResource", text: known.Label}.with("authority", "dct").with("valueURI", known.IRI)
	}
	return textIn("typeOfResource")(value)
}

func modsLanguage(value describe.Value) element {
	language, isKnown := ontologies.LanguageOf(value.Value())
	if !isKnown {
		return parent("language", textIn("languageTerm")(value).with("type", "text"))
	}
	code, list := language.Code, "iso639-3"
	if language.MARC != "" {
		code, list = language.MARC, "iso639-2b"
	}
	term := element{name: "languageTerm", text: code}.with("type", "code").with("authority", list)
	return parent("language", term.with("valueURI", language.IRI))
}

func modsFormat(value describe.Value) element {
	if mediaType.MatchString(value.Value()) {
		return textIn("internetMediaType")(value)
	}
	return textIn("form")(value)
}

// textIn returns a function that puts a value's wording in an element.
func textIn(name string) func(describe.Value) element {
	return func(value describe.Value) element {
		text := wordingOf(value)
		return element{name: name, text: text.Value()}.with("xml:lang", XMLLanguage(text))
	}
}

// headingIn is textIn with a link.
func headingIn(name string) func(describe.Value, string) element {
	return func(heading describe.Value, uri string) element { return linked(textIn(name)(heading), uri) }
}

// linked adds a link to an element, unless it is "".
func linked(e element, uri string) element {
	for _, vocabulary := range modsAuthorities {
		if strings.Contains(uri, vocabulary[0]) {
			e = e.with("authority", vocabulary[1])
			break
		}
	}
	return e.with("valueURI", weburi.AnyURI(uri))
}
