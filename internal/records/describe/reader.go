package describe

import (
	"slices"
	"strings"

	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Broader is the one property of the graph of links that descriptions leave out.
const Broader = ontologies.SKOS + "broader"

// The sizes of the caches of IRIs that belong to no record. Of those that are not described, such as a
// record's page, few come a second time. A larger cache of the others costs more to search than unpacking does.
const mostDescribed, mostBare = 4000, 1000

// Scope says where the records of one source are.
type Scope struct {
	// Base is what the store's own IRIs begin with.
	Base string
	// Public is the source's graph. Private and Links may be left zero.
	Public, Private rdf.Term
	// Links is the graph of links to authorities. A record has its headings' links
	// and authorised labels, but not the chains of broader terms behind them.
	Links rdf.Term
	// WithPrivate keeps the triples that a [Layout] marks as private.
	WithPrivate bool
	// MarksHaveBase is set for a store in format 1, whose orders hash whole IRIs.
	MarksHaveBase bool
}

// Layout is what must be known of a record, besides its triples, to describe it.
type Layout struct {
	Order Order
	// Private marks the private triples of a hidden record, which has all in one graph.
	Private Marks
	// Strays are the fragments of the record's nodes to which nothing in it refers.
	Strays []string
}

// Reader describes records. It belongs to its snapshot's goroutine, and must not
// be used across a flush.
type Reader struct {
	snapshot *rdfstore.Snapshot
	// cursor stays near the record, and farCursor reads the nodes that were stored before it.
	cursor, farCursor *rdfstore.Cursor
	// aggregations reads the triples of the property aggregates, which is edm:aggregatedCHO.
	aggregations *rdfstore.Cursor
	aggregates   rdfstore.ID
	// items is what the IRIs of all items begin with. One record's description never
	// runs on into another's.
	base, items            string
	public, private, links rdfstore.ID
	// orderBase is what orders leave out of IRIs.
	orderBase   string
	withPrivate bool

	predicates map[rdfstore.ID]string
	// described and bare hold the IRIs met that belong to no record.
	described, bare map[rdfstore.ID]Value
	packed          packedNodes

	// Of the record being read:
	item      rdfstore.ID
	ownPrefix string
	layout    Layout
	own       map[rdfstore.ID]*Node
	listed    map[*Node]bool
	unread    []unreadNode
}

// unreadNode is a node whose quads have been found but not yet decoded.
type unreadNode struct {
	node  *Node
	quads []rdfstore.Key
	// labels is set for a node that was packed. It has each quad's object if that is a plain string, or else "".
	labels []string
}

// NewReader returns a reader of the records in a scope.
func NewReader(snapshot *rdfstore.Snapshot, scope Scope) *Reader {
	idOf := func(name rdf.Term) (id rdfstore.ID) {
		if !name.IsZero() {
			id, _ = snapshot.Lookup(name)
		}
		return id
	}
	orderBase := scope.Base
	if scope.MarksHaveBase {
		orderBase = ""
	}
	return &Reader{
		orderBase: orderBase, withPrivate: scope.WithPrivate,
		snapshot: snapshot, cursor: snapshot.Cursor(rdfstore.SPOG), farCursor: snapshot.Cursor(rdfstore.SPOG),
		aggregations: snapshot.Cursor(rdfstore.POSG), aggregates: idOf(rdf.IRI(ontologies.EDMAggregatedCHO)),
		base: scope.Base, items: scope.Base + "item/",
		public: idOf(scope.Public), private: idOf(scope.Private), links: idOf(scope.Links),
		predicates: map[rdfstore.ID]string{}, described: map[rdfstore.ID]Value{}, bare: map[rdfstore.ID]Value{},
		own: map[rdfstore.ID]*Node{}, listed: map[*Node]bool{},
	}
}

// Record describes the record of an item.
func (r *Reader) Record(item string, layout Layout) *Record {
	// Nodes lead to one another, so to keep some and not others would give a record two copies of one.
	if len(r.described) > mostDescribed {
		clear(r.described)
	}
	if len(r.bare) > mostBare {
		clear(r.bare)
	}
	clear(r.own)
	r.ownPrefix, r.layout = item+"#", layout
	likely := r.aggregationFrom(r.item + 1)
	record := &Record{Item: r.root(item, likely[1])}
	r.item = record.Item.ID
	if r.item != likely[1] {
		likely = r.aggregationFrom(r.item)
	}
	record.Aggregation = r.root(item+mapping.AggregationSuffix, likely[2])
	record.Nodes = append(make([]*Node, 0, 16), record.Item, record.Aggregation)
	for _, stray := range layout.Strays {
		if node := r.root(r.ownPrefix+stray, 0); !slices.Contains(record.Nodes, node) {
			record.Nodes = append(record.Nodes, node)
		}
	}
	for i := 0; i < len(r.unread); i++ { //nolint:intrange // Reading a node adds to the list.
		r.read(r.unread[i])
	}
	r.unread = r.unread[:0]
	clear(r.listed)
	record.Nodes = reachable(record.Nodes, r.listed)
	return record
}

// aggregationFrom returns the key, in POSG, that ties the first item from an id on to its aggregation.
// Records are often read in the order in which they were stored, and so this tells where the next one is.
func (r *Reader) aggregationFrom(item rdfstore.ID) rdfstore.Key {
	r.aggregations.SeekFrom(rdfstore.Key{r.aggregates, item}, 1)
	if keys := r.aggregations.Next(); keys != nil {
		return keys[0]
	}
	return rdfstore.Key{}
}

// root returns one of the record's own nodes. It tries an id that is likely to be the node's before the
// dictionary's index, which is in no order, and in a large store is slow to reach.
func (r *Reader) root(iri string, likely rdfstore.ID) *Node {
	term, id := rdf.IRI(iri), likely
	if id == 0 || r.snapshot.Term(id) != term {
		id, _ = r.snapshot.Lookup(term)
	}
	if id != 0 {
		if node := r.ownNode(id, term); node != nil {
			return node
		}
	}
	return &Node{Term: term, Own: true}
}

func (r *Reader) ownNode(id rdfstore.ID, term rdf.Term) *Node {
	node, known := r.own[id]
	if !known {
		node = r.find(id, term, true)
		r.own[id] = node
	}
	return node
}

// find returns a node that is still to be read, or nil if the scope says nothing
// about it.
func (r *Reader) find(id rdfstore.ID, term rdf.Term, own bool) *Node {
	var quads []rdfstore.Key
	cursor := r.cursor
	if !own && id < r.item {
		cursor = r.farCursor
	}
	cursor.Seek(rdfstore.Key{id}, 1)
	for keys := cursor.Next(); keys != nil; keys = cursor.Next() {
		for _, key := range keys {
			if !r.inScope(key, own) {
				continue
			}
			if n := len(quads) - 1; n < 0 || quads[n][1] != key[1] || quads[n][2] != key[2] {
				quads = append(slices.Grow(quads, len(keys)-min(len(keys), len(quads))), key)
			} else if key[3] == r.public || quads[n][3] == r.private {
				quads[n] = key
			}
		}
	}
	if quads == nil {
		return nil
	}
	node := &Node{Term: term, ID: id, Own: own}
	r.unread = append(r.unread, unreadNode{node: node, quads: quads})
	return node
}

// unpack is find for a shared node that has been packed. It returns nil for any other.
func (r *Reader) unpack(id rdfstore.ID) *Node {
	if id > r.item {
		return nil
	}
	unread, isPacked := r.packed.get(id)
	if isPacked {
		r.unread = append(r.unread, unread)
	}
	return unread.node
}

func (r *Reader) inScope(quad rdfstore.Key, own bool) bool {
	switch quad[3] {
	case r.public, r.private:
		return true
	case r.links:
		return !own && r.predicate(quad[1]) != Broader
	}
	return false
}

func (r *Reader) predicate(id rdfstore.ID) string {
	iri, known := r.predicates[id]
	if !known {
		iri = r.snapshot.Term(id).Value()
		r.predicates[id] = iri
	}
	return iri
}

func (r *Reader) read(unread unreadNode) {
	node, quads := unread.node, unread.quads
	marked := func(quad rdfstore.Key) bool {
		return node.Own && r.layout.Private != "" && r.layout.Private.Has(r.base, r.snapshot.Quad(quad))
	}
	if !r.withPrivate {
		quads = slices.DeleteFunc(quads, marked)
	}
	if node.Own {
		r.packed.warm(quads, r.item)
	}
	values := make([]Value, len(quads))
	node.Properties = make([]Property, 0, min(len(quads), 24))
	var order Order
	if node.Own {
		order = r.layout.Order
	}
	for i, quad := range quads {
		if unread.labels != nil && unread.labels[i] != "" {
			values[i].Term = rdf.String(unread.labels[i])
		} else {
			values[i] = r.value(quad[2], node.Own)
		}
		values[i].Private, values[i].Link = quad[3] == r.private || marked(quad), quad[3] == r.links
	}
	if !node.Own && unread.labels == nil {
		r.packed.put(node, quads, values)
	}
	start := 0
	for i, quad := range quads {
		if i+1 == len(quads) || quads[i+1][1] != quad[1] {
			group := values[start : i+1 : i+1]
			order.sort(r.orderBase, r.predicate(quad[1]), group)
			node.Properties = append(node.Properties, Property{IRI: r.predicate(quad[1]), Values: group})
			start = i + 1
		}
	}
	slices.SortFunc(node.Properties, func(a, b Property) int { return strings.Compare(a.IRI, b.IRI) })
	node.borrowed = !strings.HasPrefix(node.Term.Value(), r.base)
}

// value returns an object. One that is newer than the item was probably stored with it, and is then
// quicker to read than to find in a cache.
func (r *Reader) value(id rdfstore.ID, ofOwnNode bool) Value {
	if id > r.item && r.snapshot.Kind(id) == rdf.KindLiteral {
		return Value{Term: r.snapshot.Term(id)}
	}
	if value, known := r.bare[id]; known {
		return value
	}
	if value, known := r.described[id]; known {
		return value
	}
	if node := r.unpack(id); node != nil {
		r.described[id] = Value{Term: node.Term, Node: node}
		return Value{Term: node.Term, Node: node}
	}
	value := Value{Term: r.snapshot.Term(id)}
	switch {
	case value.IsLiteral():
	case !value.IsIRI() || !strings.HasPrefix(value.Value(), r.items):
		value.Node = r.find(id, value.Term, false)
		if value.Node == nil {
			r.bare[id] = value
		} else {
			r.described[id] = value
		}
	case !ofOwnNode:
	case strings.HasPrefix(value.Value(), r.ownPrefix):
		value.Node = r.ownNode(id, value.Term)
	default:
		value.Node = r.own[id]
	}
	return value
}
