package ingest

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/change/edit"
	"github.com/bifolium/bifolium/internal/deliver/sheet"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
	"github.com/bifolium/bifolium/rdf"
)

// A sheet that Bifolium exported carries less than the records do: no private or unmapped fields,
// and no property that is not a field. So its rows do not replace the records. The cells that have
// been changed in it since the export become edits.

// ErrSheetSettings is the failure of an editing sheet that comes with a crosswalk or values to set.
var ErrSheetSettings = errors.New("this sheet was exported by Bifolium, so its rows are read as edits; " +
	"you cannot use a crosswalk or default values with it")

// cellOf returns a record's cell in one of Bifolium's own columns.
func cellOf(record *mapping.Record, column string) string {
	if record != nil && record.Format() == "sheet" {
		for header, cell := range record.Fields() {
			if strings.EqualFold(header, column) {
				return strings.TrimSpace(cell)
			}
		}
	}
	return ""
}

// sheetKind says what an input has to do with Bifolium's exports.
type sheetKind struct {
	isExport bool
	// sources are those that it edits. There are none if it is to become a source of its own.
	sources []string
}

func inspectSheet(w *change.Writer, job Job, input feed) (kind sheetKind, _ error) {
	// New rows may have been put above the first exported one.
	const maxRowsAbove = 100
	rows := 0
	for entry, err := range input.entries {
		if err != nil {
			return kind, err
		}
		source := cellOf(entry.Record, sheet.SourceColumn)
		if rows++; source == "" && !kind.isExport && rows > maxRowsAbove {
			break
		}
		if source == "" || slices.Contains(kind.sources, source) {
			continue
		}
		if job.Named && source != job.Source || w.Tx.Get(records.TableSources, source) == nil {
			return sheetKind{isExport: true}, nil
		}
		kind.isExport, kind.sources = true, append(kind.sources, source)
	}
	return kind, nil
}

// sheetRun is the ingest of an editing sheet's rows for one source.
type sheetRun struct {
	*run
	editor *change.Editor
	mapper *mapping.Mapper
	// headers gives the columns of each file.
	headers map[string][]string
	// unlinked has the links that rows have dropped, with a finding for those that stay.
	unlinked map[rdf.Quad]mapping.Finding
	roll     rollCall
}

func ingestSheet(w *change.Writer, job Job, input feed, files []mapping.File, sources []string, options Options) (outcomes []*Outcome, _ error) {
	if job.Crosswalk != nil || job.DefaultCrosswalk || len(job.Set) > 0 {
		return nil, ErrSheetSettings
	}
	headers := map[string][]string{}
	for _, file := range files {
		headers[job.label(file.Name)] = file.Columns
	}
	for _, source := range sources {
		r, err := newRun(w, source, job.Choices, options)
		if err != nil {
			return nil, err
		}
		s := &sheetRun{run: r, editor: w.NewEditor(), headers: headers, unlinked: map[rdf.Quad]mapping.Finding{}}
		if s.mapper, err = w.NewRowMapper(source); err != nil {
			return nil, err
		}
		r.outcome.IsEditingSheet = true
		r.spare = s.mayBeLeftOut
		for entry, err := range input.entries {
			// A row that names no source is a new record of the first.
			isOurs := cmp.Or(cellOf(entry.Record, sheet.SourceColumn), sources[0]) == source
			if err == nil && isOurs && entry.Deleted == "" && cellOf(entry.Record, sheet.DeletedColumn) == "" {
				err = s.readRow(entry)
			}
			if err != nil {
				return nil, err
			}
		}
		r.noteFiles(job, files)
		guard, err := r.newGuard(job)
		if err != nil {
			return nil, err
		}
		sync, err := s.maySync(job.Sync)
		if err != nil {
			return nil, err
		}
		if err := r.finish(sync, guard.checkRemovals); err != nil {
			return nil, err
		}
		s.reportKeptLinks()
		outcomes = append(outcomes, r.outcome)
	}
	return outcomes, nil
}

