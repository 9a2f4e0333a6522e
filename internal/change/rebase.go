package change

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdf"
	"github.com/bifolium/bifolium/rdfstore"
)

// NamingFor returns how a store will name its records once it has another base. Identifiers
// that have been delivered stay, unless renew is set or no harvester could have reached them.
func NamingFor(present records.Naming, base records.Base, renew bool) records.Naming {
	next := records.Naming{Base: base, OAI: present.OAI, DPLA: present.DPLA}
	if renew || present.OAI.IsLocal() {
		next.OAI = base
	}
	if renew {
		next.DPLA = base
	}
	return next
}

// Rebase gives a store another naming. No row holds the base, so this is a compaction in which
// the store's own IRIs get another beginning. The function next is given the store as it is,
// and returns the change to make: its To is the new naming.
func Rebase(ctx context.Context, store *rdfstore.Store, options Options, next func(*records.Reader, records.Naming) (history.Change, error)) (result Result, err error) {
	var change history.Change
	var old *records.Reader
	plan := func(snapshot *rdfstore.Snapshot) error {
		old = records.NewReader(snapshot)
		namings, err := old.Namings()
		if err != nil {
			return err
		}
		if change, err = next(old, namings.Present()); err != nil {
			return err
		}
		change.From, change.Who = new(namings.Present()), options.Who
		if *change.From == *change.To {
			result.Latest = history.Latest(old)
			return errSameNaming
		}
		return nil
	}
	rename := func(draft *rdfstore.Store) (err error) {
		result, err = Run(ctx, draft, change.Kind, options, func(w *Writer) error { return w.rename(change) })
		return err
	}
	if options.DryRun {
		if err = store.View(plan); err == nil {
			err = rename(store)
		}
	} else {
		err = store.Rewrite(ctx, rdfstore.RewriteOptions{
			Begin:  plan,
			Term:   func(term rdf.Term) rdf.Term { return moved(old, term, change.To.Base) },
			Finish: func(_ *rdfstore.Snapshot, draft *rdfstore.Store) error { return rename(draft) },
		})
	}
	if errors.Is(err, errSameNaming) {
		return result, nil
	}
	return result, err
}

var errSameNaming = errors.New("the store already has that base and those identifiers")

// moved returns a term of a store as it is under another base.
func moved(c *records.Reader, term rdf.Term, base records.Base) rdf.Term {
	if term.IsTriple() {
		triple := term.Triple()
		return rdf.TripleTerm(moved(c, triple.Subject, base), moved(c, triple.Predicate, base), moved(c, triple.Object, base))
	}
	rest, own := c.Base.Relative(term)
	if !own || !c.HasBase {
		return term
	}
	// A page on the library's own site can look like a record's IRI.
	if source, _, isItem := c.Base.ParseItem(term.Value()); isItem && !hasEntries(c, source) {
		return term
	}
	return rdf.IRI(string(base) + rest)
}

func hasEntries(c *records.Reader, source string) bool {
	if c.Snapshot.Get(records.TableSources, source) != nil {
		return true
	}
	for range c.Snapshot.Range(records.TableEntries, records.Prefix(source), "") {
		return true
	}
	return false
}

// rename records a new naming in a store whose terms have it already, and gives every public
// record a new datestamp.
func (w *Writer) rename(change history.Change) error {
	namings, err := w.Namings()
	if err != nil {
		return err
	}
	w.Change = change
	if !w.DryRun {
		w.SetBase(change.To.Base)
	}
	if w.Modified().IsZero() {
		return nil // No record has had a name yet.
	}
	now := w.Stamp()
	namings[len(namings)-1].Until = now
	row, err := json.Marshal(append(namings, *change.To))
	if err != nil {
		return err
	}
	w.Derive(records.TableCatalog, records.KeyNamings, row)
	for entry, err := range w.Entries("", "") {
		if err != nil {
			return err
		}
		if entry.Exists() {
			w.result.Records++
		}
		if isPublic(entry) {
			entry.Modified = now
			w.write(records.TableEntries, entry.Key(), entry.Encode())
		}
		if err := w.Tx.FlushIfLarge(); err != nil {
			return err
		}
	}
	return nil
}

// UndoRebase is the function with which [Rebase] undoes a change of base.
func UndoRebase(undone history.Change) func(*records.Reader, records.Naming) (history.Change, error) {
	return func(c *records.Reader, present records.Naming) (history.Change, error) {
		if present != *undone.To {
			conflict := Conflict{What: fmt.Sprintf("the base, which is now %s", present.Base)}
			for later, err := range history.Backward(c) {
				if err == nil && later.To != nil && later.Number > undone.Number {
					conflict.Changes = append(conflict.Changes, later.Number)
				}
			}
			return history.Change{}, &ConflictError{Number: undone.Number, Conflicts: []Conflict{conflict}}
		}
		return history.Change{Kind: history.Undo, Undoes: undone.Number, Summary: UndoSummary(c, undone), To: undone.From}, nil
	}
}
