package change

import (
	"bytes"
	"hash/maphash"
	"iter"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
)

// A write may affect millions of records, so it keeps only a [Status] of each in memory. The rest of
// a record's state is in a log, which moves to disk as it grows. Work on a record is therefore in three
// steps: [Source.Load] it, change it, and [Source.Save] it before anything loads it again.

// Ref stands for a record of a [Source]. The records that a write looks at are numbered from 0.
type Ref int32

// Status is what a write has done to a record. It has no pointers, so the collector need not read it.
type Status struct {
	// idEnd is where the record's id ends in its list's ids.
	idEnd int
	// saved is one more than the place of the record's state in the log, or 0 if it is as stored.
	saved int64

	// Read means that the record is in the operation's input.
	Read bool
	// stored means that the record's triples were written, and public that public ones were.
	stored, public bool
	// touched means that a shared node or a link of the record has changed.
	touched bool
	queued  bool
	// validating is set from the building of a record until its validation.
	validating bool
	tallied    bool
	// built means that the record has been built or removed, and not just skipped or looked at.
	built bool
	// resupplied means that its row of TableSupplied has been written, and reharvested that of TableOrigins.
	resupplied, reharvested bool
	// remapped means that this release maps the record differently from the one that stored it, and
	// onlyRemapped that nothing else has changed it.
	remapped, onlyRemapped bool
	// outdated means that a copy of the record made before this write is out of date.
	outdated bool
	// claimsID means that the record is to get a DPLA id in this write.
	claimsID bool

	// Last says how the record stood when it was last loaded or saved.
	Last Standing
}

// Standing sums up a record's state, for those who need no more of it.
type Standing struct {
	// Existed means that the store had the record before the write, and Remains that it has it now.
	Existed, Remains             bool
	Invalid, Hidden, HasFindings bool
	// Restated means that the write has changed what the record itself says, or its visibility.
	Restated bool
}

// changed reports whether the record has been restated, or its headings or links have changed.
func (s *Status) changed() bool { return s.Last.Restated || s.touched && s.Last.Remains }

// changedByOperation is changed, but for what a new release would have changed in any case.
func (s *Status) changedByOperation() bool { return s.changed() && (!s.onlyRemapped || s.Read) }

// Record is a record as a write has it so far. One that the store lacks counts as deleted.
type Record struct {
	*Status
	records.Entry
	Ref Ref
	// Before is nil if the store never had the record.
	Before *records.Entry

	beforeRow, findings []byte
}

// isAsBefore reports whether the record has ended as it began, whatever it was in between.
func (r *Record) isAsBefore() bool {
	if !r.Exists() || !r.Before.Exists() {
		return r.Exists() == r.Before.Exists()
	}
	return r.Hash == r.Before.Hash && r.Order == r.Before.Order && (r.Hidden == "") == (r.Before.Hidden == "")
}

func (r *Record) sumUp() {
	r.Last = Standing{
		Existed: r.Before.Exists(), Remains: r.Exists(), Invalid: r.Invalid, Hidden: r.Hidden != "",
		HasFindings: len(r.findings) > 0, Restated: r.stored && !r.isAsBefore(),
	}
}

// Record loads the record with an id.
func (s *Source) Record(id string) (*Record, error) { return s.Load(s.Ref(id)) }

// Load returns a copy of a record's state. Only its Status is shared.
func (s *Source) Load(ref Ref) (_ *Record, err error) {
	record, key := &Record{Status: s.Status(ref), Ref: ref}, s.keyOf(ref)
	var row []byte
	if record.saved == 0 {
		record.beforeRow = s.w.Tx.Get(records.TableEntries, key)
		if record.beforeRow != nil {
			record.findings = s.w.Tx.Get(records.TableFindings, key)
		}
	} else {
		state, _, err := s.w.stateReader.At(record.saved - 1)
		if err != nil {
			return nil, err
		}
		d := codec.Decoder{Rest: bytes.Clone(state)}
		row, record.beforeRow, record.findings = d.Bytes(), d.Bytes(), d.Bytes()
	}
	if len(record.beforeRow) > 0 {
		record.Before = new(records.Entry)
		if err := s.w.DecodeEntry(record.Before, key, record.beforeRow); err != nil {
			return nil, err
		}
	}
	switch {
	case row != nil:
		err = s.w.DecodeEntry(&record.Entry, key, row)
	case record.Before != nil:
		record.Entry = *record.Before
	default:
		record.Entry = records.Entry{Deleted: true, NeverPublic: true}
		record.Source, record.ID = records.SplitKey(key)
	}
	record.sumUp()
	return record, err
}