func (s *sheetRun) readRow(entry mapping.Entry) error {
	s.outcome.Read++
	id, err := s.idOf(entry)
	if id == "" {
		return err
	}
	record, err := s.source.Record(id)
	if err != nil {
		return err
	}
	at := mapping.Finding{Record: id, File: entry.File, Row: entry.Row}
	state, hasState := sheet.ParseState(cellOf(entry.Record, sheet.StateColumn))
	if s.readingOf(record.Ref) != notRead {
		s.refuse(entry, with(at, mapping.Violation, "id-repeated",
			"An earlier row has the same id, so this one was refused.", "Give each record one row."))
		return nil
	}
	if !hasState && record.Exists() && cellOf(entry.Record, sheet.StateColumn) != "" {
		s.unknown++ // A sync must not take the row for a deleted one.
		s.refuse(entry, with(at, mapping.Violation, "state-changed",
			"The cell in the column "+sheet.StateColumn+" has been changed, so Bifolium cannot tell which other cells in "+
				"the row you edited.",
			"Export the sheet again. Or empty that cell, and every value in the row will be used."))
		return nil
	}
	s.roll.note(record, state)
	if hasState && record.Before != nil && !record.Exists() {
		s.outcome.Read-- // Like a record that an input marks as deleted, it is in none of the counts.
		s.warn(with(at, mapping.Warning, "record-removed",
			"The record has been removed since the sheet was exported, so its row was skipped.", "To bring it back, undo the removal."))
		return nil
	}
	s.markRead(record.Ref)
	editing, now, err := s.open(record, entry)
	if err != nil {
		return err
	}
	if !hasState || !record.Exists() {
		state = sheet.StateOf(now)
	}
	if err := s.hideNewPart(record, entry, at); err != nil {
		return err
	}
	if err := s.readHiddenCell(record, entry, state, at); err != nil {
		return err
	}
	changed := s.changedCells(entry, editing, state, now, at)
	if len(changed) == 0 {
		return nil
	}
	if err := s.applyPrivateCells(editing, now, changed); err != nil {
		return err
	}
	outcome, err := editing.ApplyRow(s.mapper, now, changed)
	s.outcome.Columns.Add(&mapping.Item{Unmapped: outcome.Unmapped})
	for _, finding := range outcome.Unused {
		finding.File, finding.Row = entry.File, entry.Row
		s.options.Found(finding)
	}
	for _, link := range outcome.Unlinked {
		at.Value = link.Object.Value()
		s.unlinked[link] = at
	}
	return err
}

// readHiddenCell hides a record whose row has come to say that it is hidden. A sheet never publishes a record.
func (s *sheetRun) readHiddenCell(record *change.Record, entry mapping.Entry, state sheet.State, at mapping.Finding) error {
	isMarked, wasMarked := saysHidden(entry.Record), state[sheet.HiddenColumn] != ""
	hasColumn := change.HasColumn(s.headers[entry.File], sheet.HiddenColumn)
	switch {
	case isMarked && !wasMarked && record.Hidden == "":
		return s.w.Put(records.TableHidden, record.Key(), []byte(records.Hide))
	case !isMarked && wasMarked && hasColumn && record.Hidden != "":
		at.Column = sheet.HiddenColumn
		s.warn(with(at, mapping.Warning, "hidden-kept",
			"A sheet cannot publish a record, so the record stays hidden.", "If it should be public, publish it."))
	}
	return nil
}

// hideNewPart hides a new record whose row names a hidden parent. A sheet cannot make it a part, but it was
// meant to be no more public than its parent.
func (s *sheetRun) hideNewPart(record *change.Record, entry mapping.Entry, at mapping.Finding) error {
	id := cellOf(entry.Record, "parent")
	if record.Exists() || id == "" || !s.exists(id) {
		return nil
	}
	parent, err := s.source.Record(id)
	if err != nil || parent.Hidden == "" || parent.Hidden == records.HiddenWithSource {
		return err
	}
	at.Column, at.Value = "parent", id
	s.warn(with(at, mapping.Warning, "parent-hidden",
		"The new row names a hidden record as its parent, so it is hidden too.", "If it should be public, publish it."))
	return s.w.Put(records.TableHidden, record.Key(), []byte(records.Hide))
}

