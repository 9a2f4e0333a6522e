package change

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"sync"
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
	for _, source := range w.touchedSources() {
		if err := source.findOutdated(); err != nil {
			return err
		}
	}
	if err := w.contestDPLAIDs(); err != nil {
		return err
	}
	for _, source := range w.touchedSources() {
		if err := source.assignKeptIDs(); err != nil {
			return err
		}
	}
	// The time is taken as late as can be, so that a harvest made during a long write does
	// not pass it.
	now := sync.OnceValue(w.Stamp)
	for _, source := range w.touchedSources() {
		if err := source.saveEntries(now, len(namings)-1); err != nil {
			return err
		}
		if err := source.rewordRules(); err != nil {
			return err
		}
		source.reportPrivacy()
		if err := source.saveSummary(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Source) saveEntries(now func() time.Time, naming int) error {
	// In order of key, a large write fills each page of the tables once.
	byID := func(a, b Ref) int { return bytes.Compare(s.idBytes(a), s.idBytes(b)) }
	for _, ref := range slices.SortedFunc(s.affected(), byID) {
		record, err := s.Load(ref)
		if err != nil {
			return err
		}
		if record.outdated {
			record.Modified, s.Modified = now(), now()
		}
		if err := s.saveEntry(record, naming); err != nil {
			return err
		}
		if err := s.w.Tx.FlushIfLarge(); err != nil {
			return err
		}
	}
	return nil
}

func isPublic(entry *records.Entry) bool { return entry.Exists() && entry.Hidden == "" }

// findOutdated marks the records of which a copy made before this write is out of date.
func (s *Source) findOutdated() error {
	var changedParts []Ref
	for ref := range s.affected() {
		record, err := s.Load(ref)
		if err != nil {
			return err
		}
		s.hasKeptIDs = s.hasKeptIDs || record.KeptID != ""
		partChanged, err := s.placeRecord(record)
		if err != nil {
			return err
		}
		switch before := record.Before; {
		case !isPublic(before) && !isPublic(&record.Entry):
			// Only staff can see the datestamp of a record that was never public.
			record.outdated = record.NeverPublic && record.changed()
		case isPublic(before) != isPublic(&record.Entry), record.public && !record.isAsBefore(),
			record.touched, before.Invalid != record.Invalid, partChanged:
			record.outdated = true
			changedParts = append(changedParts, ref)
		}
	}
	return s.outdateParents(changedParts)
}

// placeRecord notes whether a record is, or has been, delivered apart from any parent. If so it needs
// a DPLA id. The result says whether it has become a part, or ceased to be one.
func (s *Source) placeRecord(record *Record) (partChanged bool, _ error) {
	isPart, err := records.IsPart(&record.Entry, func(_, id string) (*records.Entry, error) { return s.entry(id) })
	if err != nil {
		return false, err
	}
	wasPart, stoodAlone := isPart, !isPart && isPublic(&record.Entry) && !record.Invalid
	if before := record.Before; before != nil {
		if wasPart, err = s.w.IsPart(before); err != nil {
			return false, err
		}
		stoodAlone = stoodAlone || !wasPart && before.WasValid
	}
	beginsAlone := stoodAlone && !record.StoodAlone
	record.StoodAlone = record.StoodAlone || stoodAlone
	record.claimsID = record.Exists() && (!isPart || record.StoodAlone) && !record.OwnsID && !record.YieldsID
	record.OwnsID = record.OwnsID || record.claimsID
	if beginsAlone || record.claimsID {
		err = s.Save(record)
	}
	return isPart != wasPart, err
}

// outdateParents is needed because some exports carry the parts inside their parents.
func (s *Source) outdateParents(changedParts []Ref) error {
	if !s.w.hasRows(records.TableParents, records.Prefix(s.Name)) {
		return nil
	}
	for ; len(changedParts) > 0; changedParts = changedParts[1:] {
		for _, id := range s.w.Parents(s.keyOf(changedParts[0])) {
			compound, err := s.w.Compound(records.Key(s.Name, id))
			if err != nil {
				return err
			}
			parent, err := s.Record(id)
			if err != nil {
				return err
			}
			if !compound.IsCollection && isPublic(&parent.Entry) && !parent.outdated {
				parent.outdated = true
				changedParts = append(changedParts, parent.Ref)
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
	if record.changedByOperation() {
		w.result.Records++
		if record.Invalid {
			w.result.Invalid++
		}
		w.addSource(s.Name)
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
	if !bytes.Equal(row, record.beforeRow) {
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

// rewordRules brings the messages in the source's list of rules up to date with its findings.
func (s *Source) rewordRules() error {
	if !s.mayHaveNewWording {
		return nil
	}
	if err := s.w.Flush(); err != nil {
		return err
	}
	return s.Reword(s.w.Rows, func(key string, row []byte) { s.w.write(records.TableFindings, key, row) })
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
	var row, tally []byte
	if settings.Exists {
		tally = s.tally.encode()
		if row, err = json.Marshal(s.Source); err != nil {
			return err
		}
	}
	w.Derive(records.TableSources, s.Name, row)
	w.Derive(records.TableTallies, s.Name, tally)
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
