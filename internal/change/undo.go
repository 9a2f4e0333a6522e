package change

import (
	"errors"
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
)

// ErrNothingToUndo means that no change is left to undo.
var ErrNothingToUndo = errors.New("there is nothing to undo")

// ToUndo returns the change with a number if it can be undone. For 0 it returns the latest that is
// neither an undo nor undone, so that undoing again and again walks back through the history.
func ToUndo(c *records.Reader, number int) (history.Change, error) {
	if number != 0 {
		if _, err := history.Get(c, number); err != nil {
			return history.Change{}, err
		}
	}
	for entry, err := range history.Backward(c) {
		switch {
		case err != nil:
			return history.Change{}, err
		case number == 0 && (entry.Undoes != 0 || entry.UndoneBy != 0 || entry.Kind == history.Migrate):
		case number == 0 && entry.Kind == history.Report:
		case number != 0 && entry.Number != number:
		case entry.UndoneBy != 0:
			return history.Change{}, fmt.Errorf(
				"%w: change %d was undone by change %d; to bring it back, undo that later change",
				ErrNothingToUndo, number, entry.UndoneBy)
		case entry.Kind == history.Migrate:
			return history.Change{}, fmt.Errorf("%w: change %d upgraded the store; to drop one of its edits, reset that field",
				ErrNothingToUndo, number)
		case entry.Kind == history.Report:
			return history.Change{}, fmt.Errorf("%w: change %d changed no record", ErrNothingToUndo, number)
		default:
			return entry.Change, nil
		}
	}
	return history.Change{}, ErrNothingToUndo
}

// UndoSummary returns the summary of the change that undoes another.
func UndoSummary(c *records.Reader, undone history.Change) string {
	first, redoes := firstOfChain(c, undone)
	verb := "Undid"
	if redoes {
		verb = "Redid"
	}
	return fmt.Sprintf("%s change %d (%s)", verb, first.Number, first.Summary)
}

// firstOfChain follows undos back to the change that began them, and reports whether one more
// undo would bring that change back.
func firstOfChain(c *records.Reader, change history.Change) (first history.Change, redoes bool) {
	for change.Undoes != 0 {
		earlier, err := history.Get(c, change.Undoes)
		if err != nil {
			break // It has been pruned.
		}
		change, redoes = earlier, !redoes
	}
	return change, redoes
}

// Undo puts back the inputs that a change replaced. If later changes have touched some of them it
// fails with a [*ConflictError], unless skip is set: then it leaves those, and returns them.
func (w *Writer) Undo(undone history.Change, skip bool) (skipped []Conflict, _ error) {
	w.Change.Undoes, w.Change.Summary = undone.Number, UndoSummary(w.Reader, undone)
	first, _ := firstOfChain(w.Reader, undone)
	w.KeepHidden = first.Kind != history.Hide && first.Kind != history.Publish
	u := &undo{Writer: w, number: undone.Number, old: map[string]map[string][]byte{}, conflicts: map[string]*Conflict{}}
	for step, err := range history.Expanded(w.Reader, undone.Number) {
		if err != nil {
			return nil, err
		}
		u.add(step)
	}
	skipped, err := u.findConflicts()
	if err != nil {
		return nil, err
	}
	if len(skipped) > 0 && !skip {
		return nil, &ConflictError{Number: undone.Number, Conflicts: skipped}
	}
	if len(skipped) > 0 {
		w.Change.Summary += ", except for " + report.Plural(len(skipped), "conflict")
	}
	if err := u.keepNeededLinks(); err != nil {
		return nil, err
	}
	if err := u.putRows(); err != nil {
		return nil, err
	}
	return skipped, w.WritePlain(false, func(Delta) error { return u.putQuads() })
}

// undo is one undoing of a change.
type undo struct {
	*Writer
	number      int
	rows, quads []history.Step
	// old holds the values that rows are to get, by table and key.
	old map[string]map[string][]byte
	// conflicts is by the unit that is undone as a whole or not at all; see unitOf.
	conflicts map[string]*Conflict
}

func (u *undo) add(step history.Step) {
	switch {
	case step.Kind == history.RecordChanged:
	case step.IsRow():
		u.rows = append(u.rows, step)
		if u.old[step.Table] == nil {
			u.old[step.Table] = map[string][]byte{}
		}
		u.old[step.Table][step.Key] = step.Old
	default:
		u.quads = append(u.quads, step)
	}
}

// keepNeededLinks spares the labels of authorities that this change was only the first to need.
func (u *undo) keepNeededLinks() error {
	doomed := map[string]bool{}
	for key, old := range u.old[records.TableLinks] {
		if len(old) == 0 && !strings.HasPrefix(key, "/") {
			doomed[key] = true
		}
	}
	if len(doomed) == 0 {
		return nil
	}
	var staying []string
	for key := range u.Tx.Range(records.TableLinks, "", "") {
		if _, undone := u.old[records.TableLinks][key]; !undone || u.conflicts[nodeUnit(key)] != nil {
			staying = append(staying, key)
		}
	}
	for ; len(staying) > 0; staying = staying[1:] {
		statements, err := u.Statements(records.TableLinks, staying[0])
		if err != nil {
			return err
		}
		for _, s := range statements {
			if key := u.NodeKey(s.Object.Value()); doomed[key] && s.Object.IsIRI() {
				delete(doomed, key)
				delete(u.old[records.TableLinks], key)
				staying = append(staying, key)
			}
		}
	}
	return nil
}

func (u *undo) putRows() error {
	for _, step := range u.rows {
		if _, wanted := u.old[step.Table][step.Key]; !wanted || u.conflicts[u.unitOf(step)] != nil {
			continue
		}
		if err := u.Put(step.Table, step.Key, step.Old); err != nil {
			return err
		}
		if name, _ := records.SplitKey(step.Key); step.Table == records.TableSupplied {
			// The findings on refused rows were about the file that is being undone.
			u.sources[name].Notes = nil
		}
	}
	return nil
}

func (u *undo) putQuads() error {
	var created []history.Step
	for _, step := range u.quads {
		switch {
		case step.Kind == history.GraphCreated:
			created = append(created, step)
		case step.Kind == history.GraphDropped:
			u.Tx.CreateGraph(u.Tx.Intern(step.Quad.Graph))
		case u.conflicts[u.unitOf(step)] != nil:
		case step.Kind == history.QuadAdded:
			u.Tx.Remove(step.Quad)
		default:
			u.Tx.Add(step.Quad)
		}
	}
	if err := u.Flush(); err != nil {
		return err
	}
	for _, step := range created {
		if err := u.dropIfEmpty(step.Quad.Graph); err != nil {
			return err
		}
	}
	return nil
}
