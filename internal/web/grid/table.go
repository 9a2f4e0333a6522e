// Package grid shows a source's records as a table that can be filtered, counted and sorted.
//
// A [Table] is read in one pass over the source's two graphs, and holds only ids, so it is quick to make
// again after a write. A column's texts, and the findings, are read when they are first needed. A table has
// private values in it, and is for staff alone.
package grid

import (
	"maps"
	"slices"
	"sync"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Table is a source's records in one revision of a store. It is safe for concurrent use, by readers of that revision.
type Table struct {
	Source *records.Source

	// Records are known by their places in items, which is the order in which they were added.
	items []rdfstore.ID
	uses  map[string][]use
	// said has what the source says of nodes other than records, by property.
	said map[string]map[rdfstore.ID]rdfstore.ID

	lock     sync.Mutex
	columns  map[string]*column
	ids      map[string]int32
	findings [][]int32
}

// use is one value of one record.
type use struct {
	row   int32
	value rdfstore.ID
}

// holder is an item or an aggregation.
type holder struct {
	row  int32
	node ontologies.Node
}

// New reads a source.
func New(c *records.Reader, source *records.Source) (*Table, error) {
	t := &Table{
		Source: source, uses: map[string][]use{}, columns: map[string]*column{},
		said: map[string]map[rdfstore.ID]rdfstore.ID{},
	}
	fileName, _ := ontologies.FieldNamed("file_name")
	for _, property := range []string{
		ontologies.SKOSPrefLabel, ontologies.DCTermsTitle, ontologies.GeoLat, ontologies.GeoLong, fileName.Property,
		ontologies.EDMBegin, ontologies.EDMEnd,
	} {
		t.said[property] = map[rdfstore.ID]rdfstore.ID{}
	}
	var graphs []rdfstore.ID
	for _, name := range []rdf.Term{c.Base.SourceGraph(source.Name), c.Base.PrivateGraph(source.Name)} {
		if graph, known := c.Snapshot.Lookup(name); known {
			graphs = append(graphs, graph)
		}
	}
	holders := t.findRecords(c.Snapshot, graphs)
	for _, graph := range graphs {
		t.readGraph(c.Snapshot, graph, holders)
	}
	return t, c.Snapshot.Err()
}

func (t *Table) findRecords(snapshot *rdfstore.Snapshot, graphs []rdfstore.ID) map[rdfstore.ID]holder {
	holders := make(map[rdfstore.ID]holder, 2*t.Source.Records)
	aggregated, known := snapshot.Lookup(rdf.IRI(ontologies.EDMAggregatedCHO))
	if !known {
		return holders
	}
	cursor := snapshot.Cursor(rdfstore.POSG)
	cursor.Seek(rdfstore.Key{aggregated}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for _, key := range keys {
			item, aggregation, graph := key[1], key[2], key[3]
			if !slices.Contains(graphs, graph) || len(t.items) > 0 && t.items[len(t.items)-1] == item {
				continue
			}
			row := int32(len(t.items))
			holders[item], holders[aggregation] = holder{row, ontologies.NodeItem}, holder{row, ontologies.NodeAggregation}
			t.items = append(t.items, item)
		}
	}
	return holders
}

// slot is where the values of one property go.
type slot struct {
	property            string
	ofItem, ofAggregate []use
	said                map[rdfstore.ID]rdfstore.ID
}

func (t *Table) readGraph(snapshot *rdfstore.Snapshot, graph rdfstore.ID, holders map[rdfstore.ID]holder) {
	slots := map[rdfstore.ID]*slot{}
	var subject rdfstore.ID
	var current holder
	cursor := snapshot.Cursor(rdfstore.GSPO)
	cursor.Seek(rdfstore.Key{graph}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for i := range keys {
			key := &keys[i]
			if key[1] != subject {
				subject, current = key[1], holders[key[1]]
			}
			to := slots[key[2]]
			if to == nil {
				property := snapshot.Term(key[2]).Value()
				to = &slot{property: property, said: t.said[property]}
				slots[key[2]] = to
			}
			switch {
			case current.node == ontologies.NodeItem:
				to.ofItem = append(to.ofItem, use{current.row, key[3]})
			case current.node == ontologies.NodeAggregation:
				to.ofAggregate = append(to.ofAggregate, use{current.row, key[3]})
			case to.said != nil:
				to.said[subject] = key[3]
			}
		}
	}
	for _, from := range slots {
		t.addUses(describe.FieldOf(from.property, ontologies.NodeItem), from.ofItem)
		t.addUses(describe.FieldOf(from.property, ontologies.NodeAggregation), from.ofAggregate)
	}
}

func (t *Table) addUses(field string, uses []use) {
	switch {
	case uses == nil || !describe.IsContent(field):
	case t.uses[field] == nil:
		t.uses[field] = uses
	default:
		t.uses[field] = append(t.uses[field], uses...)
	}
}

// Fields returns the table's columns: the fields that have values, and those that records must or should have.
func (t *Table) Fields() []string {
	fields := append(slices.Collect(maps.Keys(t.uses)), "title")
	for _, rule := range t.Source.Rules {
		if field := ColumnOf(rule.Field); rule.Count > 0 && rule.Severity != mapping.Info && field != "" {
			fields = append(fields, field)
		}
	}
	return describe.SortFields(fields)
}

// ColumnOf returns the column that shows the field of a finding, or "" if none does.
func ColumnOf(name string) string {
	field, standard := ontologies.FieldNamed(name)
	switch {
	case !standard:
		return name
	case field.Kind == ontologies.KindKey:
		return ""
	}
	return describe.FieldFor(field)
}

// Entry returns the entry of the record in a row. It is nil for an item that an update has described, but
// that is no record.
func (t *Table) Entry(c *records.Reader, row int32) (*records.Entry, error) {
	return c.EntryOf(t.IRI(c, row))
}

// IRI returns that of the item in a row.
func (t *Table) IRI(c *records.Reader, row int32) string {
	return c.Snapshot.Term(t.items[row]).Value()
}

// rowsByID must be called with the lock held.
func (t *Table) rowsByID(c *records.Reader) map[string]int32 {
	if t.ids == nil {
		t.ids = make(map[string]int32, len(t.items))
		for row := range t.items {
			_, id, _ := c.Base.ParseItem(t.IRI(c, int32(row)))
			t.ids[id] = int32(row)
		}
	}
	return t.ids
}

// rowsByRule returns, for each of the source's rules, the rows that have a finding under it.
func (t *Table) rowsByRule(c *records.Reader) ([][]int32, error) {
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.findings != nil {
		return t.findings, nil
	}
	rows, findings := t.rowsByID(c), make([][]int32, len(t.Source.Rules))
	err := c.VisitRules(t.Source, func(id string, rules []int) {
		row, known := rows[id]
		for i, rule := range rules {
			if known && !slices.Contains(rules[:i], rule) {
				findings[rule] = append(findings[rule], row)
			}
		}
	})
	if err == nil {
		t.findings = findings
	}
	return findings, err
}
