package ingest

import (
	"cmp"
	"slices"
	"unique"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

// Remap maps the kept originals of a source again, or of every source if the name is "". A record
// whose id comes out differently replaces its old self.
func Remap(w *change.Writer, name string, choices Choices, options Options) (outcomes []*Outcome, _ error) {
	sources, err := w.Select(name)
	if err != nil {
		return nil, err
	}
	for _, source := range sources {
		r, err := newRun(w, source.Name, choices, options)
		if err != nil {
			return nil, err
		}
		if err := r.remap(); err != nil {
			return nil, err
		}
		outcomes = append(outcomes, r.outcome)
	}
	w.Change.Summary = summariseRemap(outcomes)
	return outcomes, nil
}

// kept is where a stored record's original is, and where it was last read.
type kept struct {
	ref    change.Ref
	file   unique.Handle[string]
	row    int
	serial uint64
}

func (r *run) remap() error {
	originals, err := r.keptOriginals()
	if err != nil {
		return err
	}
	// The order of a compound object's parts may be that of their rows.
	slices.SortStableFunc(originals, func(a, b kept) int {
		return cmp.Or(cmp.Compare(a.file.Value(), b.file.Value()), cmp.Compare(a.row, b.row))
	})
	done := 0
	input := feed{
		share: func() float64 { return float64(done) / float64(len(originals)) },
		entries: func(yield func(mapping.Entry, error) bool) {
			for done = range originals {
				entry, err := r.reread(originals[done])
				if !yield(entry, err) || err != nil {
					return
				}
			}
		},
	}
	r.carry = func(index int, id string) error { return r.carryInputs(r.source.ID(originals[index].ref), id) }
	if err := r.storeAll(input, true); err != nil {
		return err
	}
	return r.finish(true, nil)
}

// keptOriginals lists the originals to map. The records that have only edits count as read.
func (r *run) keptOriginals() (originals []kept, _ error) {
	for key, row := range r.w.Tx.Range(records.TableSupplied, records.Prefix(r.source.Name), "") {
		supplied, err := records.DecodeSupplied(key, row)
		if err != nil {
			return nil, err
		}
		_, id := records.SplitKey(key)
		record, err := r.source.Record(id)
		if err != nil {
			return nil, err
		}
		if supplied.Added {
			r.outcome.Read++
			r.markRead(record.Ref)
		} else {
			originals = append(originals, kept{record.Ref, unique.Make(record.File), record.Row, supplied.Serial})
		}
	}
	return originals, nil
}

func (r *run) reread(k kept) (mapping.Entry, error) {
	original, err := r.w.OriginalAt(k.serial)
	if err != nil {
		return mapping.Entry{}, err
	}
	original.File, original.Row = k.file.Value(), k.row
	entry, err := original.Entry()
	return entry, cmp.Or(err, r.w.Ctx.Err())
}

// carryInputs keeps a record as hidden and as private under a new id as it was under the old, with
// the same OAI identifier.
func (r *run) carryInputs(oldID, id string) error {
	if oldID == id {
		return nil
	}
	for _, table := range []string{records.TableHidden, records.TableSecrets, records.TableOrigins} {
		if row := r.w.Tx.Get(table, records.Key(r.source.Name, oldID)); row != nil {
			if err := r.w.Put(table, records.Key(r.source.Name, id), row); err != nil {
				return err
			}
		}
	}
	return r.source.CarryWithheld(oldID, id)
}
