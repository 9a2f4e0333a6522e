package rdfstore

import (
	"runtime/debug"

	bolt "go.etcd.io/bbolt"
)

// rowFinder looks up the keys of one table, for one goroutine. It stays where its last search ended, so keys
// that are asked for in order take a step each, in place of a search from the root.
type rowFinder struct {
	// cursor is nil if there is no such table.
	cursor *bolt.Cursor
	// version is the session's [session.tablesVersion] when the cursor was made.
	version int
	// key is the table's first from the last one wanted on, or nil if there is none. The cursor is at it.
	wanted, key, value []byte
}

// rowFinders is by table.
type rowFinders map[string]*rowFinder

// tablesVersion changes whenever the cursors on tables are outdated.
func (s *session) tablesVersion() int { return s.tableFlushes + s.generation }

// finder returns the snapshot's finder for a table.
func (s *Snapshot) finder(table string) *rowFinder {
	if s.finders == nil {
		s.finders = &rowFinders{}
	}
	finders := *s.finders
	f := finders[table]
	if f != nil && f.version == s.tablesVersion() {
		return f
	}
	f = &rowFinder{version: s.tablesVersion()}
	if bucket := s.table(table); bucket != nil {
		f.cursor = bucket.Cursor()
	}
	finders[table] = f
	return f
}

// find returns bbolt's own bytes for a key's value, or nil.
func (f *rowFinder) find(s *session, key string) []byte {
	if f.cursor == nil {
		return nil
	}
	defer s.guard(debug.SetPanicOnFault(true))
	// A failure leaves the finder with no place.
	last := f.wanted
	f.wanted = nil
	isAhead := len(last) > 0 && key >= string(last)
	last = append(last[:0], key...)
	if isAhead && f.isBefore(key) {
		f.key, f.value = f.cursor.Next()
	}
	if !isAhead || f.isBefore(key) {
		f.key, f.value = f.cursor.Seek(last)
	}
	var value []byte
	if string(f.key) == key {
		_, value = s.probe(nil, f.value)
	}
	f.wanted = last
	return value
}

func (f *rowFinder) isBefore(key string) bool { return f.key != nil && string(f.key) < key }
