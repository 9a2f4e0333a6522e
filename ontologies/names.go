package ontologies

import (
	"maps"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/rdf"
)

// The namespaces.
const (
	DC       = "http://purl.org/dc/elements/1.1/"
	DCMIType = "http://purl.org/dc/dcmitype/"
	DCTerms  = "http://purl.org/dc/terms/"
	DPLA     = "http://dp.la/about/map/"
	EBUCore  = "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#"
	EDM      = "http://www.europeana.eu/schemas/edm/"
	Geo      = "http://www.w3.org/2003/01/geo/wgs84_pos#"
	IANA     = "http://www.iana.org/assignments/relation/"
	ORE      = "http://www.openarchives.org/ore/terms/"
	PCDM     = "http://pcdm.org/models#"
	PREMIS   = "http://www.loc.gov/premis/rdf/v1#"
	SKOS     = "http://www.w3.org/2004/02/skos/core#"
)

// The classes of the record graph.
const (
	PCDMObject              = PCDM + "Object"
	PCDMCollection          = PCDM + "Collection"
	PCDMFile                = PCDM + "File"
	DPLASourceResource      = DPLA + "SourceResource"
	DPLAPlace               = DPLA + "Place"
	EDMProvidedCHO          = EDM + "ProvidedCHO"
	EDMAgent                = EDM + "Agent"
	EDMTimeSpan             = EDM + "TimeSpan"
	OREAggregation          = ORE + "Aggregation"
	OREProxy                = ORE + "Proxy"
	SKOSConcept             = SKOS + "Concept"
	DCTermsLinguisticSystem = DCTerms + "LinguisticSystem"
)

// The properties that give the record graph its structure. Those that carry a
// field's values are in [Fields].
const (
	DCRights         = DC + "rights"
	DCTermsTitle     = DCTerms + "title"
	EDMAggregatedCHO = EDM + "aggregatedCHO"
	EDMBegin         = EDM + "begin"
	EDMEnd           = EDM + "end"
	EDMIsShownAt     = EDM + "isShownAt"
	EDMRights        = EDM + "rights"
	GeoLat           = Geo + "lat"
	GeoLong          = Geo + "long"
	IANAFirst        = IANA + "first"
	IANALast         = IANA + "last"
	IANANext         = IANA + "next"
	IANAPrev         = IANA + "prev"
	OREProxyFor      = ORE + "proxyFor"
	OREProxyIn       = ORE + "proxyIn"
	PCDMHasFile      = PCDM + "hasFile"
	PCDMHasMember    = PCDM + "hasMember"
	PCDMMemberOf     = PCDM + "memberOf"
	SKOSExactMatch   = SKOS + "exactMatch"
	SKOSNotation     = SKOS + "notation"
	SKOSPrefLabel    = SKOS + "prefLabel"
)

// EDTF is the datatype of a date in the Extended Date/Time Format.
const EDTF = "http://id.loc.gov/datatypes/edtf/EDTF"

var prefixes = sync.OnceValue(func() map[string]string {
	return map[string]string{
		"dc": DC, "dcmitype": DCMIType, "dcterms": DCTerms, "dpla": DPLA,
		"ebucore": EBUCore, "edm": EDM, "geo": Geo, "iana": IANA, "ore": ORE,
		"pcdm": PCDM, "premis": PREMIS, "skos": SKOS,
		"rdf": rdf.RDF, "rdfs": rdf.RDFS, "xsd": rdf.XSD,
		"bibo":     "http://purl.org/ontology/bibo/",
		"foaf":     "http://xmlns.com/foaf/0.1/",
		"owl":      "http://www.w3.org/2002/07/owl#",
		"relators": "http://id.loc.gov/vocabulary/relators/",
		"schema":   "http://schema.org/",
		"sh":       "http://www.w3.org/ns/shacl#",
		"svcs":     "http://rdfs.org/sioc/services#",
	}
})

// Prefixes returns the prefixes that need no declaring, each with its namespace.
func Prefixes() map[string]string { return maps.Clone(prefixes()) }

// Expand turns a prefixed name such as "dcterms:title" into an IRI. It reports
// false if the prefix is not one of [Prefixes].
func Expand(name string) (string, bool) {
	prefix, local, found := strings.Cut(name, ":")
	namespace, known := prefixes()[prefix]
	if !found || !known {
		return name, false
	}
	return namespace + local, true
}

// Abbreviate turns an IRI into a prefixed name, or returns it as it is if it is
// not directly in one of the namespaces of [Prefixes].
func Abbreviate(iri string) string {
	cut := strings.LastIndexAny(iri, "/#") + 1
	for prefix, namespace := range prefixes() {
		if namespace == iri[:cut] && cut < len(iri) {
			return prefix + ":" + iri[cut:]
		}
	}
	return iri
}
