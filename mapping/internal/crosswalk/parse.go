package crosswalk

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/dates"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// Parse reads the documents in a crosswalk file. The error lists the mistakes,
// each with its line and column.
func Parse(file, text string) ([]*Document, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("%s: a crosswalk may be at most 1 MB", file)
	}
	s := &source{file: file, lines: strings.Split(text, "\n")}
	var documents []*Document
	for _, root := range s.documents(text) {
		p := &documentParser{source: s, prefixes: ontologies.Prefixes(), tables: map[string]map[string]string{}}
		documents = append(documents, p.document(root))
	}
	if len(documents) == 0 && len(s.errors) == 0 {
		s.fail(s.position(nil), `the crosswalk is empty; it needs "columns", "fields" or "extends"`)
	}
	return documents, errors.Join(s.errors...)
}

type documentParser struct {
	*source
	schema   record.Schema
	prefixes map[string]string
	tables   map[string]map[string]string
}

func (p *documentParser) document(root *node) *Document {
	keys := p.keyed(root, "name", "description", "extends", "format", "prefixes", "tables", "dates", "placeholders",
		"ignore", "without", "columns", "fields")
	d := &Document{}
	if n := keys["name"]; n != nil {
		d.Name = p.text(n)
	}
	if n := keys["extends"]; n != nil {
		d.Extends, d.ExtendsAt = p.text(n), n.at
	}
	if n := keys["dates"]; n != nil {
		d.Dates = p.dateOptions(n)
	}
	if n := keys["placeholders"]; n != nil {
		d.Placeholders = p.texts(n)
	}
	p.declarations(keys)
	if n := keys["without"]; n != nil {
		for _, item := range n.list() {
			d.Without = append(d.Without, p.field(item).Name)
		}
	}
	if n := keys["ignore"]; n != nil {
		d.Rules = p.rules(ontologies.Field{}, n)
	}
	if n := keys["columns"]; n != nil {
		for _, entry := range p.pairs(n) {
			d.Rules = append(d.Rules, p.assignment(entry)...)
		}
	}
	if n := keys["fields"]; n != nil {
		for _, entry := range p.pairs(n) {
			d.Rules = append(d.Rules, p.rules(p.field(entry.key), entry.value)...)
		}
	}
	return d
}

// declarations reads what the rules refer to.
func (p *documentParser) declarations(keys map[string]*node) {
	if n := keys["format"]; n != nil {
		p.schema = p.format(n)
	}
	if n := keys["prefixes"]; n != nil {
		for _, entry := range p.pairs(n) {
			if p.prefixes[entry.key.text] = p.text(entry.value); !rdf.ValidIRI(entry.value.text) {
				p.fail(entry.value.at, "%q is not a namespace; it should begin with http:// or https://",
					entry.value.text)
			}
		}
	}
	if n := keys["tables"]; n != nil {
		for _, entry := range p.pairs(n) {
			p.tables[entry.key.text] = p.table(entry.value)
		}
	}
}

func (p *documentParser) format(n *node) record.Schema {
	var names []string
	for _, schema := range record.Schemas() {
		names = append(names, string(schema))
	}
	return record.Schema(p.oneOf(n, names...))
}

func (p *documentParser) dateOptions(n *node) (options dates.Options) {
	keys := p.keyed(n, "order", "century")
	if n := keys["order"]; n != nil {
		options.Order = dates.Order(p.oneOf(n, string(dates.MonthFirst), string(dates.DayFirst)))
	}
	if n := keys["century"]; n != nil {
		year, err := strconv.Atoi(p.text(n))
		if options.Century = year; err != nil || year < 1000 || year > 2100 {
			p.fail(n.at, `"century" must be the earliest year that a two-digit year can mean, such as 1900 or 1930`)
		}
	}
	return options
}

func (p *documentParser) table(n *node) map[string]string {
	if !n.mapping {
		table, found := p.tables[p.text(n)]
		if !found {
			p.fail(n.at, `there is no table %q under "tables"`, n.text)
		}
		return table
	}
	table := map[string]string{}
	for _, entry := range n.pairs {
		table[strings.ToLower(p.text(entry.key))] = p.text(entry.value)
	}
	return table
}

func (p *documentParser) field(n *node) ontologies.Field {
	field, err := resolveField(p.text(n), p.prefixes)
	if err != nil {
		p.fail(n.at, "%v", err)
	}
	return field
}

// resolveField takes a field's name, a prefixed name or an IRI. The property of
// one of the item's or aggregation's fields means that field.
func resolveField(name string, prefixes map[string]string) (ontologies.Field, error) {
	fields := append(ontologies.Fields(),
		ontologies.Field{Name: FieldMembers, Kind: ontologies.KindKey, Repeatable: true},
		ontologies.Field{Name: FieldLevel, Kind: ontologies.KindKey},
		ontologies.Field{Name: FieldEmbargo, Kind: ontologies.KindKey},
		ontologies.Field{Name: FieldDeleted, Kind: ontologies.KindKey},
		ontologies.Field{Name: FieldUnpublished, Kind: ontologies.KindKey})
	other := ontologies.Field{Name: name, Node: ontologies.NodeItem, Kind: ontologies.KindText, Repeatable: true}
	if !strings.Contains(name, ":") {
		var names []string
		for _, field := range fields {
			if names = append(names, field.Name); field.Name == name {
				return field, nil
			}
		}
		return other, fmt.Errorf("there is no field %q; %s (any other property is written like dcterms:provenance)", name, Suggest(name, names))
	}
	var err error
	if other.Property, err = expand(name, prefixes); err != nil {
		return other, err
	}
	if other.Property == ontologies.EDMRights {
		other.Property = ontologies.DCRights
	}
	for _, field := range fields {
		if field.Property == other.Property && field.Node != ontologies.NodeCollection {
			return field, nil
		}
	}
	return other, nil
}

func expand(name string, prefixes map[string]string) (string, error) {
	name = strings.TrimSuffix(strings.TrimPrefix(name, "<"), ">")
	prefix, local, _ := strings.Cut(name, ":")
	namespace, known := prefixes[prefix]
	switch {
	case known:
		name = namespace + local
	case !strings.HasPrefix(local, "//") && prefix != "urn" && prefix != "info":
		return name, fmt.Errorf(`the prefix %q is not declared under "prefixes"; %s`, prefix, Suggest(prefix, slices.Sorted(maps.Keys(prefixes))))
	}
	if !rdf.ValidIRI(name) {
		return name, fmt.Errorf("%q is not an IRI", name)
	}
	return name, nil
}
