package change

import (
	"bytes"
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
