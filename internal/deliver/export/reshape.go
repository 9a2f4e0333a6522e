package export

import (
	"slices"
	"time"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// A withdrawn record is told of in the terms of Activity Streams 2.0.
const (
	activityStreams = "https://www.w3.org/ns/activitystreams#"
	tombstone       = activityStreams + "Tombstone"
	deleted         = activityStreams + "deleted"
)

func property(iri string, term rdf.Term) describe.Property {
	return describe.Property{IRI: iri, Values: []describe.Value{{Term: term}}}
}

// notice describes a withdrawn record.
func notice(base records.Base, entry *records.Entry) *describe.Record {
	item := rdf.IRI(base.Item(entry.Source, entry.ID))
	return describe.NewRecord(&describe.Node{Term: item, Own: true}, &describe.Node{
		Term: rdf.IRI(item.Value() + mapping.AggregationSuffix), Own: true,
		Properties: []describe.Property{
			property(ontologies.EDMAggregatedCHO, item),
			property(rdf.RDFType, rdf.IRI(tombstone)),
			property(deleted, rdf.Typed(timestamp(entry.Modified), rdf.XSDDateTime)),
		},
	})
}

// hiddenMark is how a record of an export for staff says that it is hidden, so that an ingest hides it too. Each
// format has it where its crosswalk looks for it.
const hiddenMark = "private"

const creativeWorkStatus = "http://schema.org/creativeWorkStatus"

// mark returns hiddenMark for a hidden record, and else "".
func (r *Record) mark() string {
	if r.Hidden == "" {
		return ""
	}
	return hiddenMark
}

// markedHidden returns a record with the triple that says that it is hidden.
func markedHidden(record *describe.Record) *describe.Record {
	marked := withValues(record, func(p describe.Property) []describe.Value { return p.Values })
	status := property(creativeWorkStatus, rdf.String(hiddenMark))
	marked.Item.Properties = slices.DeleteFunc(marked.Item.Properties, func(p describe.Property) bool { return p.IRI == status.IRI })
	marked.Item.Properties = append(marked.Item.Properties, status)
	return marked
}

func timestamp(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

// withValues returns a record whose item has the values that a function gives for each of its properties.
func withValues(record *describe.Record, values func(describe.Property) []describe.Value) *describe.Record {
	item, aggregation := *record.Item, *record.Aggregation
	item.Properties, aggregation.Properties = slices.Clone(item.Properties), slices.Clone(aggregation.Properties)
	for i, p := range item.Properties {
		item.Properties[i].Values = values(p)
	}
	for i, p := range aggregation.Properties {
		if p.IRI == ontologies.EDMAggregatedCHO && len(p.Values) == 1 && p.Values[0].Node == record.Item {
			aggregation.Properties[i].Values = []describe.Value{{Term: item.Term, Node: &item}}
		}
	}
	return describe.NewRecord(&item, &aggregation)
}
