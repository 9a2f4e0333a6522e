package change

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/rdfstore"
)

// Predecessor is a record that keeps something from the public under its own id, and that an input lacks.
// Where ids do not last, the input may have the record under a new id.
type Predecessor struct {
	ID string
	// Serial is that of its original.
	Serial uint64
	// IsRemoved means that the store no longer has it, and IsChosen that staff chose to hide it.
	IsRemoved, IsChosen bool

	withheld withheld
}

// MayHavePredecessors reports whether the source has ever kept a record or a value from the public.
func (s *Source) MayHavePredecessors() bool {
	graph, known := s.w.Tx.Lookup(s.w.Base.PrivateGraph(s.Name))
	return known && s.w.Tx.Estimate(rdfstore.GSPO, rdfstore.Key{graph}, 1) > 0 ||
		s.w.hasRows(records.TableWithheld, records.Prefix(s.Name))
}

// Predecessors returns those of the source, among the records that an input may have under another id.
func (s *Source) Predecessors(isWanted func(id string) bool) (found []Predecessor, _ error) {
	editor := s.w.NewEditor()
	if err := s.w.Flush(); err != nil {
		return nil, err
	}
	var ids []string
	for key := range s.w.Tx.Range(records.TableEntries, records.Prefix(s.Name), "") {
		if _, id := records.SplitKey(key); isWanted(id) {
			ids = append(ids, id)
		}
	}
	for _, id := range ids {
		entry, err := s.w.Entry(s.Name, id)
		if err = cmp.Or(err, s.w.Ctx.Err()); err != nil {
			return nil, err
		}
		h, err := editor.withheldBy(entry)
		if err != nil {
			return nil, err
		}
		// These two reasons hold for a new record as well.
		if h.hidden == records.HiddenWithSource || h.hidden == records.HiddenAsInvalid {
			h.hidden = ""
		}
		if h.serial != 0 && (h.hidden != "" || h.private.hasSecrets()) {
			found = append(found, Predecessor{
				ID: entry.ID, Serial: h.serial, IsRemoved: h.isRemoved, IsChosen: h.hidden == records.HiddenByChoice,
				withheld: h,
			})
		}
	}
	return found, nil
}

// withheldBy returns what a record keeps from the public. Of the private values of a stored record it leaves
// out those that the crosswalk gives, since they are private in any record.
func (e *Editor) withheldBy(entry *records.Entry) (withheld, error) {
	if !entry.Exists() {
		return decodeWithheld(entry.Key(), e.w.Tx.Get(records.TableWithheld, entry.Key()))
	}
	supplied, err := e.w.Supplied(entry.Key())
	if err != nil || supplied == nil || supplied.Added {
		return withheld{}, err
	}
	record, err := e.Open(entry.Source, entry.ID)
	if err != nil {
		return withheld{}, err
	}
	h := withheld{hidden: entry.Hidden, parent: entry.Parent, embargo: entry.Embargo, serial: supplied.Serial}
	h.private = newTexts()
	for _, v := range record.Edited.Values {
		isPrivateTwin := func(other edit.Value) bool { return other.IsPrivate() && other.Label() == v.Label() }
		if !v.IsPrivate() || !slices.ContainsFunc(record.File.Values, isPrivateTwin) {
			h.private.add(v.Property(), v.Label(), v.IsPrivate())
		}
	}
	h.private.findSecrets()
	if !h.private.hasSecrets() {
		h.private = texts{}
	}
	return h, nil
}

// Succeed has a new record keep from the public what a predecessor did, as if they had the same id.
func (s *Source) Succeed(ref Ref, p Predecessor) error {
	if s.inherited == nil {
		s.inherited = map[Ref][]withheld{}
	}
	s.inherited[ref] = append(s.inherited[ref], p.withheld)
	if !p.IsChosen {
		return nil
	}
	return s.w.Put(records.TableHidden, s.keyOf(ref), []byte(records.Hide))
}

// mergeWithheld returns all that any of some records keeps from the public.
func mergeWithheld(all []withheld) withheld {
	merged := withheld{private: newTexts()}
	for _, h := range all {
		if merged.hidden == "" {
			merged.hidden, merged.parent, merged.embargo, merged.isRemoved = h.hidden, h.parent, h.embargo, h.isRemoved
		}
		maps.Copy(merged.private.secret, h.private.secret)
		maps.Copy(merged.private.secretIn, h.private.secretIn)
		maps.Copy(merged.private.publicIn, h.private.publicIn)
		maps.Copy(merged.private.public, h.private.public)
		merged.private.shown = append(merged.private.shown, h.private.shown...)
	}
	for hash := range merged.private.secret {
		delete(merged.private.public, hash)
	}
	return merged
}
