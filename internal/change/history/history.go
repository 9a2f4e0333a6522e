// Package history keeps what each change did to a store's inputs, so that it can be shown
// and undone.
//
// A change has one row in the table of changes, and a list of [Step] values in packs: the old
// value of each input row that it wrote, and the plain quads that it added and removed. It never
// holds a record's triples, which can be computed again.
package history

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
)

// The tables.
const (
	TableChanges = "changes" // number -> Change, as JSON
	TableSteps   = "steps"   // number of the change, number of the pack -> steps, packed
)

// Kind is the operation that made a change.
type Kind string

// The kinds.
const (
	Ingest    Kind = "ingest"
	Remap     Kind = "remap"
	Remove    Kind = "remove"
	Edit      Kind = "edit"
	Fix       Kind = "fix"
	Update    Kind = "update"
	Load      Kind = "load"
	Reconcile Kind = "reconcile"
	Hide      Kind = "hide"
	Publish   Kind = "publish"
	Undo      Kind = "undo"
	Rebase    Kind = "rebase"
	Restore   Kind = "restore"
	Migrate   Kind = "migrate"
	Remember  Kind = "remember"
	// Report is of a scheduled harvest that failed or changed no record. It has nothing to undo.
	Report Kind = "report"
)

// Change is one committed write.
type Change struct {
	Number  int       `json:"number"`
	Time    time.Time `json:"time"`
	Who     string    `json:"who"`
	Kind    Kind      `json:"kind"`
	Summary string    `json:"summary"`
	// Undoes is the number of the change that this one undoes, or 0.
	Undoes int `json:"undoes,omitempty"`
	// Sources are those whose settings or records it changed.
	Sources []string `json:"sources,omitempty"`
	// From and To are set for a change of base.
	From *records.Naming `json:"from,omitempty"`
	To   *records.Naming `json:"to,omitempty"`
}

// ErrNoChange is the failure to find a change.
var ErrNoChange = errors.New("there is no change")

func keyOf(number int) string { return codec.SortableKey(uint64(number)) }

// Latest returns the number of the latest change, or 0.
func Latest(c *records.Reader) int {
	number, _ := strconv.Atoi(string(c.Snapshot.Get(records.TableCatalog, records.KeyLatest))) // No row means none.
	return number
}

// Get returns the change with a number.
func Get(c *records.Reader, number int) (Change, error) {
	var change Change
	row := c.Snapshot.Get(TableChanges, keyOf(number))
	switch latest := Latest(c); {
	case row == nil && number >= 1 && number <= latest:
		return change, fmt.Errorf("%w %d any longer: it was removed when old changes were forgotten",
			ErrNoChange, number)
	case row == nil && latest == 0:
		return change, fmt.Errorf("%w %d: the history is empty", ErrNoChange, number)
	case row == nil:
		return change, fmt.Errorf("%w %d: the latest is %d", ErrNoChange, number, latest)
	case json.Unmarshal(row, &change) != nil:
		return change, records.Damaged("history", strconv.Itoa(number))
	}
	return change, nil
}

// Entry is a change, and what has become of it.
type Entry struct {
	Change
	// UndoneBy is the number of the undo that is in force against the change, or 0.
	UndoneBy int
}

// Backward returns the changes, newest first.
func Backward(c *records.Reader) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		undoneBy := map[int]int{}
		for number := Latest(c); number > 0; number-- {
			change, err := Get(c, number)
			if errors.Is(err, ErrNoChange) {
				return
			}
			// An undo that has itself been undone no longer counts.
			if change.Undoes != 0 && undoneBy[number] == 0 && undoneBy[change.Undoes] == 0 {
				undoneBy[change.Undoes] = number
			}
			if !yield(Entry{change, undoneBy[number]}, err) || err != nil {
				return
			}
		}
	}
}

// Touches reports whether a change wrote to a record's inputs or changed its triples.
func Touches(c *records.Reader, change Change, record string) (bool, error) {
	source, _ := records.SplitKey(record)
	if !slices.Contains(change.Sources, source) {
		return false, nil
	}
	for step, err := range Steps(c, change.Number) {
		if key, ok := step.Record(); err != nil || ok && key == record {
			return err == nil, err
		}
	}
	return false, nil
}
