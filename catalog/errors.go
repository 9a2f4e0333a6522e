package catalog

import (
	"errors"
	"fmt"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/change/ingest"
	"github.com/bifolium/bifolium/internal/link/reconcile"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/internal/report/profile"
)

// The failures to find something. Test for them with [errors.Is].
var (
	ErrNoStore       = errors.New("there is no store")
	ErrNoRecord      = records.ErrNoRecord
	ErrNoSource      = records.ErrNoSource
	ErrNoProfile     = profile.ErrUnknown
	ErrNoChange      = history.ErrNoChange
	ErrNoValue       = change.ErrNoValue
	ErrNoFix         = change.ErrNoFix
	ErrNoVocabulary  = errors.New("no vocabulary is loaded")
	ErrNothingToUndo = change.ErrNothingToUndo
)

// The refusals of a request, after which nothing has changed.
var (
	// ErrNotLatest means that [Write.IfLatest] is not the store's latest change.
	ErrNotLatest = change.ErrNotLatest
	// ErrOtherBase means that an ingest gave another base than the store's; see [Catalog.Rebase].
	ErrOtherBase = errors.New("the store already has a different base")
	// ErrSourceName means that a source cannot have the name that was given or made for it.
	ErrSourceName = ingest.ErrSourceName
	// ErrSheetSettings means that an editing sheet came with a crosswalk or with values to set.
	ErrSheetSettings = ingest.ErrSheetSettings
	// ErrSyncEmpties and ErrTooManyRemovals stop a sync, unless it has Force or [Write.Yes].
	ErrSyncEmpties     = ingest.ErrSyncEmpties
	ErrTooManyRemovals = ingest.ErrTooManyRemovals
	// ErrHarvest means that a harvest broke off. The same request goes on from where it did.
	ErrHarvest = errors.New("the harvest is incomplete")
	// ErrDecision means that a decision on a heading or a cluster cannot be made as it stands.
	ErrDecision = reconcile.ErrChoice
	// ErrOverwrite means that an output would replace the store or the file of a source.
	ErrOverwrite = errors.New("the file must not be replaced")
	// ErrOverwriteBackup is the ErrOverwrite for another store or a backup, which only a backup should replace.
	ErrOverwriteBackup = fmt.Errorf("%w: it is a backup", ErrOverwrite)
)

// QuestionError stops a write that may be a mistake, if it has [Write.Ask]. To go ahead, make the
// request again with [Write.Yes].
type QuestionError struct {
	// Rule names the kind of mistake, and Message says what the write would do.
	Rule, Message string
}

func (e *QuestionError) Error() string { return e.Message }

// Conflict is something that a change wrote and that can no longer be put back.
type Conflict struct {
	// What names a record, a setting, a fix, a heading or a statement.
	What string
	// Changes are the later changes that touched it. There are none if compaction has erased it.
	Changes []int
}

// ConflictError is the failure to undo a change whose inputs have changed again.
type ConflictError struct {
	Change    int
	Conflicts []Conflict
}

func (e *ConflictError) Error() string {
	return fmt.Sprintf("change %d cannot be undone as a whole: it has %s", e.Change, report.Plural(len(e.Conflicts), "conflict"))
}

// publicError gives the writer's errors their public types.
func publicError(err error) error {
	if question, ok := errors.AsType[*change.QuestionError](err); ok {
		return new(QuestionError(*question))
	}
	if conflict, ok := errors.AsType[*change.ConflictError](err); ok {
		return &ConflictError{Change: conflict.Number, Conflicts: publicConflicts(conflict.Conflicts)}
	}
	return err
}

func publicConflicts(conflicts []change.Conflict) []Conflict {
	return convert(conflicts, func(c change.Conflict) Conflict { return Conflict(c) })
}

// markedError is an error that also counts as one of this package's, and keeps its own words.
type markedError struct{ cause, mark error }

func (e markedError) Error() string   { return e.cause.Error() }
func (e markedError) Unwrap() []error { return []error{e.cause, e.mark} }

func convert[From, To any](list []From, to func(From) To) (converted []To) {
	for _, item := range list {
		converted = append(converted, to(item))
	}
	return converted
}
