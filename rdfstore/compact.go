package rdfstore

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/bifolium/bifolium/rdf"
)

// Compact rewrites the store without its free pages and unused terms. It builds
// a new file beside the old, and renames it only when it is complete. Reads go
// on meanwhile, and writes wait.
func (s *Store) Compact(ctx context.Context) error { return s.Rewrite(ctx, RewriteOptions{}) }

// RewriteOptions says how the new file is to differ from the old. The zero value
// changes nothing.
type RewriteOptions struct {
	// Upgrade gives the new file the latest format, and not the old file's.
	Upgrade bool
	// Begin, if set, is given the old file before anything is copied. If it fails, the
	// store is left as it is.
	Begin func(old *Snapshot) error
	// Term, if set, returns the term to write in the place of each term.
	Term func(rdf.Term) rdf.Term
	// Table, if set, reports whether a table's rows are to be copied.
	Table func(name string) bool
	// Finish, if set, may change the new file before it takes the old one's place. If it
	// fails, the store is left as it is.
	Finish func(old *Snapshot, draft *Store) error
}

// Rewrite is [Store.Compact] with changes made on the way.
func (s *Store) Rewrite(ctx context.Context, options RewriteOptions) error {
	unlock, err := s.lockWriter(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	var draft *Store
	err = s.View(func(old *Snapshot) (err error) {
		if err := s.checkRewrite(ctx, old, options); err != nil {
			return err
		}
		if draft, err = s.openEmptyDraft(old.format, options.Upgrade); err != nil {
			return err
		}
		return copyStore(ctx, old, draft, options)
	})
	if err == nil {
		err = s.replace(draft.db)
	}
	if err != nil && draft != nil {
		_ = draft.db.discard() // The next opening of the store tries again.
	}
	return err
}

func (s *Store) checkRewrite(ctx context.Context, old *Snapshot, options RewriteOptions) error {
	if err := old.db.checkInPlace(); err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	if options.Begin != nil {
		if err := options.Begin(old); err != nil {
			return err
		}
	}
	free, err := old.db.pages(old.file).Free()
	if err != nil {
		old.damaged(err)
		return old.Err()
	}
	if err := s.folder.CheckRoom(old.file.Size() - free); err != nil {
		return err
	}
	// A copy of a damaged store would look sound, and would replace the evidence.
	return old.Check(ctx)
}

func (s *Store) openEmptyDraft(format int, upgrade bool) (*Store, error) {
	if upgrade {
		format = formatVersion
	}
	path, err := s.newDraft(func(*os.File) error { return nil })
	if err != nil {
		return nil, err
	}
	draft, err := Open(path, Options{format: format, draft: true})
	if err != nil {
		return nil, errors.Join(err, os.Remove(path))
	}
	return draft, nil
}

func copyStore(ctx context.Context, from *Snapshot, draft *Store, options RewriteOptions) error {
	err := draft.Update(ctx, func(to *Tx) error { return copyQuads(ctx, from, to, options.Term) })
	if err == nil {
		err = draft.Update(ctx, func(to *Tx) error { return copyTables(from, to, options.Table) })
	}
	if err == nil && options.Finish != nil {
		err = options.Finish(from, draft)
	}
	if err == nil && draft.db.isPartial {
		err = errors.New("a large write to the new file was abandoned, and cannot be taken back")
	}
	return err
}

// copyQuads numbers the terms in use afresh but in their old order, which keeps
// each record's terms together.
func copyQuads(ctx context.Context, from *Snapshot, to *Tx, rename func(rdf.Term) rdf.Term) error {
	const inUse = UnnamedGraph
	newIDs := make([]ID, from.terms.size())
	for quad := range from.Match(Key{}) {
		for _, id := range quad {
			newIDs[id] = inUse
		}
	}
	for _, graph := range from.Graphs() {
		newIDs[graph] = inUse
	}
	for id := range newIDs {
		if newIDs[id] != inUse {
			continue
		}
		term := from.Term(ID(id))
		if rename != nil {
			term = rename(term)
		}
		newIDs[id] = to.Intern(term)
	}
	for _, graph := range from.Graphs() {
		to.CreateGraph(newIDs[graph])
	}
	return from.walk(ctx, from.indexes[SPOG], func(quad Key) error {
		to.AddIDs(Key{newIDs[quad[0]], newIDs[quad[1]], newIDs[quad[2]], newIDs[quad[3]]})
		return to.Err()
	})
}

func copyTables(from *Snapshot, to *Tx, wanted func(table string) bool) error {
	for _, table := range from.tableNames() {
		if wanted != nil && !wanted(table) {
			continue
		}
		for key, value := range from.Range(table, "", "") {
			to.Put(table, key, value)
			if err := to.FlushIfLarge(); err != nil {
				return err
			}
		}
	}
	return from.Err()
}
