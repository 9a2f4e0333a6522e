package catalog

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdfstore"
)

// Change is one committed write.
type Change struct {
	Number  int       `json:"number"`
	Time    time.Time `json:"time"`
	Who     string    `json:"who"`
	Summary string    `json:"summary"`
	// Undoes is the number of the change that this one undoes, or nil.
	Undoes *int `json:"undoes"`
	// UndoneBy is the number of the undo that is in force against this change, or 0.
	UndoneBy int `json:"undone_by,omitempty"`
	// IsReport marks the note of a scheduled harvest that failed or changed nothing. It has nothing to undo.
	IsReport bool `json:"is_report,omitempty"`
}

// HistoryRequest says which changes to list.
type HistoryRequest struct {
	// Record and Source limit the list to the changes that touched them. The record may have been removed.
	Record, Source string
	// Limit is the most changes to return, or 0 for all.
	Limit int
}

// History returns a store's changes, newest first.
func (c *Catalog) History(ctx context.Context, request HistoryRequest) (changes []Change, err error) {
	err = c.read(func(reader *records.Reader) error {
		key, err := recordKey(reader, request.Source, request.Record)
		if err != nil {
			return err
		}
		for entry, err := range history.Backward(reader) {
			wanted := request.Source == "" || slices.Contains(entry.Sources, request.Source)
			if err == nil && wanted && key != "" {
				wanted, err = history.Touches(reader, entry.Change, key)
			}
			if err = errors.Join(err, ctx.Err()); err != nil {
				return err
			}
			if wanted {
				changes = append(changes, publicChange(entry))
			}
			if request.Limit > 0 && len(changes) == request.Limit {
				break
			}
		}
		if len(changes) == 0 && request.Source != "" {
			_, err = reader.Source(request.Source)
		}
		return err
	})
	return changes, err
}

func publicChange(entry history.Entry) Change {
	public := Change{Number: entry.Number, Time: entry.Time, Who: entry.Who, Summary: entry.Summary, UndoneBy: entry.UndoneBy}
	public.IsReport = entry.Kind == history.Report
	if entry.Undoes != 0 {
		public.Undoes = &entry.Undoes
	}
	return public
}

// recordKey finds a record that the store has or has had. For the name "" it returns "".
func recordKey(reader *records.Reader, source, name string) (string, error) {
	if name == "" {
		return "", nil
	}
	if source != "" {
		name = source + "/" + name
	}
	entry, err := reader.Find(name)
	if !errors.Is(err, ErrNoRecord) {
		if err != nil {
			return "", err
		}
		return entry.Key(), nil
	}
	source, id, _ := strings.Cut(name, "/")
	for removed, err := range reader.Entries("", "") {
		if err == nil && (removed.ID == name || removed.Source == source && removed.ID == id || reader.Base.Item(removed.Source, removed.ID) == name) {
			return removed.Key(), nil
		}
	}
	return "", err
}

// DifferencesRequest says which change to show.
type DifferencesRequest struct {
	Change int
	// Record, if set, limits the differences to one record's.
	Record string
	// Visit is given each difference. An error from it ends the visit.
	Visit func(Difference) error
}

// Differences tells what a change did, by record and field, and returns the change.
func (c *Catalog) Differences(ctx context.Context, request DifferencesRequest) (found Change, err error) {
	err = c.read(func(reader *records.Reader) error {
		if _, err := history.Get(reader, request.Change); err != nil {
			return err
		}
		for entry, err := range history.Backward(reader) {
			if err != nil {
				return err
			}
			if found = publicChange(entry); entry.Number == request.Change {
				break
			}
		}
		key, err := recordKey(reader, "", request.Record)
		if err != nil || request.Visit == nil {
			return err
		}
		return change.Differences(ctx, reader, request.Change, key, func(d change.Difference) error { return request.Visit(publicDifference(d)) })
	})
	return found, err
}

// UndoRequest says which change to undo.
type UndoRequest struct {
	Write
	// Change is its number. For 0 it is the latest that is neither an undo nor undone, so that
	// repeating the request walks back. Undoing an undo makes the change again.
	Change int
	// SkipConflicts leaves what later changes have touched, where the undo would otherwise fail.
	SkipConflicts bool
}

// UndoResult tells what an undo did.
type UndoResult struct {
	Written
	Skipped []Conflict
}

var errIsRebase = errors.New("the change gave the store a new base")

// Undo puts back what a change replaced. That is a new change, so harvesters hear of it. If later
// changes have touched the same things it fails with a [*ConflictError].
func (c *Catalog) Undo(ctx context.Context, request UndoRequest) (result UndoResult, _ error) {
	err := c.withWritable(ctx, toChange, request.Write, func(store *rdfstore.Store) error {
		var undone history.Change
		done, err := change.Run(ctx, store, history.Undo, request.options(), func(w *change.Writer) (err error) {
			if undone, err = change.ToUndo(w.Reader, request.Change); err != nil {
				return err
			}
			if undone.To != nil {
				return errIsRebase
			}
			skipped, err := w.Undo(undone, request.SkipConflicts)
			result.Skipped = publicConflicts(skipped)
			return err
		})
		if errors.Is(err, errIsRebase) {
			done, err = change.Rebase(ctx, store, request.options(), change.UndoRebase(undone))
		}
		result.Written = written(done)
		return err
	})
	return result, err
}

// PruneRequest says which changes to forget.
type PruneRequest struct {
	Write
	Before time.Time
}

// Prune forgets the changes made before a time, and returns how many that is. They can no longer be
// undone, and nor can the pruning. What they replaced stays in the file until [Catalog.Compact].
func (c *Catalog) Prune(ctx context.Context, request PruneRequest) (pruned int, _ error) {
	_, err := c.write(ctx, toChange, "", request.Write, func(w *change.Writer) (err error) {
		pruned, err = w.Prune(request.Before)
		return err
	})
	return pruned, err
}