func saysHidden(record *mapping.Record) bool {
	cell := strings.ToLower(cellOf(record, sheet.HiddenColumn))
	return cell != "" && cell != "no"
}

func with(at mapping.Finding, severity mapping.Severity, rule, message, advice string) mapping.Finding {
	at.Severity, at.Rule, at.Message, at.Advice = severity, rule, message, advice
	return at
}

// idOf returns the id of a row, which may have lost its leading zeros. It refuses a row without one.
func (s *sheetRun) idOf(entry mapping.Entry) (string, error) {
	const maxDigits = 20
	id := cellOf(entry.Record, "id")
	if id == "" || len(id) > maxID || strings.ContainsRune(id, 0) {
		s.unknown++
		findings := entry.Findings
		if entry.Record != nil {
			findings = []mapping.Finding{with(mapping.Finding{Column: "id", Field: "id"}, mapping.Violation, "id-missing",
				"The record has no id.", "Give the record an id that no other record has.")}
		}
		s.refuse(entry, findings...)
		return "", nil
	}
	for padded := id; len(padded) <= maxDigits && strings.Trim(id, "0123456789") == ""; padded = "0" + padded {
		if s.exists(padded) {
			return padded, nil
		}
	}
	return id, s.w.Ctx.Err()
}

// open begins to edit a record, adding it if it is new, and returns the row that it gives now.
func (s *sheetRun) open(record *change.Record, entry mapping.Entry) (*change.Editing, sheet.Row, error) {
	if record.Exists() {
		editing, err := s.editor.Open(record.Source, record.ID)
		return editing, sheet.NewRow(record.Source, record.ID, record.Parent, s.w.Describe(&record.Entry)), err
	}
	builder, err := s.editor.Builder(record.Source)
	if err != nil {
		return nil, nil, err
	}
	row, _ := entry.Record.MarshalBinary() // It never fails.
	serial := s.w.PutOriginal(records.Original{File: entry.File, Row: entry.Row, Record: row})
	supplied := records.Supplied{Serial: serial, Hash: xxhash.Sum64(row), Added: true}
	if err := s.w.Put(records.TableSupplied, record.Key(), supplied.Encode()); err != nil {
		return nil, nil, err
	}
	editing, err := s.editor.OpenInputs(builder, builder.Blank(record.ID))
	return editing, sheet.Row{}, err
}

// changedCells returns the cells of a row that are to become edits, and warns of those that are not.
func (s *sheetRun) changedCells(
	entry mapping.Entry, editing *change.Editing, state sheet.State, now sheet.Row, at mapping.Finding,
) sheet.Row {
	own := []string{"id", sheet.SourceColumn, sheet.StateColumn, sheet.HiddenColumn}
	known := slices.Concat(slices.Collect(maps.Keys(now)), slices.Collect(maps.Keys(state)), own, []string{"parent"})
	spelling := func(header string) string {
		if i := slices.IndexFunc(known, func(name string) bool { return strings.EqualFold(name, header) }); i >= 0 {
			return known[i]
		}
		return header
	}
	edited := sheet.Row{}
	for _, header := range s.headers[entry.File] {
		edited[spelling(header)] = ""
	}
	for header, cell := range entry.Record.Fields() {
		// Reading took off the apostrophe that guards a formula, and the exported cells have theirs.
		edited[spelling(header)] = mapping.Cell("id", cell)
	}
	for _, header := range own {
		delete(edited, header)
	}
	changed, rewritten := sheet.Changes(state, now, edited)
	warn := func(header, rule, message, advice string) {
		at.Column, at.Value = header, edited[header]
		s.warn(with(at, mapping.Warning, rule, message, advice))
	}
	for _, header := range rewritten {
		warn(header, "cell-rewritten", "A spreadsheet program seems to have rewritten the cell as a number or date, so the stored value was kept.",
			"If you meant to make this change, edit the record itself.")
	}
	if _, moved := changed["parent"]; moved {
		delete(changed, "parent")
		warn("parent", "parent-kept", "An exported sheet cannot move a record into or out of a compound object, so the cell was not used.",
			"Make the change in the source's original file, and add that file again.")
	}
	outdated := sheet.Outdated(state, now, edited)
	for _, header := range slices.Sorted(maps.Keys(changed)) {
		switch {
		case !outdated[sheet.Group(header)]:
		case hasPrivateValues(editing, header):
			delete(changed, header)
			warn(header, "cell-may-be-private",
				"This field has changed since the sheet was exported, and has private values. The cell is skipped, "+
					"because it may hold a value that has since been made private.",
				"Edit the record, or make the change in a new sheet.")
		case s.options.KeepNewer:
			delete(changed, header)
			warn(header, "cell-changed-twice",
				"This value has also changed here since the sheet was exported, so the cell is skipped.",
				"If you want the sheet's value, edit the record.")
		default:
			warn(header, "cell-changed-twice",
				"The value was changed both in the sheet and, after the export, in the record. "+
					"The sheet's value was used.",
				"Check the record. Its history shows the value that was replaced.")
		}
	}
	for _, header := range slices.Sorted(maps.Keys(edited)) {
		if at.Column, at.Value = header, edited[header]; state.Has(header, edited[header]) && !state.Has(header, now[header]) {
			s.warn(with(at, mapping.Info, "cell-outdated",
				"The record was changed after the sheet was exported, and you did not edit this cell. "+
					"The record's newer value was kept.",
				"If you want the cell's value back, undo that change or export a new sheet."))
		}
	}
	sheet.Realign(now, changed)
	return changed
}

