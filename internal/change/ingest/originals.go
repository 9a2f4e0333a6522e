package ingest

import (
	"encoding/json"
	"fmt"
	"maps"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/pipeline"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

const (
	// maxID keeps a record's key, and its IRI, to a size that other systems take.
	maxID = 2000
	// usualRecord is a size, in bytes, that few rows of a sheet pass.
	usualRecord = 1 << 10
	// largeRecord is the size, in bytes, from which a record may be too complex to map.
	largeRecord = 16 << 10
	// These are about how much of an ingest's time has passed after each reading of the input.
	surveyed, stored = 0.2, 0.4
)

// arrival is an entry of the input, with all that can be worked out without the store.
type arrival struct {
	mapping.Entry
	index int
	// item has only the ids, or the findings for which the entry is refused.
	item     *mapping.Item
	original []byte
}

// storeAll surveys the records, then stores their originals. If whole is set they are all that
// the source is to have.
func (r *run) storeAll(input feed, whole bool) error {
	r.source.Notes = nil
	if err := r.source.FlushOwn(); err != nil {
		return err
	}
	if err := r.readCompounds(); err != nil {
		return err
	}
	plan, findings, err := mapping.Survey(r.w.Ctx, input.reporting(r.w, 0, surveyed), r.config, whole)
	if err != nil {
		return err
	}
	for _, finding := range findings {
		r.note(finding)
	}
	r.config.Plan, r.settings.Plan, r.outcome.IDs = plan, plan, plan.IDs
	r.settings.Plan.Members, r.settings.Plan.Collections = nil, nil
	mapper, err := mapping.NewMapper(r.config)
	if err != nil {
		return err
	}
	readingKey, err := r.w.PutReading(plan)
	if err != nil {
		return err
	}
	// The arrivals that have been stored lend their memory to later ones.
	var spares []*arrival
	arrivals := func(yield func(*arrival, error) bool) {
		index := 0
		for entry, err := range input.reporting(r.w, surveyed, stored) {
			var a *arrival
			if last := len(spares) - 1; last >= 0 {
				a, spares = spares[last], spares[:last]
			} else {
				a = &arrival{original: make([]byte, 0, usualRecord)}
			}
			*a = arrival{Entry: entry, index: index, original: a.original[:0]}
			if !yield(a, err) {
				return
			}
			index++
		}
	}
	store := func(a *arrival) error {
		if len(a.original) < largeRecord {
			spares = append(spares, a)
		}
		return r.store(a, readingKey)
	}
	return pipeline.Overlap(arrivals, func(a *arrival) { a.identify(mapper) }, store)
}

// identify runs on many goroutines at once.
func (a *arrival) identify(mapper *mapping.Mapper) {
	if a.Deleted != "" {
		return
	}
	a.item = mapper.Identify(a.Entry)
	if a.item.Refused() {
		return
	}
	a.original, _ = a.Record.AppendBinary(a.original) // It never fails.
	if len(a.original) >= largeRecord {
		a.item = mapper.Map(a.Entry)
	}
}

// store gives the source one record of the input.
func (r *run) store(a *arrival, readingKey string) error {
	if a.item == nil {
		r.deletions[a.Deleted] = true
		return nil
	}
	if a.item.Deleted {
		r.withdrawn[a.item.ID] = true
		return nil
	}
	hash := xxhash.Sum64(a.original)
	record, err := r.admit(a, hash)
	if record == nil {
		return err
	}
	record.Read = true
	if record.File != a.File || record.Row != a.Row || record.OAI != a.item.OAI {
		record.File, record.Row, record.OAI = a.File, a.Row, a.item.OAI
		if err := r.source.Save(record); err != nil {
			return err
		}
	}
	if r.carry != nil {
		if err := r.carry(a.index, record.ID); err != nil {
			return err
		}
	}
	key := record.Key()
	old, err := r.w.Supplied(key)
	if err != nil {
		return err
	}
	supplied := records.Supplied{Hash: hash, Reading: readingKey}
	if old != nil && old.Hash == hash {
		supplied.Serial = old.Serial
	} else if supplied.Serial, err = r.putOriginal(record, a, old); err != nil {
		return err
	}
	if old == nil || *old != supplied {
		if err := r.w.Put(records.TableSupplied, key, supplied.Encode()); err != nil {
			return err
		}
	}
	if err := r.putOrigin(record, a, old == nil || old.Hash != hash); err != nil {
		return err
	}
	if r.options.Force && record.Edited {
		r.options.Found(mapping.Finding{
			Severity: mapping.Warning, Rule: "edits-dropped", Source: record.Source, Record: record.ID, File: record.File, Row: record.Row,
			Message: "The record's edits are dropped, as you asked.",
			Advice:  "To keep them, " + r.w.CancelAdvice() + ".",
		})
		if err := r.w.DeleteRows(records.TableEdits, records.EditKey(key, "")); err != nil {
			return err
		}
	}
	r.source.QueueRef(record.Ref)
	return r.w.Tx.FlushIfLarge()
}

// putOriginal stores a record's new original, and notes whether it says anything new.
func (r *run) putOriginal(record *change.Record, a *arrival, old *records.Supplied) (serial uint64, err error) {
	original := records.Original{File: a.File, Row: a.Row, Record: a.original}
	if a.Findings != nil {
		if original.Findings, err = json.Marshal(a.Findings); err != nil {
			return 0, err
		}
	}
	if old != nil {
		before, err := r.w.Original(&record.Entry)
		if err != nil {
			return 0, err
		}
		if !sameValues(before, a.Record) {
			r.readings[record.Ref] = readDifferent
		}
	}
	return r.w.PutOriginal(original), nil
}

// sameValues reports whether two originals say the same, whatever the order and
// letter case of their columns.
func sameValues(a, b *mapping.Record) bool {
	values := func(record *mapping.Record) map[[2]string]bool {
		set := map[[2]string]bool{}
		for name, value := range record.Fields() {
			if value = strings.TrimSpace(value); value != "" {
				set[[2]string{strings.ToLower(strings.TrimSpace(name)), value}] = true
			}
		}
		return set
	}
	return maps.Equal(values(a), values(b))
}

// admit counts a record as read and returns it, or nil if it is refused or a mere repeat.
func (r *run) admit(a *arrival, hash uint64) (*change.Record, error) {
	r.outcome.Read++
	item := a.item
	if item.Refused() {
		r.unknown++
		r.refuse(a.Entry, item.Findings...)
		return nil, nil
	}
	if len(item.ID) > maxID || strings.ContainsRune(item.ID, 0) {
		r.refuse(a.Entry, mapping.Finding{
			Severity: mapping.Violation, Rule: "id-too-long", Field: "id", Value: item.ID,
			Message: fmt.Sprintf("The id is longer than %d bytes or is not text, so the record was refused.", maxID),
			Advice:  "Shorten the id, or choose another column for the ids.",
		})
		return nil, nil
	}
	record, err := r.source.Record(item.ID)
	if err != nil {
		return nil, err
	}
	var first *records.Supplied
	repeats := r.readingOf(record.Ref) != notRead
	if repeats {
		if first, err = r.w.Supplied(record.Key()); err != nil {
			return nil, err
		}
	}
	switch {
	case !repeats:
		r.markRead(record.Ref)
	case first != nil && first.Hash == hash && !r.hasDeclaredID(a):
		r.outcome.Unchanged++
		r.options.Found(repeatedRecord(record, a))
		record = nil
	default:
		r.refuse(a.Entry, r.repeatedID(record, a))
		return nil, nil
	}
	delete(r.deletions, item.OAI)
	delete(r.withdrawn, item.ID)
	return record, nil
}

func (r *run) refuse(entry mapping.Entry, findings ...mapping.Finding) {
	r.outcome.Refused++
	for _, finding := range findings {
		finding.File, finding.Row = entry.File, entry.Row
		r.note(finding)
	}
}

// hasDeclaredID reports whether a record is a row with an id of the user's. Such a
// row given twice is a slip; but a feed's sets overlap, and a catalogue's exports too.
func (r *run) hasDeclaredID(a *arrival) bool {
	format := a.Record.Format()
	return format == "sheet" && r.settings.Plan.IDs[format] != mapping.IDFromContent
}

func placeOf(first *change.Record, a *arrival) string {
	if first.File != a.File {
		return fmt.Sprintf("Row %d of %s", first.Row, first.File)
	}
	return fmt.Sprintf("Row %d", first.Row)
}

func repeatedRecord(first *change.Record, a *arrival) mapping.Finding {
	return mapping.Finding{
		Severity: mapping.Info, Rule: "record-repeated", Source: first.Source, Record: first.ID, File: a.File, Row: a.Row,
		Message: "The record repeats an earlier one exactly, so it is stored once and counted as unchanged.",
		Advice:  placeOf(first, a) + " is the same record.",
	}
}

func (r *run) repeatedID(first *change.Record, a *arrival) mapping.Finding {
	finding := mapping.Finding{
		Severity: mapping.Violation, Rule: "id-repeated", Record: first.ID, Field: "id", Value: first.ID,
		Message: "An earlier record has the same id, so this one was refused.",
		Advice:  placeOf(first, a) + " has the same id. Give each record its own id.",
	}
	if column := r.settings.Plan.IDs[a.Record.Format()]; column != mapping.IDFromContent {
		finding.Column = column
	}
	return finding
}
