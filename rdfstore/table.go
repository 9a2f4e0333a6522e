package rdfstore

import (
	"bytes"
	"iter"
	"maps"
	"runtime/debug"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// Get returns a copy of the value that a table has for a key, or nil. In a
// transaction it sees every Put and Delete at once.
func (s *Snapshot) Get(table, key string) []byte {
	value, unwritten := s.unwritten[table][key]
	if !unwritten {
		if bucket := s.table(table); bucket != nil {
			value = s.get(bucket, []byte(key))
		}
	}
	return bytes.Clone(value)
}

// Range returns a table's keys that begin with prefix, from the key start on, in
// order, with copies of their values. In a transaction it shows the table as of
// the last Flush, and must end before the next.
func (s *Snapshot) Range(table, prefix, start string) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		bucket := s.table(table)
		if bucket == nil {
			return
		}
		cursor, wanted := bucket.Cursor(), []byte(prefix)
		for key, value := s.seek(cursor, []byte(max(prefix, start))); key != nil; key, value = s.next(cursor) {
			if !bytes.HasPrefix(key, wanted) || !yield(string(key), bytes.Clone(value)) {
				return
			}
		}
	}
}

// Put sets a key of a table, which comes into being with its first key. A key has
// from 1 to 32,768 bytes. The value must not be changed afterwards.
func (tx *Tx) Put(table, key string, value []byte) {
	if value == nil {
		value = []byte{}
	}
	tx.hold(table, key, value)
}

// Delete removes a key from a table, if it is there.
func (tx *Tx) Delete(table, key string) { tx.hold(table, key, nil) }

// hold keeps a write for flushTables to make in order of key: within one
// transaction, bbolt takes quadratic time over keys in any other.
func (tx *Tx) hold(table, key string, value []byte) {
	values := tx.unwritten[table]
	if values == nil {
		values = map[string][]byte{}
		tx.unwritten[table] = values
	}
	values[key] = value
}

func (tx *Tx) flushTables() {
	defer tx.guard(debug.SetPanicOnFault(true))
	for table, values := range tx.unwritten {
		bucket, err := tx.tables.CreateBucketIfNotExists([]byte(table))
		if err != nil {
			tx.fail(err)
			return
		}
		bucket.FillPercent = 0.9
		var deleted []string
		for _, key := range slices.Sorted(maps.Keys(values)) {
			if value := values[key]; value != nil {
				tx.put(bucket, []byte(key), value)
			} else {
				deleted = append(deleted, key)
			}
		}
		// Last first, so that no deletion shifts keys that are themselves to go.
		for _, key := range slices.Backward(deleted) {
			tx.put(bucket, []byte(key), nil)
		}
	}
	clear(tx.unwritten)
}

func (s *session) table(name string) *bolt.Bucket {
	s.tableLock.Lock()
	defer s.tableLock.Unlock()
	defer s.guard(debug.SetPanicOnFault(true))
	return s.tables.Bucket([]byte(name))
}

func (s *session) tableNames() (names []string) {
	cursor := s.tables.Cursor()
	for name, _ := s.seek(cursor, nil); name != nil; name, _ = s.next(cursor) {
		names = append(names, string(name))
	}
	return names
}
