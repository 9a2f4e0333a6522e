package grid

import (
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// mostListed is how many records a query names for a condition that the triples cannot answer.
const mostListed = 500

// SPARQL returns a query for the records that pass a filter.
func (t *Table) SPARQL(c *records.Reader, filter Filter) (string, error) {
	var query strings.Builder
	fmt.Fprintf(&query, "SELECT ?item (SAMPLE(?any) AS ?title)\nWHERE {\n  VALUES ?graph { %s %s }\n",
		c.Base.SourceGraph(t.Source.Name), c.Base.PrivateGraph(t.Source.Name))
	query.WriteString("  GRAPH ?graph { ?aggregation edm:aggregatedCHO ?item }\n")
	var others Filter
	for _, condition := range filter {
		if line := patternFor(condition); line != "" {
			query.WriteString("  " + line + "\n")
		} else {
			others = append(others, condition)
		}
	}
	if others != nil {
		selected, err := t.Select(c, filter)
		if err != nil {
			return "", err
		}
		selected.list(&query)
	}
	query.WriteString("  OPTIONAL { ?item dcterms:title ?any }\n}\nGROUP BY ?item")
	return query.String(), nil
}

func (s *Selection) list(query *strings.Builder) {
	query.WriteString("  # Findings, states and a search of all fields are not triples, so the records are listed.\n")
	if s.Total > mostListed {
		fmt.Fprintf(query, "  # These are only the first %d of %d.\n", mostListed, s.Total)
	}
	query.WriteString("  VALUES ?item {\n")
	for _, row := range s.Rows("", false)[:min(s.Total, mostListed)] {
		fmt.Fprintf(query, "    %s\n", rdf.IRI(s.IRI(s.reader, row)))
	}
	query.WriteString("  }\n")
}

// patternFor returns the line of a query that tests a condition, or "" if there can be none.
func patternFor(condition Condition) string {
	path, label := pathTo(condition.Field)
	text := rdf.String(condition.Value)
	switch {
	case path == "" || condition.Test != Is && condition.Test != Contains:
		return ""
	case condition.Test == Contains:
		return fmt.Sprintf("FILTER EXISTS { ?item %s ?value FILTER(CONTAINS(LCASE(STR(?value)), LCASE(%s))) }",
			path+label, text)
	case condition.Value == "":
		return fmt.Sprintf("FILTER NOT EXISTS { ?item %s ?value }", path)
	case condition.Field == "type":
		return fmt.Sprintf("FILTER EXISTS { ?item %s ?value FILTER(STR(?value) IN (%s, %s)) }",
			path, text, rdf.String(ontologies.DCMIType+condition.Value))
	case label != "" && strings.Contains(condition.Value, "://"):
		label = ""
	}
	return fmt.Sprintf("FILTER EXISTS { ?item %s ?value FILTER(STR(?value) = %s) }", path+label, text)
}

// pathTo returns the path from an item to a standard field's values, and the rest of the way to their texts.
func pathTo(name string) (path, label string) {
	const toAggregation = "^edm:aggregatedCHO/"
	field, standard := ontologies.FieldNamed(name)
	switch {
	case name == describe.FieldFile:
		return "pcdm:hasFile", "/ebucore:filename"
	case !standard || field.Property == "":
		return "", ""
	case field.Kind == ontologies.KindRights:
		return "(dc:rights|" + toAggregation + "edm:rights)", ""
	case field.Node == ontologies.NodeAggregation:
		path = toAggregation
	}
	path += ontologies.Abbreviate(field.Property)
	switch field.Kind {
	case ontologies.KindAgent, ontologies.KindConcept, ontologies.KindPlace, ontologies.KindDate:
		label = "/skos:prefLabel"
	case ontologies.KindLanguage:
		label = "/skos:prefLabel?"
	case ontologies.KindCollection:
		label = "/dcterms:title"
	}
	return path, label
}
