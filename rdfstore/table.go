package rdfstore

import (
	"bytes"
	"iter"
	"runtime/debug"
	"slices"
)

// Get returns a copy of the value that a table has for a key, or nil. In a
// transaction it sees every Put and Delete at once.
func (s *Snapshot) Get(table, key string) []byte {
	value, unwritten := s.unwritten[table].get(key)
	if !unwritten {
		value = s.finder(table).find(s.session, key)
	}
	return bytes.Clone(value)
}

// Range returns a table's keys that begin with prefix, from the key start on, in
// order, with copies of their values. In a transaction it shows the table as of
// the last Flush. After a Flush it goes on from the key that it had reached.
func (s *Snapshot) Range(table, prefix, start string) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		bucket := s.table(table)
		if bucket == nil {
			return
		}
		cursor, wanted := bucket.Cursor(), []byte(prefix)
		key, value := s.seek(cursor, []byte(max(prefix, start)))
		for key != nil && bytes.HasPrefix(key, wanted) {
			name, state := string(key), s.flushes+s.generation
			if !yield(name, bytes.Clone(value)) {
				return
			}
			if state == s.flushes+s.generation {
				key, value = s.next(cursor)
			} else {
				cursor = bucket.Cursor()
				key, value = s.seek(cursor, []byte(name+"\x00"))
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
	const costOfRow = 100
	rows.set(key, value)
	tx.heldBytes += len(key) + len(value) + costOfRow
}

// FlushIfLarge is [Tx.Flush] if the rows that have been put since the last flush take much memory.
// A write of very many rows calls it between them.
func (tx *Tx) FlushIfLarge() error {
	if tx.heldBytes < tx.writing.limit/2 {
		return tx.Err()
	}
	return tx.Flush()
}

func (tx *Tx) flushTables() {
	defer tx.guard(debug.SetPanicOnFault(true))
	defer clear(tx.unwritten)
	tx.heldBytes = 0
	for table, held := range tx.unwritten {
		tx.tableFlushes++
		if _, err := tx.tables.CreateBucketIfNotExists([]byte(table)); err != nil {
			tx.fail(err)
			return
		}
		delete(tx.absentTables, table)
		bucket := tx.table(table)
		rows := held.take()
		last, _ := tx.last(bucket.Cursor())
		areLast := string(last) < rows[0].key
		tx.writing.noteRows(bucket, len(rows), areLast)
		// Rows that come in among others need room beside them for more.
		bucket.FillPercent = 0.9
		if areLast {
			bucket.FillPercent = 1
		}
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

func (s *session) table(name string) *bucket {
	s.tableLock.Lock()
	defer s.tableLock.Unlock()
	if s.openTables[name] == nil && !s.absentTables[name] {
		s.openTable(name)
	}
	return s.openTables[name]
}

func (s *session) openTable(name string) {
	defer s.guard(debug.SetPanicOnFault(true))
	if opened := s.tables.Bucket.Bucket([]byte(name)); opened != nil {
		s.openTables[name] = &bucket{opened, name}
	} else {
		s.absentTables[name] = true
	}
}

func (s *session) tableNames() (names []string) {
	cursor := s.tables.Cursor()
	for name, _ := s.seek(cursor, nil); name != nil; name, _ = s.next(cursor) {
		names = append(names, string(name))
	}
	return names
}
