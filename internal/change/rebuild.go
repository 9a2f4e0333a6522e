package change

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/pipeline"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/describe"
)

// maxRounds is far more than any write needs: a round is added for each level of parts that
// is hidden with its parent.
const maxRounds = 2000

// SourcesAtOnce is how many sources are built before their triples are merged into the indexes. A merge
// rewrites most blocks of a small store, and each source that waits holds its compiled rules.
const SourcesAtOnce = 1000

// Rebuild brings the triples, links and findings into line with the inputs. Building one record
// can queue others, such as its parts when it is hidden, so it goes on in rounds until none is left.
func (w *Writer) Rebuild() error {
	for range maxRounds {
		if err := w.Flush(); err != nil {
			return err
		}
		if err := w.syncLinks(); err != nil {
			return err
		}
		sources := slices.DeleteFunc(slices.Clone(w.touchedSources()), func(s *Source) bool { return !s.all && len(s.queue) == 0 })
		if len(sources) == 0 {
			return nil
		}
		for batch := range slices.Chunk(sources, SourcesAtOnce) {
			if err := w.rebuild(batch); err != nil {
				return err
			}
		}
	}
	return fmt.Errorf("the records were still changing after %d rounds of updates, so nothing was stored", maxRounds)
}

// round is one building of a source's queued records.
type round struct {
	*Source
	builder *build.Builder
	graphs  *graphs
	// formerBuilder, if it has been needed, builds from the inputs as they were before the write.
	formerBuilder *build.Builder
	validation
	// shifted holds the records whose visibility has changed.
	shifted []Ref
	// hasChanged is set once a record has been removed, or built by another release's rules.
	hasChanged bool
}

// job is a record on its way through the builder. Inputs is nil if the record is gone.
type job struct {
	round  *round
	record *Record
	inputs *build.Inputs
	built  *build.Record
	err    error
}

