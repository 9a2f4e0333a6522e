package export

import (
	"cmp"
	"iter"
	"slices"

	"github.com/bifolium/bifolium/internal/pipeline"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

func (e *exporter) prepare() error {
	sources, err := e.whole.Select(e.Source)
	if err != nil && !e.tellsOfRemovedSource() {
		return err
	}
	if e.namings, err = e.whole.Namings(); err != nil {
		return err
	}
	e.sources, e.breaches = map[string]*records.Source{}, map[string][]string{}
	for _, source := range sources {
		e.sources[source.Name] = source
		if e.Profile == nil || e.All {
			continue
		}
		if err := e.findBreaches(source); err != nil {
			return err
		}
	}
	return nil
}

// findBreaches checks a source against Options.Profile. A source's own profile may
// ask for private fields; any other is the recipient's, who will never see them.
func (e *exporter) findBreaches(source *records.Source) error {
	check := records.Check{Source: source.Name, Profile: e.Profile, WithoutPrivate: e.Profile.Name != source.Profile}
	check.Found = func(entry *records.Entry, finding mapping.Finding) {
		if entry != nil && e.holdsBack(finding) && !slices.Contains(e.breaches[entry.Key()], finding.Message) {
			e.breaches[entry.Key()] = append(e.breaches[entry.Key()], finding.Message)
		}
	}
	_, err := e.whole.Validate(e.ctx, check)
	return err
}

// holdsBack reports whether a finding is a violation that the export does not correct,
// as it does by naming the hub for a record that has no provider.
func (e *exporter) holdsBack(finding mapping.Finding) bool {
	if finding.Severity != mapping.Violation {
		return false
	}
	if finding.Rule != "provider-required" || !e.nestsParts() {
		return true
	}
	e.wantsHub = e.Hub == ""
	return e.wantsHub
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
		fork := e.catalog.Fork()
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
func (e *exporter) read(c *records.Reader, record *Record) (err error) {
	if record.Notice {
		record.Record = notice(cmp.Or(record.formerBase, c.Base), record.Entry)
		return nil
	}
	if record.Record = c.Describe(record.Entry); e.nestsParts() {
		record.Parts, err = Parts(c, record.Record)
	}
	// The parts of a heading are relabelled by their own links, so the split comes first.
	if e.SplitSubjects && err == nil {
		record.Record, err = splitSubjects(c, record.Record)
	}
	if e.Authorised {
		record.Record = Authorised(record.Record)
	}
	if record.Hidden != "" && err == nil {
		record.Record = markedHidden(record.Record)
	}
	return cmp.Or(err, c.Snapshot.Err())
}

func (e *exporter) nestsParts() bool { return e.Format == DPLA || e.Format == EDM || e.Format == MODS }

// chosen returns the records to write, as yet unread, and counts them afresh in the
// summary.
func (e *exporter) chosen() iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		e.summary, e.taken = Summary{Reasons: map[string]int{}}, map[string]bool{}
		for entry, err := range e.catalog.Entries(e.Source, "") {
			var chosen []*Record
			if err == nil {
				chosen, err = e.choose(entry)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			for _, record := range chosen {
				if !yield(record, nil) {
					return
				}
			}
		}
	}
}

// choose returns what to write for an entry: notices for the names that it has lost, and the record
// itself or the notice of its withdrawal.
func (e *exporter) choose(entry *records.Entry) (chosen []*Record, err error) {
	if err := e.ctx.Err(); err != nil {
		return nil, err
	}
	absorbed := false
	if e.nestsParts() {
		// A part is told of only to withdraw the record that it once was.
		if absorbed, err = e.catalog.IsPart(entry); absorbed && !entry.StoodAlone || err != nil {
			return nil, err
		}
	}
	record := &Record{Entry: entry, Notice: absorbed || entry.Deleted}
	if e.Format == DPLA {
		var hasID bool
		if record.yieldsID, hasID = e.standingOfID(entry); !hasID {
			return nil, nil
		}
	}
	chosen = e.formerNames(record)
	if entry.Modified.Before(e.Since) {
		return chosen, nil
	}
	if !record.Notice {
		if record.Notice, err = e.holdBack(entry); err != nil {
			return nil, err
		}
	}
	switch {
	case !record.Notice:
		e.summary.Written++
	case e.Since.IsZero() || !entry.Deleted && !entry.WasValid:
		return chosen, nil
	default:
		e.summary.Withdrawn++
	}
	if record.yieldsID {
		e.clashes++
	}
	return append(chosen, record), nil
}

// formerNames returns a notice for each name that a record has lost through a change of base.
func (e *exporter) formerNames(record *Record) (notices []*Record) {
	// A sheet names records by their ids, and so does DPLA unless two sources share one.
	if e.Since.IsZero() || e.Format.IsSheet() || e.Format == DPLA && !record.yieldsID || !record.Deleted && !record.WasValid {
		return nil
	}
	pick := func(naming records.Naming) records.Base { return naming.Base }
	if e.Format == DPLA {
		pick = func(naming records.Naming) records.Base { return naming.DPLA }
	}
	for _, retired := range e.namings.Retired(record.Entry, pick) {
		if !retired.Time.Before(e.Since) {
			former := *record.Entry
			former.Modified = retired.Time
			notices = append(notices, &Record{Entry: &former, Notice: true, formerBase: retired.Base, yieldsID: record.yieldsID})
			e.summary.Withdrawn++
		}
	}
	return notices
}

// holdBack reports whether a record breaks the profile, and if so counts it.
func (e *exporter) holdBack(entry *records.Entry) (bool, error) {
	reasons, err := e.reasonsToHoldBack(entry)
	if reasons == nil || err != nil {
		return false, err
	}
	e.summary.HeldBack++
	for _, reason := range reasons {
		e.summary.Reasons[reason]++
	}
	return true, nil
}

func (e *exporter) reasonsToHoldBack(entry *records.Entry) (reasons []string, err error) {
	switch {
	case e.All:
		return nil, nil
	case e.Profile != nil:
		return e.breaches[entry.Key()], nil
	case !entry.HeldBack():
		return nil, nil
	}
	findings, err := e.catalog.Findings(e.sources[entry.Source], entry)
	for _, finding := range findings {
		if e.holdsBack(finding) && !slices.Contains(reasons, finding.Message) {
			reasons = append(reasons, finding.Message)
		}
	}
	return reasons, err
}
