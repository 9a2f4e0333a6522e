package change

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

// Source is a source as a write has it so far.
type Source struct {
	*records.Source
	// Tally says what became of the columns of the records that were read, and Filled how many
	// of those have each field.
	Tally  mapping.Tally
	Filled map[string]int
	// Checked counts the nodes that the profile was about.
	Checked int
	// Headers are the columns of the input, if it is a sheet.
	Headers []string

	w *Writer
	recordList
	queue []Ref
	tally *tally
	// growth is how many more records the source has than before the write.
	growth int
	// hasKeptIDs is set if an affected record has a kept OAI identifier.
	hasKeptIDs bool
	// all means that every record is to be queued.
	all bool
	// newRules means that the profile or the crosswalk has changed.
	newRules bool
	// mayHaveNewWording means that stored records have been built by other rules, or by another release.
	mayHaveNewWording bool
	privacy           privacyReport
	// inherited has what the predecessors of new records kept from the public.
	inherited map[Ref][]withheld
	// removedOriginals has the serial number of the original of each record that the write removes.
	removedOriginals map[Ref]uint64
}

// Touch returns the write's state of a source, which need not exist yet.
func (w *Writer) Touch(name string) (*Source, error) {
	if source := w.sources[name]; source != nil {
		return source, nil
	}
	summary, err := w.SourceOrNil(name)
	if err != nil {
		return nil, err
	}
	if summary == nil {
		summary = &records.Source{Name: name}
	}
	tally, err := decodeTally(name, w.Tx.Get(records.TableTallies, name))
	if err != nil {
		return nil, err
	}
	w.sources[name], w.sorted = &Source{Source: summary, w: w, tally: tally, Filled: map[string]int{}}, nil
	return w.sources[name], nil
}

// RecordsChanged counts the records that the write has changed so far.
func (w *Writer) RecordsChanged() (n int) {
	for _, source := range w.sources {
		for _, status := range source.Statuses() {
			if status.changedByOperation() {
				n++
			}
		}
	}
	return n
}

// FlushOwn is [Writer.Flush] for a caller that will read only the rows of the source's records. It does
// nothing if the write has not looked at any, which spares an ingest of many sources a flush for each.
func (s *Source) FlushOwn() error {
	if s.length == 0 {
		return nil
	}
	return s.w.Flush()
}

// Queue has a record built again.
func (s *Source) Queue(id string) { s.QueueRef(s.Ref(id)) }

// QueueRef has a record built again.
func (s *Source) QueueRef(ref Ref) {
	if status := s.Status(ref); !status.queued {
		status.queued = true
		s.queue = append(s.queue, ref)
	}
}

// Findings returns a record's findings as of its last building.
func (s *Source) Findings(ref Ref) ([]mapping.Finding, error) {
	record, err := s.Load(ref)
	if err != nil {
		return nil, err
	}
	return s.DecodeFindings(&record.Entry, record.findings)
}

// RememberColumns adds the columns that were counted to those that the source knows.
func (s *Source) RememberColumns() {
	uses := s.Tally.Mapped()
	slices.SortStableFunc(uses, func(a, b mapping.ColumnUse) int { return cmp.Compare(b.Count, a.Count) })
	columns := map[string][]string{}
	for _, use := range uses {
		if !slices.Contains(columns[use.Field], use.Column) {
			columns[use.Field] = append(columns[use.Field], use.Column)
		}
	}
	if s.Columns == nil {
		s.Columns = columns
	}
	maps.Copy(s.Columns, columns)
	s.rememberPrivateColumns(uses)
	if s.Headers != nil {
		s.Source.Headers = s.Headers
	}
}
