package change

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/scratch"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Options are common to all writes.
type Options struct {
	// DryRun does all the work and commits nothing.
	DryRun bool
	// Who names the person who makes the change.
	Who string
	// IfLatest, if set, is the number that the latest change must have.
	IfLatest *int
	// Ask means that a person is there to confirm a write that may be a mistake, and Yes that
	// they have done so.
	Ask, Yes bool
	// PublishPrivate lets the write make public what has been private or hidden.
	PublishPrivate bool
	// Progress, if set, is told now and then how far the write has got, from 0 to 1.
	Progress func(share float64)
	// Compare, if set, is given every difference of a dry run.
	Compare func(Difference)
	// Now, if set, stands in for the clock by which embargoes end.
	Now time.Time
}

func (o Options) now() time.Time { return cmp.Or(o.Now, time.Now()) }

// ErrNotLatest is the failure of a write whose [Options.IfLatest] is not the latest change.
var ErrNotLatest = errors.New("the store has changed in the meantime")

// QuestionError stops a write that is probably a mistake, until someone confirms it.
type QuestionError struct {
	// Rule names the kind of mistake.
	Rule, Message string
}

func (e *QuestionError) Error() string { return e.Message }

// Doubt deals with a write that may be a mistake. If there is someone to ask, it fails with a
// [*QuestionError]. Otherwise it warns, and the write goes on.
func (w *Writer) Doubt(rule, message, advice string) error {
	if w.Ask && !w.Yes && !w.DryRun {
		return &QuestionError{rule, message}
	}
	w.Warn(rule, message, advice)
	return nil
}

// Result says what a write did.
type Result struct {
	// Number is that of the change, or 0 if there was nothing to change or it was a dry run.
	Number  int
	Summary string
	// Latest is the number of the latest change, which may be this one.
	Latest int
	// Changed reports whether any input changed, or would have.
	Changed bool
	// Records counts the records that changed. Invalid counts those of them that now break
	// their profile.
	Records, Invalid int
	// Warnings are about the write as a whole.
	Warnings []mapping.Finding
	// Differences are those of the first records and quads. Only a dry run has them.
	Differences []Difference
}

// Writer is one transaction on a store.
type Writer struct {
	*records.Reader
	Options
	Ctx context.Context
	Tx  *rdfstore.Tx
	// Change describes the write. The operation gives it a summary.
	Change history.Change
	// KeepHidden is set by an operation that is no request to publish. A record that it would
	// bring out of hiding then stays hidden.
	KeepHidden bool
	// PublishColumns names the columns whose values the write may make public, though they have been private.
	PublishColumns []string
	// BeforeCommit, if set, runs once all the work is done. If it fails, nothing is committed.
	BeforeCommit func() error

	old oldRows
	// states holds the records' states; see record.go.
	states      *scratch.Log
	stateReader *scratch.Reader
	stateBuffer []byte
	plain       plainQuads
	packer      packer
	sources     map[string]*Source
	// sorted is the sources in order of name, or nil if that is to be worked out again.
	sorted   []*Source
	links    linkGraph
	warnings []mapping.Finding
	// SkippedShapes tells of the parts of profiles that validation could not apply.
	SkippedShapes []string
	// dirty is set once there is anything to commit.
	dirty bool
	// progressFrom is the share of the work that was done before the rebuilding began.
	progressFrom float64
	result       Result
}

// Run carries out an operation, rebuilds the records that it affects, and commits the change.
func Run(ctx context.Context, store *rdfstore.Store, kind history.Kind, options Options, operation func(*Writer) error) (Result, error) {
	var w *Writer
	folder := scratch.Beside(store.Path())
	err := store.Update(ctx, func(tx *rdfstore.Tx) error {
		w = &Writer{
			Reader: records.NewReader(tx.Snapshot), Options: options, Ctx: ctx, Tx: tx,
			Change: history.Change{Kind: kind, Who: options.Who},
			old:    oldRows{log: folder.NewLog(), logged: map[string]map[string]bool{}},
			states: folder.NewLog(), plain: plainQuads{bulk: folder.NewLog()}, sources: map[string]*Source{},
		}
		defer w.old.log.Close()
		defer w.states.Close()
		defer w.plain.bulk.Close()
		w.stateReader, w.packer.put = w.states.NewReader(), w.putPack
		err := w.run(operation)
		if options.DryRun || !w.dirty {
			tx.Discard()
		}
		return err
	})
	if err != nil {
		return Result{}, err
	}
	return w.result, nil
}

