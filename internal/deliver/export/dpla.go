package export

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/ontologies"
)

const dplaItems = "http://dp.la/api/items/"

// dplaItem is a record in the JSON of DPLA's API.
type dplaItem struct {
	ID                   string        `json:"id"`
	IRI                  string        `json:"@id"`
	Context              string        `json:"@context,omitempty"`
	Type                 string        `json:"@type,omitempty"`
	Deleted              string        `json:"deleted,omitempty"`
	Visibility           string        `json:"visibility,omitempty"`
	IngestDate           string        `json:"ingestDate,omitempty"`
	Provider             *dplaNamed    `json:"provider,omitempty"`
	DataProvider         *dplaNamed    `json:"dataProvider,omitempty"`
	IntermediateProvider string        `json:"intermediateProvider,omitempty"`
	IsShownAt            string        `json:"isShownAt,omitempty"`
	IIIFManifest         string        `json:"iiifManifest,omitempty"`
	Thumbnail            string        `json:"object,omitempty"`
	MediaMaster          []string      `json:"mediaMaster,omitempty"`
	Rights               string        `json:"rights,omitempty"`
	Parts                []dplaView    `json:"hasView,omitempty"`
	SourceResource       *dplaResource `json:"sourceResource,omitempty"`
}

type dplaResource struct {
	Title       []string         `json:"title,omitempty"`
	Creator     []string         `json:"creator,omitempty"`
	Contributor []string         `json:"contributor,omitempty"`
	Publisher   []string         `json:"publisher,omitempty"`
	Description []string         `json:"description,omitempty"`
	Extent      []string         `json:"extent,omitempty"`
	Format      []string         `json:"format,omitempty"`
	Identifier  []string         `json:"identifier,omitempty"`
	Relation    []string         `json:"relation,omitempty"`
	Rights      []string         `json:"rights,omitempty"`
	Type        []string         `json:"type,omitempty"`
	Collection  []dplaCollection `json:"collection,omitempty"`
	Date        []dplaDate       `json:"date,omitempty"`
	Temporal    []dplaDate       `json:"temporal,omitempty"`
	Language    []dplaLanguage   `json:"language,omitempty"`
	Subject     []dplaNamed      `json:"subject,omitempty"`
	Spatial     []dplaPlace      `json:"spatial,omitempty"`
}

type dplaNamed struct {
	Name       string   `json:"name"`
	ExactMatch []string `json:"exactMatch,omitempty"`
}

type dplaCollection struct {
	Title       string `json:"title,omitempty"`
	Description string `json:"description,omitempty"`
}

type dplaDate struct {
	DisplayDate string `json:"displayDate,omitempty"`
	Begin       string `json:"begin,omitempty"`
	End         string `json:"end,omitempty"`
}

type dplaLanguage struct {
	Name string `json:"name"`
	Code string `json:"iso639_3,omitempty"`
}

type dplaPlace struct {
	Name        string   `json:"name,omitempty"`
	City        string   `json:"city,omitempty"`
	County      string   `json:"county,omitempty"`
	State       string   `json:"state,omitempty"`
	Country     string   `json:"country,omitempty"`
	Coordinates string   `json:"coordinates,omitempty"`
	ExactMatch  []string `json:"exactMatch,omitempty"`
}

// dplaView is a page or part.
type dplaView struct {
	IRI   string `json:"@id"`
	Title string `json:"title,omitempty"`
}

// standingOfID reports whether DPLA knows a record by its IRI, because a record of another source had
// its id first. A deleted record whose id has passed to another has none. An export of one source has no
// such contests, and format 1 did not record them: there the first in the export has the id.
func (e *exporter) standingOfID(entry *records.Entry) (yields, hasID bool) {
	switch {
	case e.Source != "":
		return false, true
	case !e.catalog.IsFormat1():
		return entry.YieldsID, entry.Exists() || entry.OwnsID || entry.YieldsID
	}
	yields = e.taken[entry.ID]
	e.taken[entry.ID] = yields || entry.Exists()
	return yields, true
}

// dplaID hashes a record's id. One that is already an MD5, as those that come from DPLA are, stays
// as it is unless it is going out under a hub's name.
func (e *exporter) dplaID(record *Record) string {
	name := record.ID
	if record.yieldsID {
		name = cmp.Or(record.formerBase, e.namings.Present().DPLA).Item(record.Source, record.ID)
	}
	if own, err := hex.DecodeString(name); err == nil && len(own) == md5.Size && e.Hub == "" {
		return hex.EncodeToString(own)
	}
	if e.Hub != "" {
		name = e.Hub + "--" + name
	}
	hash := md5.Sum([]byte(name))
	return hex.EncodeToString(hash[:])
}

