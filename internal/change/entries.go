package change

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/rdf"
)

// saveEntries gives datestamps to the records that harvesters must hear of, and writes the
// entries, the findings and the sources' summaries.
func (w *Writer) saveEntries() error {
	namings, err := w.Namings()
	if err != nil {
		return err
	}
	outdated := map[*Record]bool{}
	for _, source := range w.touchedSources() {
		if err := source.findOutdated(outdated); err != nil {
			return err
		}
		if err := source.assignKeptIDs(outdated); err != nil {
			return err
		}
	}
	if err := w.assignDPLAIDs(); err != nil {
		return err
	}
	// The time is taken as late as can be, so that a harvest made during a long write does
	// not pass it.
	var now time.Time
	if len(outdated) > 0 {
		now = w.Stamp()
	}
	for _, source := range w.touchedSources() {
		for _, record := range source.records {
			if outdated[record] {
				record.Modified, source.Modified = now, now
			}
			if err := source.saveEntry(record, len(namings)-1); err != nil {
				return err
			}
		}
		source.reportPrivacy()
		if err := source.saveSummary(); err != nil {
			return err
		}
	}
	return nil
}

func isPublic(entry *records.Entry) bool { return entry.Exists() && entry.Hidden == "" }

// findOutdated marks the records of which a copy made before this write is out of date.
func (s *Source) findOutdated(outdated map[*Record]bool) error {
	find := func(_, id string) (*records.Entry, error) { return s.entry(id) }
	var changedParts []*Record
	for _, record := range s.records {
		before := record.Before
		isPart, err := records.IsPart(&record.Entry, find)
		if err != nil {
			return err
		}
		wasPart := isPart
		if before != nil {
			if wasPart, err = s.w.IsPart(before); err != nil {
				return err
			}
			record.StoodAlone = record.StoodAlone || !wasPart && before.WasValid
		}
		record.StoodAlone = record.StoodAlone || !isPart && isPublic(&record.Entry) && !record.Invalid
		record.standsAlone = record.Exists() && (!isPart || record.StoodAlone)
		switch {
		case !isPublic(before) && !isPublic(&record.Entry):
			// Only staff can see the datestamp of a record that was never public.
			if record.NeverPublic && record.Changed() {
				outdated[record] = true
			}
		case isPublic(before) != isPublic(&record.Entry), record.public && !record.isAsBefore(),
			record.touched, before.Invalid != record.Invalid, isPart != wasPart:
			outdated[record] = true
			changedParts = append(changedParts, record)
		}
	}
	// Some exports carry the parts inside their parents.
	for ; len(changedParts) > 0; changedParts = changedParts[1:] {
		for _, id := range s.w.Parents(changedParts[0].Key()) {
			compound, err := s.w.Compound(records.Key(s.Name, id))
			if err != nil {
				return err
			}
			parent, err := s.Record(id)
			if err != nil {
				return err
			}
			if !compound.IsCollection && isPublic(&parent.Entry) && !outdated[parent] {
				outdated[parent] = true
				changedParts = append(changedParts, parent)
			}
		}
	}
	return nil
}

// Stamp returns the time for changes made now. It is later than any before, even if the clock
// has been set back, so that "since" misses nothing.
func (w *Writer) Stamp() time.Time {
	now := time.Now().UTC()
	if last := w.Modified(); !now.After(last) {
		now = last.Add(time.Nanosecond)
	}
	w.write(records.TableCatalog, records.KeyModified, strconv.AppendInt(nil, now.UnixNano(), 10))
	return now
}

// saveEntry writes a record's entry and findings, and keeps the source's counts in step.
func (s *Source) saveEntry(record *Record, naming int) error {
	w, before := s.w, record.Before
	if before == nil && record.Deleted {
		return nil
	}
	if isPublic(&record.Entry) && record.NeverPublic {
		record.NeverPublic, record.Naming = false, naming
	}
	record.WasValid = record.WasValid || isPublic(&record.Entry) && !record.Invalid
	if record.Changed() {
		w.result.Records++
		if record.Invalid {
			w.result.Invalid++
		}
		if !slices.Contains(w.Change.Sources, s.Name) {
			w.Change.Sources = append(w.Change.Sources, s.Name)
		}
	}
	key, row := record.Key(), record.Encode()
	var oldFindings []byte
	if before != nil {
		oldFindings = w.Tx.Get(records.TableFindings, key)
		if !before.Embargo.IsZero() && !before.Embargo.Equal(record.Embargo) {
			w.write(records.TableEmbargoes, embargoKey(before), nil)
		}
	}
	if !record.Embargo.IsZero() {
		w.Derive(records.TableEmbargoes, embargoKey(&record.Entry), []byte{1})
	}
	if before == nil || !bytes.Equal(row, before.Encode()) {
		w.write(records.TableEntries, key, row)
	}
	s.Count(before, -1)
	s.Count(&record.Entry, 1)
	if bytes.Equal(oldFindings, record.findings) {
		return nil
	}
	w.write(records.TableFindings, key, record.findings)
	if err := s.CountFindings(key, oldFindings, -1); err != nil {
		return err
	}
	return s.CountFindings(key, record.findings, 1)
}

func (s *Source) saveSummary() error {
	w := s.w
	settings, err := w.Settings(s.Name)
	if err != nil {
		return err
	}
	// The name of an empty graph could tell of a hidden source.
	for _, name := range []rdf.Term{w.Base.SourceGraph(s.Name), w.Base.PrivateGraph(s.Name)} {
		if err := w.dropIfEmpty(name); err != nil {
			return err
		}
	}
	var row []byte
	if settings.Exists {
		if row, err = json.Marshal(s.Source); err != nil {
			return err
		}
	}
	w.Derive(records.TableSources, s.Name, row)
	return nil
}

func embargoKey(entry *records.Entry) string {
	return codec.SortableKey(uint64(entry.Embargo.Unix())) + entry.Key()
}

// endEmbargoes queues the records whose embargo has passed. Every write does so first.
func (w *Writer) endEmbargoes() error {
	now := uint64(w.now().Unix())
	for key := range w.Tx.Range(records.TableEmbargoes, "", "") {
		if codec.KeyNumber(key) > now {
			break
		}
		if err := w.Queue(key[len(codec.SortableKey(0)):]); err != nil {
			return err
		}
	}
	return nil
}
