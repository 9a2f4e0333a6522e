package ingest

import (
	"maps"
	"slices"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/build"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/mapping"
)

// The limits of what a source remembers.
const maxNotes, maxFiles = 1000, 1000

// run is the ingest of one source.
type run struct {
	w        *change.Writer
	options  Options
	source   *change.Source
	settings *records.Settings
	config   mapping.Config
	outcome  *Outcome

	// readings is by ref, and order has the records of the input in its order.
	readings []reading
	order    []change.Ref
	// compounds holds the members of the source's records before the ingest, by id.
	compounds map[string]records.Compound
	// deletions holds the OAI identifiers, and withdrawn the ids, last seen as deleted.
	deletions, withdrawn map[string]bool
	// unknown counts the refused records that could be any of the source's.
	unknown int
	// origins counts the records whose OAI identifiers are to be kept.
	origins int
	// spare, if set, tells which records a sync must leave although the input lacks them.
	spare func(*change.Record) bool
	// carry, if set, is told the id that each entry of the input has.
	carry func(index int, id string) error
}

// reading is what the input says of a record.
type reading uint8

const (
	notRead reading = iota
	read
	// readDifferent means that its values are not those that the store had, mapped or not.
	readDifferent
)

func (r *run) readingOf(ref change.Ref) reading {
	if int(ref) < len(r.readings) {
		return r.readings[ref]
	}
	return notRead
}

// isRead reports whether the input has the record with an id.
func (r *run) isRead(id string) bool {
	ref, known := r.source.Known(id)
	return known && r.readingOf(ref) != notRead
}

// markRead notes that a record is in the input.
func (r *run) markRead(ref change.Ref) {
	for len(r.readings) <= int(ref) {
		r.readings = append(r.readings, notRead)
	}
	r.readings[ref], r.order = read, append(r.order, ref)
}

func newRun(w *change.Writer, name string, choices Choices, options Options) (*run, error) {
	if options.Found == nil {
		options.Found = func(mapping.Finding) {}
	}
	r := &run{w: w, options: options, deletions: map[string]bool{}, withdrawn: map[string]bool{}}
	if err := w.ForgetPrivacy(name); err != nil {
		return nil, err
	}
	var err error
	if r.settings, err = w.Settings(name); err != nil {
		return nil, err
	}
	if err := choices.applyTo(r.settings, w.PublishPrivate); err != nil {
		return nil, err
	}
	rules, err := r.settings.LoadProfile(w.Ctx)
	if err != nil {
		return nil, err
	}
	if r.config, err = r.settings.Config(w.Base, name, rules); err != nil {
		return nil, err
	}
	r.outcome = &Outcome{Source: name, Profile: rules.Name}
	if r.config.Crosswalk != nil {
		r.outcome.Crosswalk = r.config.Crosswalk.Name()
	}
	r.source, err = w.Touch(name)
	return r, err
}

// note reports a finding that belongs to no stored record, and has the source remember it.
func (r *run) note(finding mapping.Finding) {
	finding.Source = r.source.Name
	if len(r.source.Notes) < maxNotes {
		r.source.Notes = append(r.source.Notes, finding)
	}
	r.options.Found(finding)
}

// warn reports a finding about this ingest alone.
func (r *run) warn(finding mapping.Finding) {
	finding.Severity, finding.Source = mapping.Warning, r.source.Name
	r.options.Found(finding)
}

func (r *run) noteFiles(job Job, files []mapping.File) {
	for _, file := range files {
		file.Name = job.label(file.Name)
		r.outcome.Files = append(r.outcome.Files, file)
		for _, finding := range file.Findings {
			finding.File = file.Name
			r.note(finding)
		}
	}
}

func (r *run) rememberFiles(paths []string) {
	files := slices.DeleteFunc(r.source.Files, func(path string) bool { return slices.Contains(paths, path) })
	files = append(files, paths...)
	r.source.Files = files[max(len(files)-maxFiles, 0):]
}

// finish completes the inputs, and has the records built.
func (r *run) finish(sync bool, check func(lacking, deleted int) error) error {
	if err := r.completeInputs(sync, check); err != nil {
		return err
	}
	if err := r.w.Rebuild(); err != nil {
		return err
	}
	return r.count()
}

// completeInputs writes the settings and the compounds. It removes the records that are gone, if check
// allows it.
func (r *run) completeInputs(sync bool, check func(lacking, deleted int) error) error {
	if sync && r.unknown > 0 {
		sync = false
		r.note(mapping.Finding{
			Severity: mapping.Warning, Rule: "sync-skipped",
			Message: "Nothing was removed, because a record that seems to be missing could be one of the refused " +
				"ones.",
			Advice: "Correct the refused records and add the file again.",
		})
	}
	if err := r.w.PutSettings(r.source.Name, r.settings); err != nil {
		return err
	}
	if err := r.removeGone(sync, check); err != nil {
		return err
	}
	return r.putCompounds()
}

