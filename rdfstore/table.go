package rdfstore

import (
	"bytes"
	"iter"
	"runtime/debug"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// Get returns a copy of the value that a table has for a key, or nil. In a
// transaction it sees every Put and Delete at once.
func (s *Snapshot) Get(table, key string) []byte {
	value, unwritten := s.unwritten[table].get(key)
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
// from 1 to 32,768 bytes. The value is copied.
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
	rows := tx.unwritten[table]
	if rows == nil {
		rows = &heldRows{places: map[string]int{}}
		tx.unwritten[table] = rows
	}
	rows.set(key, value)
}

func (tx *Tx) flushTables() {
	defer tx.guard(debug.SetPanicOnFault(true))
	defer clear(tx.unwritten)
	for table, held := range tx.unwritten {
		bucket, err := tx.tables.CreateBucketIfNotExists([]byte(table))
		if err != nil {
			tx.fail(err)
			return
		}
		bucket.FillPercent = 0.9
		rows := held.take()
		for _, row := range rows {
			if row.value != nil {
				tx.put(bucket, []byte(row.key), row.value)
			}
		}
		// Last first, so that no deletion shifts keys that are themselves to go.
		for _, row := range slices.Backward(rows) {
			if row.value == nil {
				tx.put(bucket, []byte(row.key), nil)
			}
		}
	}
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
