package change

import (
	"github.com/bifolium/bifolium/internal/records"
)

// DPLA's id for a record is a hash of the record's own id. Where two sources use one id, the
// record that had it first keeps it, and the other is known by its IRI from then on.

// claimant is a record that has just been marked as the owner of its id.
type claimant struct {
	source *Source
	ref    Ref
}

func (c claimant) yield() error {
	return c.source.update(c.ref, func(record *Record) { record.OwnsID, record.YieldsID = false, true })
}

// contestDPLAIDs settles the claims that the write's records have made to ids that others use too.
func (w *Writer) contestDPLAIDs() error {
	sources, stored := w.touchedSources(), w.sourcesWithEntries()
	if len(sources) == 1 && (len(stored) == 0 || len(stored) == 1 && stored[0] == sources[0].Name) {
		return nil
	}
	claims := map[string]claimant{}
	for _, source := range sources {
		for ref, status := range source.Statuses() {
			if !status.claimsID {
				continue
			}
			id, claim := source.ID(ref), claimant{source, ref}
			if _, isTaken := claims[id]; !isTaken {
				claims[id] = claim
			} else if err := claim.yield(); err != nil {
				return err
			}
		}
	}
	for _, name := range stored {
		for _, id := range w.sharedIDs(claims, name) {
			if err := w.contestID(claims, name, id); err != nil {
				return err
			}
		}
	}
	return nil
}

// sourcesWithEntries returns the names of the stored sources, with those that have been removed.
func (w *Writer) sourcesWithEntries() (names []string) {
	for start, found := "", true; found; {
		found = false
		for key := range w.Tx.Range(records.TableEntries, "", start) {
			name, _ := records.SplitKey(key)
			names = append(names, name)
			start, found = name+"\x01", true
			break
		}
	}
	return names
}

// contestID compares a claim with the stored record of a source that has the same id.
func (w *Writer) contestID(claims map[string]claimant, name, id string) error {
	claim := claims[id]
	owner, err := w.Entry(name, id)
	if err != nil || owner == nil || !owner.OwnsID {
		return err
	}
	source := w.sources[name]
	if source != nil {
		if owner, err = source.entry(id); err != nil {
			return err
		}
	}
	if owner.Exists() {
		delete(claims, id)
		return claim.yield()
	}
	// A source may come back under a new name. The deletion must then not be told
	// under the id, unless the new record cannot be delivered.
	if source, err = w.Touch(name); err != nil {
		return err
	}
	if err := source.update(source.Ref(id), func(deleted *Record) { deleted.OwnsID = false }); err != nil {
		return err
	}
	return claim.source.update(claim.ref, func(record *Record) { record.WasValid = record.WasValid || owner.WasValid })
}

// sharedIDs returns the claimed ids that a source may have too. It reads the source's keys only
// while there are fewer of them than of claims.
func (w *Writer) sharedIDs(claims map[string]claimant, name string) (ids []string) {
	read := 0
	for key := range w.Tx.Range(records.TableEntries, records.Prefix(name), "") {
		read++
		if read > len(claims) {
			break
		}
		if _, id := records.SplitKey(key); claims[id].source != nil {
			ids = append(ids, id)
		}
	}
	if read <= len(claims) {
		return ids
	}
	ids = ids[:0]
	for id := range claims {
		ids = append(ids, id)
	}
	return ids
}
