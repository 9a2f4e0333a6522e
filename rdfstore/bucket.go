package rdfstore

import (
	"fmt"

	bolt "go.etcd.io/bbolt"
)

// bucket is a bbolt bucket under a handle that stays the same when a large write goes on in another
// bbolt transaction.
type bucket struct {
	*bolt.Bucket
	name string
}

// write sets a key, or deletes it if the value is nil.
func (b *bucket) write(key, value []byte) error {
	if value == nil {
		return b.Delete(key)
	}
	return b.Put(key, value)
}

// moveTo points the handle at the same bucket in another transaction.
func (b *bucket) moveTo(other *bolt.Bucket) {
	if b.Bucket != nil {
		other.FillPercent = b.FillPercent
	}
	b.Bucket = other
}

// buckets holds the open buckets of a session.
type buckets struct {
	meta, terms, hashes, graphs, predicates, tables *bucket
	indexes                                         [orderCount]*bucket
	// openTables holds the buckets in tables that have been used, and absentTables the names that have none.
	openTables   map[string]*bucket
	absentTables map[string]bool
}

func newBuckets() buckets {
	b := buckets{
		meta: &bucket{name: bucketMeta}, terms: &bucket{name: bucketTerms}, hashes: &bucket{name: bucketHashes},
		graphs: &bucket{name: bucketGraphs}, predicates: &bucket{name: bucketPredicates},
		tables: &bucket{name: bucketTables}, openTables: map[string]*bucket{}, absentTables: map[string]bool{},
	}
	for order := range Order(orderCount) {
		b.indexes[order] = &bucket{name: order.String()}
	}
	return b
}

// topLevel returns the buckets that every store has.
func (b *buckets) topLevel() []*bucket {
	return append([]*bucket{b.meta, b.terms, b.hashes, b.graphs, b.predicates, b.tables}, b.indexes[:]...)
}

// rebind opens the buckets in a transaction.
func (b *buckets) rebind(tx *bolt.Tx) error {
	for _, handle := range b.topLevel() {
		opened := tx.Bucket([]byte(handle.name))
		if opened == nil {
			return fmt.Errorf("%w: its part %q is missing", ErrDamaged, handle.name)
		}
		handle.moveTo(opened)
	}
	// A draft lacks the tables that the write created before it moved there.
	for name, handle := range b.openTables {
		opened, err := b.tables.CreateBucketIfNotExists([]byte(name))
		if err != nil {
			return err
		}
		handle.moveTo(opened)
	}
	return nil
}

// countsOf returns the bucket that counts quads by an index's first column, if
// that index is the one that keeps it.
func (b *buckets) countsOf(order Order) *bucket {
	switch order {
	case PSOG:
		return b.predicates
	case GSPO:
		return b.graphs
	default:
		return nil
	}
}
