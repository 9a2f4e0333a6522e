package change

import (
	"maps"
	"slices"
	"time"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/rdfstore"
)

// withheld is what a stored record keeps from the public. The writer compares each record that it
// builds with this. A removed record has no triples to tell it, so the removal leaves it in
// [records.TableWithheld]. That table is not an input, and no undo or restore winds it back.
type withheld struct {
	hidden  records.Hiding
	parent  string
	embargo time.Time
	// private has the texts of a record that is not the stored one. Of a removed record only the hashes
	// of the secret texts are known.
	private texts
	// serial is that of a removed record's or a predecessor's original, or 0 if that has been erased.
	serial    uint64
	isRemoved bool
}

func (h withheld) encode() []byte {
	if h.hidden == "" && !h.private.hasSecrets() {
		return nil
	}
	var row codec.Encoder
	row.Text(string(h.hidden))
	row.Text(h.parent)
	row.Number(uint64(max(h.embargo.Unix(), 0)))
	row.Hashes(slices.Sorted(maps.Keys(h.private.secret)))
	row.Number(h.serial)
	row.Hashes(slices.Sorted(maps.Keys(h.private.secretIn)))
	return row.Data
}

func decodeWithheld(key string, row []byte) (withheld, error) {
	if len(row) == 0 {
		return withheld{}, nil
	}
	d := codec.Decoder{Rest: row}
	h := withheld{
		hidden: records.Hiding(d.Text()), parent: d.Text(), embargo: time.Unix(int64(d.Number()), 0),
		private: newTexts(), isRemoved: true,
	}
	for _, hash := range d.Hashes() {
		h.private.secret[hash] = secretText{}
	}
	if d.More() {
		h.serial = d.Number()
	}
	if d.More() {
		for _, hash := range d.Hashes() {
			h.private.secretIn[hash] = ""
		}
	}
	if d.Failed {
		return withheld{}, records.Damaged("note of what was private", key)
	}
	return h, nil
}

// hidingOf returns why a stored record is hidden. Hiding that began in this write does not count.
func hidingOf(record *Record) withheld {
	if !record.Before.Exists() || record.Before.Hidden == "" {
		return withheld{}
	}
	return withheld{hidden: record.Hidden, parent: record.Parent, embargo: record.Embargo}
}

// noteOriginalOf keeps the serial number in a row of records.TableSupplied that is being deleted.
func (s *Source) noteOriginalOf(id string, row []byte) error {
	supplied, err := records.DecodeSupplied(records.Key(s.Name, id), row)
	if err != nil || supplied.Added {
		return err
	}
	if s.removedOriginals == nil {
		s.removedOriginals = map[Ref]uint64{}
	}
	s.removedOriginals[s.Ref(id)] = supplied.Serial
	return nil
}

// saveWithheld notes, under a key, what a stored record keeps from the public.
func (s *Source) saveWithheld(key string, record *Record, privateGraph rdfstore.ID) {
	h := hidingOf(record)
	h.private, h.serial = s.w.storedTexts(record, privateGraph), s.removedOriginals[record.Ref]
	s.w.Derive(records.TableWithheld, key, h.encode())
}

// CarryWithheld has a record that a remap gives a new id keep from the public what it did under the old.
func (s *Source) CarryWithheld(oldID, id string) error {
	old, err := s.Record(oldID)
	if err != nil {
		return err
	}
	renamed, err := s.Record(id)
	privateGraph, hasPrivate := s.w.Tx.Lookup(s.w.Base.PrivateGraph(s.Name))
	if err == nil && hasPrivate && !renamed.Exists() {
		s.saveWithheld(renamed.Key(), old, privateGraph)
	}
	return err
}

// takeWithheld returns what a record, or any that it succeeds, has kept from the public. If the record is
// coming back, it deletes the note that its removal left.
func (r *round) takeWithheld(record *Record) (withheld, error) {
	inherited := r.inherited[record.Ref]
	mayHaveNote := record.Before != nil || r.w.Change.Kind == history.Remap
	if record.Exists() || !mayHaveNote && inherited == nil {
		return hidingOf(record), nil
	}
	h, err := decodeWithheld(record.Key(), r.w.Tx.Get(records.TableWithheld, record.Key()))
	r.w.Derive(records.TableWithheld, record.Key(), nil)
	return mergeWithheld(append([]withheld{h}, inherited...)), err
}
