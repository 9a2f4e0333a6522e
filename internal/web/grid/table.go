// Package grid shows a source's records as a table that can be filtered, counted and sorted.
//
// A [Table] begins with only the ids of the records and the names of their fields, so it is quick to make again
// after a write. A column's values, and the findings, are read when they are first needed. A table has private
// values in it, and is for staff alone.
package grid

import (
	"cmp"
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

	graphs []rdfstore.ID
	// Records are known by their places in items, which is the order in which they were added.
	items []rdfstore.ID
	// holders has the items and aggregations by their ids, from the id first on.
	holders []holder
	first   rdfstore.ID
	// properties lists what gives each field its values.
	properties map[string][]property

	lock     sync.Mutex
	columns  map[string]*column
	said     map[string][]tie
	ids      map[string]int32
	findings [][]int32
}

// holder is an item or an aggregation, or for any other id the zero holder.
type holder struct {
	row  int32
	node node
}

type node uint8

const (
	itemNode node = iota + 1
	aggregationNode
)

// property is a predicate of items, or of aggregations.
type property struct {
	id rdfstore.ID
	of node
}

// tie is the subject and the object of a triple.
type tie struct{ from, to rdfstore.ID }

// New reads a source.
func New(c *records.Reader, source *records.Source) (*Table, error) {
	t := &Table{
		Source: source, properties: map[string][]property{}, columns: map[string]*column{}, said: map[string][]tie{},
	}
	for _, name := range []rdf.Term{c.Base.SourceGraph(source.Name), c.Base.PrivateGraph(source.Name)} {
		if graph, known := c.Snapshot.Lookup(name); known {
			t.graphs = append(t.graphs, graph)
		}
	}
	t.findRecords(c.Snapshot)
	t.findFields(c.Snapshot)
	return t, c.Snapshot.Err()
}

// ties returns the source's triples that have a property, in order of subject.
func (t *Table) ties(snapshot *rdfstore.Snapshot, iri string) (found []tie) {
	id, known := snapshot.Lookup(rdf.IRI(iri))
	if !known {
		return nil
	}
	cursor := snapshot.Cursor(rdfstore.PSOG)
	cursor.Seek(rdfstore.Key{id}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for i := range keys {
			if slices.Contains(t.graphs, keys[i][3]) {
				found = append(found, tie{keys[i][1], keys[i][2]})
			}
		}
	}
	return found
}

func (t *Table) findRecords(snapshot *rdfstore.Snapshot) {
	pairs := t.ties(snapshot, ontologies.EDMAggregatedCHO)
	if len(pairs) == 0 {
		return
	}
	slices.SortFunc(pairs, func(a, b tie) int { return cmp.Compare(a.to, b.to) })
	pairs = slices.CompactFunc(pairs, func(a, b tie) bool { return a.to == b.to })
	first, last := pairs[0].to, pairs[len(pairs)-1].to
	for _, pair := range pairs {
		first, last = min(first, pair.from), max(last, pair.from)
	}
	t.first, t.holders, t.items = first, make([]holder, last-first+1), make([]rdfstore.ID, len(pairs))
	for row, pair := range pairs {
		t.items[row] = pair.to
		t.holders[pair.to-first] = holder{int32(row), itemNode}
		t.holders[pair.from-first] = holder{int32(row), aggregationNode}
	}
}

// scan visits the values that the source's items and aggregations have for a predicate.
func (t *Table) scan(cursor *rdfstore.Cursor, predicate rdfstore.ID, visit func(holder, rdfstore.ID)) {
	cursor.SeekFrom(rdfstore.Key{predicate, t.first}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for i := range keys {
			at := int(keys[i][1] - t.first)
			if at >= len(t.holders) {
				return
			}
			if subject := t.holders[at]; subject.node != 0 && slices.Contains(t.graphs, keys[i][3]) {
				visit(subject, keys[i][2])
			}
		}
	}
}

func (t *Table) findFields(snapshot *rdfstore.Snapshot) {
	cursor := snapshot.Cursor(rdfstore.PSOG)
	for predicate := rdfstore.ID(0); len(t.items) > 0; {
		cursor.SeekFrom(rdfstore.Key{predicate + 1}, 0)
		keys := cursor.Next()
		if keys == nil {
			return
		}
		predicate = keys[0][0]
		iri := snapshot.Term(predicate).Value()
		if iri == rdf.RDFType {
			continue // It is no field, and has the most triples by far.
		}
		var isUsed [aggregationNode + 1]bool
		t.scan(cursor, predicate, func(subject holder, _ rdfstore.ID) { isUsed[subject.node] = true })
		for i, kind := range []ontologies.Node{ontologies.NodeItem, ontologies.NodeAggregation} {
			of := itemNode + node(i)
			if field := describe.FieldOf(iri, kind); isUsed[of] && describe.IsContent(field) {
				t.properties[field] = append(t.properties[field], property{predicate, of})
			}
		}
	}
}

// visitValues visits each value of a field, with its record's row.
func (t *Table) visitValues(snapshot *rdfstore.Snapshot, field string, visit func(row int32, value rdfstore.ID)) {
	cursor := snapshot.Cursor(rdfstore.PSOG)
	for _, p := range t.properties[field] {
		t.scan(cursor, p.id, func(subject holder, value rdfstore.ID) {
			if subject.node == p.of {
				visit(subject.row, value)
			}
		})
	}
}

// Fields returns the table's columns: the fields that have values, and those that records must or should have.
func (t *Table) Fields() []string {
	fields := append(slices.Collect(maps.Keys(t.properties)), "title")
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
