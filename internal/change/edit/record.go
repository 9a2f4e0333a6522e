package edit

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// Record is a record's triples as values.
type Record struct {
	Base records.Base
	// IRI is the item's.
	IRI    string
	Values []Value
}

// IsImplied reports whether a triple that the mapper gives a shared node follows from the
// node's IRI, so that every record with the node says it.
func IsImplied(base records.Base, triple rdf.Quad) bool {
	switch triple.Predicate.Value() {
	case rdf.RDFType, ontologies.SKOSPrefLabel, ontologies.DCTermsTitle, ontologies.GeoLat, ontologies.GeoLong:
		if base.HeadingKind(triple.Subject) != "" {
			return true
		}
		language, isLanguage := ontologies.LanguageOf(triple.Subject.Value())
		return isLanguage && (triple.Object == rdf.String(language.Label) || triple.Object.Value() == ontologies.DCTermsLinguisticSystem)
	}
	return false
}

// FromItem returns the record that the mapper has made.
func FromItem(base records.Base, item *mapping.Item) Record {
	statements := make([]records.Statement, 0, len(item.Public)+len(item.Private)+len(item.Shared))
	for _, triple := range item.Public {
		statements = append(statements, records.Statement{Quad: triple})
	}
	for _, triple := range item.Private {
		statements = append(statements, records.Statement{Quad: triple, Private: true})
	}
	for _, triple := range item.Shared {
		statements = append(statements, records.Statement{Quad: triple, Implied: IsImplied(base, triple)})
	}
	record := FromStatements(base, item.IRI, statements)
	for i := range record.Values {
		record.Values[i].trace(item.Origins)
	}
	return record
}

// trace gives a value the origins of its statements.
func (v *Value) trace(origins []mapping.Origin) {
	for _, origin := range origins {
		gave := func(s records.Statement) bool {
			return s.Object == origin.Object && s.Predicate.Value() == origin.Property && s.Private == origin.Rule.Private
		}
		if slices.ContainsFunc(v.Statements, gave) {
			v.Origins = append(v.Origins, origin)
		}
	}
}

// FromStatements groups an item's statements into values. It leaves out any to which
// neither the item nor its aggregation leads.
func FromStatements(base records.Base, item string, statements []records.Statement) Record {
	record := Record{Base: base, IRI: item}
	about := map[rdf.Term][]records.Statement{}
	collections := map[rdf.Term]bool{}
	for _, s := range statements {
		if record.holder(s.Subject) == "" {
			about[s.Subject] = append(about[s.Subject], s)
		} else if s.Predicate.Value() == ontologies.DCTerms+"isPartOf" {
			collections[s.Object] = true
		}
	}
	// A record is tied to a collection by two properties, which make one value.
	memberships := map[rdf.Term]records.Statement{}
	for _, s := range statements {
		holder := record.holder(s.Subject)
		if holder == ontologies.NodeItem && s.Predicate.Value() == ontologies.PCDMMemberOf && collections[s.Object] {
			memberships[s.Object] = s
		} else if holder != "" {
			record.Values = append(record.Values, Value{Field: describe.FieldOf(s.Predicate.Value(), holder), Statements: reach(s, about)})
		}
	}
	for i := range record.Values {
		v := &record.Values[i]
		if membership, found := memberships[v.Term()]; found && v.Field == "collection" {
			v.Statements = append(v.Statements, membership)
		}
	}
	return record
}

// holder says whether a term is the item or its aggregation. For any other it returns "".
func (r Record) holder(term rdf.Term) ontologies.Node {
	switch fragment, own := strings.CutPrefix(term.Value(), r.IRI); {
	case !own || !term.IsIRI():
	case fragment == "":
		return ontologies.NodeItem
	case fragment == mapping.AggregationSuffix:
		return ontologies.NodeAggregation
	}
	return ""
}

// reach returns a statement and all those that it leads to.
func reach(first records.Statement, about map[rdf.Term][]records.Statement) []records.Statement {
	statements := []records.Statement{first}
	if about[first.Object] == nil {
		return statements
	}
	visited := map[rdf.Term]bool{}
	for i := 0; i < len(statements); i++ {
		if node := statements[i].Object; !visited[node] {
			visited[node] = true
			statements = append(statements, about[node]...)
		}
	}
	return statements
}

// Owns reports whether a term is the record's item or one of the item's own nodes.
func (r Record) Owns(term rdf.Term) bool {
	fragment, found := strings.CutPrefix(term.Value(), r.IRI)
	return found && term.IsIRI() && (fragment == "" || fragment[0] == '#')
}

