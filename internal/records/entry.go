package records

import (
	"time"

	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/internal/records/describe"
)

// Entry is what the store knows about a record, besides its inputs and its triples.
type Entry struct {
	Source, ID string
	// File and Row say where the record was last read.
	File string
	Row  int
	// Parent is the id of the compound object of which the record is a part.
	Parent string
	// OAI is the identifier under which the record was harvested.
	OAI string
	// KeptID is the identifier under which the feed offers the record in place of its IRI. FormerIDs are
	// those under which it once did, with "" for the IRI.
	KeptID    string
	FormerIDs []string
	// Modified is when the record's public triples, links, validity or visibility last
	// changed, or when it was deleted.
	Modified time.Time
	// Naming is the number of times that the store's base had changed when the record
	// first became public.
	Naming int

	// Deleted marks an entry that is kept, for good, to tell harvesters of the deletion.
	Deleted bool
	// Invalid means that the record breaks its source's profile.
	Invalid bool
	// Edited means that the record has edits.
	Edited bool
	// Hidden says why only staff may see the record. It is empty for a public one.
	Hidden Hiding
	// Embargo is the moment until which the record is hidden, if that has not passed.
	Embargo time.Time

	// NeverPublic means that the record has been hidden for as long as it has existed.
	NeverPublic bool
	// WasValid means that the record has at some time been public and fit to export.
	WasValid bool
	// StoodAlone means that it was also part of no other record.
	StoodAlone bool
	// OwnsID means that DPLA knows the record by its id. YieldsID means that a record of
	// another source had the id first, so DPLA knows this one by its IRI.
	OwnsID, YieldsID bool

	// Order is the order of the values of repeated fields.
	Order describe.Order
	// Private tells a hidden record's private triples from the rest.
	Private describe.Marks
	// Hash is of the record's triples as they were stored, or 0 if that is not known.
	Hash uint64
	// Inputs is a hash of what the record was built from, and Builder the version that built it. Usage
	// says what became of its columns. All are zero if that is not known.
	Inputs  uint64
	Builder uint32
	Usage   string
	// Claims has a hash of each claim that the record makes about a shared node.
	Claims []uint64
	// Strays are the fragments of nodes that an edit in format 1 cut loose from the item.
	Strays []string
}

// Exists reports whether the entry, which may be nil, is of a record that the
// store still has.
func (e *Entry) Exists() bool { return e != nil && !e.Deleted }

// Key returns the record's key.
func (e *Entry) Key() string { return Key(e.Source, e.ID) }

// Name returns the record's name for people: SOURCE/ID.
func (e *Entry) Name() string { return e.Source + "/" + e.ID }

// Tombstone returns what is kept of the entry once the record is deleted.
func (e *Entry) Tombstone() Entry {
	return Entry{
		Source: e.Source, ID: e.ID, Parent: e.Parent, Modified: e.Modified, Naming: e.Naming, Deleted: true,
		NeverPublic: e.NeverPublic, WasValid: e.WasValid, StoodAlone: e.StoodAlone, OwnsID: e.OwnsID, YieldsID: e.YieldsID,
		KeptID: e.KeptID, FormerIDs: e.FormerIDs,
	}
}

// flags lists the entry's flags by their bits in the stored form, lowest first.
func (e *Entry) flags() [8]*bool {
	return [...]*bool{&e.Deleted, &e.Invalid, &e.WasValid, &e.Edited, &e.StoodAlone, &e.OwnsID, &e.YieldsID, &e.NeverPublic}
}

// Encode returns the entry's row.
func (e *Entry) Encode() []byte {
	row := codec.Encoder{Data: make([]byte, 0, 80+len(e.Usage)+len(e.File)+len(e.Parent)+len(e.OAI)+len(e.Order))}
	flags := e.flags()
	row.Flags(flags[:]...)
	row.Number(uint64(e.Modified.UnixNano()))
	row.Hash(e.Hash)
	row.Number(uint64(e.Row))
	row.Number(uint64(e.Naming))
	for _, text := range [...]string{e.File, e.Parent, e.OAI, string(e.Order), string(e.Hidden), string(e.Private)} {
		row.Text(text)
	}
	row.Hashes(e.Claims)
	row.Texts(e.Strays)
	if !e.Embargo.IsZero() {
		row.Number(uint64(e.Embargo.Unix()))
	} else {
		row.Number(0)
	}
	row.Text(e.KeptID)
	row.Texts(e.FormerIDs)
	if e.Builder != 0 {
		row.Number(uint64(e.Builder))
		row.Hash(e.Inputs)
		row.Text(e.Usage)
	}
	return row.Data
}

func (c *Reader) decodeEntry(key string, data []byte) (*Entry, error) {
	e := new(Entry)
	if err := c.DecodeEntry(e, key, data); err != nil {
		return nil, err
	}
	return e, nil
}

// DecodeEntry reads a row of TableEntries into an empty entry.
func (c *Reader) DecodeEntry(e *Entry, key string, data []byte) error {
	d := &codec.Decoder{Rest: data}
	e.Source, e.ID = SplitKey(key)
	flags := e.flags()
	d.Flags(flags[:]...)
	e.Modified = time.Unix(0, int64(d.Number())).UTC()
	if c.format1 {
		decodeFormat1Entry(e, d)
	} else {
		e.Hash, e.Row, e.Naming = d.Hash(), int(d.Number()), int(d.Number())
		e.File, e.Parent, e.OAI, e.Order = d.Text(), d.Text(), d.Text(), describe.Order(d.Text())
		e.Hidden, e.Private = Hiding(d.Text()), describe.Marks(d.Text())
		e.Claims, e.Strays = d.Hashes(), d.Texts()
		if seconds := d.Number(); seconds != 0 {
			e.Embargo = time.Unix(int64(seconds), 0).UTC()
		}
		if d.More() {
			e.KeptID, e.FormerIDs = d.Text(), d.Texts()
		}
		if d.More() {
			e.Builder, e.Inputs, e.Usage = uint32(d.Number()), d.Hash(), d.Text()
		}
	}
	if d.Failed {
		return Damaged("entry", key)
	}
	return nil
}
