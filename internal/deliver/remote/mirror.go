package remote

import (
	"context"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes"
)

// pageRows is asked for at a time. An engine may give fewer.
const pageRows = 100_000

// Mirror copies into a store as much of an engine's data as some shapes can ask about:
// the properties that they name, from all the engine's graphs or from one source's.
// Validating the copy gives exactly the results that SHACL defines, which engines'
// own extensions do not all give. Each property is committed by itself, so memory
// follows the largest of them.
func (e Endpoint) Mirror(ctx context.Context, rules *shapes.Set, source string, store *rdfstore.Store) error {
	properties, err := e.propertiesFor(ctx, rules, source)
	if err != nil {
		return err
	}
	warned := false
	for _, property := range properties {
		err := store.Update(ctx, func(tx *rdfstore.Tx) error {
			return e.eachRow(ctx, "?s ?o", anywhere("?s "+property.String()+" ?o", source), func(row []rdf.Term) {
				if !warned && (row[0].IsBlank() || row[1].IsBlank()) {
					e.notice("warning: the data has blank nodes, " +
						"and the results are right only if the engine gives them the same labels in every answer")
					warned = true
				}
				tx.Add(rdf.Quad{Subject: row[0], Predicate: property, Object: row[1]})
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// anywhere matches a pattern whether or not the engine's default graph is the union.
func anywhere(pattern, source string) string {
	if source != "" {
		return fmt.Sprintf("GRAPH ?g { %s } FILTER (STRENDS(STR(?g), %s))", pattern, rdf.String(mapping.SourceGraph("/", source)))
	}
	return fmt.Sprintf("{ %s } UNION { GRAPH ?g { %[1]s } }", pattern)
}

func (e Endpoint) propertiesFor(ctx context.Context, rules *shapes.Set, source string) (properties []rdf.Term, err error) {
	// Targets need the first two, and findings quote the labels.
	named := map[string]bool{rdf.RDFType: true, rdf.RDFS + "subClassOf": true, ontologies.SKOSPrefLabel: true, ontologies.DCTermsTitle: true}
	everything := false
	for _, quad := range rules.Graph().Quads {
		named[quad.Object.Value()] = named[quad.Object.Value()] || quad.Object.IsIRI()
		switch quad.Predicate.Value() {
		case shapes.Namespace + "closed", shapes.Namespace + "select", shapes.Namespace + "ask":
			everything = true
		}
	}
	err = e.eachRow(ctx, "?p", anywhere("?s ?p ?o", source), func(row []rdf.Term) {
		if row[0].IsIRI() && (everything || named[row[0].Value()]) {
			properties = append(properties, row[0])
		}
	})
	return properties, err
}

// eachRow visits a pattern's distinct rows, page by page. The pages are not sorted,
// which engines refuse past a certain offset, so the rows are counted instead.
func (e Endpoint) eachRow(ctx context.Context, variables, pattern string, visit func([]rdf.Term)) error {
	query := fmt.Sprintf("SELECT DISTINCT %s WHERE { %s }", variables, pattern)
	total, err := e.count(ctx, countingQuery(query))
	if err != nil {
		return err
	}
	seen, seed := map[uint64]bool{}, maphash.MakeSeed()
	for offset := 0; offset < total; {
		page, _, err := e.rows(ctx, fmt.Sprintf("%s LIMIT %d OFFSET %d", query, pageRows, offset))
		if err != nil {
			return err
		}
		if len(page.Rows) == 0 || !slices.Equal(page.Variables, strings.Fields(strings.ReplaceAll(variables, "?", ""))) {
			break
		}
		for _, row := range page.Rows {
			seen[maphash.Comparable(seed, [2]rdf.Term{row[0], row[len(row)-1]})] = true
			visit(row)
		}
		offset += len(page.Rows)
	}
	if len(seen) < total {
		return fmt.Errorf("%w: it gave %s of the %s of %s", ErrCutShort, report.Number(len(seen)), report.Plural(total, "row"), pattern)
	}
	return nil
}
