package rdfstore

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"
)

// session is what all the snapshots of one View or Update share.
type session struct {
	path string
	db   *database
	file *bolt.Tx
	// format is the version of the file's format.
	format int
	buckets
	// flushes counts the times that the indexes have changed, so that a cursor
	// knows when the block it holds is out of date.
	flushes int
	// tableFlushes counts the times that a table has changed.
	tableFlushes int
	// generation counts the times that a large write has gone on in a new bbolt
	// transaction, which outdates all of bbolt's cursors and bytes.
	generation int
	// writing is nil in a session that only reads.
	writing *writing
	failure atomic.Pointer[error]

	// tableLock guards the opening of tables, which forks may do at once.
	tableLock sync.Mutex
	// unwritten holds, by table, the writes since the last flush.
	unwritten map[string]*heldRows
}

func newSession(path string, db *database, file *bolt.Tx) (s *session) {
	s = &session{path: path, db: db, file: file, buckets: newBuckets()}
	defer s.guard(debug.SetPanicOnFault(true))
	s.format = formatOf(file)
	s.fail(s.rebind(file))
	return s
}

// Err returns the first failure of a read or write, if there has been one.
func (s *session) Err() error {
	if failure := s.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// fail remembers err, if it is the first.
func (s *session) fail(err error) {
	if err != nil {
		named := fmt.Errorf("%s: %w", s.path, err)
		s.failure.CompareAndSwap(nil, &named)
	}
}

func (s *session) damaged(cause error) { s.fail(fmt.Errorf("%w: %w", ErrDamaged, cause)) }

// guard is deferred by whatever calls bbolt, which at a damaged page panics or
// reads outside the file. It restores the goroutine's way of treating such a fault.
func (s *session) guard(panicOnFault bool) {
	debug.SetPanicOnFault(panicOnFault)
	if cause := recover(); cause != nil {
		s.damaged(fmt.Errorf("a page cannot be read (%v)", cause))
	}
}

// probe reads from each page of a key and a value that bbolt has handed out, so that if they lie
// outside the file it is a guarded function that faults. Both ends would not do: a damaged length
// can put the far end in some other part of memory.
func (s *session) probe(key, value []byte) (_, _ []byte) {
	const smallestPage = 4096
	for _, data := range [...][]byte{key, value} {
		for at := 0; at < len(data); at += smallestPage {
			runtime.KeepAlive(data[at] ^ data[len(data)-1])
		}
	}
	return key, value
}

func (s *session) get(bucket *bucket, key []byte) []byte {
	defer s.guard(debug.SetPanicOnFault(true))
	_, value := s.probe(nil, bucket.Get(key))
	return value
}

// put writes a value, or deletes the key if the value is nil. bbolt keeps the
// value until the commit, so it must not be reused. Any put may begin a new generation.
func (s *session) put(bucket *bucket, key, value []byte) {
	defer s.guard(debug.SetPanicOnFault(true))
	if s.Err() != nil {
		return
	}
	err := bucket.write(key, value)
	if err == nil {
		err = s.notePut(bucket, key, value)
	}
	s.fail(err)
}

func (s *session) seek(cursor *bolt.Cursor, target []byte) (key, value []byte) {
	defer s.guard(debug.SetPanicOnFault(true))
	return s.probe(cursor.Seek(target))
}

func (s *session) next(cursor *bolt.Cursor) (key, value []byte) {
	defer s.guard(debug.SetPanicOnFault(true))
	return s.probe(cursor.Next())
}

func (s *session) last(cursor *bolt.Cursor) (key, value []byte) {
	defer s.guard(debug.SetPanicOnFault(true))
	// bbolt's Last never returns if the transaction has emptied a bucket of several pages.
	if first, _ := cursor.First(); first == nil {
		return nil, nil
	}
	return s.probe(cursor.Last())
}
