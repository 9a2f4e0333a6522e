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
	// secrets are the hashes of the record's private texts. Only a removed record has them.
	secrets   []uint64
	isRemoved bool
}

func (h withheld) encode() []byte {
	if h.hidden == "" && len(h.secrets) == 0 {
		return nil
	}
	var row codec.Encoder
	row.Text(string(h.hidden))
	row.Text(h.parent)
	row.Number(uint64(max(h.embargo.Unix(), 0)))
	row.Hashes(h.secrets)
	return row.Data
}

func decodeWithheld(key string, row []byte) (withheld, error) {
	if len(row) == 0 {
		return withheld{}, nil
	}
	d := codec.Decoder{Rest: row}
	h := withheld{
		hidden: records.Hiding(d.Text()), parent: d.Text(), embargo: time.Unix(int64(d.Number()), 0),
		secrets: d.Hashes(), isRemoved: true,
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

// saveWithheld notes, under a key, what a stored record keeps from the public.
func (w *Writer) saveWithheld(key string, record *Record, privateGraph rdfstore.ID) {
	h := hidingOf(record)
	h.secrets = slices.Sorted(maps.Keys(w.storedTexts(record, privateGraph).secret))
	w.Derive(records.TableWithheld, key, h.encode())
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
		s.w.saveWithheld(renamed.Key(), old, privateGraph)
	}
	return err
}

// takeWithheld returns what a record has kept from the public. If the record is coming back, it deletes
// the note that its removal left.
func (r *round) takeWithheld(record *Record) (withheld, error) {
	mayHaveNote := record.Before != nil || r.w.Change.Kind == history.Remap
	if record.Exists() || !mayHaveNote {
		return hidingOf(record), nil
	}
	h, err := decodeWithheld(record.Key(), r.w.Tx.Get(records.TableWithheld, record.Key()))
	r.w.Derive(records.TableWithheld, record.Key(), nil)
	return h, err
}

// texts returns the secrets of a removed record, of which only the hashes are known.
func (h withheld) texts() texts {
	t := texts{secret: map[uint64]secretText{}}
	for _, hash := range h.secrets {
		t.secret[hash] = secretText{}
	}
	return t
}
