package oai

import (
	"slices"
	"time"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/weburi"
)

const provenanceNamespace = namespace + "provenance"

// about says where a record was harvested, as the OAI's guidelines for provenance lay it out.
type about struct {
	Provenance struct {
		SchemaLocation string            `xml:"xsi:schemaLocation,attr"`
		Origin         originDescription `xml:"originDescription"`
	} `xml:"http://www.openarchives.org/OAI/2.0/provenance provenance"`
}

type originDescription struct {
	HarvestDate string `xml:"harvestDate,attr"`
	Altered     bool   `xml:"altered,attr"`
	BaseURL     string `xml:"baseURL"`
	Identifier  string `xml:"identifier"`
	Datestamp   string `xml:"datestamp"`
	Namespace   string `xml:"metadataNamespace"`
}

// provenanceOf returns the provenance of a record whose source keeps its OAI identifiers. It is nil
// if the response that the record came in lacked one of the facts, since the schema requires them all.
func provenanceOf(c *records.Reader, entry *records.Entry) (*about, error) {
	origin, err := c.Origin(entry.Key())
	if err != nil {
		return nil, err
	}
	description := originDescription{
		HarvestDate: utcDatestamp(origin.ResponseDate), Datestamp: utcDatestamp(origin.Datestamp),
		BaseURL: weburi.AnyURI(origin.BaseURL), Identifier: origin.Identifier,
		Namespace: weburi.AnyURI(origin.Namespace),
		Altered:   true, // Every record has been through a crosswalk.
	}
	facts := []string{description.HarvestDate, description.Datestamp, description.BaseURL, description.Namespace}
	if slices.Contains(facts, "") {
		return nil, nil
	}
	a := new(about)
	a.Provenance.SchemaLocation = provenanceNamespace + " " + provenanceNamespace + ".xsd"
	a.Provenance.Origin = description
	return a, nil
}

// utcDatestamp returns another repository's date or time as the protocol has it written, or "".
func utcDatestamp(text string) string {
	if day, err := time.Parse(time.DateOnly, text); err == nil && day.Year() > 0 {
		return text
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateTime} {
		if t, err := time.Parse(layout, text); err == nil && t.UTC().Year() > 0 {
			return stamp(t)
		}
	}
	return ""
}
