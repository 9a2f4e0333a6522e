package export

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/ontologies"
)

const schemaContext = "https://schema.org"

// schemaTypes gives the class of schema.org for each DCMI type that has a closer one than CreativeWork.
var schemaTypes = map[string]string{
	"Image": "ImageObject", "StillImage": "ImageObject", "MovingImage": "VideoObject", "Sound": "AudioObject",
	"Dataset": "Dataset", "Collection": "Collection", "Software": "SoftwareApplication",
}

// schemaWork is a record in the terms of schema.org.
type schemaWork struct {
	Context string `json:"@context,omitempty"`
	ID      string `json:"@id"`
	Type    string `json:"@type"`
	// Deleted is set only in the notice of a withdrawal.
	Deleted string `json:"https://www.w3.org/ns/activitystreams#deleted,omitempty"`
	// Status is set only for a hidden record.
	Status string `json:"creativeWorkStatus,omitempty"`

	Name            []string      `json:"name,omitempty"`
	AlternateName   []string      `json:"alternateName,omitempty"`
	Description     []string      `json:"description,omitempty"`
	Creator         []schemaThing `json:"creator,omitempty"`
	Contributor     []schemaThing `json:"contributor,omitempty"`
	Publisher       []schemaThing `json:"publisher,omitempty"`
	CopyrightHolder []schemaThing `json:"copyrightHolder,omitempty"`
	DateCreated     []string      `json:"dateCreated,omitempty"`
	Temporal        []string      `json:"temporal,omitempty"`
	Period          []string      `json:"temporalCoverage,omitempty"`
	About           []schemaThing `json:"about,omitempty"`
	Place           []schemaThing `json:"contentLocation,omitempty"`
	Genre           []string      `json:"genre,omitempty"`
	Language        []string      `json:"inLanguage,omitempty"`
	Identifier      []string      `json:"identifier,omitempty"`
	Extent          []string      `json:"materialExtent,omitempty"`
	IsPartOf        []schemaThing `json:"isPartOf,omitempty"`
	HasPart         []schemaThing `json:"hasPart,omitempty"`
	Provider        []schemaThing `json:"provider,omitempty"`
	License         []string      `json:"license,omitempty"`
	CopyrightNotice []string      `json:"copyrightNotice,omitempty"`
	URL             []string      `json:"url,omitempty"`
	Thumbnail       []string      `json:"thumbnailUrl,omitempty"`
	Media           []schemaThing `json:"associatedMedia,omitempty"`
}

// schemaThing is what a record refers to: an agent, a subject, a place, a collection or a file.
type schemaThing struct {
	ID         string   `json:"@id,omitempty"`
	Type       string   `json:"@type,omitempty"`
	Name       string   `json:"name,omitempty"`
	SameAs     []string `json:"sameAs,omitempty"`
	Latitude   string   `json:"latitude,omitempty"`
	Longitude  string   `json:"longitude,omitempty"`
	ContentURL string   `json:"contentUrl,omitempty"`
}

// SchemaDocument returns a record as schema.org JSON-LD, which is safe inside an HTML script element.
func SchemaDocument(record *describe.Record) []byte {
	work := newSchemaWork(record)
	work.Context = schemaContext
	document, _ := json.Marshal(work) // It has only strings.
	return document
}

func (e *exporter) writeSchema(w io.Writer) error {
	if _, err := io.WriteString(w, `{"@context":"`+schemaContext+`","@graph":[`+"\n"); err != nil {
		return err
	}
	err := e.writeEach(w, ",\n", func(record *Record) ([]byte, error) {
		if record.Notice {
			return json.Marshal(schemaWork{ID: record.Item.Term.Value(), Type: tombstone, Deleted: timestamp(record.Modified)})
		}
		work := newSchemaWork(record.Record)
		work.Status = record.mark()
		return json.Marshal(work)
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, "\n]}\n")
	return err
}

var isoDate = lazyregexp.New(`^\d{4}(-(0[1-9]|1[0-2])(-\d\d)?)?$`)

func newSchemaWork(record *describe.Record) schemaWork {
	list := func(field string) []string { return texts(record.Named(field)) }
	urls := func(field string) []string {
		return slices.DeleteFunc(list(field), func(text string) bool { return !isWebAddress(text) })
	}
	things := func(field, class string) []schemaThing {
		return convert(record.Named(field), func(v describe.Value) schemaThing { return newSchemaThing(v, class) })
	}
	// A record does not say whether an agent is a person or an organisation, so most have no class.
	work := schemaWork{
		ID: record.Item.Term.Value(), Type: schemaTypeOf(record),
		Name: list("title"), AlternateName: list("alternative"), Description: list("description"),
		Creator: things("creator", ""), Contributor: things("contributor", ""), Publisher: things("publisher", ""),
		CopyrightHolder: things("rights_holder", ""), Provider: things("data_provider", "Organization"),
		About: things("subject", "DefinedTerm"), Place: things("place", "Place"), IsPartOf: things("collection", "Collection"),
		Period: list("temporal"), Genre: list("genre"), Identifier: list("identifier"), Extent: list("extent"),
		License: texts(record.Aggregation.Values(ontologies.EDMRights)), CopyrightNotice: list("rights"),
		URL: urls("is_shown_at"), Thumbnail: urls("preview"), Language: convert(record.Named("language"), languageTagOf),
	}
	for _, date := range record.Named("date") {
		// Only a plain date is a dateCreated. The property temporal takes any wording.
		if notation := date.Node.Text(ontologies.SKOSNotation); isoDate.MatchString(notation) {
			work.DateCreated = append(work.DateCreated, notation)
		} else {
			work.Temporal = append(work.Temporal, date.Label())
		}
	}
	for _, file := range urls("object") {
		work.Media = append(work.Media, schemaThing{Type: "MediaObject", ContentURL: file})
	}
	for _, member := range record.Members() {
		work.HasPart = append(work.HasPart, schemaThing{ID: member})
	}
	return work
}

func newSchemaThing(value describe.Value, class string) schemaThing {
	thing := schemaThing{
		Type: class, Name: value.Label(), SameAs: Matches(value),
		Latitude: value.Node.Text(ontologies.GeoLat), Longitude: value.Node.Text(ontologies.GeoLong),
	}
	if value.IsIRI() {
		thing.ID = value.Value()
	}
	return thing
}

func schemaTypeOf(record *describe.Record) string {
	for _, known := range typesOf(record) {
		if class := schemaTypes[strings.TrimPrefix(known.IRI, ontologies.DCMIType)]; class != "" {
			return class
		}
	}
	return "CreativeWork"
}

// languageTagOf returns a language's BCP 47 tag, or else its name.
func languageTagOf(value describe.Value) string {
	language, _ := ontologies.LanguageOf(value.Value())
	return cmp.Or(language.TwoLetter, language.Code, value.Label())
}