func (e *exporter) writeDPLA(w io.Writer) error {
	err := e.writeEach(w, "", e.encodeDPLA)
	if e.clashes > 0 {
		e.summary.Warnings = append(e.summary.Warnings, fmt.Sprintf(
			"for %s, another source has the same id, so the DPLA id was made from the web address. "+
				"If you export one source alone, such a record gets a different DPLA id.",
			report.Plural(e.clashes, "record")))
	}
	return err
}

func (e *exporter) encodeDPLA(record *Record) ([]byte, error) {
	item := dplaItem{Deleted: timestamp(record.Modified)}
	if !record.Notice {
		item = newDPLAItem(record, e.Hub)
	}
	item.ID = e.dplaID(record)
	item.IRI = dplaItems + item.ID
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(item)
	return line.Bytes(), err
}

func newDPLAItem(record *Record, hub string) dplaItem {
	item := dplaItem{
		Context: dplaItems + "context", Type: "ore:Aggregation", IngestDate: timestamp(record.Modified),
		Visibility:           record.mark(),
		IntermediateProvider: first(record.Record, "intermediate_provider"),
		IsShownAt:            first(record.Record, "is_shown_at"),
		IIIFManifest:         first(record.Record, "iiif_manifest"),
		Thumbnail:            record.thumbnail(),
		MediaMaster:          texts(record.Named("object")),
		Rights:               record.Aggregation.Text(ontologies.EDMRights),
		SourceResource:       newDPLAResource(record.Record),
	}
	if agents := convert(record.Named("data_provider"), newDPLANamed); agents != nil {
		item.DataProvider = &agents[0]
	}
	if agents := convert(record.Named("provider"), newDPLANamed); agents != nil {
		item.Provider = &agents[0]
	} else if hub != "" {
		item.Provider = &dplaNamed{Name: hub}
	}
	for _, part := range record.Parts {
		item.Parts = append(item.Parts, dplaView{IRI: viewOf(part), Title: first(part, "title")})
	}
	return item
}

func newDPLAResource(record *describe.Record) *dplaResource {
	list := func(field string) []string { return texts(record.Named(field)) }
	resource := &dplaResource{
		Title: list("title"), Creator: list("creator"), Contributor: list("contributor"), Publisher: list("publisher"),
		Description: list("description"), Extent: list("extent"), Format: list("format"),
		Identifier: list("identifier"), Relation: list("relation"), Rights: list("rights"),
		Date: convert(record.Named("date"), newDPLADate), Temporal: convert(record.Named("temporal"), newDPLADate),
		Subject: convert(record.Named("subject"), newDPLANamed), Spatial: convert(record.Named("place"), newDPLAPlace),
		Collection: convert(record.Named("collection"), func(v describe.Value) dplaCollection {
			return dplaCollection{Title: cmp.Or(v.Label(), v.Value()), Description: v.Node.Text(ontologies.DCTerms + "description")}
		}),
		Language: convert(record.Named("language"), func(v describe.Value) dplaLanguage {
			language, _ := ontologies.LanguageOf(v.Value())
			return dplaLanguage{Name: v.Label(), Code: language.Code}
		}),
	}
	for _, known := range typesOf(record) {
		if known.DPLA != "" && !slices.Contains(resource.Type, known.DPLA) {
			resource.Type = append(resource.Type, known.DPLA)
		}
	}
	return resource
}

func newDPLANamed(v describe.Value) dplaNamed {
	return dplaNamed{Name: cmp.Or(v.Label(), v.Value()), ExactMatch: Matches(v)}
}

func newDPLADate(v describe.Value) dplaDate {
	return dplaDate{DisplayDate: v.Label(), Begin: v.Node.Text(ontologies.EDMBegin), End: v.Node.Text(ontologies.EDMEnd)}
}

func newDPLAPlace(v describe.Value) dplaPlace {
	// Namesakes without coordinates share a node, so of several values any may be another place's.
	part := func(name string) string {
		if values := v.Node.Values(ontologies.DPLA + name); len(values) == 1 {
			return values[0].Label()
		}
		return ""
	}
	place := dplaPlace{
		Name: v.Label(), City: part("city"), County: part("county"), State: part("state"), Country: part("country"),
		ExactMatch: Matches(v), Coordinates: coordinatesOf(v),
	}
	if place.Coordinates == "" && place.Name == "" {
		place.Name = v.Value()
	}
	return place
}
