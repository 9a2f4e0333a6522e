package oai

import (
	"github.com/bifolium/bifolium/internal/deliver/export"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/web/prefs"
	"github.com/bifolium/bifolium/rdf"
)

// format is a metadata format, as ListMetadataFormats describes it.
type format struct {
	Prefix    string `xml:"metadataPrefix"`
	Schema    string `xml:"schema"`
	Namespace string `xml:"metadataNamespace"`
	write     func(format, *export.Record) []byte
	// faults gives the reasons for which a record would be invalid. It is nil if every record is valid.
	faults func(*export.Record) []string
}

func formats(c *records.Reader) []format {
	hub := prefs.Read(c).Hub
	return []format{
		{
			Prefix: "oai_dc", Schema: "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
			Namespace: "http://www.openarchives.org/OAI/2.0/oai_dc/", write: writeDublinCore,
		},
		{
			Prefix: "oai_qdc", Schema: "http://worldcat.org/xmlschemas/qdc/1.0/qdc-1.0.xsd",
			Namespace: "http://worldcat.org/xmlschemas/qdc-1.0/", write: writeDublinCore,
		},
		{
			Prefix: "mods", Schema: export.MODSSchema, Namespace: export.MODSNamespace,
			write: func(_ format, record *export.Record) []byte { return export.MODSDocument(record) },
		},
		{
			Prefix: "edm", Schema: "http://www.europeana.eu/schemas/edm/EDM.xsd", Namespace: rdf.RDF,
			write:  func(_ format, record *export.Record) []byte { return export.Europeana(record, hub) },
			faults: func(record *export.Record) []string { return export.EuropeanaFaults(record, hub) },
		},
	}
}

func formatNamed(c *records.Reader, prefix string) (format, error) {
	for _, f := range formats(c) {
		if f.Prefix == prefix {
			return f, nil
		}
	}
	return format{}, &failure{"cannotDisseminateFormat", "the formats are oai_dc, oai_qdc, mods and edm"}
}

// faultsOf returns the reasons for which the format leaves out a record.
func (f format) faultsOf(c *records.Reader, o *offer) ([]string, error) {
	if f.faults == nil || o.deleted {
		return nil, nil
	}
	whole, err := export.Whole(c, o.Entry)
	if err != nil {
		return nil, err
	}
	return f.faults(whole), nil
}

// formatsOf returns the formats in which a record is valid.
func formatsOf(c *records.Reader, identifier string) (valid []format, _ error) {
	offered, err := find(c, identifier)
	if err != nil {
		return nil, err
	}
	for _, f := range formats(c) {
		faults, err := f.faultsOf(c, offered)
		if err != nil {
			return nil, err
		}
		if faults == nil {
			valid = append(valid, f)
		}
	}
	return valid, nil
}