// Field returns the values of one field.
func (r Record) Field(name string) (values []Value) {
	for _, v := range r.Values {
		if v.Field == name {
			values = append(values, v)
		}
	}
	return values
}

// WithField returns the record with other values in a field.
func (r Record) WithField(name string, values []Value) Record {
	r.Values = slices.DeleteFunc(slices.Clone(r.Values), func(v Value) bool { return v.Field == name })
	r.Values = append(r.Values, values...)
	return r
}

// Fields returns the names of the fields that any of some records has, in their usual order.
func Fields(all ...Record) []string {
	var names []string
	for _, record := range all {
		for _, v := range record.Values {
			names = append(names, v.Field)
		}
	}
	return describe.SortFields(names)
}

// NodeKind returns the kind of one of the record's numbered nodes: "date" for #date-1. For
// any other term it returns "".
func (r Record) NodeKind(term rdf.Term) string {
	fragment, own := strings.CutPrefix(term.Value(), r.IRI+"#")
	dash := strings.LastIndexByte(fragment, '-')
	if !own || !term.IsIRI() || dash < 0 {
		return ""
	}
	if _, err := strconv.ParseUint(fragment[dash+1:], 10, 32); err != nil {
		return ""
	}
	return fragment[:dash]
}

// Key returns a hash of what a value says. It does not depend on the base, on the number
// of the value's node, or on whether the value is private.
func (r Record) Key(v Value) (key uint64) {
	node := v.Term()
	kind := r.NodeKind(node)
	nameless := kind != "" && kind != "proxy" || r.Base.HeadingKind(node) != ""
	name := func(term rdf.Term) rdf.Term {
		if nameless && term == node {
			return rdf.IRI("")
		}
		return term
	}
	for _, s := range v.Statements {
		// A private language has no description, yet it is the same value.
		if !s.Implied || nameless {
			key += r.Base.HashTriple(rdf.Quad{Subject: name(s.Subject), Predicate: s.Predicate, Object: name(s.Object)})
		}
	}
	return key &^ privateBit
}

// privateBit is free in a key, for an edit to note that the value was private.
const privateBit = 1

// Private returns a value as a private one. A shared node is public, so a heading becomes
// a node of the record's own.
func (r Record) Private(v Value) Value {
	kind := r.Base.HeadingKind(v.Term())
	if own := r.NodeKind(v.Term()); own != "file" && own != "proxy" && !strings.HasPrefix(own, "private-") {
		kind += own
	}
	if kind != "" {
		v = v.Renamed(rdf.IRI(r.IRI + "#private-" + kind + "-0"))
	}
	statements := make([]records.Statement, 0, len(v.Statements))
	for _, s := range v.Statements {
		if !s.Implied || r.Owns(s.Subject) {
			statements = append(statements, records.Statement{Quad: s.Quad, Private: true})
		}
	}
	v.Statements = statements
	return v
}

// Numbered returns the record with its dates, private headings and files numbered as the
// mapper numbers them: from 1 and without gaps, but for files, which keep their places.
func (r Record) Numbered() Record {
	type meaning struct {
		kind        string
		description uint64
	}
	names, taken, counts := map[meaning]rdf.Term{}, map[rdf.Term]bool{}, map[string]int{}
	next := func(kind string) rdf.Term {
		for {
			counts[kind]++
			if node := rdf.IRI(r.IRI + "#" + kind + "-" + strconv.Itoa(counts[kind])); !taken[node] {
				return node
			}
		}
	}
	r.Values = slices.Clone(r.Values)
	for i, v := range r.Values {
		node := v.Term()
		switch kind := r.NodeKind(node); {
		case kind == "" || kind == "proxy" || kind == "file" && !taken[node]:
		case kind == "file":
			node = next(kind)
		default:
			// One node may be the value of two fields.
			m := meaning{kind, r.Key(v) - r.Key(Value{Statements: v.Statements[:1]})}
			if names[m].IsZero() {
				names[m] = next(kind)
			}
			node = names[m]
		}
		taken[node] = true
		if node != v.Term() {
			r.Values[i] = v.Renamed(node)
		}
	}
	return r
}

// Statements returns all the record's statements, each once.
func (r Record) Statements() (statements []records.Statement) {
	seen := map[records.Statement]bool{}
	for _, v := range r.Values {
		for _, s := range v.Statements {
			if !seen[s] {
				seen[s] = true
				statements = append(statements, s)
			}
		}
	}
	return statements
}
