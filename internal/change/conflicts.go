package change

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change/history"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report"
	"github.com/bifolium/bifolium/ontologies"
	"github.com/bifolium/bifolium/rdf"
)

// Conflict is something that a change wrote and that can no longer be put back.
type Conflict struct {
	// What names a record, a setting, a fix, a heading or a statement.
	What string
	// Changes are the later changes that touched it. There are none if compaction has erased it.
	Changes []int
}

// ConflictError is the failure to undo a change whose inputs have changed again.
type ConflictError struct {
	Number    int
	Conflicts []Conflict
}

func (e *ConflictError) Error() string {
	return fmt.Sprintf("change %d cannot be undone as a whole: it has %s", e.Number, report.Plural(len(e.Conflicts), "conflict"))
}

func recordUnit(key string) string  { return "record " + key }
func sourceUnit(name string) string { return "source " + name }
func nodeUnit(key string) string    { return "node " + key }

// unitOf returns what a step is undone together with: the rows of one record or of one heading,
// or the values of one property.
func (u *undo) unitOf(step history.Step) string {
	if key, ofRecord := step.Record(); ofRecord {
		return recordUnit(key)
	}
	switch name, _ := records.SplitKey(step.Key); {
	case step.Table == records.TableSettings && u.addsOrRemovesSource(name):
		return sourceUnit(name)
	case step.Table == records.TableLinks || strings.HasPrefix(step.Table, "reconcile/"):
		return nodeUnit(step.Key)
	case step.IsRow():
		return step.Table + " " + step.Key
	case step.Quad.Graph == u.Base.DecisionsGraph():
		return nodeUnit(u.NodeKey(step.Quad.Subject.Value()))
	}
	return "quad " + step.Quad.Subject.String() + step.Quad.Predicate.String() + step.Quad.Graph.String()
}

func existsKey(source string) string { return records.Key(source, "exists") }

func (u *undo) addsOrRemovesSource(name string) bool {
	_, written := u.old[records.TableSettings][existsKey(name)]
	return written
}

func (u *undo) conflict(step history.Step) {
	if unit := u.unitOf(step); u.conflicts[unit] == nil {
		u.conflicts[unit] = &Conflict{What: u.nameOf(step)}
	}
}

// nameOf says what a step is about, for people.
func (u *undo) nameOf(step history.Step) string {
	if !step.IsRow() && step.Quad.Graph != u.Base.DecisionsGraph() {
		return step.Quad.Subject.String() + " " + ontologies.Abbreviate(step.Quad.Predicate.Value())
	}
	if !step.IsRow() {
		return headingName(u.Reader, step.Quad.Subject.Value())
	}
	return rowName(u.Reader, step)
}

// findConflicts compares each input with what the change left, and then checks that what is left
// would still hold together.
func (u *undo) findConflicts() ([]Conflict, error) {
	for _, step := range u.rows {
		isAsLeft := step.Kind == history.RowWritten && history.HashRow(u.Tx.Get(step.Table, step.Key)) == step.New
		name, part := records.SplitKey(step.Key)
		switch {
		case isAsLeft:
		case step.Table != records.TableSettings || part != "plan" && part != "harvest":
			u.conflict(step)
		case !u.addsOrRemovesSource(name):
			// What a later ingest has learned about the source's files still holds.
			delete(u.old[step.Table], step.Key)
		}
	}
	for _, step := range u.quads {
		if step.Kind == history.QuadAdded && !u.hasQuad(step.Quad) {
			u.conflict(step)
		}
	}
	for found := -1; found != len(u.conflicts); {
		found = len(u.conflicts)
		for _, step := range u.rows {
			if u.conflicts[u.unitOf(step)] == nil && u.wouldStrand(step) {
				u.conflict(step)
			}
		}
	}
	if len(u.conflicts) == 0 {
		return nil, nil
	}
	if err := u.blameLaterChanges(); err != nil {
		return nil, err
	}
	var conflicts []Conflict
	for _, unit := range slices.Sorted(maps.Keys(u.conflicts)) {
		conflicts = append(conflicts, *u.conflicts[unit])
	}
	return conflicts, nil
}

