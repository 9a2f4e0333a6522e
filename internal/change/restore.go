package change

import (
	"maps"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Restore gives the store the inputs that a backup has. It is a change like any other: the
// history, the base, the push ledger and the notices of deletions go on, only the records that
// differ get new datestamps, and it can be undone.
func (w *Writer) Restore(backup *records.Reader) error {
	w.KeepHidden = true
	if !w.HasBase && backup.HasBase {
		w.SetBase(backup.Base)
	}
	// The store's plain quads are told from its computed ones before any of those change.
	if err := w.WritePlain(false, func(Delta) error { return w.restorePlain(backup) }); err != nil {
		return err
	}
	for key, row := range backup.Snapshot.Range(records.TableReadings, "", "") {
		w.Derive(records.TableReadings, key, row)
	}
	for _, table := range records.InputTables() {
		keys := map[string]bool{}
		for _, rows := range []records.Rows{w.Rows, backup.Rows} {
			for key := range rows.Range(table, "", "") {
				keys[key] = true
			}
		}
		for _, key := range slices.Sorted(maps.Keys(keys)) {
			if err := w.restoreRow(backup, table, key); err != nil {
				return err
			}
		}
	}
	return w.Ctx.Err()
}

func (w *Writer) restoreRow(backup *records.Reader, table, key string) error {
	row := backup.Rows.Get(table, key)
	if table != records.TableSupplied || row == nil {
		return w.Put(table, key, row)
	}
	wanted, err := records.DecodeSupplied(key, row)
	if err != nil {
		return err
	}
	present, err := w.Supplied(key)
	if err != nil {
		return err
	}
	if present != nil && present.Hash == wanted.Hash {
		wanted.Serial = present.Serial
		return w.Put(table, key, wanted.Encode())
	}
	original, err := backup.OriginalAt(wanted.Serial)
	if err != nil {
		return err
	}
	wanted.Serial = w.PutOriginal(original)
	return w.Put(table, key, wanted.Encode())
}

func (w *Writer) restorePlain(backup *records.Reader) error {
	// Of two changes to a quad the later counts, so those that both stores have are left alone.
	if err := w.PlainQuads(w.Ctx, w.Tx.RemoveIDs); err != nil {
		return err
	}
	rename := func(id rdfstore.ID) rdf.Term { return moved(backup, backup.Snapshot.Term(id), w.Base) }
	err := backup.PlainQuads(w.Ctx, func(quad rdfstore.Key) {
		w.Tx.Add(rdf.Quad{Subject: rename(quad[0]), Predicate: rename(quad[1]), Object: rename(quad[2]), Graph: rename(quad[3])})
	})
	if err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	wanted := map[rdf.Term]bool{}
	for _, graph := range backup.Snapshot.Graphs() {
		if name := rename(graph); !w.IsComputed(name) {
			wanted[name] = true
			w.Tx.CreateGraph(w.Tx.Intern(name))
		}
	}
	for _, graph := range w.Tx.Graphs() {
		if name := w.Tx.Term(graph); !wanted[name] && !w.IsComputed(name) {
			if err := w.dropIfEmpty(name); err != nil {
				return err
			}
		}
	}
	return nil
}

// StampAll gives every record that harvesters know of a new datestamp. It is for a store that
// has taken the place of a lost one, when there is no telling what they hold.
func (w *Writer) StampAll() error {
	now := w.Stamp()
	for entry, err := range w.Entries("", "") {
		if err != nil {
			return err
		}
		entry.Modified = now
		w.write(records.TableEntries, entry.Key(), entry.Encode())
		if err := w.Tx.FlushIfLarge(); err != nil {
			return err
		}
	}
	return nil
}
