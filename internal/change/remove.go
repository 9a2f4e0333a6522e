package change

import (
	"fmt"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// Delete takes one record out of its source, with its edits. A choice to hide it stays, in case
// the record comes back.
func (w *Writer) Delete(key string) error {
	for _, table := range []string{records.TableSupplied, records.TableMembers, records.TableOrigins} {
		if err := w.Put(table, key, nil); err != nil {
			return err
		}
	}
	return w.DeleteRows(records.TableEdits, records.EditKey(key, ""))
}

// Removed says what a removal did.
type Removed struct {
	Records int
	// FromFiles counts those of them that came from a file or a feed, and would come back with it.
	FromFiles int
}

// Remove deletes the records that some names stand for, each with its pages or parts.
func (w *Writer) Remove(names []string) (removed Removed, _ error) {
	var keys []string
	for _, name := range names {
		entry, err := w.Find(name)
		if err != nil {
			return removed, err
		}
		keys, w.Change.Summary = append(keys, entry.Key()), "Removed "+entry.Name()
	}
	for ; len(keys) > 0; keys = keys[1:] {
		supplied, err := w.Supplied(keys[0])
		if err != nil {
			return removed, err
		}
		if supplied == nil {
			continue
		}
		compound, err := w.Compound(keys[0])
		if err != nil {
			return removed, err
		}
		if source, _ := records.SplitKey(keys[0]); !compound.IsCollection {
			for _, member := range compound.Members {
				keys = append(keys, records.Key(source, member))
			}
		}
		if err := w.Delete(keys[0]); err != nil {
			return removed, err
		}
		removed.Records++
		if !supplied.Added {
			removed.FromFiles++
		}
	}
	if removed.Records > 1 {
		w.Change.Summary += " and " + report.Plural(removed.Records-1, "other record")
	}
	return removed, nil
}

// RemoveSource deletes a source with its records and settings. The records' entries stay, to
// tell of the deletions.
func (w *Writer) RemoveSource(name string) (removed Removed, _ error) {
	source, err := w.Source(name)
	if err != nil {
		return removed, err
	}
	for _, table := range []string{
		records.TableSupplied, records.TableMembers, records.TableEdits, records.TableNotes, records.TableOrigins,
	} {
		if err := w.DeleteRows(table, records.Prefix(name)); err != nil {
			return removed, err
		}
	}
	settings, err := w.Settings(name)
	if err != nil {
		return removed, err
	}
	// What kept it from the public stays, in case the source comes back.
	kept := &records.Settings{
		Hidden: settings.Hidden, HideInvalid: settings.HideInvalid,
		PrivateColumns: slices.Concat(settings.PrivateColumns, source.PrivateColumns),
	}
	if err := w.PutSettings(name, kept); err != nil {
		return removed, err
	}
	if err := w.Rebuild(); err != nil {
		return removed, err
	}
	w.Change.Summary = fmt.Sprintf("Removed the source %s and its %s", name, report.Plural(source.Records, "record"))
	// What is left in its graphs was loaded there as plain RDF.
	return Removed{Records: source.Records}, w.WritePlain(false, func(Delta) error {
		for _, name := range []rdf.Term{w.Base.SourceGraph(name), w.Base.PrivateGraph(name)} {
			if graph, known := w.Tx.Lookup(name); known {
				for quad := range w.Tx.Match(rdfstore.Key{3: graph}) {
					w.Tx.RemoveIDs(quad)
				}
			}
		}
		return nil
	})
}