func (u *undo) hasQuad(quad rdf.Quad) bool {
	for stored := range u.Tx.Quads(quad) {
		if stored == quad {
			return true
		}
	}
	return false
}

// remains reports whether a row will exist after the undo.
func (u *undo) remains(table, key string) bool {
	old, undone := u.old[table][key]
	if undone && u.conflicts[u.unitOf(history.Step{Table: table, Key: key})] == nil {
		return len(old) > 0
	}
	return u.Tx.Get(table, key) != nil
}

func (u *undo) anyRemains(table, prefix string) bool {
	for key := range u.Tx.Range(table, prefix, "") {
		if u.remains(table, key) {
			return true
		}
	}
	return false
}

// wouldStrand reports whether undoing a step would leave an edit without its record, or a record
// or a setting without its source.
func (u *undo) wouldStrand(step history.Step) bool {
	source, part := records.SplitKey(step.Key)
	record, _ := step.Record()
	restores := len(step.Old) > 0
	switch step.Table {
	case records.TableEdits:
		return restores && !u.remains(records.TableSupplied, record)
	case records.TableSupplied:
		if restores {
			return !u.remains(records.TableSettings, existsKey(source))
		}
		return u.anyRemains(records.TableEdits, records.EditKey(record, ""))
	case records.TableSettings:
		if restores || part != "exists" {
			return restores && !u.remains(records.TableSettings, existsKey(source))
		}
		return u.anyRemains(records.TableSupplied, records.Prefix(source)) ||
			slices.ContainsFunc([]string{"profile", "crosswalk", "set", "schedule"}, func(part string) bool {
				return u.remains(records.TableSettings, records.Key(source, part))
			})
	}
	return false
}

// blameLaterChanges lists, for each conflict, the later changes that touched it and are in force.
func (u *undo) blameLaterChanges() error {
	for entry, err := range history.Backward(u.Reader) {
		if err != nil || entry.Number <= u.number {
			return err
		}
		if entry.UndoneBy != 0 || entry.Undoes > u.number {
			continue
		}
		blame := func(unit string) {
			if c := u.conflicts[unit]; c != nil && !slices.Contains(c.Changes, entry.Number) {
				c.Changes = slices.Insert(c.Changes, 0, entry.Number)
			}
		}
		for _, source := range entry.Sources {
			blame(sourceUnit(source))
		}
		for step, err := range history.Steps(u.Reader, entry.Number) {
			if err != nil {
				return err
			}
			if step.Kind != history.RecordChanged {
				blame(u.unitOf(step))
			}
		}
	}
	return nil
}

// rowName says what a row of inputs is about, for people.
func rowName(c *records.Reader, step history.Step) string {
	source, rest := records.SplitKey(step.Key)
	if key, ofRecord := step.Record(); ofRecord {
		_, id := records.SplitKey(key)
		return source + "/" + id
	}
	switch step.Table {
	case records.TableSettings:
		return "source " + source
	case records.TableFixes:
		return "fix " + strings.TrimLeft(step.Key, "0")
	case records.TablePreferences:
		return "the settings"
	case records.TableApart:
		return "a rejected cluster"
	case records.TableNotes:
		return headingName(c, c.NodeIRI(rest))
	}
	return headingName(c, c.NodeIRI(step.Key))
}

func headingName(c *records.Reader, iri string) string {
	label := ""
	for quad := range c.Snapshot.Quads(rdf.Quad{Subject: rdf.IRI(iri), Predicate: rdf.IRI(ontologies.SKOSPrefLabel)}) {
		label = fmt.Sprintf("%q", quad.Object.Value())
	}
	return "heading " + cmp.Or(label, iri)
}
