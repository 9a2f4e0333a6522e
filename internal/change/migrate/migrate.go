// Package migrate brings a store of an earlier format to the present one.
//
// It works on a copy, checks the copy, and only then renames it, so a kill at any moment leaves the
// old store or the new. Quads are copied and not rebuilt: exports, ids and datestamps stay as they
// were. The old file is kept beside the new one.
package migrate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/atomicfile"
	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdfstore"
)

// Report says what a migration did.
type Report struct {
	// OldFile is the name under which the store is kept in its old format.
	OldFile string
	// Change is the number of the change that lists the edits, or 0.
	Change int
	// Edits counts the fields that were found edited.
	Edits int
	// Hidden counts the records that were public and are now hidden, as their own systems have them.
	Hidden int
}

// OldSuffix follows a store's name in the name of its old file.
const OldSuffix = ".format-1"

// IsNeeded reports whether a store must be migrated before it is written to.
func IsNeeded(store *rdfstore.Store) (needed bool, err error) {
	err = store.View(func(snapshot *rdfstore.Snapshot) error {
		needed = snapshot.Format() == 1
		return nil
	})
	return needed, err
}

var errDone = errors.New("another command has already upgraded the store")

// Run migrates a store. If keepOld is set, the old file stays beside it. The report is nil if
// there was nothing to do.
func Run(ctx context.Context, store *rdfstore.Store, who string, keepOld bool) (report *Report, _ error) {
	rewritten := []string{
		records.TableSettings, records.TableEntries, records.TableDecisions, records.TableQueue, records.TableChosen,
		records.Format1Originals, records.Format1Claims, records.Format1Shelved,
	}
	err := store.Rewrite(ctx, rdfstore.RewriteOptions{
		Upgrade: true,
		Begin: func(old *rdfstore.Snapshot) error {
			if old.Format() != 1 {
				return errDone
			}
			return nil
		},
		Table: func(name string) bool { return !slices.Contains(rewritten, name) },
		Finish: func(old *rdfstore.Snapshot, draft *rdfstore.Store) (err error) {
			if report, err = convert(ctx, records.NewReader(old), draft, who); err != nil {
				return err
			}
			if err := check(ctx, records.NewReader(old), draft); err != nil || !keepOld {
				return err
			}
			report.OldFile, err = keep(ctx, store)
			return err
		},
	})
	if errors.Is(err, errDone) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("the store could not be upgraded to format 2, and was left as it was: %w", err)
	}
	return report, nil
}

func convert(ctx context.Context, old *records.Reader, draft *rdfstore.Store, who string) (*Report, error) {
	report := new(Report)
	result, err := change.Run(ctx, draft, history.Migrate, change.Options{Who: who}, func(w *change.Writer) error {
		c := &conversion{Writer: w, old: old, report: report}
		return c.run()
	})
	report.Change = result.Number
	return report, err
}

// check verifies the draft, and that it has all the old store's records.
func check(ctx context.Context, old *records.Reader, draft *rdfstore.Store) error {
	want, err := old.Verify(ctx)
	if err != nil {
		return err
	}
	return draft.View(func(snapshot *rdfstore.Snapshot) error {
		got, err := records.CheckStore(ctx, snapshot)
		if err == nil && got != want {
			err = fmt.Errorf("the copy has %d records, and the store %d", got, want)
		}
		return err
	})
}

// keep gives the store's present file a second name, or else copies it. It replaces no other file.
func keep(ctx context.Context, store *rdfstore.Store) (string, error) {
	path, err := filepath.EvalSymlinks(store.Path())
	if err != nil {
		return "", err
	}
	present, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	for n := 1; ; n++ {
		name := path + OldSuffix
		if n > 1 {
			name = fmt.Sprintf("%s.%d", name, n)
		}
		switch info, err := os.Stat(name); {
		case err == nil && os.SameFile(info, present): // A migration was killed just after this step.
			return name, nil
		case err == nil:
		case !errors.Is(err, fs.ErrNotExist):
			return "", err
		case os.Link(path, name) == nil:
			return name, nil
		default:
			return name, atomicfile.WriteMode(name, 0o600, func(w io.Writer) error { return store.Backup(ctx, w) })
		}
	}
}

// OldFiles returns the files in an old format that lie beside a store.
func OldFiles(store *rdfstore.Store) (names []string) {
	path, err := filepath.EvalSymlinks(store.Path())
	if err != nil {
		return nil
	}
	files, _ := os.ReadDir(filepath.Dir(path)) // A folder that cannot be listed shows none.
	for _, file := range files {
		if strings.HasPrefix(file.Name(), filepath.Base(path)+OldSuffix) {
			names = append(names, filepath.Join(filepath.Dir(path), file.Name()))
		}
	}
	return names
}
