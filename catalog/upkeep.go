package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/change/migrate"
	"github.com/bifolium/bifolium/internal/osfile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdfstore"
)

// Backup writes a copy of the store as it is now, which is itself a store. It holds private fields.
func (c *Catalog) Backup(ctx context.Context, to io.Writer) error {
	return c.withStore(toRead, func(store *rdfstore.Store) error { return store.Backup(ctx, to) })
}

// CompactResult says what a compaction did.
type CompactResult struct {
	// Before and After are the file's sizes in bytes.
	Before, After int64
	// Erased counts the removed records that can no longer be brought back.
	Erased int
	// OldFiles are the copies in an earlier format that lie beside the store, and still hold all
	// that the store held then.
	OldFiles []string
}

// Compact rewrites the store without its free space, the text of removed records, and whatever only
// pruned changes held.
func (c *Catalog) Compact(ctx context.Context) (result CompactResult, _ error) {
	err := c.withWritable(ctx, toChange, Write{}, func(store *rdfstore.Store) error {
		before, err := os.Stat(c.path)
		if err != nil {
			return err
		}
		if result.Erased, err = change.Compact(ctx, store); err != nil {
			return err
		}
		after, err := os.Stat(c.path)
		if err == nil {
			result.Before, result.After, result.OldFiles = before.Size(), after.Size(), migrate.OldFiles(store)
		}
		return err
	})
	return result, err
}

// Erasable counts the removed records that [Catalog.Compact] would erase.
func (c *Catalog) Erasable(ctx context.Context) (count int, _ error) {
	err := c.withStore(toRead, func(store *rdfstore.Store) error {
		return store.View(func(snapshot *rdfstore.Snapshot) (err error) {
			count, err = change.Erasable(ctx, records.NewReader(snapshot))
			return err
		})
	})
	return count, err
}

// RebaseRequest gives a store another base.
type RebaseRequest struct {
	Write
	Base string
	// NewIdentifiers makes the feed's identifiers and DPLA's ids follow the new base too. Otherwise they
	// stay as they were delivered, but for identifiers under localhost.
	NewIdentifiers bool
}

// Rebase changes how the store's IRIs begin. The old IRIs redirect, and harvesters are told.
func (c *Catalog) Rebase(ctx context.Context, request RebaseRequest) (result Written, _ error) {
	base, err := records.ParseBase(request.Base)
	if err != nil {
		return result, err
	}
	err = c.withWritable(ctx, toFill, request.Write, func(store *rdfstore.Store) error {
		done, err := change.Rebase(ctx, store, request.options(), func(_ *records.Reader, present records.Naming) (history.Change, error) {
			summary := fmt.Sprintf("Changed the base from %s to %s", present.Base, base)
			return history.Change{Kind: history.Rebase, Summary: summary, To: new(change.NamingFor(present, base, request.NewIdentifiers))}, nil
		})
		result = written(done)
		return err
	})
	return result, err
}

// RestoreRequest says which backup to go back to.
type RestoreRequest struct {
	Write
	Path string
	// Name is what the history calls the backup. The default is the last part of Path.
	Name string
}

// RestoreResult says what a restore did.
type RestoreResult struct {
	Written
	// Replaced means that the store was missing or damaged, so a copy of the backup took its place.
	// A damaged file is kept under the name Damaged.
	Replaced bool
	Damaged  string
}

// Restore gives the store the records, settings, edits, fixes, decisions and RDF of a backup. It is a
// change like any other: the base, the history and the notices of deletions go on, only the records that
// differ get new datestamps, and it can be undone.
func (c *Catalog) Restore(ctx context.Context, request RestoreRequest) (result RestoreResult, _ error) {
	file, err := os.Stat(request.Path)
	if err != nil {
		return result, err
	}
	if store, err := os.Stat(c.path); err == nil && os.SameFile(file, store) {
		return result, fmt.Errorf("%s is the store itself, not a backup of it", filepath.Base(request.Path))
	}
	backup, err := rdfstore.Open(request.Path, rdfstore.Options{ReadOnly: true})
	if err != nil {
		return result, err
	}
	err = withLatestFormat(ctx, backup, func(backup *rdfstore.Store) error {
		if err := checkStore(ctx, backup); err != nil {
			return fmt.Errorf("the backup cannot be used: %w", err)
		}
		result, err = c.restore(ctx, backup, request)
		return err
	})
	return result, errors.Join(err, backup.Close())
}

func checkStore(ctx context.Context, store *rdfstore.Store) error {
	return store.View(func(snapshot *rdfstore.Snapshot) error {
		_, err := records.CheckStore(ctx, snapshot)
		return err
	})
}

func (c *Catalog) restore(ctx context.Context, backup *rdfstore.Store, request RestoreRequest) (result RestoreResult, err error) {
	err = c.withStore(toRead, func(store *rdfstore.Store) error { return checkStore(ctx, store) })
	if isDamaged := errors.Is(err, rdfstore.ErrDamaged); c.held == nil && (isDamaged || errors.Is(err, ErrNoStore)) {
		return c.replaceWith(ctx, backup, request, isDamaged)
	}
	if err != nil {
		return result, err
	}
	result.Written, err = c.write(ctx, toChange, history.Restore, request.Write, func(w *change.Writer) error {
		w.Change.Summary = "Restored the backup " + cmp.Or(request.Name, filepath.Base(request.Path))
		return backup.View(func(snapshot *rdfstore.Snapshot) error { return w.Restore(records.NewReader(snapshot)) })
	})
	return result, err
}

// replaceWith puts a copy of a backup in the place of a store that is lost. There is no telling what
// harvesters have had since the backup, so every record gets a new datestamp.
func (c *Catalog) replaceWith(ctx context.Context, backup *rdfstore.Store, request RestoreRequest, isDamaged bool) (result RestoreResult, _ error) {
	result.Replaced, result.Changed = true, true
	if isDamaged {
		result.Damaged = fmt.Sprintf("%s.damaged-%d", c.path, time.Now().Unix())
	}
	if request.DryRun {
		return result, nil
	}
	draft := c.path + ".restoring"
	defer func() { _ = os.Remove(draft) }()
	if err := copyStore(ctx, backup, draft); err != nil {
		return result, err
	}
	if _, err := Open(draft).write(ctx, toChange, history.Restore, Write{}, (*change.Writer).StampAll); err != nil {
		return result, err
	}
	if isDamaged {
		if err := osfile.Rename(c.path, result.Damaged); err != nil {
			return result, err
		}
	}
	return result, osfile.Rename(draft, c.path)
}
