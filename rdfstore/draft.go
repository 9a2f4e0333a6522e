package rdfstore

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/bifolium/bifolium/internal/scratch"
)

// bbolt holds a write in memory until it commits. So a write that grows large moves to a draft: a
// copy of the store's file, to which it commits as often as memory requires, without waiting for
// the disk. At its end the draft is synced and renamed. Until then the store's own file is not touched.

// writing is the state of a session that writes.
type writing struct {
	ctx   context.Context
	store *Store
	// held counts the bytes that have been given to bbolt since it last committed.
	held int
	// limit is the weight at which the write moves to a draft, or commits to it.
	limit int
	// unsplit counts, by table, the rows among them, and shifts how often bbolt may have moved such a row
	// to make room for another.
	unsplit map[*bucket]int
	shifts  int
	// journal is what the write has done, to be done again in a draft. It is nil once there is one.
	journal []put
	// original is the store's own file, once the session has left it for a draft.
	original *database
}

type put struct {
	bucket     *bucket
	key, value []byte
}

// startWriting sets the limit by the store's size, as the cost of copying it rises with that.
func (s *session) startWriting(ctx context.Context, store *Store) {
	limit := int64(scratch.Memory())
	if !s.db.isDraft {
		limit = min(max(limit, s.file.Size()/4), 4*limit)
	}
	s.writing = &writing{ctx: ctx, store: store, limit: int(limit), unsplit: map[*bucket]int{}}
}

// weight returns about how much memory bbolt needs for what it holds. Each page that has a change
// costs as much again for its list of keys.
func (s *session) weight() int {
	stats := s.file.Stats()
	return s.writing.held + 2*pageSize*int(stats.GetNodeCount())
}

// mostShifts takes bbolt some tenths of a second.
const mostShifts = 1 << 27

// noteRows is told of the rows that are about to be put in a table. bbolt splits a page only when it commits,
// so until then each row that goes in among earlier ones may move them all.
func (w *writing) noteRows(table *bucket, rows int, areLast bool) {
	if !areLast {
		w.shifts += w.unsplit[table] * rows
	}
	w.unsplit[table] += rows
}

// notePut keeps a write within its limit. It may end the session's bbolt transaction and begin
// another, so the caller must hold no cursor or bytes of bbolt's.
func (s *session) notePut(b *bucket, key, value []byte) error {
	const costOfKey = 100
	w := s.writing
	w.held += len(key) + len(value) + costOfKey
	if !s.db.isDraft {
		w.journal = append(w.journal, put{b, bytes.Clone(key), value})
	}
	if s.weight() < w.limit && w.shifts < mostShifts {
		return nil
	}
	w.shifts = 0
	if s.db.isDraft {
		return s.checkpoint()
	}
	err := s.moveToDraft()
	if errors.Is(err, fs.ErrPermission) {
		w.limit *= 2 // A store may be writable in a folder that is not.
		return nil
	}
	return err
}

// checkpoint commits to a draft, and goes on in a new transaction.
func (s *session) checkpoint() error {
	s.db.isPartial = true
	err := s.file.Commit()
	if err == nil && !s.writing.store.options.temporary {
		err = s.db.startSync()
	}
	return errors.Join(err, s.begin(s.db))
}

// begin continues the session in a new transaction.
func (s *session) begin(db *database) error {
	s.generation++
	file, err := db.Begin(true)
	if err != nil {
		return err
	}
	_ = s.file.Rollback() // It fails only if the transaction was committed.
	s.db, s.file, s.writing.held = db, file, 0
	clear(s.writing.unsplit)
	return s.rebind(file)
}

func (s *session) moveToDraft() error {
	w, original := s.writing, s.db
	if err := w.store.folder.CheckRoom(s.sizeAfterCommit()); err != nil {
		return err
	}
	path, err := w.store.newDraft(func(draft *os.File) error {
		return copyFile(w.ctx, draft, original.handle, s.file.Size())
	})
	if err != nil {
		return err
	}
	// The headroom spares the next small writes a draft of their own, where maps cannot be reserved.
	const headroom = 4 << 20
	draft, err := openToWrite(path, Options{draft: true, mapped: s.sizeAfterCommit() + headroom})
	if err != nil {
		return errors.Join(err, os.Remove(path))
	}
	err = s.begin(draft)
	if s.db != draft {
		return errors.Join(err, draft.discard())
	}
	w.original, w.limit = original, scratch.Memory()
	for _, p := range w.journal {
		if err == nil {
			err = p.bucket.write(p.key, p.value)
		}
	}
	w.journal = nil
	if err != nil {
		return err
	}
	return s.checkpoint()
}

