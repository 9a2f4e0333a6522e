package change

import (
	"bytes"
	"iter"
	"slices"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/scratch"
)

// oldRows holds the value that each row of inputs had before the write first changed it.
type oldRows struct {
	log *scratch.Log
	// logged has the keys in the log, by table. The tables with a row for every record are noted in
	// the records' statuses instead.
	logged map[string]map[string]bool
	// ofRecords is set once the inputs of any record have been changed.
	ofRecords bool
}

// keepOld adds a row's value to the log, unless an earlier one is there.
func (w *Writer) keepOld(table, key string, old []byte) {
	if isFirst := w.markWritten(table, key); !isFirst {
		return
	}
	_, ofRecord := records.RecordOfRow(table, key)
	w.old.ofRecords = w.old.ofRecords || ofRecord
	row := codec.Encoder{Data: w.stateBuffer[:0]}
	row.Text(table)
	row.Text(key)
	row.Bytes(old)
	w.stateBuffer = row.Data
	w.old.log.Append(row.Data)
}

func (w *Writer) markWritten(table, key string) (isFirst bool) {
	if table != records.TableSupplied && table != records.TableOrigins {
		if w.old.logged[table] == nil {
			w.old.logged[table] = map[string]bool{}
		}
		isFirst = !w.old.logged[table][key]
		w.old.logged[table][key] = true
		return isFirst
	}
	name, id := records.SplitKey(key)
	source := w.sources[name]
	status := source.Status(source.Ref(id))
	written := &status.resupplied
	if table == records.TableOrigins {
		written = &status.reharvested
	}
	isFirst, *written = !*written, true
	return isFirst
}

// ChangesRecords reports whether the write has so far changed the inputs of any record.
func (w *Writer) ChangesRecords() bool { return w.old.ofRecords }

// rowSteps returns the rows of inputs that differ from what they were before the write.
func (w *Writer) rowSteps() iter.Seq2[history.Step, error] {
	return func(yield func(history.Step, error) bool) {
		for entry, err := range w.old.log.All() {
			d := codec.Decoder{Rest: entry}
			step := history.Step{Table: d.Text(), Key: d.Text(), Old: bytes.Clone(d.Bytes())}
			if err == nil {
				step.New = history.HashRow(w.Tx.Get(step.Table, step.Key))
			}
			if (err != nil || step.New != history.HashRow(step.Old)) && !yield(step, err) {
				return
			}
		}
	}
}

// rowsBefore returns the rows of inputs as they were before the write, in the tables that are wanted.
func (w *Writer) rowsBefore(wanted func(table string) bool) (*history.Past, error) {
	before := history.NewPast(w.Tx.Snapshot)
	for step, err := range w.rowSteps() {
		if err != nil {
			return nil, err
		}
		if wanted(step.Table) {
			before.Rewind(step)
		}
	}
	return before, nil
}

// steps yields all that the change did.
func (w *Writer) steps(yield func(history.Step, error) bool) {
	for step, err := range w.rowSteps() {
		w.noteSource(step)
		if !yield(step, err) {
			return
		}
	}
	for _, source := range w.touchedSources() {
		for ref, status := range source.Statuses() {
			if !status.changedByOperation() || status.resupplied {
				continue
			}
			if !yield(history.Step{Kind: history.RecordChanged, Key: source.keyOf(ref)}, nil) {
				return
			}
		}
	}
	w.plain.steps(w.Tx.Snapshot, yield)
}

func (w *Writer) noteSource(step history.Step) {
	if _, ofRecord := step.Record(); ofRecord || step.Table == records.TableSettings {
		source, _ := records.SplitKey(step.Key)
		w.addSource(source)
	}
}

// addSource keeps the change's sources sorted.
func (w *Writer) addSource(name string) {
	if i, listed := slices.BinarySearch(w.Change.Sources, name); !listed {
		w.Change.Sources = slices.Insert(w.Change.Sources, i, name)
	}
}

// saveHistory records the change, if the write has changed any input.
func (w *Writer) saveHistory() error {
	if err := w.old.log.Err(); err != nil {
		return err
	}
	// An undo is recorded even if all of it was skipped, so that the next undo goes further back.
	w.result.Changed = !w.plain.isEmpty() || w.Change.Undoes != 0 || w.Change.To != nil
	for _, err := range w.rowSteps() {
		if err != nil {
			return err
		}
		w.result.Changed = true
		break
	}
	if !w.result.Changed && w.Change.Kind != history.Report {
		return nil
	}
	if w.DryRun {
		return w.previewDifferences()
	}
	w.dirty = true
	if err := history.Append(w.Tx, w.Reader, &w.Change, w.steps); err != nil {
		return err
	}
	w.result.Number, w.result.Latest = w.Change.Number, w.Change.Number
	return nil
}
