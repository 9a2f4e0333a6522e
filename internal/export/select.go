package export

import (
	"iter"
	"slices"

	"github.com/bifolium/bifolium/internal/catalog"
	"github.com/bifolium/bifolium/internal/describe"
	"github.com/bifolium/bifolium/mapping"
)

// Record is a record on its way out.
type Record struct {
	*catalog.Entry
	*describe.Record
	// Parts are its pages or parts, and theirs, in order. They are read only for the
	// formats that carry them inside the record.
	Parts []*describe.Record
	// Notice means that the record has been withdrawn, and its description says so.
	Notice bool
}

// IsPart reports whether a record travels inside another in DPLA's and Europeana's
// formats.
func IsPart(c *catalog.Catalog, entry *catalog.Entry) (bool, error) {
	// Where records are each other's parents, none of them can travel in another.
	const deepest = 64
	for depth, at := 0, entry; depth < deepest; depth++ {
		if at.Parent == "" {
			return depth > 0, nil
		}
		parent, err := c.Entry(at.Source, at.Parent)
		if err != nil || parent == nil || parent.Deleted && !entry.Deleted {
			return depth > 0, err
		}
		at = parent
	}
	return false, nil
}

// WithParts reads a record and its parts.
func WithParts(c *catalog.Catalog, entry *catalog.Entry) (*Record, error) {
	record := &Record{Entry: entry, Record: c.Describe(entry)}
	stack := record.Members()
	if len(stack) == 0 {
		return record, nil
	}
	slices.Reverse(stack)
	for visited := map[string]bool{record.Item.Term.Value(): true}; len(stack) > 0; {
		iri := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		member, err := c.EntryOf(iri)
		if err != nil {
			return nil, err
		}
		if visited[iri] || !member.Exists() {
			continue
		}
		visited[iri] = true
		part := c.Describe(member)
		record.Parts = append(record.Parts, part)
		for _, inner := range slices.Backward(part.Members()) {
			stack = append(stack, inner)
		}
	}
	return record, nil
}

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

// records returns the records to write, and counts them afresh in the summary.
func (e *exporter) records() iter.Seq2[*Record, error] {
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
	nested := e.Format == DPLA || e.Format == EDM
	if nested {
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
	if entry.Deleted || reasons != nil {
		if e.Since.IsZero() || !entry.Deleted && !entry.WasValid {
			return nil, nil
		}
		e.summary.Withdrawn++
		return &Record{Entry: entry, Record: notice(e.catalog.Base, entry), Notice: true}, nil
	}

	record := &Record{Entry: entry}
	if !nested {
		record.Record = e.catalog.Describe(entry)
	} else if record, err = WithParts(e.catalog, entry); err != nil {
		return nil, err
	}
	if e.SplitSubjects {
		record.Record = splitSubjects(record.Record)
	}
	e.summary.Written++
	e.summary.Parts += len(record.Parts)
	return record, e.catalog.Snapshot.Err()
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
