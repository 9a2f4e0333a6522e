package records

import (
	"cmp"
	"context"
	"encoding/json"
	"iter"
	"slices"

	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/mapping"
)

// Supplied says that a source has a record, and where its original is.
type Supplied struct {
	// Serial is the number of the original. No two originals ever have the same one.
	Serial uint64
	// Hash is of the original's record.
	Hash uint64
	// Reading is the key of the record's [Reader.Reading], or "" for an empty one.
	Reading string
	// Added marks a record that began as a new row of an editing sheet. Its original is
	// not mapped: all of its values are edits.
	Added bool
}

// Encode returns the row.
func (s Supplied) Encode() []byte {
	var row codec.Encoder
	row.Number(s.Serial)
	row.Hash(s.Hash)
	row.Text(s.Reading)
	row.Flags(&s.Added)
	return row.Data
}

// DecodeSupplied reads a row of TableSupplied. If there is no row it returns nil. An empty row is damaged.
func DecodeSupplied(key string, row []byte) (*Supplied, error) {
	if row == nil {
		return nil, nil
	}
	d := codec.Decoder{Rest: row}
	s := &Supplied{Serial: d.Number(), Hash: d.Hash(), Reading: d.Text()}
	d.Flags(&s.Added)
	if d.Failed {
		return nil, Damaged("place of the original", key)
	}
	return s, nil
}

// Supplied returns the row of a record, or nil if its source does not have it.
func (c *Reader) Supplied(key string) (*Supplied, error) {
	return DecodeSupplied(key, c.Rows.Get(TableSupplied, key))
}

// Reading returns what the survey of a file learned about its columns, such as the order of day
// and month. That stays with the file's records, so a later file with other habits does not
// change how they read.
func (c *Reader) Reading(key string) (reading mapping.Plan, err error) {
	if key != "" && json.Unmarshal(c.Rows.Get(TableReadings, key), &reading) != nil {
		return reading, Damaged("reading", key)
	}
	return reading, nil
}

// Original is a record as it was supplied, unmapped fields and all.
type Original struct {
	Serial uint64
	// File and Row say where this version of the record was first read.
	File string
	Row  int
	// Findings are those of the file's reader as JSON, if it had any.
	Findings []byte
	// Record is the binary form of a [mapping.Record].
	Record []byte
}

// Encode appends the original to a pack.
func (o Original) Encode(pack *codec.Encoder) {
	pack.Number(o.Serial)
	pack.Text(o.File)
	pack.Number(uint64(o.Row))
	pack.Bytes(o.Findings)
	pack.Bytes(o.Record)
}

// Entry returns the record as if it had just been read from its file.
func (o Original) Entry() (mapping.Entry, error) {
	entry := mapping.Entry{File: o.File, Row: o.Row, Record: new(mapping.Record)}
	err := entry.Record.UnmarshalBinary(o.Record)
	if err == nil && len(o.Findings) > 0 {
		err = json.Unmarshal(o.Findings, &entry.Findings)
	}
	if err != nil {
		return entry, Damaged("original", o.File)
	}
	return entry, nil
}

// DecodePack reads a row of TablePacks.
func DecodePack(key string, row []byte) (originals []Original, err error) {
	d := codec.Unpack(row)
	for d.More() {
		originals = append(originals, Original{
			Serial: d.Number(), File: d.Text(), Row: int(d.Number()), Findings: d.Bytes(), Record: d.Bytes(),
		})
	}
	if d.Failed {
		return nil, Damaged("pack of originals", key)
	}
	return originals, nil
}

// OriginalAt returns the original with a serial number. Neighbouring numbers share a
// pack, so reading them in order is quickest.
func (c *Reader) OriginalAt(serial uint64) (_ Original, err error) {
	if n := len(c.pack); n == 0 || serial < c.pack[0].Serial || serial > c.pack[n-1].Serial {
		c.pack = nil
		for key, row := range c.Rows.Range(TablePacks, "", codec.SortableKey(serial)) {
			c.pack, err = DecodePack(key, row)
			break
		}
	}
	bySerial := func(original Original, serial uint64) int { return cmp.Compare(original.Serial, serial) }
	if i, found := slices.BinarySearchFunc(c.pack, serial, bySerial); found {
		return c.pack[i], nil
	}
	if err == nil {
		err = Damaged("original", "a record")
	}
	return Original{}, err
}

// Original returns a record as it was supplied.
func (c *Reader) Original(entry *Entry) (*mapping.Record, error) {
	original, err := c.originalOf(entry)
	if err != nil {
		return nil, err
	}
	read, err := original.Entry()
	return read.Record, err
}

func (c *Reader) originalOf(entry *Entry) (Original, error) {
	if c.format1 {
		original, _, err := c.Format1Original(entry)
		return original, err
	}
	supplied, err := c.Supplied(entry.Key())
	if err != nil || supplied == nil {
		return Original{}, Damaged("original", entry.Key())
	}
	return c.OriginalAt(supplied.Serial)
}

// Originals returns a source's records as they were supplied.
func (c *Reader) Originals(ctx context.Context, source string) iter.Seq2[mapping.Entry, error] {
	originals := c.packedOriginals(source)
	if c.format1 {
		originals = c.format1Originals(source)
	}
	return func(yield func(mapping.Entry, error) bool) {
		for original, err := range originals {
			var entry mapping.Entry
			if err == nil {
				entry, err = original.Entry()
			}
			err = cmp.Or(err, ctx.Err())
			if !yield(entry, err) || err != nil {
				return
			}
		}
	}
}

// packedOriginals reads them in the order of their packs.
func (c *Reader) packedOriginals(source string) iter.Seq2[Original, error] {
	return func(yield func(Original, error) bool) {
		var serials []uint64
		for key, row := range c.Rows.Range(TableSupplied, Prefix(source), "") {
			supplied, err := DecodeSupplied(key, row)
			if err != nil {
				yield(Original{}, err)
				return
			}
			if !supplied.Added {
				serials = append(serials, supplied.Serial)
			}
		}
		slices.Sort(serials)
		for _, serial := range serials {
			if !yield(c.OriginalAt(serial)) {
				return
			}
		}
	}
}

func (c *Reader) format1Originals(source string) iter.Seq2[Original, error] {
	return func(yield func(Original, error) bool) {
		for entry, err := range c.Entries(source, "") {
			if err != nil {
				yield(Original{}, err)
				return
			}
			if entry.Exists() && !yield(c.originalOf(entry)) {
				return
			}
		}
	}
}