func (w *Writer) run(operation func(*Writer) error) error {
	w.result.Latest = history.Latest(w.Reader)
	if w.IsFormat1() {
		return errors.New("a store in format 1 must be upgraded before it can be changed")
	}
	if w.IfLatest != nil && *w.IfLatest != w.result.Latest {
		return fmt.Errorf("%w: its latest change is %d, not %d", ErrNotLatest, w.result.Latest, *w.IfLatest)
	}
	if err := w.endEmbargoes(); err != nil {
		return err
	}
	if err := operation(w); err != nil {
		return err
	}
	if err := w.Rebuild(); err != nil {
		return err
	}
	if err := w.saveEntries(); err != nil {
		return err
	}
	w.reportRemapping()
	if err := w.saveHistory(); err != nil {
		return err
	}
	w.result.Summary, w.result.Warnings = w.Change.Summary, w.warnings
	if w.BeforeCommit != nil {
		return w.BeforeCommit()
	}
	return nil
}

// Warn adds a warning to the result.
func (w *Writer) Warn(rule, message, advice string) {
	w.warnings = append(w.warnings, mapping.Finding{Severity: mapping.Warning, Rule: rule, Message: message, Advice: advice})
}

// CancelAdvice tells the reader of a warning how to do without the change. A dry run has nothing to undo.
func (w *Writer) CancelAdvice() string {
	if w.DryRun {
		return "do not make this change"
	}
	return "undo this change"
}

func (w *Writer) noteSkippedShape(message string) {
	if !slices.Contains(w.SkippedShapes, message) {
		w.SkippedShapes = append(w.SkippedShapes, message)
		w.Warn("shape-skipped", "The profile was not applied in full: "+message+".", "Correct the shapes file.")
	}
}

// Report tells of progress. Whatever share is left falls to the rebuilding.
func (w *Writer) Report(share float64) {
	w.progressFrom = share
	if w.Progress != nil {
		w.Progress(share)
	}
}

// Flush makes the writes so far visible to all of the writer's reads.
func (w *Writer) Flush() error {
	w.packer.flush()
	w.Forget()
	return w.Tx.Flush()
}

// SetBase gives a store its first base.
func (w *Writer) SetBase(base records.Base) {
	w.Base, w.HasBase = base, true
	w.Derive(records.TableCatalog, records.KeyBase, []byte(base))
}

// Derive writes a row that is not an input, or deletes it if the value is empty.
func (w *Writer) Derive(table, key string, value []byte) {
	if !bytes.Equal(w.Tx.Get(table, key), value) {
		w.write(table, key, value)
	}
}

func (w *Writer) write(table, key string, value []byte) {
	w.dirty = true
	if len(value) == 0 {
		w.Tx.Delete(table, key)
	} else {
		w.Tx.Put(table, key, value)
	}
}

// hasRows reports whether a table had any key with a prefix at the last flush.
func (w *Writer) hasRows(table, prefix string) bool {
	for range w.Tx.Range(table, prefix, "") {
		return true
	}
	return false
}

// touchedSources returns the sources that the write has looked at, in order of name. The caller
// must not change the list.
func (w *Writer) touchedSources() []*Source {
	if w.sorted == nil {
		w.sorted = slices.SortedFunc(maps.Values(w.sources), func(a, b *Source) int { return cmp.Compare(a.Name, b.Name) })
	}
	return w.sorted
}

// key returns a triple as it would be in a graph.
func (w *Writer) key(triple rdf.Quad, graph rdfstore.ID) rdfstore.Key {
	return rdfstore.Key{w.Tx.Intern(triple.Subject), w.Tx.Intern(triple.Predicate), w.Tx.Intern(triple.Object), graph}
}

func (w *Writer) dropIfEmpty(name rdf.Term) error {
	graph, known := w.Tx.Lookup(name)
	if known && w.Tx.HasGraph(graph) && w.Tx.Estimate(rdfstore.GSPO, rdfstore.Key{graph}, 1) == 0 {
		return w.Tx.DropGraph(graph)
	}
	return nil
}
