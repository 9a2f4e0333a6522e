package rdfstore

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/scratch"
)

// Store is an open store. It is safe for concurrent use: any number of readers
// go on beside one writer.
type Store struct {
	path    string
	folder  scratch.Folder
	options Options
	// writer is held during a write. Unlike bbolt's own lock, the wait for it can
	// be cancelled.
	writer chan struct{}

	// writingSince is when the Update under way began, or nil.
	writingSince atomic.Pointer[time.Time]

	swap sync.RWMutex // guards db, which a draft replaces
	db   *database
	// closing waits for the last readers of the files that have been replaced.
	closing sync.WaitGroup
	changes *changeLog
}

// Path returns the name of the store's file.
func (s *Store) Path() string { return s.path }

// Close waits for the reads and writes under way, and closes the store.
func (s *Store) Close() error {
	s.writer <- struct{}{}
	defer func() { <-s.writer }()
	s.closing.Wait()
	s.folder.Tidy()
	err := s.db.Close()
	if s.options.temporary {
		err = errors.Join(err, osfile.RemoveAll(filepath.Dir(s.path)))
	}
	return err
}

// View calls read with a snapshot of the store, which lasts until read returns.
func (s *Store) View(read func(*Snapshot) error) error {
	return s.transact(false, func(state *session) error {
		return read(&Snapshot{session: state, terms: &dictionary{session: state}})
	})
}

// Update calls write in a transaction, once no other is under way. If write
// returns nil and ctx is not done, all its changes are committed; otherwise none.
//
// A large write needs little memory, but room on the disk for a copy of the store.
func (s *Store) Update(ctx context.Context, write func(*Tx) error) error {
	unlock, err := s.lockWriter(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	s.writingSince.Store(new(time.Now()))
	defer s.writingSince.Store(nil)
	return s.transact(true, func(state *session) error {
		state.startWriting(ctx, s)
		tx := newTx(ctx, state)
		defer tx.pending.close()
		if err := write(tx); err != nil || tx.discarded {
			return err
		}
		if err := tx.Flush(); err != nil {
			return err
		}
		return tx.commit()
	})
}

// Settled returns a time before which every write has ended: the start of the write under way, or else
// now. A snapshot that is taken afterwards has all that was written before that time.
func (s *Store) Settled() time.Time {
	now := time.Now()
	if since := s.writingSince.Load(); since != nil && since.Before(now) {
		return *since
	}
	return now
}

func (s *Store) lockWriter(ctx context.Context) (unlock func(), err error) {
	if s.options.ReadOnly {
		return nil, fmt.Errorf("%s is open only for reading", s.path)
	}
	select {
	case s.writer <- struct{}{}:
		return func() {
			s.folder.Tidy()
			<-s.writer
		}, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// transact runs work in a bbolt transaction, and rolls back what it leaves open.
// A failure of the store outranks the errors that work made of its effects.
func (s *Store) transact(writable bool, work func(*session) error) error {
	s.swap.RLock()
	db := s.db
	file, err := db.Begin(writable)
	if !writable {
		db.readers.Add(1)
		defer db.readers.Add(-1)
	}
	s.swap.RUnlock()
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	state := newSession(s.path, db, file)
	defer state.end()
	if state.Err() == nil {
		err = work(state)
	}
	if failure := state.Err(); failure != nil {
		return failure
	}
	return err
}