// rebuild takes some sources through a round.
func (w *Writer) rebuild(sources []*Source) error {
	if err := w.Flush(); err != nil {
		return err
	}
	rounds := make([]*round, len(sources))
	for i, source := range sources {
		var err error
		if rounds[i], err = source.newRound(); err != nil {
			return err
		}
	}
	if err := pipeline.Overlap(w.jobs(rounds), (*job).build, (*job).finish); err != nil {
		return err
	}
	for _, r := range rounds {
		if err := r.graphs.settleShared(); err != nil {
			return err
		}
	}
	if err := w.syncLinks(); err != nil {
		return err
	}
	for _, r := range rounds {
		if err := r.finish(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Source) newRound() (*round, error) {
	w := s.w
	if err := s.queueAll(); err != nil {
		return nil, err
	}
	builder, err := build.New(w.Ctx, w.Reader, s.Name)
	if err != nil {
		return nil, err
	}
	builder.Entry, builder.Now = s.entry, w.now()
	if s.mayExposeColumns() || w.isPublishing() {
		builder.OncePrivate, builder.IsPublished = slices.Clone(s.PrivateColumns), w.publishes
	}
	s.Profile = builder.Profile.Name
	return &round{Source: s, builder: builder, graphs: newGraphs(s)}, nil
}

// finish follows the flush of the round's triples.
func (r *round) finish() error {
	if err := r.keepColumnsPrivate(); err != nil {
		return err
	}
	r.tally.moveTo(r.Source)
	r.RememberColumns()
	r.rememberStickyColumns()
	if err := r.validate(); err != nil {
		return err
	}
	return r.queueShifted()
}

func (s *Source) queueAll() error {
	if !s.all {
		return nil
	}
	s.all = false
	// In the order of their originals, each pack is unpacked once.
	type stored struct {
		ref    Ref
		serial uint64
	}
	var all []stored
	for key, row := range s.w.Tx.Range(records.TableSupplied, records.Prefix(s.Name), "") {
		supplied, err := records.DecodeSupplied(key, row)
		if err != nil {
			return err
		}
		_, id := records.SplitKey(key)
		all = append(all, stored{s.Ref(id), supplied.Serial})
	}
	slices.SortFunc(all, func(a, b stored) int { return cmp.Compare(a.serial, b.serial) })
	for _, record := range all {
		s.QueueRef(record.ref)
	}
	return nil
}

// jobs empties the queues of some rounds. Small sources share the processors only if they are built together.
func (w *Writer) jobs(rounds []*round) iter.Seq2[*job, error] {
	queues, total := make([][]Ref, len(rounds)), 0
	for i, r := range rounds {
		queues[i], r.queue = r.queue, nil
		total += len(queues[i])
	}
	return func(yield func(*job, error) bool) {
		done := 0
		for i, r := range rounds {
			for _, ref := range queues[i] {
				done++
				if done%256 == 0 && w.Progress != nil {
					w.Progress(w.progressFrom + (1-w.progressFrom)*float64(done)/float64(total))
				}
				j, err := r.newJob(ref)
				err = cmp.Or(err, w.Ctx.Err())
				if (j != nil || err != nil) && !yield(j, err) {
					return
				}
			}
		}
	}
}

// build runs on many goroutines at once.
func (j *job) build() {
	if j.inputs != nil {
		j.built, j.err = j.round.builder.Build(j.inputs)
	}
}

func (j *job) finish() error {
	j.record.built = true
	switch {
	case j.err != nil:
		return j.err
	case j.built == nil:
		return j.round.remove(j.record)
	}
	defer j.built.Release()
	return j.round.store(j.record, j.built)
}

// newJob reads a record's inputs. It returns nil if building them would change nothing.
func (r *round) newJob(ref Ref) (*job, error) {
	record, err := r.Load(ref)
	if err != nil {
		return nil, err
	}
	record.queued = false
	inputs, err := r.builder.ReadRows(record.ID)
	switch {
	case err != nil:
		return nil, err
	case inputs == nil:
		return &job{round: r, record: record}, nil
	case !r.isCurrent(record, inputs):
		return &job{round: r, record: record, inputs: inputs}, r.builder.ReadOriginal(inputs)
	case record.Read:
		r.skipped = append(r.skipped, ref)
	}
	return nil, r.count(record)
}

// isCurrent reports whether a record was last built from the same inputs, and needs nothing else that
// building does. An embargo may have ended, and the file may have caught up with an edit.
func (r *round) isCurrent(record *Record, inputs *build.Inputs) bool {
	if !record.Exists() || record.touched || r.newRules || r.w.Change.Kind == history.Remap {
		return false
	}
	mayAgree := record.Read && record.Edited
	return record.Embargo.IsZero() && !mayAgree && record.Inputs == r.builder.Hash(inputs)
}

// remove deletes a record's triples, leaving its entry to say so.
func (r *round) remove(record *Record) error {
	if !record.Exists() {
		return nil
	}
	r.saveWithheld(record.Key(), record, r.graphs.private)
	record.public = r.graphs.replace(&record.Entry, nil).public || record.public
	record.Entry, record.findings, record.stored = record.Tombstone(), nil, true
	r.hasChanged = true
	r.growth--
	return r.Save(record)
}

// store writes a record that has been built, unless its triples are as they were.
func (r *round) store(record *Record, built *build.Record) (err error) {
	if built, err = r.keepPrivate(record, built); err != nil {
		return err
	}
	wasHidden := record.Exists() && record.Hidden != ""
	moves := wasHidden != (built.Hidden != "")
	differs := !record.Exists() || moves || record.Hash != built.Hash || record.Order != built.Order
	isOld := record.Exists() && record.Builder != build.Version()
	r.hasChanged = r.hasChanged || isOld
	r.mayHaveNewWording = r.mayHaveNewWording || isOld || r.newRules && record.Before.Exists()
	record.onlyRemapped = record.onlyRemapped && !differs
	if isOld && differs && !moves {
		if err := r.noteRemapping(record, built); err != nil {
			return err
		}
	}
	if differs {
		change := r.graphs.replace(&record.Entry, built)
		reordered := record.Order != built.Order
		record.stored = record.stored || change.any || reordered
		record.public = record.public || change.public || reordered && built.Hidden == ""
	}
	if moves {
		r.shifted = append(r.shifted, record.Ref)
	}
	if !record.Exists() {
		r.growth++
	}
	r.updateEntry(record, built)
	if err := r.updateFindings(record, built, differs || record.Read || record.touched || r.newRules); err != nil {
		return err
	}
	return cmp.Or(r.count(record), r.Save(record))
}

func (r *round) updateEntry(record *Record, built *build.Record) {
	base, original := r.w.Base, built.Inputs.Original
	// An undo may have brought back an earlier version, from another file.
	if !record.Read && (!record.Exists() || record.resupplied) {
		record.File, record.Row = original.File, original.Row
	}
	record.Deleted, record.Strays, record.Hash, record.Order = false, nil, built.Hash, built.Order
	record.Parent, record.OAI = built.Item.Parent, built.Item.OAI
	record.Hidden, record.Embargo, record.Private = built.Hidden, built.Embargo, ""
	if built.Hidden != "" {
		record.Private = describe.MarksOf(string(base), built.Private)
	}
	record.Claims = built.ClaimHashes()
	record.Inputs, record.Builder = r.builder.Hash(built.Inputs), build.Version()
	record.Usage = r.tally.usageOf(built.Item)
	edits := len(built.Inputs.Edits)
	if record.Read {
		for _, field := range built.Agreed {
			r.w.putRow(records.TableEdits, records.EditKey(record.Key(), field), nil)
			edits--
		}
	}
	record.Edited = edits > 0 || built.Inputs.Added
}

// updateFindings gives a record the findings of its building. Those of the profile are kept,
// unless it is to be validated again.
func (r *round) updateFindings(record *Record, built *build.Record, validate bool) error {
	old := record.findings
	record.findings, record.Invalid = nil, false
	for _, finding := range built.Findings {
		r.note(record, r.builder.Profile.Grade(finding), false)
	}
	if !validate {
		kept, invalid, err := r.FindingsFrom(true, record.Key(), old)
		record.findings, record.Invalid = append(record.findings, kept...), record.Invalid || invalid
		return err
	}
	r.willValidate(record.Ref, built.Hidden != "")
	if built.Hidden == "" {
		r.graphs.listNodes(built)
	}
	return nil
}

// queueShifted queues the records whose own visibility, or that of a relative, is out of date.
func (r *round) queueShifted() error {
	for _, ref := range r.shifted {
		compound, err := r.w.Compound(r.keyOf(ref))
		if len(compound.Members) > 0 {
			r.QueueRef(ref)
		}
		if err = cmp.Or(err, r.queueRelatives(r.ID(ref))); err != nil {
			return err
		}
	}
	if !r.builder.Settings.HideInvalid {
		return nil
	}
	for _, ref := range r.checked {
		record, err := r.Load(ref)
		if err != nil {
			return err
		}
		overruled := records.Choice(r.w.Tx.Get(records.TableHidden, record.Key())).Overrules(records.HiddenAsInvalid)
		if record.Invalid && record.Hidden == "" && !overruled || !record.Invalid && record.Hidden == records.HiddenAsInvalid {
			r.QueueRef(ref)
		}
	}
	return nil
}

// count tallies a record's columns, the first time that it comes from the input or is built by new rules.
func (r *round) count(record *Record) error {
	if record.tallied || !record.Read && !r.newRules {
		return nil
	}
	record.tallied = true
	return r.tally.add(record)
}
