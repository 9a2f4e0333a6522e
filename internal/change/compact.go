package change

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdfstore"
)

// Prune forgets the changes made before a time, which can then no longer be undone.
func (w *Writer) Prune(before time.Time) (pruned int, err error) {
	pruned, err = history.Prune(w.Tx, w.Reader, before)
	w.dirty = w.dirty || pruned > 0
	return pruned, err
}

// Compact rewrites a store without its free pages, the text of removed records, and the originals
// to which neither a record nor the history points. It returns the number of removed records
// that can no longer be brought back.
func Compact(ctx context.Context, store *rdfstore.Store) (erased int, err error) {
	// These are written once, since a page that has been written over may still hold its old text.
	rewritten := []string{
		records.TablePacks, history.TableSteps, records.TableSources, records.TableFindings, records.TableSecrets,
		records.TableWithheld,
	}
	err = store.Rewrite(ctx, rdfstore.RewriteOptions{
		Table: func(name string) bool { return !slices.Contains(rewritten, name) },
		Finish: func(old *rdfstore.Snapshot, draft *rdfstore.Store) error {
			return draft.Update(ctx, func(tx *rdfstore.Tx) error {
				c := &compaction{Reader: records.NewReader(old), to: tx, needed: map[uint64]bool{}, erased: map[string]bool{}}
				defer func() { erased = len(c.erased) }()
				return c.run()
			})
		},
	})
	return erased, err
}

type compaction struct {
	*records.Reader
	to *rdfstore.Tx
	// needed holds the serial numbers of the originals to keep.
	needed map[uint64]bool
	erased map[string]bool
	err    error
}

func (c *compaction) run() error {
	for key, row := range c.Snapshot.Range(records.TableSupplied, "", "") {
		c.need(key, row)
	}
	for key, row := range c.Snapshot.Range(records.TableSecrets, "", "") {
		if c.Snapshot.Get(records.TableSupplied, key) != nil {
			c.to.Put(records.TableSecrets, key, row)
		}
	}
	if err := c.copyWithheld(); err != nil {
		return err
	}
	if err := history.Copy(c.to, c.Reader, c.eraseRemoved); err != nil {
		return err
	}
	if c.err != nil {
		return c.err
	}
	if err := c.copyOriginals(); err != nil {
		return err
	}
	return c.copyFindings()
}

// copyWithheld keeps why removed records were hidden. It drops the hashes of their private texts, from
// which a short text could be guessed, and the numbers of their originals, which are erased.
func (c *compaction) copyWithheld() error {
	for key, row := range c.Snapshot.Range(records.TableWithheld, "", "") {
		h, err := decodeWithheld(key, row)
		if err != nil {
			return err
		}
		h.private, h.serial = texts{}, 0
		if h.hidden != "" {
			c.to.Put(records.TableWithheld, key, h.encode())
		}
	}
	return nil
}

func (c *compaction) need(key string, row []byte) {
	if len(row) == 0 { // the old value in the step that added the record
		return
	}
	supplied, err := records.DecodeSupplied(key, row)
	if err != nil {
		c.err = err
	} else {
		c.needed[supplied.Serial] = true
	}
}

// Erasable counts the removed records that [Compact] would erase.
func Erasable(ctx context.Context, c *records.Reader) (int, error) {
	removed := map[string]bool{}
	for entry, err := range history.Backward(c) {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return 0, err
		}
		for step, err := range history.Steps(c, entry.Number) {
			if err != nil {
				return 0, err
			}
			if key, holds := holdsRemoved(c, step); holds {
				removed[key] = true
			}
		}
	}
	return len(removed), nil
}

// holdsRemoved reports whether a step holds text of a record that the store no longer has, and gives its key.
func holdsRemoved(c *records.Reader, step history.Step) (key string, holds bool) {
	key, ofRecord := step.Record()
	hasText := ofRecord && len(step.Old) > 0 && step.Table != records.TableHidden
	return key, hasText && c.Snapshot.Get(records.TableSupplied, key) == nil
}

// eraseRemoved takes the old value out of a step about a record that the store no longer has.
func (c *compaction) eraseRemoved(step history.Step) history.Step {
	if key, holds := holdsRemoved(c.Reader, step); holds {
		step.Kind, step.Old, c.erased[key] = history.RowErased, nil, true
	}
	if step.Table == records.TableSupplied {
		c.need(step.Key, step.Old)
	}
	return step
}

func (c *compaction) copyOriginals() error {
	packs := packer{put: func(key string, row []byte) { c.to.Put(records.TablePacks, key, row) }}
	for key, row := range c.Snapshot.Range(records.TablePacks, "", "") {
		originals, err := records.DecodePack(key, row)
		if err != nil {
			return err
		}
		for _, original := range originals {
			if c.needed[original.Serial] {
				packs.add(original)
			}
		}
		if err := c.to.FlushIfLarge(); err != nil {
			return err
		}
	}
	packs.flush()
	return nil
}

// copyFindings stores the findings afresh. A source keeps a wording for each rule,
// which may quote a value that is long gone.
func (c *compaction) copyFindings() error {
	sources, err := c.Sources()
	if err != nil {
		return err
	}
	for _, source := range sources {
		fresh := *source
		fresh.Rules = nil
		for key, row := range c.Snapshot.Range(records.TableFindings, records.Prefix(source.Name), "") {
			if row, err = source.RewriteFindings(key, row, &fresh); err != nil {
				return err
			}
			if err := fresh.CountFindings(key, row, 1); err != nil {
				return err
			}
			c.to.Put(records.TableFindings, key, row)
			if err := c.to.FlushIfLarge(); err != nil {
				return err
			}
		}
		fresh.Notes = slices.DeleteFunc(fresh.Notes, func(note mapping.Finding) bool { return c.erased[records.Key(source.Name, note.Record)] })
		row, err := json.Marshal(fresh)
		if err != nil {
			return err
		}
		c.to.Put(records.TableSources, source.Name, row)
	}
	return nil
}
