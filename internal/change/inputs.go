package change

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/change/fix"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
)

// Put writes a row of inputs, or deletes it if the value is empty. It keeps the old value for
// the history, and queues the records that the row affects.
func (w *Writer) Put(table, key string, value []byte) error {
	if record, ok := records.RecordOfRow(table, key); ok {
		return w.putOfRecord(table, key, record, value)
	}
	old, changed := w.putRow(table, key, value)
	if !changed {
		return nil
	}
	switch table {
	case records.TableSettings:
		return w.queueForSetting(key)
	case records.TableNotes:
		return w.queueForNote(key)
	case records.TableFixes:
		return w.queueForFix(key, old, value)
	case records.TableLinks:
		w.links.markRows(w, old, value)
	}
	return nil
}

// putRow is Put for a caller that queues the affected records itself. If the row is a record's,
// the write must have touched its source.
func (w *Writer) putRow(table, key string, value []byte) (old []byte, changed bool) {
	old = w.Tx.Get(table, key)
	if bytes.Equal(old, value) {
		return old, false
	}
	w.keepOld(table, key, old)
	w.write(table, key, value)
	return old, true
}

func (w *Writer) putOfRecord(table, key, record string, value []byte) error {
	name, id := records.SplitKey(record)
	source, err := w.Touch(name)
	if err != nil {
		return err
	}
	old, changed := w.putRow(table, key, value)
	if !changed {
		return nil
	}
	source.Queue(id)
	if table == records.TableSupplied && len(value) == 0 {
		if err := source.noteOriginalOf(id, old); err != nil {
			return err
		}
	}
	switch {
	case table == records.TableMembers:
		return source.changeMembers(id, old, value)
	case table == records.TableSupplied && (len(old) == 0 || len(value) == 0):
		return source.queueRelatives(id)
	}
	return nil
}

// changeMembers keeps the table of parents in step with a compound's row.
func (s *Source) changeMembers(parent string, oldRow, newRow []byte) error {
	key := records.Key(s.Name, parent)
	old, err := records.DecodeCompound(key, oldRow)
	if err != nil {
		return err
	}
	now, err := records.DecodeCompound(key, newRow)
	if err != nil {
		return err
	}
	listed := map[string]bool{}
	for _, member := range now.Members {
		listed[member] = true
	}
	for _, member := range slices.Concat(old.Members, now.Members) {
		s.w.SetParent(records.Key(s.Name, member), parent, listed[member])
		s.Queue(member)
	}
	return nil
}

// SetParent notes whether a record is listed as a member by another of its source.
func (w *Writer) SetParent(key, parent string, listed bool) {
	parents := slices.DeleteFunc(w.Parents(key), func(id string) bool { return id == parent })
	if listed {
		parents = append(parents, parent)
		slices.Sort(parents)
	}
	var row codec.Encoder
	if len(parents) > 0 {
		row.Texts(parents)
	}
	w.Derive(records.TableParents, key, row.Data)
}

// queueRelatives queues the parents and members of a record that has come, gone or been hidden.
func (s *Source) queueRelatives(id string) error {
	key := records.Key(s.Name, id)
	compound, err := s.w.Compound(key)
	if err != nil {
		return err
	}
	for _, relative := range slices.Concat(s.w.Parents(key), compound.Members) {
		s.Queue(relative)
	}
	return nil
}

func (w *Writer) queueForSetting(key string) error {
	name, part := records.SplitKey(key)
	source, err := w.Touch(name)
	if err != nil {
		return err
	}
	source.all = source.all || records.ShapesRecords(key)
	source.newRules = source.newRules || part == "profile" || part == "crosswalk"
	return nil
}

func (w *Writer) queueForNote(key string) error {
	name, heading := records.SplitKey(key)
	node, known := w.Tx.Lookup(rdf.IRI(w.NodeIRI(heading)))
	if !known {
		return nil
	}
	return w.queueUsers(w.GraphsOf(name), node)
}

func (w *Writer) queueForFix(key string, rows ...[]byte) error {
	for _, row := range rows {
		var f fix.Numbered
		if len(row) == 0 {
			continue
		}
		if key != fix.KeyOrder {
			var err error
			if f, err = fix.Decode(key, row); err != nil {
				return err
			}
		}
		if err := w.QueueSource(f.Source); err != nil {
			return err
		}
	}
	return nil
}

// Queue has a record built again.
func (w *Writer) Queue(key string) error {
	name, id := records.SplitKey(key)
	source, err := w.Touch(name)
	if err != nil {
		return err
	}
	source.Queue(id)
	return nil
}

// QueueSource has all the records of a source built again, or of every source for "".
func (w *Writer) QueueSource(name string) error {
	for stored := range w.Tx.Range(records.TableSources, "", "") {
		if name != "" && name != stored {
			continue
		}
		source, err := w.Touch(stored)
		if err != nil {
			return err
		}
		source.all = true
	}
	return nil
}

// PutSettings writes the settings of a source.
func (w *Writer) PutSettings(source string, settings *records.Settings) error {
	rows, err := settings.Rows(source)
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(rows)) {
		if err := w.Put(records.TableSettings, key, rows[key]); err != nil {
			return err
		}
	}
	return nil
}

// DeleteRows deletes the rows of a table of inputs that had a prefix at the last flush.
func (w *Writer) DeleteRows(table, prefix string) error {
	var keys []string
	for key := range w.Tx.Range(table, prefix, "") {
		keys = append(keys, key)
	}
	for _, key := range keys {
		if err := w.Put(table, key, nil); err != nil {
			return err
		}
	}
	return nil
}

// PutReading stores what a survey learned, and returns the key by which records refer to it.
func (w *Writer) PutReading(plan mapping.Plan) (key string, err error) {
	plan.IDs, plan.GivenIDs, plan.Members, plan.Collections = nil, nil, nil, nil
	row, err := json.Marshal(plan)
	if err != nil || string(row) == "{}" {
		return "", err
	}
	key = fmt.Sprintf("%012x", xxhash.Sum64(row)>>16)
	w.Derive(records.TableReadings, key, row)
	return key, nil
}
