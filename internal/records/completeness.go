package records

import (
	"context"

	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Completeness counts the public records of a source, or of all if the name is "", and
// for each of some fields of an item or an aggregation, those that have it in public.
// The rights field counts a standard statement or local wording.
func (c *Reader) Completeness(ctx context.Context, name string, fields []ontologies.Field) (records int, filled map[string]int, err error) {
	sources, err := c.Select(name)
	if len(sources) == 0 {
		return 0, nil, err
	}
	graphs := map[rdf.Term]bool{}
	for _, source := range sources {
		records += source.Records - source.Hidden
		graphs[c.Base.SourceGraph(source.Name)] = true
	}
	view := c.Snapshot.Restrict(func(graph rdf.Term) bool { return graphs[graph] })
	itemOf := map[rdfstore.ID]rdfstore.ID{}
	var items, aggregations IDSet
	scanProperty(view, ontologies.EDMAggregatedCHO, func(aggregation, item rdfstore.ID) {
		itemOf[aggregation] = item
		aggregations.Add(aggregation)
		items.Add(item)
	})
	filled = map[string]int{}
	for _, field := range fields {
		holders := map[ontologies.Node]IDSet{ontologies.NodeItem: items, ontologies.NodeAggregation: aggregations}[field.Node]
		if holders == nil || field.Kind == ontologies.KindKey {
			continue
		}
		var counted IDSet
		count := func(node, _ rdfstore.ID) {
			if holders.Has(node) && counted.Add(node) {
				filled[field.Name]++
			}
		}
		scanProperty(view, field.Property, count)
		if field.Kind == ontologies.KindRights {
			scanProperty(view, ontologies.EDMRights, func(aggregation, _ rdfstore.ID) { count(itemOf[aggregation], 0) })
		}
		if err := ctx.Err(); err != nil {
			return 0, nil, err
		}
	}
	return records, filled, view.Err()
}

func scanProperty(view *rdfstore.Snapshot, property string, visit func(subject, object rdfstore.ID)) {
	id, ok := view.Lookup(rdf.IRI(property))
	if !ok {
		return
	}
	cursor := view.Cursor(rdfstore.PSOG)
	cursor.Seek(rdfstore.Key{id}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for i := range keys {
			visit(keys[i][1], keys[i][2])
		}
	}
}