// removeGone removes the records that the input deletes or, in a sync, lacks.
func (r *run) removeGone(sync bool, check func(lacking, deleted int) error) error {
	if !sync && len(r.deletions)+len(r.withdrawn) == 0 {
		return nil
	}
	if err := r.w.Flush(); err != nil {
		return err
	}
	var gone []string
	lacking, matched := 0, 0
	for key := range r.w.Tx.Range(records.TableSupplied, records.Prefix(r.source.Name), "") {
		_, id := records.SplitKey(key)
		isRead := r.isRead(id)
		if isRead && len(r.deletions)+len(r.withdrawn) == 0 {
			continue
		}
		record, err := r.source.Record(id)
		if err != nil {
			return err
		}
		isDeleted := r.deletions[record.OAI] || r.withdrawn[id]
		if isDeleted {
			matched++
		}
		switch {
		case !isDeleted && (!sync || isRead || r.spare != nil && r.spare(record)):
		case record.Edited && !r.options.Force:
			if err := r.keepEdited(record, isDeleted); err != nil {
				return err
			}
		case isDeleted:
			gone = append(gone, key)
		default:
			gone = append(gone, key)
			lacking++
		}
	}
	if check != nil {
		if err := check(lacking, len(gone)-lacking); err != nil {
			return err
		}
	}
	for _, key := range gone {
		if err := r.w.Delete(key); err != nil {
			return err
		}
	}
	r.outcome.Removed = len(gone)
	r.reportDeletions(matched)
	return nil
}

// reportDeletions accounts for the input's deleted records, but for a number that matched stored ones.
func (r *run) reportDeletions(matched int) {
	skipped := len(r.deletions) + len(r.withdrawn) - matched
	if skipped <= 0 {
		return
	}
	r.options.Found(mapping.Finding{
		Severity: mapping.Info, Rule: "marked-deleted", Source: r.source.Name,
		Message: "Skipped " + report.Plural(skipped, "record") + " that the input marks as deleted.",
	})
}

// keepEdited spares a record that has edits. One that its own system has deleted is hidden.
func (r *run) keepEdited(record *change.Record, isDeleted bool) error {
	finding := mapping.Finding{
		Rule: build.ConflictRule, Record: record.ID, File: record.File, Row: record.Row, Value: record.ID,
		Message: "The record is no longer in the input, but it was kept because you have edited it.",
		Advice:  "If you no longer want the record, remove it.",
	}
	if !isDeleted {
		r.warn(finding)
		return nil
	}
	finding.Message = "The record was deleted in the system that it came from. Because you have edited it, " +
		"it was hidden instead of removed."
	r.warn(finding)
	return r.w.Put(records.TableHidden, record.Key(), []byte(records.Hide))
}

func (r *run) exists(id string) bool {
	return r.w.Tx.Get(records.TableSupplied, records.Key(r.source.Name, id)) != nil
}

// readCompounds gives the survey the members that the source's records have.
func (r *run) readCompounds() error {
	plan := &r.config.Plan
	r.compounds, plan.Members, plan.Collections = map[string]records.Compound{}, map[string][]string{}, map[string]string{}
	for key, row := range r.w.Tx.Range(records.TableMembers, records.Prefix(r.source.Name), "") {
		compound, err := records.DecodeCompound(key, row)
		if err != nil {
			return err
		}
		_, id := records.SplitKey(key)
		r.compounds[id] = compound
		if members := slices.DeleteFunc(slices.Clone(compound.Members), func(id string) bool { return !r.exists(id) }); len(members) > 0 {
			plan.Members[id] = members
		}
		if compound.IsCollection {
			plan.Collections[id] = compound.Title
		}
	}
	return nil
}

// putCompounds stores the members that the survey found. A part that stays although the input
// lacks it stays in its parent.
func (r *run) putCompounds() error {
	if r.compounds == nil {
		return nil
	}
	plan := r.config.Plan
	ids := slices.Concat(slices.Collect(maps.Keys(r.compounds)), slices.Collect(maps.Keys(plan.Members)), slices.Collect(maps.Keys(plan.Collections)))
	slices.Sort(ids)
	for _, id := range slices.Compact(ids) {
		old := r.compounds[id]
		compound := records.Compound{IsCollection: old.IsCollection, Title: old.Title}
		if r.isRead(id) {
			compound.Title, compound.IsCollection = plan.Collections[id]
		}
		listed := map[string]bool{}
		for _, member := range slices.Concat(plan.Members[id], slices.DeleteFunc(slices.Clone(old.Members), r.isRead)) {
			if !listed[member] && r.exists(member) {
				listed[member], compound.Members = true, append(compound.Members, member)
			}
		}
		if !r.exists(id) {
			compound = records.Compound{}
		}
		if err := r.w.Put(records.TableMembers, records.Key(r.source.Name, id), compound.Encode()); err != nil {
			return err
		}
	}
	return nil
}

// count sums up the records that were read, and reports their findings.
func (r *run) count() error {
	o := r.outcome
	o.Filled, o.Nodes = r.source.Filled, r.source.Checked
	if !o.IsEditingSheet {
		o.Columns = r.source.Tally
	}
	for _, ref := range r.order {
		record := r.source.Status(ref).Last
		switch {
		case !record.Existed:
			o.Added++
		case r.readingOf(ref) == readDifferent || record.Restated:
			o.Changed++
		default:
			o.Unchanged++
		}
		if !record.Remains {
			continue
		}
		if record.Invalid {
			o.Invalid++
		}
		if record.Hidden {
			o.Hidden++
		}
		if !record.HasFindings {
			continue
		}
		findings, err := r.source.Findings(ref)
		if err != nil {
			return err
		}
		for _, finding := range findings {
			r.options.Found(finding)
		}
	}
	return nil
}