// hasPrivateValues reports whether a record has any in the field that a column is for.
func hasPrivateValues(editing *change.Editing, header string) bool {
	name, _, _ := strings.Cut(header, "@")
	return slices.ContainsFunc(editing.Edited.Field(sheet.Group(name)), edit.Value.IsPrivate)
}

// applyPrivateCells takes out of the changed cells those in columns that the source keeps private,
// and makes private edits of them.
func (s *sheetRun) applyPrivateCells(editing *change.Editing, now, changed sheet.Row) error {
	for _, header := range slices.Sorted(maps.Keys(changed)) {
		if now[header] != "" || changed[header] == "" {
			continue
		}
		values, err := s.privateValues(editing, header, changed[header])
		if err != nil {
			return err
		}
		for _, field := range edit.Fields(edit.Record{Values: values}) {
			kept := slices.DeleteFunc(editing.Edited.Field(field), edit.Value.IsPrivate)
			if err := editing.Set(field, append(kept, edit.Record{Values: values}.Field(field)...), false); err != nil {
				return err
			}
			delete(changed, header)
		}
	}
	return nil
}

// privateValues returns the values of a cell if its column is private in the source, and else none.
func (s *sheetRun) privateValues(editing *change.Editing, header, cell string) (values []edit.Value, _ error) {
	isPrivate := change.HasColumn(s.source.PrivateColumns, header)
	for _, mapper := range []*mapping.Mapper{editing.Builder.Mapper, s.mapper} {
		item, err := editing.MapRow(mapper, sheet.Row{header: cell})
		if err != nil {
			return nil, err
		}
		for _, v := range editing.Builder.Given(item) {
			fromCell := slices.ContainsFunc(v.Origins, func(origin mapping.Origin) bool { return origin.Column == header })
			if fromCell && (isPrivate || v.IsPrivate()) {
				values = append(values, editing.Edited.Private(v))
			}
		}
		if values != nil || !isPrivate {
			break
		}
	}
	return values, nil
}

// reportKeptLinks warns of the URIs that a row dropped and that their headings still have.
func (s *sheetRun) reportKeptLinks() {
	for _, link := range slices.SortedFunc(maps.Keys(s.unlinked), rdf.CompareQuads) {
		for quad := range s.w.Tx.Quads(link) {
			if quad.Graph == s.w.Base.SourceGraph(s.source.Name) || quad.Graph == s.w.Base.LinksGraph() {
				s.warn(with(s.unlinked[link], mapping.Warning, "link-kept",
					"The heading keeps its URI, because another row gives that URI or the heading has been linked "+
						"to an authority.",
					"Change it in every row that has the heading, or reject it when you review the headings."))
				break
			}
		}
	}
}