// newDraft returns the path of a new file that fill has written.
func (s *Store) newDraft(fill func(*os.File) error) (string, error) {
	file, err := s.folder.CreateDraft()
	if err != nil {
		return "", err
	}
	err = fill(file)
	if err = errors.Join(err, file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// copyFile uses the handle's offset, which bbolt does not, since only then can the system copy the
// file by itself.
func copyFile(ctx context.Context, to, from *os.File, size int64) error {
	const step = 32 << 20
	_, err := from.Seek(0, io.SeekStart)
	for ; size > 0 && err == nil; size -= step {
		if err = ctx.Err(); err == nil {
			_, err = io.CopyN(to, from, min(size, step))
		}
	}
	return err
}

// commit ends a write, in the store's own file or by putting a draft in its place.
func (s *session) commit() error {
	w := s.writing
	if !s.db.isDraft && s.sizeAfterCommit() > s.db.mappedSize() {
		// bbolt would wait for every reader to enlarge its map, and make new readers wait too.
		// On Windows it would also be left with no map at all if the disk were full.
		w.store.swap.Lock()
		if reservesAddresses && s.db.readers.Load() == 0 {
			defer w.store.swap.Unlock()
			return s.commitInPlace()
		}
		w.store.swap.Unlock()
		if err := s.moveToDraft(); err != nil {
			return err
		}
	}
	if w.original == nil {
		return s.commitInPlace()
	}
	if err := s.file.Commit(); err != nil {
		return err
	}
	return w.store.replace(s.db)
}

// sizeAfterCommit errs on the large side. Every commit also writes the list of free pages afresh.
func (s *session) sizeAfterCommit() int64 {
	return s.file.Size() + s.file.Size()/256 + 2*int64(s.weight()) + 16*pageSize
}

func (s *session) commitInPlace() error {
	// A commit to a file that has lost its name would be reported as done, and vanish.
	if err := s.db.checkInPlace(); err != nil {
		return err
	}
	if err := s.file.Commit(); err != nil {
		return err
	}
	s.db.isPartial = false
	return s.db.checkInPlace()
}

// end rolls back what a session leaves open, and removes a draft that has not become the store.
func (s *session) end() {
	_ = s.file.Rollback() // It fails only if the transaction was committed.
	if s.writing != nil && s.writing.original != nil && s.db.isDraft {
		_ = s.db.discard() // The next opening of the store tries again.
	}
}

// replace makes a draft the store. The draft stays open and locked throughout, so no other program
// can slip in, and one that waits for the old file finds the new. Readers of the old file finish
// undisturbed, and nobody waits for them.
func (s *Store) replace(draft *database) error {
	old := s.db
	info, err := old.handle.Stat()
	if err != nil {
		return err
	}
	// Some file systems have no permissions to keep.
	_ = draft.handle.Chmod(info.Mode().Perm())
	keepOwner(draft.handle, info)
	if !s.options.temporary {
		if err := errors.Join(draft.waitForSync(), draft.handle.Sync()); err != nil {
			return err
		}
	}
	if err := old.checkInPlace(); err != nil {
		return err
	}
	removeOld, err := s.folder.Replace(draft.location)
	if err != nil {
		return err
	}
	draft.NoSync, draft.NoGrowSync, draft.isDraft, draft.isPartial = old.NoSync, old.NoGrowSync, false, false
	draft.location, draft.swaps = old.location, old.swaps+1
	s.swap.Lock()
	s.db = draft
	s.swap.Unlock()
	s.closing.Go(func() {
		_ = old.Close() // Nothing in it is wanted any longer.
		removeOld()
	})
	return nil
}

// ExpectGrowth says that the transaction will add at least some bytes to the store. If the disk
// lacks the room for that, and for the copy of the store that a large write needs, it returns an error
// that says how much is needed and is syscall.ENOSPC.
func (tx *Tx) ExpectGrowth(bytes int64) error {
	if !tx.db.isDraft && bytes > int64(tx.writing.limit) {
		bytes += tx.file.Size()
	}
	return tx.writing.store.folder.CheckRoom(bytes)
}
