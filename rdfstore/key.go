package rdfstore

import "math"

// ID stands for a term within one snapshot or transaction. Zero is no term, and
// in a pattern any term. [Store.Compact] renumbers terms, so ids are not for
// keeping.
type ID uint64

// UnnamedGraph is the id of the graph that has no name, and of the zero Term.
const UnnamedGraph ID = 1

// Key is the ids of a quad: in an index's order when it comes from a [Cursor],
// and elsewhere subject, predicate, object, graph.
type Key [4]ID

// Order names an index by the order of its columns.
type Order uint8

// The five indexes. In all but GSPO the graph comes last, so the copies of a
// triple in several graphs are neighbours.
const (
	SPOG Order = iota
	PSOG
	POSG
	OSPG
	GSPO

	orderCount = iota
)

// String returns the order's name, such as "POSG".
func (o Order) String() string {
	return [orderCount]string{"SPOG", "PSOG", "POSG", "OSPG", "GSPO"}[o]
}

// Columns tells, for each column of the index, which part of a quad it holds:
// 0 for the subject, 1 the predicate, 2 the object and 3 the graph.
func (o Order) Columns() [4]int {
	return [orderCount][4]int{{0, 1, 2, 3}, {1, 0, 2, 3}, {1, 2, 0, 3}, {2, 0, 1, 3}, {3, 0, 1, 2}}[o]
}

// Arrange puts a quad's ids in the order of the index.
func (o Order) Arrange(quad Key) Key {
	c := o.Columns()
	return Key{quad[c[0]], quad[c[1]], quad[c[2]], quad[c[3]]}
}

// Restore reverses [Order.Arrange].
func (o Order) Restore(key Key) Key {
	var quad Key
	for column, part := range o.Columns() {
		quad[part] = key[column]
	}
	return quad
}

// less reports whether k sorts before other.
func (k *Key) less(other *Key) bool {
	if k[0] != other[0] {
		return k[0] < other[0]
	}
	if k[1] != other[1] {
		return k[1] < other[1]
	}
	if k[2] != other[2] {
		return k[2] < other[2]
	}
	return k[3] < other[3]
}

// fill sets a key to the first n columns of another, and the rest to one id. It writes each column once, in
// place, as a copy of a key that was just written stalls the processor.
func (k *Key) fill(from *Key, n int, rest ID) {
	a, b, c, d := rest, rest, rest, rest
	if n > 0 {
		a = from[0]
	}
	if n > 1 {
		b = from[1]
	}
	if n > 2 {
		c = from[2]
	}
	if n > 3 {
		d = from[3]
	}
	k[0], k[1], k[2], k[3] = a, b, c, d
}

// lastKey is the fence of an index's last block.
func lastKey() Key { return Key{math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64} }
