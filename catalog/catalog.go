package catalog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/bifolium/bifolium/internal/atomicfile"
	"github.com/bifolium/bifolium/internal/change/migrate"
	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/rdfstore"
)

// Catalog is the records of one store. It is safe for concurrent use once its fields are set. The
// functions in a request must not call the catalog.
type Catalog struct {
	// Notice, if set, is told what happens on the way: waits, warnings about a profile, and the
	// upgrade of an older store.
	Notice func(message string)
	// UserAgent is sent with requests to feeds and other services.
	UserAgent string

	path string
	// held is nil unless the caller keeps the store open.
	held *rdfstore.Store
	// opening keeps this process's own methods from waiting for the file's lock.
	opening sync.RWMutex
}

// Open returns the catalog in the store at a path. The file is open only while a method needs it, so
// there is nothing to close. The first write creates it.
func Open(path string) *Catalog { return &Catalog{path: path, UserAgent: "Bifolium"} }

// Use returns the catalog in a store that the caller keeps open, as a server does.
func Use(store *rdfstore.Store) *Catalog {
	return &Catalog{path: store.Path(), held: store, UserAgent: "Bifolium"}
}

func (c *Catalog) notice(format string, args ...any) {
	if c.Notice != nil {
		c.Notice(fmt.Sprintf(format, args...))
	}
}

// need is what a method needs of the store.
type need int

const (
	toRead   need = iota // it must exist
	toChange             // it must exist
	toFill               // it is created if need be
	toTry                // a dry run: a temporary store stands in for a missing one
)

func (c *Catalog) isMissing() bool {
	_ = scratch.Beside(c.path).Recover() // Opening the store reports a failure.
	info, err := os.Stat(c.path)
	return c.held == nil && (errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0)
}

// withStore opens the store for the length of work.
func (c *Catalog) withStore(need need, work func(*rdfstore.Store) error) error {
	if c.held != nil {
		return work(c.held)
	}
	lock := sync.Locker(&c.opening)
	if need == toRead {
		lock = c.opening.RLocker()
	}
	lock.Lock()
	defer lock.Unlock()
	var store *rdfstore.Store
	var err error
	missing := c.isMissing()
	switch {
	case missing && need == toTry:
		store, err = rdfstore.OpenTemp()
	case missing && need != toFill:
		return fmt.Errorf("%w at %s", ErrNoStore, c.path)
	default:
		store, err = rdfstore.Open(c.path, rdfstore.Options{ReadOnly: need == toRead})
	}
	if err != nil {
		return err
	}
	err = work(store)
	// A request that could not be done changes nothing, so it leaves no new file.
	unwanted := missing && need == toFill && err != nil && isEmpty(store)
	if closeErr := store.Close(); closeErr != nil {
		return closeErr
	}
	if unwanted {
		_ = os.Remove(c.path)
	}
	return err
}

func isEmpty(store *rdfstore.Store) (empty bool) {
	err := store.View(func(snapshot *rdfstore.Snapshot) error {
		empty = snapshot.Stats().Terms == 0
		return nil
	})
	return err == nil && empty
}

// View calls read with a snapshot of the whole store, private graphs and all.
func (c *Catalog) View(read func(*rdfstore.Snapshot) error) error {
	return c.withStore(toRead, func(store *rdfstore.Store) error { return store.View(read) })
}

func (c *Catalog) read(read func(*records.Reader) error) error {
	return c.View(func(snapshot *rdfstore.Snapshot) error { return read(records.NewReader(snapshot)) })
}

// readCurrent is read for what the public is to get. It first makes the write that is overdue, if
// the store can be written to.
func (c *Catalog) readCurrent(ctx context.Context, read func(*records.Reader) error) error {
	isDue := false
	err := c.read(func(reader *records.Reader) error {
		if reader.IsOverdue() {
			isDue = true
			return nil
		}
		return read(reader)
	})
	if !isDue || err != nil {
		return err
	}
	if err := c.EndEmbargoes(ctx); err != nil {
		c.notice("warning: the store could not be brought up to date, "+
			"so records whose embargo has ended may still be hidden: %v", err)
	}
	return c.readInputs(ctx, read)
}

// withLatestFormat gives work a store in the latest format: the store itself, or else a temporary
// copy that has been upgraded.
func withLatestFormat(ctx context.Context, store *rdfstore.Store, work func(*rdfstore.Store) error) error {
	isOld, err := migrate.IsNeeded(store)
	if err != nil {
		return err
	}
	if !isOld {
		return work(store)
	}
	folder, err := os.MkdirTemp("", "bifolium-")
	if err != nil {
		return err
	}
	defer func() { _ = osfile.RemoveAll(folder) }()
	path := filepath.Join(folder, "copy.db")
	if err := copyStore(ctx, store, path); err != nil {
		return err
	}
	upgraded, err := rdfstore.Open(path, rdfstore.Options{})
	if err != nil {
		return err
	}
	if _, err = migrate.Run(ctx, upgraded, systemUser(), false); err == nil {
		err = work(upgraded)
	}
	return errors.Join(err, upgraded.Close())
}

// copyStore writes a copy that only its owner can read, since it holds private fields.
func copyStore(ctx context.Context, store *rdfstore.Store, path string) error {
	return atomicfile.WriteMode(path, 0o600, func(w io.Writer) error { return store.Backup(ctx, w) })
}

// readInputs is read for what needs a record's inputs, which format 1 does not have.
func (c *Catalog) readInputs(ctx context.Context, read func(*records.Reader) error) error {
	return c.withStore(toRead, func(store *rdfstore.Store) error {
		return withLatestFormat(ctx, store, func(store *rdfstore.Store) error {
			return store.View(func(snapshot *rdfstore.Snapshot) error { return read(records.NewReader(snapshot)) })
		})
	})
}

// CheckOutput returns [ErrOverwrite] if writing to a path would replace a store, or a file that a
// source was ingested from. An earlier export or editing sheet may be replaced.
func (c *Catalog) CheckOutput(path string) error {
	output, err := os.Stat(path)
	if err != nil || !output.Mode().IsRegular() {
		return nil
	}
	isOutput := func(other string) bool {
		info, err := os.Stat(other)
		return err == nil && os.SameFile(info, output)
	}
	if isOutput(c.path) {
		return markedError{fmt.Errorf("%s is the store itself", filepath.Base(path)), ErrOverwrite}
	}
	if backup, err := rdfstore.Open(path, rdfstore.Options{ReadOnly: true}); err == nil {
		return errors.Join(markedError{fmt.Errorf("%s is a store or a backup", filepath.Base(path)), ErrOverwriteBackup}, backup.Close())
	}
	var owner string
	// A store that cannot be read has no source to protect, and the request itself will say so.
	_ = c.read(func(reader *records.Reader) (err error) {
		owner, err = reader.SourceOfFile(path, filepath.Dir(c.path))
		return err
	})
	if owner != "" {
		return markedError{fmt.Errorf("%s is the file that the source %s was ingested from", filepath.Base(path), owner), ErrOverwrite}
	}
	return nil
}
