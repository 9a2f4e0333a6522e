package export

import (
	"cmp"
	"iter"
	"slices"

	"github.com/bifolium/bifolium/internal/catalog"
	"github.com/bifolium/bifolium/internal/pipeline"
	"github.com/bifolium/bifolium/mapping"
)

func (e *exporter) prepare() error {
	sources, err := e.catalog.Select(e.Source)
	if err != nil && !e.tellsOfRemovedSource() {
		return err
	}
	e.sources, e.breaches = map[string]*catalog.Source{}, map[string][]string{}
	for _, source := range sources {
		e.sources[source.Name] = source
		if e.Profile == nil || e.All {
			continue
		}
		check := catalog.Check{Source: source.Name, Profile: e.Profile, Found: func(entry *catalog.Entry, finding mapping.Finding) {
			if entry != nil && finding.Severity == mapping.Violation && !slices.Contains(e.breaches[entry.Key()], finding.Message) {
				e.breaches[entry.Key()] = append(e.breaches[entry.Key()], finding.Message)
			}
		}}
		if _, err := e.catalog.Validate(e.ctx, check); err != nil {
			return err
		}
	}
	return nil
}

// tellsOfRemovedSource reports whether the export is of the changes to a source of
// which only deletions are left.
func (e *exporter) tellsOfRemovedSource() bool {
	for _, err := range e.catalog.Entries(e.Source, "") {
		return err == nil && e.Source != "" && !e.Since.IsZero()
	}
	return false
}

// each reads the records to write and converts them, on all processors.
func each[T any](e *exporter, convert func(*Record) (T, error)) iter.Seq2[T, error] {
	type converted struct {
		value T
		parts int
		err   error
	}
	newWork := func() func(*Record) converted {
		fork := catalog.Open(e.catalog.Snapshot.Fork())
		return func(record *Record) (c converted) {
			if c.err = e.read(fork, record); c.err == nil {
				c.value, c.err = convert(record)
			}
			c.parts = len(record.Parts)
			return c
		}
	}
	return func(yield func(T, error) bool) {
		parts := 0
		for c, err := range pipeline.MapWithState(e.chosen(), newWork) {
			parts += c.parts
			if err = cmp.Or(err, c.err); !yield(c.value, err) || err != nil {
				return
			}
		}
		e.summary.Parts = parts
	}
}

// read gives a chosen record its description.
func (e *exporter) read(c *catalog.Catalog, record *Record) (err error) {
	if record.Notice {
		record.Record = notice(c.Base, record.Entry)
		return nil
	}
	if record.Record = c.Describe(record.Entry); e.nestsParts() {
		record.Parts, err = Parts(c, record.Record)
	}
	if e.SplitSubjects {
		record.Record = splitSubjects(record.Record)
	}
	return cmp.Or(err, c.Snapshot.Err())
}

func (e *exporter) nestsParts() bool { return e.Format == DPLA || e.Format == EDM }

// chosen returns the records to write, as yet unread, and counts them afresh in the
// summary.
func (e *exporter) chosen() iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		e.summary = Summary{Reasons: map[string]int{}}
		for entry, err := range e.catalog.Entries(e.Source, "") {
			var record *Record
			if err == nil {
				record, err = e.choose(entry)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if record != nil && !yield(record, nil) {
				return
			}
		}
	}
}

// choose returns what to write for an entry, if anything.
func (e *exporter) choose(entry *catalog.Entry) (*Record, error) {
	if err := e.ctx.Err(); err != nil || entry.Modified.Before(e.Since) {
		return nil, err
	}
	if e.nestsParts() {
		if isPart, err := IsPart(e.catalog, entry); isPart || err != nil {
			return nil, err
		}
	}
	reasons, err := e.reasonsToHoldBack(entry)
	if err != nil {
		return nil, err
	}
	for _, reason := range reasons {
		e.summary.Reasons[reason]++
	}
	if reasons != nil {
		e.summary.HeldBack++
	}
	record := &Record{Entry: entry, Notice: entry.Deleted || reasons != nil}
	switch {
	case !record.Notice:
		e.summary.Written++
	case e.Since.IsZero() || !entry.Deleted && !entry.WasValid:
		return nil, nil
	default:
		e.summary.Withdrawn++
	}
	if e.Format == DPLA {
		record.dplaID = e.ids.assign(e.catalog.Base, entry)
	}
	return record, nil
}

func (e *exporter) reasonsToHoldBack(entry *catalog.Entry) (reasons []string, err error) {
	switch {
	case e.All || entry.Deleted:
		return nil, nil
	case e.Profile != nil:
		return e.breaches[entry.Key()], nil
	case !entry.Invalid:
		return nil, nil
	}
	findings, err := e.catalog.Findings(e.sources[entry.Source], entry)
	for _, finding := range findings {
		if finding.Severity == mapping.Violation && !slices.Contains(reasons, finding.Message) {
			reasons = append(reasons, finding.Message)
		}
	}
	return reasons, err
}