// Save keeps a record's state for the rest of the write.
func (s *Source) Save(record *Record) error {
	w := s.w
	state := codec.Encoder{Data: w.stateBuffer[:0]}
	for _, part := range [...][]byte{record.Encode(), record.beforeRow, record.findings} {
		state.Bytes(part)
	}
	record.saved, w.stateBuffer = w.states.Append(state.Data)+1, state.Data
	record.sumUp()
	return w.states.Err()
}

// update loads a record, changes it and saves it.
func (s *Source) update(ref Ref, change func(*Record)) error {
	record, err := s.Load(ref)
	if err != nil {
		return err
	}
	change(record)
	return s.Save(record)
}

// entry returns a record's entry as the write has it, or nil, without looking at the record.
func (s *Source) entry(id string) (*records.Entry, error) {
	ref, known := s.Known(id)
	if !known || s.Status(ref).saved == 0 {
		return s.w.Entry(s.Name, id)
	}
	record, err := s.Load(ref)
	if err != nil || !record.Exists() && record.Before == nil {
		return nil, err
	}
	return &record.Entry, nil
}

func (s *Source) keyOf(ref Ref) string { return s.Name + "\x00" + string(s.idBytes(ref)) }

// affected returns the records whose entries the write may have to change.
func (s *Source) affected() iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for ref, status := range s.Statuses() {
			if (status.saved != 0 || status.built || status.reharvested || status.touched || status.outdated) && !yield(ref) {
				return
			}
		}
	}
}

// recordList numbers the ids of the records that a write looks at, and holds their statuses.
type recordList struct {
	// statuses is in chunks, so that a status never moves.
	statuses []*[statusChunk]Status
	ids      []byte
	length   int
	// slots is an open-addressed table of each ref plus one, by the hash of its id.
	slots []Ref
	seed  maphash.Seed
}

const statusChunk = 64

// Status returns a record's status, which stays current for the whole write.
func (l *recordList) Status(ref Ref) *Status { return &l.statuses[ref/statusChunk][ref%statusChunk] }

// Statuses returns the records that the write has looked at, in that order.
func (l *recordList) Statuses() iter.Seq2[Ref, *Status] {
	return func(yield func(Ref, *Status) bool) {
		for ref := Ref(0); int(ref) < l.length; ref++ {
			if !yield(ref, l.Status(ref)) {
				return
			}
		}
	}
}

// ID returns a record's id.
func (l *recordList) ID(ref Ref) string { return string(l.idBytes(ref)) }

func (l *recordList) idBytes(ref Ref) []byte {
	if ref == 0 {
		return l.ids[:l.Status(ref).idEnd]
	}
	return l.ids[l.Status(ref-1).idEnd:l.Status(ref).idEnd]
}

// Known returns the record with an id, if the write has looked at it.
func (l *recordList) Known(id string) (_ Ref, known bool) {
	if l.length == 0 {
		return 0, false
	}
	ref := *l.slotFor(id) - 1
	return ref, ref >= 0
}

// Ref returns the record with an id, which the write has from now on looked at.
func (l *recordList) Ref(id string) Ref {
	if 2*l.length >= len(l.slots) {
		l.grow()
	}
	slot := l.slotFor(id)
	if *slot != 0 {
		return *slot - 1
	}
	if l.length%statusChunk == 0 {
		l.statuses = append(l.statuses, new([statusChunk]Status))
	}
	ref := Ref(l.length)
	l.ids = append(l.ids, id...)
	l.Status(ref).idEnd, *slot = len(l.ids), ref+1
	l.length++
	return ref
}

// slotFor returns the slot that has an id, or else the empty one where it belongs.
func (l *recordList) slotFor(id string) *Ref {
	mask := uint64(len(l.slots) - 1)
	i := maphash.String(l.seed, id) & mask
	for l.slots[i] != 0 && string(l.idBytes(l.slots[i]-1)) != id {
		i = (i + 1) & mask
	}
	return &l.slots[i]
}

func (l *recordList) grow() {
	l.slots, l.seed = make([]Ref, max(16, 2*len(l.slots))), maphash.MakeSeed()
	mask := uint64(len(l.slots) - 1)
	for ref := range Ref(l.length) {
		i := maphash.Bytes(l.seed, l.idBytes(ref)) & mask
		for l.slots[i] != 0 {
			i = (i + 1) & mask
		}
		l.slots[i] = ref + 1
	}
}
