package change

import (
	"cmp"
	"slices"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

// validation is the records of a round that the profile is to check.
type validation struct {
	checked []Ref
	// hidden holds those that are not public. The nodes of the others are listed in the round's graphs.
	hidden []Ref
	// skipped holds the records of the input that were not built.
	skipped []Ref
	// current is the record that is being given the profile's findings, and isNoted means that it has
	// been given some since it was saved.
	current *Record
	isNoted bool
}

// willValidate lists a record, whose nodes the caller adds unless it is hidden.
func (r *round) willValidate(ref Ref, isHidden bool) {
	r.Status(ref).validating = true
	r.checked = append(r.checked, ref)
	if isHidden {
		r.hidden = append(r.hidden, ref)
	}
}

func (r *round) note(record *Record, finding mapping.Finding, fromProfile bool) {
	record.findings = r.AppendFinding(record.findings, finding, fromProfile)
	record.Invalid = record.Invalid || finding.Severity == mapping.Violation
}

// validate checks the records that were built. It checks those that were skipped too, since a profile
// may compare records with one another, unless the whole source is as it was at its last check.
func (r *round) validate() error {
	size := r.Records + r.growth
	if len(r.checked) > 0 || r.hasChanged {
		r.tally.checked = 0
	}
	if r.tally.checked > 0 && len(r.skipped) == size {
		r.Checked = max(r.Checked, r.tally.checked)
		return nil
	}
	// One scan of the source's graphs is much quicker than finding the nodes record by record.
	isHidden := func(ref Ref) bool { return r.Status(ref).Last.Hidden }
	scans := len(r.skipped) > 0 && len(r.skipped)+len(r.checked) == size &&
		len(r.hidden) == 0 && !slices.ContainsFunc(r.skipped, isHidden)
	if scans {
		r.graphs.listAllNodes()
	}
	for _, ref := range r.skipped {
		if err := r.reopen(ref, !scans); err != nil {
			return err
		}
	}
	checked, err := r.check()
	r.Checked = max(r.Checked, checked)
	if len(r.checked) == size {
		r.tally.checked = checked
	}
	for _, ref := range r.checked {
		r.Status(ref).validating = false
	}
	return err
}

// reopen lists a record that was skipped, and drops the findings that the profile gave it.
func (r *round) reopen(ref Ref, withNodes bool) error {
	last := r.Status(ref).Last
	r.willValidate(ref, last.Hidden)
	if !withNodes && !last.HasFindings {
		return nil
	}
	record, err := r.Load(ref)
	if err != nil {
		return err
	}
	if withNodes && !last.Hidden {
		r.graphs.listStoredNodes(&record.Entry)
	}
	kept, invalid, err := r.FindingsFrom(false, record.Key(), record.findings)
	if err != nil || len(kept) == len(record.findings) {
		return err
	}
	record.findings, record.Invalid = kept, invalid
	return r.Save(record)
}

// check returns how many nodes the profile was about.
func (r *round) check() (checked int, failure error) {
	// Hidden records are checked as copies, so their number must be bounded.
	const maxHidden = 50_000
	changed := records.Changed{
		Source: r.Source.Source, Profile: r.builder.Profile, Nodes: r.graphs.listed.List(),
		Skipped: r.w.noteSkippedShape,
		Entry: func(id string) *records.Entry {
			record, err := r.turnTo(id)
			failure = cmp.Or(failure, err)
			if record == nil {
				return nil
			}
			return &record.Entry
		},
		// Found follows the call of Entry for the same record.
		Found: func(_ *records.Entry, finding mapping.Finding) {
			r.note(r.current, finding, true)
			r.isNoted = true
		},
	}
	for hidden := r.hidden; failure == nil && len(changed.Nodes)+len(hidden) > 0; changed.Nodes = nil {
		batch := hidden[:min(len(hidden), maxHidden)]
		hidden, changed.Hidden = hidden[len(batch):], slices.Grow(changed.Hidden[:0], len(batch))
		for _, ref := range batch {
			record, err := r.Load(ref)
			if err != nil {
				return 0, err
			}
			changed.Hidden = append(changed.Hidden, &record.Entry)
		}
		n, err := r.w.ValidateChanged(r.w.Ctx, changed)
		checked, failure = checked+n, cmp.Or(failure, err, r.saveCurrent())
	}
	return checked, failure
}

// turnTo makes a record the current one. It returns nil if the record is not being validated.
func (r *round) turnTo(id string) (*Record, error) {
	ref, known := r.Known(id)
	if !known || !r.Status(ref).validating {
		return nil, nil
	}
	if r.current != nil && r.current.Ref == ref {
		return r.current, nil
	}
	err := r.saveCurrent()
	if err == nil {
		r.current, err = r.Load(ref)
	}
	return r.current, err
}

func (r *round) saveCurrent() error {
	record, isNoted := r.current, r.isNoted
	r.current, r.isNoted = nil, false
	if !isNoted {
		return nil
	}
	return r.Save(record)
}
