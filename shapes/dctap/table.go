package dctap

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

const (
	maxRows   = 10_000
	maxFaults = 20
)

// Row is a row of a table.
type Row struct {
	// Number is the row's number as a spreadsheet program shows it.
	Number int
	// Cells holds the cells by their headers, in any spelling.
	Cells map[string]string
}

// Table is a checked profile.
type Table struct {
	// Warnings tell of what the table says that will not have the effect meant.
	Warnings []string

	name     string
	prefixes map[string]string
	shapes   []*shape
}

type shape struct {
	id, label  string
	classes    []rdf.Term // its targets
	statements []*statement
	// referred is set if it is some row's valueShape, and ofRecords if it is
	// fitted to the record graph.
	referred, ofRecords bool
}

// Column says how one column of a sheet of records is to be read, so that the
// records can meet the profile.
type Column struct {
	// Field is the name of a field of the record graph, or else a property's IRI.
	Field string
	// Headers are the names that the column may have.
	Headers []string
	// Constant, if set, is an IRI that every record has, in place of any column.
	Constant string
	// Kind and Datatype are set only if Field is an IRI.
	Kind     ontologies.Kind
	Datatype string
	// Separator divides the values in a cell. It is empty if the table gives none.
	Separator    string
	Private      bool
	Vocabularies []string
}

// otherPrefixes are usual in published profiles, beside those of the record graph.
var otherPrefixes = map[string]string{
	"dct": ontologies.DCTerms, "dce": ontologies.DC, "dc11": ontologies.DC,
	"foaf": "http://xmlns.com/foaf/0.1/", "schema": "https://schema.org/", "sdo": "https://schema.org/",
	"bf": "http://id.loc.gov/ontologies/bibframe/", "bibo": "http://purl.org/ontology/bibo/",
	"relators": "http://id.loc.gov/vocabulary/relators/", "dwc": "http://rs.tdwg.org/dwc/terms/",
	"dcat": "http://www.w3.org/ns/dcat#", "owl": "http://www.w3.org/2002/07/owl#",
}

// Headers returns the names of the columns that a table may have.
func Headers() []string {
	return []string{
		"shapeID", "shapeLabel", "propertyID", "propertyLabel", "mandatory", "repeatable", "valueNodeType", "valueDataType",
		"valueConstraint", "valueConstraintType", "valueShape", "note",
		"severity", "message", "source column", "separator", "private", "vocabulary", "target", "prefix", "namespace",
	}
}

// fold reduces a header or a keyword to its letters and digits, in small letters.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// Parse checks a table. The name is the profile's, and is part of the IRIs of its
// shapes and of properties with the prefix local. The error lists the faults, each
// with its row and column.
func Parse(name string, rows []Row) (*Table, error) {
	if len(rows) > maxRows {
		return nil, fmt.Errorf("the table has more than %d rows; is it a sheet of records?", maxRows)
	}
	t := &Table{name: name, prefixes: maps.Clone(otherPrefixes)}
	maps.Copy(t.prefixes, ontologies.Prefixes())
	t.prefixes["local"] = t.namespace()
	p := &parser{Table: t}
	cells := p.foldHeaders(rows)
	if !slices.ContainsFunc(cells, func(r *row) bool { return r.cell("propertyID") != "" }) {
		return nil, errors.New("the table has no propertyID column, or that column is empty, " +
			"so it is not a DCTAP profile")
	}
	for _, r := range cells {
		r.declarePrefix()
	}
	var current *shape
	for _, r := range cells {
		current = r.addTo(current)
	}
	p.link()
	if len(p.faults) > maxFaults {
		p.faults = append(p.faults[:maxFaults], fmt.Errorf("and %d more", len(p.faults)-maxFaults))
	}
	if len(p.faults) > 0 {
		return nil, errors.Join(p.faults...)
	}
	return t, nil
}

func (t *Table) namespace() string { return "urn:bifolium:" + url.PathEscape(t.name) + "#" }

// Prefixes returns the prefixes for writing the table's shapes.
func (t *Table) Prefixes() map[string]string {
	prefixes := maps.Clone(t.prefixes)
	for _, twin := range []string{"dct", "dce", "dc11"} {
		delete(prefixes, twin)
	}
	prefixes["sh"], prefixes["profile"] = sh, annotation
	return prefixes
}

// Columns returns the columns that a sheet of records may have.
func (t *Table) Columns() []Column {
	var columns []Column
	for _, s := range t.shapes {
		for _, st := range s.statements {
			if s.ofRecords || !s.referred && st.field.Node == ontologies.NodeAggregation {
				columns = append(columns, st.column)
			}
		}
	}
	return columns
}

type parser struct {
	*Table
	faults []error
}

func (p *parser) foldHeaders(rows []Row) []*row {
	known, unknown := map[string]bool{}, map[string]bool{}
	for _, header := range Headers() {
		known[fold(header)] = true
	}
	var folded []*row
	for _, given := range rows {
		r := &row{parser: p, number: given.Number, cells: map[string]string{}}
		for header, text := range given.Cells {
			// A header may be plural, and a separator may be a space.
			key := fold(header)
			if !known[key] {
				key = strings.TrimSuffix(key, "s")
			}
			if r.cells[key] = text; !known[key] && strings.TrimSpace(text) != "" {
				unknown[header] = true
			}
		}
		folded = append(folded, r)
	}
	for _, header := range slices.Sorted(maps.Keys(unknown)) {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the column %q is ignored, because profiles do not use it",
			header))
	}
	return folded
}

func (p *parser) shapeNamed(id string) *shape {
	for _, s := range p.shapes {
		if strings.EqualFold(s.id, id) {
			return s
		}
	}
	return nil
}

// link resolves each valueShape, and settles which shape describes records.
func (p *parser) link() {
	for _, s := range p.shapes {
		for _, st := range s.statements {
			if id := st.row.cell("valueShape"); id != "" {
				if st.valueShape = p.shapeNamed(id); st.valueShape == nil {
					st.row.fail("valueShape", "no row has this shapeID")
				} else if st.valueShape != s {
					st.valueShape.referred = true
				}
			}
		}
	}
	records := p.shapes[max(0, slices.IndexFunc(p.shapes, func(s *shape) bool { return !s.referred }))]
	records.ofRecords = true
	first := map[string]*statement{}
	for _, st := range records.statements {
		earlier := cmp.Or(first[st.column.Field], st)
		if first[st.column.Field] = earlier; earlier != st && (earlier.constrains() || st.constrains()) {
			p.Warnings = append(p.Warnings, fmt.Sprintf("rows %d and %d have the same property, so the rules of each apply to the values of both", earlier.row.number, st.row.number))
		}
	}
}
